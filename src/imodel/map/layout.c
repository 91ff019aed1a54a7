/* Loading the layout of a file, and looking things up in it. */
#include "imodel/map/layout.h"

#include "base/text.h"
#include "imodel/db.h"
#include "imodel/state.h"

const char *const pcf_collations[4] = {NULL, "BINARY", "NOCASE", "RTRIM"};

const char *pcf_map_setting(const pcf_ec_attributes *attributes, const char *attribute, const char *member)
{
    const char *text = pcf_ec_xml_text(pcf_ec_find_attribute(attributes, attribute), member);
    return text && *text ? text : NULL;
}

bool pcf_map_is_true(const char *text)
{
    return pcf_same_name(text, "true") || pcf_same_name(text, "1");
}

static const pcf_place *declared_at(const pcf_layout *layout, const pcf_ec_class *cls, const pcf_ec_property *property)
{
    for (size_t i = 0; i < layout->work->count; i++) {
        const pcf_ec_class *given = pcf_ec_counterpart(layout->work->schemas[i]->set, cls);
        const pcf_ec_property *member = given && property ? pcf_ec_find_property(given, property->name) : NULL;
        if (given)
            return member ? &member->place : &given->item.place;
    }
    return &cls->item.place;
}

pcf_status pcf_layout_refuse(pcf_layout *layout, pcf_diag_code code, const pcf_ec_class *cls,
                             const pcf_ec_property *property, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    pcf_diag_vadd(layout->diags, PCF_ERROR, code, declared_at(layout, cls, property), format, args);
    va_end(args);
    return PCF_ERR_CONFIG;
}

pcf_status pcf_layout_add_column(pcf_layout_column **out, pcf_layout *layout, pcf_layout_table *table,
                                 pcf_layout_column column)
{
    pcf_layout_column *added = PCF_NEW(&layout->arena, pcf_layout_column);
    if (!added || !column.name || !PCF_PUSH(&layout->arena, table->columns, added))
        return pcf_nomem(layout->diags);
    *added = column;
    added->table = table;
    added->is_virtual |= table->type == PCF_TABLE_VIRTUAL;
    table->real_count += !added->is_virtual;
    table->shared_count += added->kind == PCF_COLUMN_SHARED;
    if (added->kind == PCF_COLUMN_INSTANCE_ID)
        table->id_column = added;
    if (added->kind == PCF_COLUMN_CLASS_ID)
        table->class_column = added;
    if (out)
        *out = added;
    return PCF_OK;
}

pcf_layout_column *pcf_layout_find_column(const pcf_layout_table *table, const char *name)
{
    for (size_t i = 0; i < table->columns.count; i++)
        if (pcf_same_name(table->columns.at[i]->name, name))
            return table->columns.at[i];
    return NULL;
}

pcf_status pcf_layout_add_mapping(pcf_layout *layout, pcf_layout_class *mapped, pcf_layout_mapping mapping)
{
    const pcf_ec_property *root = mapping.path->root;
    pcf_layout_class *relationship =
        root && root->relationship ? pcf_layout_class_of(layout, root->relationship) : NULL;
    if (relationship &&
        (!relationship->holders.count || relationship->holders.at[relationship->holders.count - 1] != mapped) &&
        !PCF_PUSH(&layout->arena, relationship->holders, mapped))
        return pcf_nomem(layout->diags);
    return PCF_PUSH(&layout->arena, mapped->mappings, mapping) ? PCF_OK : pcf_nomem(layout->diags);
}

static pcf_layout_path *add_path(pcf_layout *layout, int64_t root_id, const char *property_path)
{
    pcf_layout_path *path = PCF_NEW(&layout->arena, pcf_layout_path);
    if (!path || !property_path)
        return NULL;
    path->root_id = root_id;
    path->root = pcf_objectmap_get(&layout->imodel->catalog.properties, root_id);
    path->text = property_path;
    path->next = pcf_objectmap_get(&layout->paths_by_root, root_id);
    return pcf_objectmap_put(&layout->paths_by_root, root_id, path) ? path : NULL;
}

pcf_status pcf_layout_map_path(pcf_layout *layout, pcf_layout_class *mapped, const pcf_ec_property *root,
                               const char *property_path, pcf_layout_column *column)
{
    pcf_layout_path *path = pcf_objectmap_get(&layout->paths_by_root, root->id);
    while (path && !pcf_same_name(path->text, property_path))
        path = path->next;
    if (!path)
        path = add_path(layout, root->id, property_path);
    return path ? pcf_layout_add_mapping(layout, mapped, (pcf_layout_mapping){path, column}) : pcf_nomem(layout->diags);
}

