/* Loading an iModel's schemas, their references and their custom attributes. */
#include "imodel/schema/catalog.h"

#include "ec/custom_attribute.h"
#include "imodel/schema/reader.h"
#include "imodel/state.h"

pcf_status pcf_read_rows(pcf_schema_reader *reader, pcf_db_visit visit, const char *sql)
{
    PCF_TRY(pcf_db_each(reader->imodel, visit, reader, reader->diags, "%s", sql));
    return reader->out_of_memory ? pcf_nomem(reader->diags) : PCF_OK;
}

static const char *copy_text(pcf_schema_reader *reader, const char *text)
{
    const char *copy = text ? pcf_arena_strdup(reader->arena, text) : NULL;
    pcf_read_kept(reader, copy || !text);
    return copy;
}

const char *pcf_read_text(pcf_schema_reader *reader, sqlite3_stmt *row, int column)
{
    return copy_text(reader, pcf_db_column_text(row, column));
}

pcf_ec_number pcf_read_number(sqlite3_stmt *row, int column)
{
    bool given = sqlite3_column_type(row, column) != SQLITE_NULL;
    return (pcf_ec_number){.given = given, .value = sqlite3_column_double(row, column)};
}

static pcf_objectmap *items_of(pcf_schema_reader *reader, pcf_ec_item_kind kind)
{
    return kind == PCF_EC_ITEM_CLASS ? &reader->catalog->classes : &reader->items[kind];
}

void *pcf_read_link(pcf_schema_reader *reader, pcf_ec_item_kind kind, sqlite3_stmt *row, int column)
{
    return pcf_objectmap_get(items_of(reader, kind), sqlite3_column_int64(row, column));
}

void pcf_read_skip_item(pcf_schema_reader *reader, sqlite3_stmt *row)
{
    pcf_ec_schema *schema = pcf_objectmap_get(&reader->schemas, sqlite3_column_int64(row, 1));
    if (schema)
        schema->reduced = true;
}

void *pcf_read_item(pcf_schema_reader *reader, pcf_ec_item_kind kind, sqlite3_stmt *row)
{
    pcf_ec_schema *schema = pcf_objectmap_get(&reader->schemas, sqlite3_column_int64(row, 1));
    const char *name = pcf_db_column_text(row, 2);
    if (!schema || !name || pcf_namemap_get(&schema->items_by_name, name)) {
        pcf_read_skip_item(reader, row);
        return NULL;
    }
    pcf_ec_item *item = pcf_ec_add_item(schema, kind, name);
    int64_t id = sqlite3_column_int64(row, 0);
    if (!pcf_read_kept(reader, item && pcf_objectmap_put(items_of(reader, kind), id, item)))
        return NULL;
    item->id = id;
    item->label = pcf_read_text(reader, row, 3);
    item->description = pcf_read_text(reader, row, 4);
    item->place = schema->place;
    return item;
}

#define SCHEMA_COLUMNS "Id, Name, Alias, DisplayLabel, Description, VersionDigit1, VersionDigit2, VersionDigit3"

static pcf_status read_schema(void *arg, sqlite3_stmt *row)
{
    pcf_schema_reader *reader = arg;
    const char *name = pcf_db_column_text(row, 1);
    const char *alias = pcf_db_column_text(row, 2);
    if (!name || !alias)
        return PCF_OK;
    pcf_ec_schema *schema = pcf_ec_add_schema(reader->catalog->set, name, alias);
    int64_t id = sqlite3_column_int64(row, 0);
    if (!schema || !pcf_objectmap_put(&reader->schemas, id, schema))
        return pcf_nomem(reader->diags);
    schema->id = id;
    schema->label = pcf_read_text(reader, row, 3);
    schema->description = pcf_read_text(reader, row, 4);
    schema->version.read = (uint32_t)sqlite3_column_int64(row, 5);
    schema->version.write = (uint32_t)sqlite3_column_int64(row, 6);
    schema->version.minor = (uint32_t)sqlite3_column_int64(row, 7);
    schema->xml_major = (uint32_t)sqlite3_column_int64(row, 8);
    schema->xml_minor = (uint32_t)sqlite3_column_int64(row, 9);
    schema->place.file = copy_text(reader, pcf_imodel_path(reader->imodel));
    return PCF_OK;
}

static pcf_status read_reference(void *arg, sqlite3_stmt *row)
{
    pcf_schema_reader *reader = arg;
    pcf_ec_schema *schema = pcf_objectmap_get(&reader->schemas, sqlite3_column_int64(row, 0));
    pcf_ec_schema *other = pcf_objectmap_get(&reader->schemas, sqlite3_column_int64(row, 1));
    if (schema && other)
        pcf_read_kept(reader, pcf_ec_add_reference(schema, other));
    return PCF_OK;
}

/* What an attribute is on. `cls` is NULL for a schema, and everything is NULL if the container was left out. */
typedef struct container {
    pcf_ec_attributes *attributes;
    pcf_ec_class *cls;
    pcf_ec_schema *schema;
} container;

