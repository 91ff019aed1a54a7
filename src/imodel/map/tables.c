/* Choosing the strategy and the tables of a new class, and mapping its system properties. */
#include "imodel/map/tables.h"

#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "imodel/db.h"
#include "imodel/state.h"

static const char *const end_properties[2][2] = {
    [PCF_EC_SOURCE] = {"SourceECInstanceId", "SourceECClassId"},
    [PCF_EC_TARGET] = {"TargetECInstanceId", "TargetECClassId"},
};

static pcf_status map_system(pcf_layout *layout, pcf_layout_class *mapped, const pcf_ec_class *owner, const char *name,
                             pcf_layout_column *column)
{
    const pcf_ec_property *property = pcf_ec_own_property(owner, name);
    if (!property || !column)
        return pcf_imodel_damaged(layout->imodel, layout->diags, "there is no column for the %s of %s:%s", name,
                                  PCF_EC_NAME(mapped->cls));
    return pcf_layout_map_path(layout, mapped, property, property->name, column);
}

pcf_status pcf_map_occupy(pcf_layout *layout, pcf_layout_class *mapped, pcf_layout_table *table)
{
    pcf_layout_table **slot = table->type == PCF_TABLE_JOINED     ? &mapped->joined
                              : table->type == PCF_TABLE_OVERFLOW ? &mapped->overflow
                                                                  : &mapped->primary;
    if (*slot == table)
        return PCF_OK;
    if (*slot)
        return pcf_layout_refuse(layout, PCF_DIAG_SCHEMA_CANNOT_MAP, mapped->cls, NULL,
                                 "%s:%s would have properties in two tables, '%s' and '%s'", PCF_EC_NAME(mapped->cls),
                                 (*slot)->name, table->name);
    *slot = table;
    table->has_new_classes = true;
    mapped->needs_overflow_rows = !mapped->is_new;
    PCF_TRY(map_system(layout, mapped, layout->system_class, "ECInstanceId", table->id_column));
    return map_system(layout, mapped, layout->system_class, "ECClassId", table->class_column);
}

static pcf_status require_free_name(pcf_layout *layout, const pcf_ec_class *cls, const pcf_layout_table *table)
{
    int64_t taken = 0;
    if (pcf_layout_is_real(table))
        PCF_TRY(pcf_db_int(&taken, layout->imodel, layout->diags,
                           "SELECT 1 FROM sqlite_master WHERE name = %Q COLLATE NOCASE", table->name));
    for (size_t i = 0; i < layout->tables.count && !taken; i++)
        taken = pcf_same_name(layout->tables.at[i]->name, table->name);
    if (!taken)
        return PCF_OK;
    pcf_layout_refuse(layout, PCF_DIAG_SCHEMA_CANNOT_MAP, cls, NULL,
                      "%s:%s needs a new table named '%s', but the iModel already has a table with this name",
                      PCF_EC_NAME(cls), table->name);
    pcf_hint(layout->diags, "rename the class, or give its schema another alias");
    return PCF_ERR_CONFIG;
}

/* Add a table like `model`, with its two system columns. */
static pcf_status add_table(pcf_layout_table **out, pcf_layout *layout, const pcf_layout_class *root,
                            pcf_layout_table model, const char *id_name)
{
    pcf_layout_table *table = PCF_NEW(&layout->arena, pcf_layout_table);
    if (!table || !model.name)
        return pcf_nomem(layout->diags);
    PCF_TRY(require_free_name(layout, root->cls, &model));
    *table = model;
    table->is_new = true;
    table->root_class = table->type == PCF_TABLE_OVERFLOW ? 0 : root->id;
    if (!PCF_PUSH(&layout->arena, layout->tables, table))
        return pcf_nomem(layout->diags);
    *out = table;
    PCF_TRY(pcf_layout_add_column(NULL, layout, table,
                                  (pcf_layout_column){.name = id_name,
                                                      .type = PCF_STORAGE_INTEGER,
                                                      .kind = PCF_COLUMN_INSTANCE_ID,
                                                      .primary_key = pcf_layout_is_real(table)}));
    return pcf_layout_add_column(NULL, layout, table,
                                 (pcf_layout_column){.name = "ECClassId",
                                                     .type = PCF_STORAGE_INTEGER,
                                                     .kind = PCF_COLUMN_CLASS_ID,
                                                     .not_null = true,
                                                     .is_virtual = root->strategy != PCF_MAP_HIERARCHY});
}