pcf_layout_column *pcf_layout_column_of(const pcf_layout_class *mapped, const char *property_path)
{
    for (size_t i = mapped->mappings.count; i-- > 0;)
        if (pcf_same_name(mapped->mappings.at[i].path->text, property_path))
            return mapped->mappings.at[i].column;
    return NULL;
}

pcf_layout_table *pcf_layout_end_table(const pcf_layout *layout, const pcf_ec_class *relationship, pcf_ec_end end)
{
    const pcf_ec_constraint *constraint = &relationship->ends[end];
    for (size_t c = 0; c < constraint->classes.count; c++) {
        const pcf_layout_class *named = pcf_layout_class_of(layout, constraint->classes.at[c]);
        for (size_t i = 0; named && i < named->family.count; i++) {
            pcf_layout_table *table = named->family.at[i]->primary;
            if (table && table->type != PCF_TABLE_VIRTUAL)
                return table;
        }
    }
    return NULL;
}

static const char *copy_name(pcf_layout *layout, sqlite3_stmt *row, int column)
{
    const char *text = pcf_db_column_text(row, column);
    return pcf_arena_strdup(&layout->arena, text ? text : "");
}

static pcf_status load_table(void *arg, sqlite3_stmt *row)
{
    pcf_layout *layout = arg;
    pcf_layout_table *table = PCF_NEW(&layout->arena, pcf_layout_table);
    if (!table || !PCF_PUSH(&layout->arena, layout->tables, table))
        return pcf_nomem(layout->diags);
    table->id = sqlite3_column_int64(row, 0);
    table->name = copy_name(layout, row, 1);
    table->type = (pcf_table_type)sqlite3_column_int(row, 2);
    table->parent = pcf_objectmap_get(&layout->tables_by_id, sqlite3_column_int64(row, 3));
    table->root_class = sqlite3_column_int64(row, 4);
    if (table->parent && table->type == PCF_TABLE_OVERFLOW)
        table->parent->overflow = table;
    return table->name && pcf_objectmap_put(&layout->tables_by_id, table->id, table) ? PCF_OK
                                                                                     : pcf_nomem(layout->diags);
}

static pcf_status load_column(void *arg, sqlite3_stmt *row)
{
    pcf_layout *layout = arg;
    pcf_layout_table *table = pcf_objectmap_get(&layout->tables_by_id, sqlite3_column_int64(row, 1));
    if (!table)
        return PCF_OK;
    pcf_layout_column *column = NULL;
    PCF_TRY(pcf_layout_add_column(&column, layout, table,
                                  (pcf_layout_column){
                                      .id = sqlite3_column_int64(row, 0),
                                      .name = copy_name(layout, row, 2),
                                      .type = (pcf_storage_type)sqlite3_column_int(row, 3),
                                      .kind = (pcf_column_kind)sqlite3_column_int(row, 4),
                                      .is_virtual = sqlite3_column_int(row, 5),
                                      .not_null = sqlite3_column_int(row, 6),
                                      .unique = sqlite3_column_int(row, 7),
                                      .collation = sqlite3_column_int(row, 8),
                                  }));
    table->next_ordinal = (int64_t)sqlite3_column_int(row, 9) + 1;
    return pcf_objectmap_put(&layout->columns_by_id, column->id, column) ? PCF_OK : pcf_nomem(layout->diags);
}

static pcf_status load_class(void *arg, sqlite3_stmt *row)
{
    pcf_layout *layout = arg;
    pcf_layout_class *mapped = PCF_NEW(&layout->arena, pcf_layout_class);
    if (!mapped || !PCF_PUSH(&layout->arena, layout->classes, mapped))
        return pcf_nomem(layout->diags);
    mapped->id = sqlite3_column_int64(row, 0);
    mapped->cls = pcf_imodel_class(layout->imodel, mapped->id);
    mapped->is_new = mapped->id > layout->work->last_old_class;
    mapped->strategy = pcf_idmap_get(&layout->imodel->catalog.unsupported, mapped->id)
                           ? PCF_MAP_UNSUPPORTED
                           : (pcf_map_strategy)sqlite3_column_int(row, 1);
    mapped->sharing = (pcf_sharing)sqlite3_column_int(row, 2);
    mapped->max_shared = sqlite3_column_int64(row, 3);
    mapped->joining = (pcf_joining)sqlite3_column_int(row, 4);
    mapped->has_navigation = sqlite3_column_int(row, 5);
    return pcf_objectmap_put(&layout->classes_by_id, mapped->id, mapped) ? PCF_OK : pcf_nomem(layout->diags);
}

