/* The statements on the tables of links and aspects. */
#include "imodel/content/attachments.h"

#include "base/text.h"
#include "imodel/content/categories.h"
#include "imodel/rows.h"

pcf_status pcf_instance_table_open(pcf_instance_table *table, pcf_imodel *imodel, int64_t class_id, pcf_diags *diags)
{
    if (table->name)
        return PCF_OK;
    const pcf_class_map *map = NULL;
    PCF_TRY(pcf_class_map_get(&map, imodel, pcf_imodel_class(imodel, class_id), diags));
    bool is_link = map->cls->type == PCF_EC_RELATIONSHIP_CLASS;
    const pcf_db_table *primary = map->tables.at[0];
    const char *first = pcf_class_map_column(map, is_link ? "SourceECInstanceId" : "Element.Id")->column;
    const char *second = is_link ? pcf_class_map_column(map, "TargetECInstanceId")->column : first;
    PCF_TRY(pcf_db_prepare(&table->find, imodel, diags,
                           "SELECT rowid FROM \"%w\" WHERE \"%w\" = ?1 AND \"%w\" = ?%d AND +\"%w\" = %lld AND ?2",
                           primary->name, first, second, is_link ? 2 : 1, primary->class_column, class_id));
    PCF_TRY(pcf_db_prepare(&table->park, imodel, diags, "UPDATE \"%w\" SET \"%w\" = -\"%w\" WHERE rowid = ?",
                           primary->name, first, first));
    table->name = primary->name;
    return PCF_OK;
}

pcf_status pcf_instance_find(int64_t *out, pcf_imodel *imodel, const pcf_instance_table *table, const int64_t ends[2],
                             pcf_diags *diags)
{
    return pcf_db_lookup(out, 1, imodel, table->find, PCF_VALUES(pcf_int(ends[0]), pcf_int(ends[1])), diags);
}

pcf_status pcf_instance_find_parked(int64_t *out, pcf_imodel *imodel, const pcf_instance_table *table,
                                    const int64_t ends[2], pcf_diags *diags)
{
    return pcf_instance_find(out, imodel, table, (const int64_t[]){-ends[0], ends[1]}, diags);
}

pcf_status pcf_instance_park(pcf_imodel *imodel, const pcf_instance_table *table, int64_t id, pcf_diags *diags)
{
    return pcf_db_run(imodel, table->park, PCF_VALUES(pcf_int(id)), diags);
}

pcf_status pcf_instance_erase(pcf_imodel *imodel, const char *table, int64_t id, pcf_diags *diags)
{
    sqlite3_stmt *erase = NULL;
    PCF_TRY(pcf_db_shared(&erase, imodel, diags, "DELETE FROM \"%w\" WHERE rowid = ?", table));
    return pcf_db_run(imodel, erase, PCF_VALUES(pcf_int(id)), diags);
}

pcf_status pcf_navigation_set(pcf_imodel *imodel, const pcf_ec_class *cls, int64_t id, const char *property,
                              const int64_t value[2], pcf_diags *diags)
{
    const pcf_ec_property *found = cls ? pcf_ec_find_property(cls, property) : NULL;
    if (!found || found->kind != PCF_EC_NAVIGATION)
        return PCF_OK;
    pcf_arena arena = {0};
    const char *target = pcf_arena_printf(&arena, "%s.Id", found->name);
    const char *relationship = pcf_arena_printf(&arena, "%s.RelECClassId", found->name);
    pcf_status status =
        target && relationship
            ? pcf_row_update(imodel, cls, id, PCF_FIELDS({target, pcf_id(value[0])}, {relationship, pcf_id(value[1])}),
                             diags)
            : pcf_nomem(diags);
    pcf_arena_free(&arena);
    return status;
}

static bool is_category(const pcf_ec_class *cls, const char *property)
{
    return pcf_same_name(property, "Category") && pcf_ec_is_named(cls, "BisCore:GeometricElement");
}

pcf_status pcf_navigation_erase(pcf_imodel *imodel, const pcf_ec_class *cls, int64_t id, const char *property,
                                pcf_diags *diags)
{
    return pcf_navigation_set(imodel, cls, id, property, (const int64_t[]){is_category(cls, property) ? id : 0, 0},
                              diags);
}

pcf_status pcf_navigation_target(int64_t *out, pcf_imodel *imodel, const pcf_ec_class *cls, int64_t id,
                                 const char *property, pcf_diags *diags)
{
    const pcf_class_map *map = NULL;
    *out = 0;
    if (!cls)
        return PCF_OK;
    if (is_category(cls, property))
        return pcf_category_of(out, imodel, id, diags);
    PCF_TRY(pcf_class_map_get(&map, imodel, cls, diags));
    char *path = sqlite3_mprintf("%s.Id", property);
    if (!path)
        return pcf_nomem(diags);
    const pcf_property_column *column = pcf_class_map_column(map, path);
    sqlite3_free(path);
    if (!column)
        return PCF_OK;
    sqlite3_stmt *select = NULL;
    PCF_TRY(pcf_db_shared(&select, imodel, diags, "SELECT \"%w\" FROM \"%w\" WHERE rowid = ?", column->column,
                          column->table->name));
    return pcf_db_lookup(out, 1, imodel, select, PCF_VALUES(pcf_int(id)), diags);
}