static const char *table_name(pcf_layout *layout, const pcf_ec_class *cls)
{
    const pcf_ec_schema *schema = cls->item.schema;
    const char *prefix = pcf_map_setting(&schema->attributes, "ECDbMap:SchemaMap", "TablePrefix");
    return pcf_arena_printf(&layout->arena, "%s_%s", prefix ? prefix : schema->alias, cls->item.name);
}

pcf_status pcf_map_overflow_table(pcf_layout_table **out, pcf_layout *layout, pcf_layout_class *mapped)
{
    pcf_layout_table *home = pcf_layout_home(mapped);
    if (!home->overflow) {
        const char *name = pcf_arena_printf(&layout->arena, "%s_Overflow", home->name);
        PCF_TRY(add_table(&home->overflow, layout, mapped,
                          (pcf_layout_table){.name = name, .type = PCF_TABLE_OVERFLOW, .parent = home},
                          home->id_column->name));
    }
    *out = home->overflow;
    return PCF_OK;
}

typedef struct existing_table {
    pcf_layout *layout;
    pcf_layout_table *table;
} existing_table;

static pcf_storage_type declared_type(const char *declaration)
{
    static const struct {
        const char *pattern;
        pcf_storage_type type;
    } keywords[] = {
        {"%INT%", PCF_STORAGE_INTEGER},  {"%CHAR%", PCF_STORAGE_TEXT},           {"%TEXT%", PCF_STORAGE_TEXT},
        {"%BLOB%", PCF_STORAGE_BLOB},    {"%TIMESTAMP%", PCF_STORAGE_TIMESTAMP}, {"%REAL%", PCF_STORAGE_REAL},
        {"%BOOL%", PCF_STORAGE_BOOLEAN},
    };
    for (size_t i = 0; declaration && i < PCF_COUNT(keywords); i++)
        if (sqlite3_strlike(keywords[i].pattern, declaration, 0) == 0)
            return keywords[i].type;
    return PCF_STORAGE_ANY;
}

static pcf_status describe_column(void *arg, sqlite3_stmt *row)
{
    const existing_table *existing = arg;
    pcf_layout *layout = existing->layout;
    const char *name = pcf_db_column_text(row, 0);
    const char *default_value = pcf_db_column_text(row, 3);
    if (!name)
        return pcf_nomem(layout->diags);
    if (pcf_same_name(name, existing->table->id_column->name)) {
        existing->table->id_column->primary_key = sqlite3_column_int(row, 4);
        return PCF_OK;
    }
    pcf_layout_column column = {
        .name = pcf_arena_strdup(&layout->arena, name),
        .type = declared_type(pcf_db_column_text(row, 1)),
        .not_null = sqlite3_column_int(row, 2),
        .default_value = default_value ? pcf_arena_strdup(&layout->arena, default_value) : NULL,
    };
    if (default_value && !column.default_value)
        return pcf_nomem(layout->diags);
    return pcf_layout_add_column(NULL, layout, existing->table, column);
}

static pcf_status start_primary_table(pcf_layout *layout, pcf_layout_class *mapped)
{
    const pcf_ec_class *cls = mapped->cls;
    const char *id_name = pcf_map_setting(&cls->attributes, "ECDbMap:ClassMap", "ECInstanceIdColumn");
    const char *existing = pcf_map_setting(&cls->attributes, "ECDbMap:ClassMap", "TableName");
    pcf_layout_table model = {.name = table_name(layout, cls), .type = PCF_TABLE_PRIMARY};
    if (mapped->strategy == PCF_MAP_EXISTING_TABLE)
        model = (pcf_layout_table){.name = existing ? existing : model.name, .type = PCF_TABLE_EXISTING};
    else if (mapped->strategy != PCF_MAP_HIERARCHY &&
             (mapped->strategy != PCF_MAP_OWN_TABLE || cls->modifier == PCF_EC_ABSTRACT))
        model.type = PCF_TABLE_VIRTUAL;

    pcf_layout_table *table = NULL;
    PCF_TRY(add_table(&table, layout, mapped, model, id_name ? id_name : "Id"));
    if (table->type == PCF_TABLE_EXISTING)
        PCF_TRY(pcf_db_each(layout->imodel, describe_column, &(existing_table){layout, table}, layout->diags,
                            "SELECT name, type, \"notnull\", dflt_value, pk FROM pragma_table_info(%Q)", table->name));
    return pcf_map_occupy(layout, mapped, table);
}

