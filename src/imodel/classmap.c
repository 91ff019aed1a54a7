/* Reading the map of a class from the file, on first use. */
#include "imodel/classmap.h"

#include "base/text.h"
#include "imodel/db.h"
#include "imodel/state.h"

typedef struct map_reader {
    pcf_imodel *imodel;
    pcf_diags *diags;
    pcf_arena *arena;
    pcf_class_map *map;
} map_reader;

static const char *copy_text(pcf_arena *arena, sqlite3_stmt *row, int column, bool *failed)
{
    const char *text = pcf_db_column_text(row, column);
    const char *copy = text ? pcf_arena_strdup(arena, text) : NULL;
    *failed |= text && !copy;
    return copy;
}

/* By type, which puts parents first. */
static const char tables_sql[] =
    "SELECT Id, Name, Type, ParentTableId,"
    " (SELECT Name FROM ec_Column WHERE TableId = t.Id AND ColumnKind = 1),"
    " (SELECT Name FROM ec_Column WHERE TableId = t.Id AND ColumnKind = 2 AND NOT IsVirtual)"
    " FROM ec_Table t WHERE Id IN (SELECT TableId FROM ec_PropertyMap JOIN ec_Column c ON c.Id = ColumnId"
    "  WHERE ClassId = %lld) AND Name IS NOT NULL ORDER BY Type";

static pcf_status read_table(void *arg, sqlite3_stmt *row)
{
    map_reader *reader = arg;
    pcf_objectmap *tables = &reader->imodel->catalog.tables;
    int64_t id = sqlite3_column_int64(row, 0);
    if (pcf_objectmap_get(tables, id))
        return PCF_OK;
    pcf_db_table *table = PCF_NEW(reader->arena, pcf_db_table);
    if (!table)
        return pcf_nomem(reader->diags);
    bool failed = false;
    *table = (pcf_db_table){
        .id = id,
        .name = copy_text(reader->arena, row, 1, &failed),
        .type = (pcf_table_type)sqlite3_column_int(row, 2),
        .parent = pcf_objectmap_get(tables, sqlite3_column_int64(row, 3)),
        .id_column = copy_text(reader->arena, row, 4, &failed),
        .class_column = copy_text(reader->arena, row, 5, &failed),
    };
    return !failed && pcf_objectmap_put(tables, id, table) ? PCF_OK : pcf_nomem(reader->diags);
}

static const char columns_sql[] =
    "SELECT AccessString, r.Name, s.Name = 'ECDbSystem', TableId, c.Name, IsVirtual"
    " FROM ec_PropertyMap m JOIN ec_PropertyPath p ON p.Id = PropertyPathId JOIN ec_Column c ON c.Id = ColumnId"
    " JOIN ec_Property r ON r.Id = RootPropertyId JOIN ec_Class o ON o.Id = r.ClassId"
    " JOIN ec_Schema s ON s.Id = o.SchemaId WHERE m.ClassId = %lld ORDER BY m.Id";

/* Whether the members that `path` names below `property` were all loaded. */
static bool is_understood(const pcf_ec_property *property, const char *path)
{
    for (const char *dot = strchr(path, '.'); property && property->kind == PCF_EC_STRUCT; dot = strchr(dot, '.')) {
        if (!dot)
            return false;
        size_t size = strcspn(++dot, ".");
        pcf_ec_lineage lineage;
        pcf_ec_trace_lineage(&lineage, property->struct_class);
        property = NULL;
        for (size_t c = 0; c < lineage.count && !property; c++)
            for (size_t p = 0; p < lineage.at[c]->properties.count && !property; p++)
                if (pcf_text_is(dot, size, lineage.at[c]->properties.at[p]->name))
                    property = lineage.at[c]->properties.at[p];
    }
    return property != NULL;
}