static container find_container(pcf_schema_reader *reader, int type, int64_t id)
{
    container found = {0};
    if (type == PCF_EC_ON_SCHEMA) {
        found.schema = pcf_objectmap_get(&reader->schemas, id);
        found.attributes = found.schema ? &found.schema->attributes : NULL;
    } else if (type == PCF_EC_ON_ANY_CLASS) {
        found.cls = pcf_objectmap_get(&reader->catalog->classes, id);
        found.attributes = found.cls ? &found.cls->attributes : NULL;
    } else if (type == PCF_EC_ON_ANY_PROPERTY) {
        pcf_ec_property *property = pcf_objectmap_get(&reader->catalog->properties, id);
        found.cls = property ? property->owner : NULL;
        found.attributes = property ? &property->attributes : NULL;
    } else if (type == PCF_EC_ON_SOURCE || type == PCF_EC_ON_TARGET) {
        found.cls = pcf_objectmap_get(&reader->constraints, id);
        found.attributes = found.cls ? &found.cls->ends[type == PCF_EC_ON_TARGET].attributes : NULL;
    }
    if (found.cls)
        found.schema = found.cls->item.schema;
    return found;
}

static pcf_status read_attribute(void *arg, sqlite3_stmt *row)
{
    pcf_schema_reader *reader = arg;
    container on = find_container(reader, sqlite3_column_int(row, 0), sqlite3_column_int64(row, 1));
    if (!on.attributes || !on.schema)
        return PCF_OK;
    pcf_ec_attribute attribute = {.cls = pcf_read_link(reader, PCF_EC_ITEM_CLASS, row, 2), .place = on.schema->place};
    const char *text = pcf_db_column_text(row, 3);
    pcf_status status = attribute.cls && text ? pcf_ec_xml_parse(&attribute.body, reader->arena, text) : PCF_ERR_CONFIG;
    if (status != PCF_ERR_CONFIG) {
        pcf_read_kept(reader, status == PCF_OK && PCF_PUSH(reader->arena, *on.attributes, attribute));
        return PCF_OK;
    }
    /* An attribute of a class that we know may say how to map or fill its container. */
    on.schema->reduced = true;
    if (attribute.cls && on.cls)
        on.cls->reduced = true;
    return PCF_OK;
}

static pcf_status read_all(pcf_schema_reader *reader)
{
    int64_t has_units = 0;
    PCF_TRY(pcf_db_int(&has_units, reader->imodel, reader->diags,
                       "SELECT 1 FROM pragma_table_info('ec_Schema') WHERE name = 'OriginalECXmlVersionMajor'"));
    reader->catalog->has_units = has_units;
    PCF_TRY(pcf_read_rows(reader, read_schema,
                          has_units ? "SELECT " SCHEMA_COLUMNS ", ifnull(OriginalECXmlVersionMajor, 3), "
                                      "ifnull(OriginalECXmlVersionMinor, 1) FROM ec_Schema ORDER BY Id"
                                    : "SELECT " SCHEMA_COLUMNS ", 3, 1 FROM ec_Schema ORDER BY Id"));
    PCF_TRY(pcf_read_rows(reader, read_reference,
                          "SELECT SchemaId, ReferencedSchemaId FROM ec_SchemaReference ORDER BY Id"));
    PCF_TRY(pcf_read_plain_items(reader));
    PCF_TRY(pcf_read_classes(reader));
    PCF_TRY(pcf_read_rows(reader, read_attribute,
                          "SELECT ContainerType, ContainerId, ClassId, Instance FROM ec_CustomAttribute "
                          "ORDER BY ContainerId, ContainerType, Ordinal"));
    return pcf_read_settle(reader);
}

pcf_status pcf_catalog_load(pcf_catalog *catalog, pcf_imodel *imodel, pcf_diags *diags)
{
    pcf_catalog_free(catalog);
    catalog->set = pcf_ec_set_new();
    pcf_schema_reader reader = {.imodel = imodel, .diags = catalog->set ? pcf_diags_new() : NULL, .catalog = catalog};
    if (!reader.diags)
        return pcf_nomem(diags);
    reader.arena = &catalog->set->arena;
    pcf_status status = read_all(&reader);

    /* The statements are fixed, so one that SQLite rejects has met a table that is not as the format has it. */
    if (status == PCF_ERR_IMODEL && sqlite3_errcode(pcf_imodel_db(imodel)) == SQLITE_ERROR)
        pcf_imodel_damaged(imodel, diags, "%s", sqlite3_errmsg(pcf_imodel_db(imodel)));
    else
        pcf_diags_merge(diags, reader.diags);
    pcf_diags_free(reader.diags);
    pcf_objectmap_free(&reader.schemas);
    pcf_objectmap_free(&reader.constraints);
    for (size_t i = 0; i < PCF_COUNT(reader.items); i++)
        pcf_objectmap_free(&reader.items[i]);
    return status;
}

void pcf_catalog_free(pcf_catalog *catalog)
{
    pcf_ec_set_free(catalog->set);
    pcf_objectmap_free(&catalog->classes);
    pcf_objectmap_free(&catalog->properties);
    pcf_idmap_free(&catalog->unsupported);
    pcf_objectmap_free(&catalog->tables);
    pcf_objectmap_free(&catalog->class_maps);
    *catalog = (pcf_catalog){0};
}