static pcf_status load_kinship(void *arg, sqlite3_stmt *row)
{
    pcf_layout *layout = arg;
    pcf_layout_class *base = pcf_objectmap_get(&layout->classes_by_id, sqlite3_column_int64(row, 0));
    pcf_layout_class *heir = pcf_objectmap_get(&layout->classes_by_id, sqlite3_column_int64(row, 1));
    return !base || !heir || PCF_PUSH(&layout->arena, base->family, heir) ? PCF_OK : pcf_nomem(layout->diags);
}

static pcf_status load_path(void *arg, sqlite3_stmt *row)
{
    pcf_layout *layout = arg;
    pcf_layout_path *path = add_path(layout, sqlite3_column_int64(row, 1), copy_name(layout, row, 2));
    if (!path)
        return pcf_nomem(layout->diags);
    path->id = sqlite3_column_int64(row, 0);
    return pcf_objectmap_put(&layout->paths_by_id, path->id, path) ? PCF_OK : pcf_nomem(layout->diags);
}

static pcf_status load_mapping(void *arg, sqlite3_stmt *row)
{
    pcf_layout *layout = arg;
    pcf_layout_class *mapped = pcf_objectmap_get(&layout->classes_by_id, sqlite3_column_int64(row, 0));
    pcf_layout_mapping mapping = {pcf_objectmap_get(&layout->paths_by_id, sqlite3_column_int64(row, 1)),
                                  pcf_objectmap_get(&layout->columns_by_id, sqlite3_column_int64(row, 2))};
    if (!mapped || !mapping.path || !mapping.column)
        return pcf_imodel_damaged(layout->imodel, layout->diags, "the class map refers to rows that are missing");
    pcf_layout_table *table = mapping.column->table;
    if (mapping.column->kind == PCF_COLUMN_INSTANCE_ID) {
        if (table->type == PCF_TABLE_JOINED)
            mapped->joined = table;
        else if (table->type == PCF_TABLE_OVERFLOW)
            mapped->overflow = table;
        else
            mapped->primary = table;
    }
    mapped->stored_mappings++;
    return pcf_layout_add_mapping(layout, mapped, mapping);
}

pcf_status pcf_layout_load(pcf_layout *layout)
{
    static const struct {
        pcf_db_visit visit;
        const char *sql;
    } steps[] = {
        {load_table, "SELECT Id, Name, Type, ParentTableId, ExclusiveRootClassId FROM ec_Table ORDER BY Type"},
        {load_column, "SELECT Id, TableId, Name, Type, ColumnKind, IsVirtual, NotNullConstraint, UniqueConstraint,"
                      " CollationConstraint, Ordinal FROM ec_Column ORDER BY TableId, Ordinal"},
        {load_class, "SELECT c.Id, MapStrategy, ShareColumnsMode, ifnull(MaxSharedColumnsBeforeOverflow, -1),"
                     " JoinedTableInfo, EXISTS (SELECT 1 FROM ec_Property WHERE NavigationRelationshipClassId = c.Id)"
                     " FROM ec_Class c LEFT JOIN ec_ClassMap ON ClassId = c.Id ORDER BY c.Id"},
        {load_kinship, "SELECT BaseClassId, ClassId FROM ec_cache_ClassHierarchy"},
        {load_path, "SELECT Id, RootPropertyId, AccessString FROM ec_PropertyPath"},
        {load_mapping, "SELECT ClassId, PropertyPathId, ColumnId FROM ec_PropertyMap ORDER BY Id"},
    };
    for (size_t i = 0; i < PCF_COUNT(steps); i++)
        PCF_TRY(pcf_db_each(layout->imodel, steps[i].visit, layout, layout->diags, "%s", steps[i].sql));
    layout->system_class = pcf_imodel_class_named(layout->imodel, "ECDbSystem:ClassECSqlSystemProperties");
    layout->system_relationship =
        pcf_imodel_class_named(layout->imodel, "ECDbSystem:RelationshipECSqlSystemProperties");
    if (!layout->system_class || !layout->system_relationship)
        return pcf_imodel_damaged(layout->imodel, layout->diags, "the ECDbSystem schema is missing");
    return PCF_OK;
}

void pcf_layout_free(pcf_layout *layout)
{
    pcf_objectmap_free(&layout->tables_by_id);
    pcf_objectmap_free(&layout->columns_by_id);
    pcf_objectmap_free(&layout->classes_by_id);
    pcf_objectmap_free(&layout->paths_by_id);
    pcf_objectmap_free(&layout->paths_by_root);
    pcf_arena_free(&layout->arena);
}