static pcf_status add_table(map_reader *reader, const pcf_db_table *table)
{
    pcf_class_map *map = reader->map;
    if (!table->id_column)
        return pcf_imodel_damaged(reader->imodel, reader->diags, "the table '%s' has no id column", table->name);
    if (!PCF_PUSH(reader->arena, map->tables, table))
        return pcf_nomem(reader->diags);
    for (size_t i = map->tables.count - 1; i > 0 && map->tables.at[i - 1]->type > table->type; i--) {
        map->tables.at[i] = map->tables.at[i - 1];
        map->tables.at[i - 1] = table;
    }
    return PCF_OK;
}

static pcf_status read_property_column(void *arg, sqlite3_stmt *row)
{
    map_reader *reader = arg;
    const char *root = pcf_db_column_text(row, 1);
    bool is_system = sqlite3_column_int(row, 2);
    bool failed = false;
    pcf_property_column mapped = {
        .path = copy_text(reader->arena, row, 0, &failed),
        .property = is_system || !root ? NULL : pcf_ec_find_property(reader->map->cls, root),
        .table = pcf_objectmap_get(&reader->imodel->catalog.tables, sqlite3_column_int64(row, 3)),
        .column = copy_text(reader->arena, row, 4, &failed),
        .is_virtual = sqlite3_column_int(row, 5),
    };
    if (failed)
        return pcf_nomem(reader->diags);
    if (!mapped.path || !mapped.table || !mapped.column)
        return pcf_imodel_damaged(reader->imodel, reader->diags,
                                  "the list of the columns that store %s:%s is incomplete",
                                  PCF_EC_NAME(reader->map->cls));
    if (is_system && pcf_same_name(root, "ECInstanceId"))
        return add_table(reader, mapped.table);
    if (is_system ? pcf_same_name(root, "ECClassId") : !is_understood(mapped.property, mapped.path))
        return PCF_OK;
    return PCF_PUSH(reader->arena, reader->map->columns, mapped) ? PCF_OK : pcf_nomem(reader->diags);
}

static pcf_status read_map(map_reader *reader)
{
    pcf_imodel *imodel = reader->imodel;
    int64_t id = reader->map->cls->item.id;
    if (pcf_idmap_get(&imodel->catalog.unsupported, id)) {
        reader->map->strategy = PCF_MAP_UNSUPPORTED;
        return PCF_OK;
    }
    int64_t strategy = 0;
    PCF_TRY(
        pcf_db_int(&strategy, imodel, reader->diags, "SELECT MapStrategy FROM ec_ClassMap WHERE ClassId = %lld", id));
    reader->map->strategy = (pcf_map_strategy)strategy;
    if (strategy == PCF_MAP_NONE)
        return PCF_OK;
    PCF_TRY(pcf_db_each(imodel, read_table, reader, reader->diags, tables_sql, id));
    PCF_TRY(pcf_db_each(imodel, read_property_column, reader, reader->diags, columns_sql, id));
    if (reader->map->tables.count == 0)
        return pcf_imodel_damaged(imodel, reader->diags, "the class %s:%s has no table", PCF_EC_NAME(reader->map->cls));
    return PCF_OK;
}

pcf_status pcf_class_map_get(const pcf_class_map **out, pcf_imodel *imodel, const pcf_ec_class *cls, pcf_diags *diags)
{
    pcf_catalog *catalog = &imodel->catalog;
    *out = pcf_objectmap_get(&catalog->class_maps, cls->item.id);
    if (*out)
        return PCF_OK;
    pcf_arena *arena = &catalog->set->arena;
    map_reader reader = {.imodel = imodel, .diags = diags, .arena = arena, .map = PCF_NEW(arena, pcf_class_map)};
    if (!reader.map)
        return pcf_nomem(diags);
    reader.map->cls = cls;
    PCF_TRY(read_map(&reader));
    if (!pcf_objectmap_put(&catalog->class_maps, cls->item.id, reader.map))
        return pcf_nomem(diags);
    *out = reader.map;
    return PCF_OK;
}

const pcf_property_column *pcf_class_map_column(const pcf_class_map *map, const char *path)
{
    for (size_t i = 0; i < map->columns.count; i++)
        if (pcf_same_name(map->columns.at[i].path, path))
            return &map->columns.at[i];
    return NULL;
}