static pcf_status join_base_tables(pcf_layout *layout, pcf_layout_class *mapped, const pcf_layout_class *base)
{
    if (!base->primary)
        return pcf_imodel_damaged(layout->imodel, layout->diags, "the class %s:%s has no table",
                                  PCF_EC_NAME(base->cls));
    PCF_TRY(pcf_map_occupy(layout, mapped, base->primary));
    pcf_layout_table *joined = base->joined;
    if (base->joining == PCF_JOIN_BELOW) {
        const pcf_ec_class *root = pcf_imodel_class(layout->imodel, base->primary->root_class);
        const char *id_name =
            pcf_arena_printf(&layout->arena, "%s%s", root ? root->item.name : "", base->primary->id_column->name);
        PCF_TRY(add_table(&joined, layout, mapped,
                          (pcf_layout_table){.name = table_name(layout, mapped->cls),
                                             .type = PCF_TABLE_JOINED,
                                             .parent = base->primary},
                          id_name));
    }
    return joined ? pcf_map_occupy(layout, mapped, joined) : PCF_OK;
}

static pcf_status map_key_end(pcf_layout *layout, pcf_layout_class *mapped, pcf_ec_end end)
{
    for (size_t i = 0; i < PCF_COUNT(end_properties[end]); i++) {
        const char *name = end_properties[end][i];
        pcf_layout_column *column = NULL;
        PCF_TRY(pcf_layout_add_column(&column, layout, mapped->primary,
                                      (pcf_layout_column){.name = name, .type = PCF_STORAGE_INTEGER}));
        PCF_TRY(map_system(layout, mapped, layout->system_relationship, name, column));
    }
    return PCF_OK;
}

/* A link table has no class ids for its ends; those of the tables at the ends stand in. */
static pcf_status map_link_end(pcf_layout *layout, pcf_layout_class *mapped, pcf_ec_end end)
{
    bool source = end == PCF_EC_SOURCE;
    const char *name = pcf_map_setting(&mapped->cls->attributes, "ECDbMap:LinkTableRelationshipMap",
                                       source ? "SourceECInstanceIdColumn" : "TargetECInstanceIdColumn");
    if (!name)
        name = source ? "SourceId" : "TargetId";
    pcf_layout_column *column = pcf_layout_find_column(mapped->primary, name);
    if (!column)
        PCF_TRY(pcf_layout_add_column(&column, layout, mapped->primary,
                                      (pcf_layout_column){.name = name, .type = PCF_STORAGE_INTEGER}));
    const pcf_layout_table *table = pcf_layout_end_table(layout, mapped->cls, end);
    if (!table)
        return pcf_layout_refuse(layout, PCF_DIAG_SCHEMA_CANNOT_MAP, mapped->cls, NULL,
                                 "no class at the %s of %s:%s has a table", source ? "source" : "target",
                                 PCF_EC_NAME(mapped->cls));
    PCF_TRY(map_system(layout, mapped, layout->system_relationship, end_properties[end][0], column));
    return map_system(layout, mapped, layout->system_relationship, end_properties[end][1], table->class_column);
}

static pcf_map_strategy relationship_strategy(const pcf_layout_class *mapped)
{
    const pcf_ec_class *cls = mapped->cls;
    if (!mapped->has_navigation)
        return cls->modifier == PCF_EC_SEALED ? PCF_MAP_OWN_TABLE : PCF_MAP_HIERARCHY;
    if (cls->ends[PCF_EC_SOURCE].upper > 1)
        return PCF_MAP_KEY_IN_SOURCE;
    if (cls->ends[PCF_EC_TARGET].upper > 1)
        return PCF_MAP_KEY_IN_TARGET;
    return cls->direction == PCF_EC_FORWARD ? PCF_MAP_KEY_IN_TARGET : PCF_MAP_KEY_IN_SOURCE;
}

