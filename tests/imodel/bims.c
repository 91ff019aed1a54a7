/* Making and examining small iModels. */
#include "imodel/bims.h"

#include <dirent.h>
#include <stdlib.h>

#include "imodel/rows.h"
#include "pcf/schema.h"

static const char *last_changes = "";

const char *bim_schema(const char *name, const char *version, const char *body)
{
    return test_format("<ECSchema schemaName='%s' alias='%s' version='%s' "
                       "xmlns='http://www.bentley.com/schemas/Bentley.ECXML.3.2'>\n"
                       "<ECSchemaReference name='BisCore' version='01.00.00' alias='bis'/>\n"
                       "<ECSchemaReference name='CoreCustomAttributes' version='01.00.00' alias='CoreCA'/>\n"
                       "<ECSchemaReference name='ECDbMap' version='02.00.00' alias='ecdbmap'/>\n%s\n</ECSchema>",
                       name, name, version, body);
}

static const char *keep(pcf_buf *buf)
{
    const char *text = test_format("%s", pcf_buf_text(buf));
    pcf_buf_free(buf);
    return text;
}

const char *bim_properties(const char *prefix, int count)
{
    pcf_buf xml = {0};
    for (int i = 1; i <= count; i++)
        pcf_buf_printf(&xml, EC_PROPERTY("%s%d", "int"), prefix, i);
    return keep(&xml);
}

pcf_imodel *bim_open(pcf_open_mode mode)
{
    pcf_imodel *imodel = NULL;
    assert_ok(pcf_imodel_open(&imodel, BIM, &(pcf_open_options){.mode = mode, .create = true}, diags));
    return imodel;
}

void bim_create(void)
{
    pcf_imodel *imodel = bim_open(PCF_OPEN_WRITE);
    assert_ok(pcf_imodel_commit(imodel, diags));
    pcf_imodel_close(imodel);
}

pcf_status bim_try_open(pcf_open_mode mode)
{
    pcf_imodel *imodel = NULL;
    pcf_status status = pcf_imodel_open(&imodel, BIM, &(pcf_open_options){.mode = mode, .create = true}, diags);
    pcf_imodel_close(imodel);
    return status;
}

pcf_status bim_import(const char *xml)
{
    write_file("input.xml", xml);
    char *text = NULL;
    pcf_status status = pcf_schemas_import(&text, BIM, (const char *[]){"input.xml", NULL}, NULL, diags);
    last_changes = test_format("%s", text ? text : "");
    free(text);
    return status;
}

const char *bim_changes(void)
{
    return last_changes;
}

static const pcf_class_map *map_of(pcf_imodel *imodel, const char *name)
{
    const pcf_ec_class *cls = pcf_imodel_class_named(imodel, name);
    ck_assert_msg(cls, "no class %s", name);
    const pcf_class_map *map = NULL;
    assert_ok(pcf_class_map_get(&map, imodel, cls, diags));
    return map;
}

const char *bim_column(const char *cls, const char *access)
{
    pcf_imodel *imodel = bim_open(PCF_OPEN_READ);
    const pcf_property_column *leaf = pcf_class_map_column(map_of(imodel, cls), access);
    const char *text = leaf ? test_format(leaf->is_virtual ? "(%s.%s)" : "%s.%s", leaf->table->name, leaf->column) : "";
    pcf_imodel_close(imodel);
    return text;
}

int64_t bim_insert(const char *cls, const char *access, int64_t value)
{
    pcf_imodel *imodel = bim_open(PCF_OPEN_WRITE);
    int64_t id = pcf_imodel_new_element_id(imodel);
    assert_ok(
        pcf_row_insert(imodel, map_of(imodel, cls)->cls, id,
                       PCF_FIELDS({"Model.Id", pcf_int(1)}, {"CodeSpec.Id", pcf_int(1)}, {"CodeScope.Id", pcf_int(1)},
                                  {"Category.Id", pcf_int(1)}, {access, pcf_int(value)}),
                       diags));
    assert_ok(pcf_imodel_commit(imodel, diags));
    pcf_imodel_close(imodel);
    return id;
}

const char *bim_value(const char *cls, int64_t id, const char *access)
{
    pcf_imodel *imodel = bim_open(PCF_OPEN_READ);
    const pcf_class_map *map = map_of(imodel, cls);
    const pcf_property_column *leaf = pcf_class_map_column(map, access);
    ck_assert_msg(leaf, "no leaf %s in %s", access, cls);
    pcf_buf query = {0};
    pcf_buf_printf(&query, "SELECT quote(%s.%s) FROM (SELECT 1)", leaf->table->name, leaf->column);
    for (size_t i = 0; i < map->tables.count; i++)
        pcf_buf_printf(&query, " JOIN %s ON %s.rowid = %lld", map->tables.at[i]->name, map->tables.at[i]->name,
                       (long long)id);
    pcf_imodel_close(imodel);
    const char *value = sql(BIM, "%s", keep(&query));
    return *value ? value : "no row";
}

bim_bytes bim_snapshot(void)
{
    bim_bytes snapshot = {0};
    snapshot.bytes = read_file(BIM, &snapshot.size);
    return snapshot;
}

bool bim_is(bim_bytes snapshot)
{
    bim_bytes now = bim_snapshot();
    return now.size == snapshot.size && memcmp(now.bytes, snapshot.bytes, now.size) == 0;
}

const char *bim_folder(void)
{
    struct dirent **entries = NULL;
    int count = scandir(".", &entries, NULL, alphasort);
    pcf_buf names = {0};
    for (int i = 0; i < count; i++) {
        const char *name = entries[i]->d_name;
        if (strcmp(name, ".") != 0 && strcmp(name, "..") != 0 && !strstr(name, ".xml"))
            pcf_buf_printf(&names, "%s%s", names.size ? " " : "", name);
        free(entries[i]);
    }
    free((void *)entries);
    return keep(&names);
}