/* `base` is NULL unless it hands its strategy down. */
static pcf_status choose_strategy(pcf_layout *layout, pcf_layout_class *mapped, const pcf_layout_class *base)
{
    static const char *const names[] = {"NotMapped", "OwnTable", "TablePerHierarchy", "ExistingTable"};
    const pcf_ec_class *cls = mapped->cls;
    const char *asked = pcf_map_setting(&cls->attributes, "ECDbMap:ClassMap", "MapStrategy");
    if (cls->type == PCF_EC_STRUCT_CLASS || cls->type == PCF_EC_ATTRIBUTE_CLASS) {
        mapped->strategy = PCF_MAP_NONE;
        return PCF_OK;
    }
    if (!asked) {
        mapped->strategy = base                                     ? base->strategy
                           : cls->type == PCF_EC_RELATIONSHIP_CLASS ? relationship_strategy(mapped)
                                                                    : PCF_MAP_OWN_TABLE;
        return PCF_OK;
    }
    for (int i = 0; i < (int)PCF_COUNT(names); i++) {
        if (pcf_same_name(asked, names[i]) && (!base || i == PCF_MAP_NONE)) {
            mapped->strategy = (pcf_map_strategy)i;
            return PCF_OK;
        }
    }
    pcf_layout_refuse(layout, PCF_DIAG_SCHEMA_CANNOT_MAP, cls, NULL, "%s:%s cannot have the map strategy '%s'",
                      PCF_EC_NAME(cls), asked);
    pcf_hint(layout->diags, "remove the custom attribute 'ClassMap' from the class");
    return PCF_ERR_CONFIG;
}

static void choose_hierarchy_settings(pcf_layout_class *mapped, const pcf_layout_class *base)
{
    const pcf_ec_attributes *attributes = &mapped->cls->attributes;
    const pcf_ec_xml *share = pcf_ec_find_attribute(attributes, "ECDbMap:ShareColumns");
    const char *limit = pcf_ec_xml_text(share, "MaxSharedColumnsBeforeOverflow");
    if (base && base->sharing != PCF_SHARE_NOT) {
        mapped->sharing = PCF_SHARE;
        mapped->max_shared = base->max_shared;
    } else if (share) {
        mapped->sharing =
            pcf_map_is_true(pcf_ec_xml_text(share, "ApplyToSubclassesOnly")) ? PCF_SHARE_BELOW : PCF_SHARE;
        if (!limit || !pcf_parse_int(&mapped->max_shared, limit, strlen(limit)) || mapped->max_shared < 0)
            mapped->max_shared = -1;
    }
    if (base && base->joining != PCF_JOIN_NOT)
        mapped->joining = PCF_JOINED;
    else if (pcf_ec_find_attribute(attributes, "ECDbMap:JoinedTablePerDirectSubclass"))
        mapped->joining = PCF_JOIN_BELOW;
}

pcf_status pcf_map_place_class(pcf_layout *layout, pcf_layout_class *mapped)
{
    const pcf_ec_class *cls = mapped->cls;
    const pcf_layout_class *base = cls->bases.count ? pcf_layout_class_of(layout, cls->bases.at[0]) : NULL;
    if (base && (base->strategy == PCF_MAP_OWN_TABLE || base->strategy == PCF_MAP_EXISTING_TABLE))
        base = NULL;
    PCF_TRY(choose_strategy(layout, mapped, base));
    if (mapped->strategy == PCF_MAP_NONE)
        return PCF_OK;
    if (mapped->strategy == PCF_MAP_HIERARCHY)
        choose_hierarchy_settings(mapped, base);
    if (base)
        return join_base_tables(layout, mapped, base);

    PCF_TRY(start_primary_table(layout, mapped));
    if (cls->type != PCF_EC_RELATIONSHIP_CLASS)
        return PCF_OK;
    bool keyed = mapped->strategy == PCF_MAP_KEY_IN_SOURCE || mapped->strategy == PCF_MAP_KEY_IN_TARGET;
    PCF_TRY((keyed ? map_key_end : map_link_end)(layout, mapped, PCF_EC_SOURCE));
    return (keyed ? map_key_end : map_link_end)(layout, mapped, PCF_EC_TARGET);
}
