/* Planning the indexes of class tables. */
#include "imodel/map/indexes.h"

#include "base/text.h"
#include "imodel/map/save.h"

static pcf_layout_index *find_index(const pcf_layout *layout, const char *name)
{
    for (size_t i = 0; i < layout->indexes.count; i++)
        if (pcf_same_name(layout->indexes.at[i]->name, name))
            return layout->indexes.at[i];
    return NULL;
}

/* An index like `model`, on the columns up to the first NULL. */
static pcf_status plan(pcf_layout *layout, pcf_layout_index model, pcf_layout_column *const *columns)
{
    pcf_layout_index *index = PCF_NEW(&layout->arena, pcf_layout_index);
    if (!index || !model.name || !PCF_PUSH(&layout->arena, layout->indexes, index))
        return pcf_nomem(layout->diags);
    *index = model;
    index->table = columns[0]->table;
    for (; *columns; columns++)
        if (!PCF_PUSH(&layout->arena, index->columns, *columns))
            return pcf_nomem(layout->diags);
    return PCF_OK;
}

#define COLUMNS(...) ((pcf_layout_column *const[]){__VA_ARGS__, NULL})

static pcf_status plan_foreign_key(pcf_layout *layout, pcf_layout_column *column)
{
    const pcf_ec_property *property = column->foreign_key;
    const pcf_ec_class *relationship = property->relationship;
    bool unique = relationship->ends[PCF_EC_SOURCE].upper <= 1 && relationship->ends[PCF_EC_TARGET].upper <= 1;
    pcf_layout_index model = {.class_id = relationship->item.id,
                              .unique = unique,
                              .not_null = true,
                              .automatic = true,
                              .with_subclasses = true};
    model.name = pcf_arena_printf(&layout->arena, "%s_%s_fk_%s_%s_%s", unique ? "uix" : "ix", column->table->name,
                                  relationship->item.schema->alias, relationship->item.name,
                                  property->direction == PCF_EC_FORWARD ? "source" : "target");
    PCF_TRY(plan(layout, model, COLUMNS(column)));

    const char *property_path = pcf_arena_printf(&layout->arena, "%s.RelECClassId", property->name);
    if (!property_path)
        return pcf_nomem(layout->diags);
    pcf_layout_column *class_column = pcf_layout_column_of(pcf_layout_class_of(layout, property->owner), property_path);
    if (!class_column || class_column->is_virtual)
        return PCF_OK;
    model.unique = false;
    model.name = pcf_arena_printf(&layout->arena, "ix_%s_%s", column->table->name, class_column->name);
    return plan(layout, model, COLUMNS(class_column));
}

static pcf_status plan_table(pcf_layout *layout, pcf_layout_table *table)
{
    if (table->is_new && !table->class_column->is_virtual)
        PCF_TRY(plan(layout,
                     (pcf_layout_index){.name = pcf_arena_printf(&layout->arena, "ix_%s_ecclassid", table->name),
                                        .automatic = table->type != PCF_TABLE_OVERFLOW,
                                        .with_subclasses = true},
                     COLUMNS(table->class_column)));
    for (size_t i = 0; i < table->columns.count; i++)
        if (table->columns.at[i]->foreign_key)
            PCF_TRY(plan_foreign_key(layout, table->columns.at[i]));
    return PCF_OK;
}

static pcf_status plan_link(pcf_layout *layout, const pcf_ec_class *cls, bool unique, const char *suffix,
                            pcf_layout_column *const *columns)
{
    const char *name = pcf_arena_printf(&layout->arena, "%s_%s_%s_%s", unique ? "uix" : "ix", cls->item.schema->alias,
                                        cls->item.name, suffix);
    return plan(layout, (pcf_layout_index){.name = name, .class_id = cls->item.id, .unique = unique, .automatic = true},
                columns);
}

static pcf_status plan_link_table(pcf_layout *layout, const pcf_layout_class *root)
{
    pcf_layout_column *source = pcf_layout_column_of(root, "SourceECInstanceId");
    pcf_layout_column *target = pcf_layout_column_of(root, "TargetECInstanceId");
    PCF_TRY(plan_link(layout, root->cls, false, "target", COLUMNS(target)));
    if (root->strategy == PCF_MAP_HIERARCHY)
        return plan_link(layout, root->cls, true, "sourcetargetclassid",
                         COLUMNS(source, target, root->primary->class_column));
    PCF_TRY(plan_link(layout, root->cls, false, "source", COLUMNS(source)));
    return plan_link(layout, root->cls, true, "sourcetarget", COLUMNS(source, target));
}

static pcf_status refuse_index(pcf_layout *layout, const pcf_ec_class *cls, const char *name, const char *reason,
                               const char *detail)
{
    pcf_layout_refuse(layout, PCF_DIAG_SCHEMA_BAD_INDEX, cls, NULL, "the index '%s' of %s:%s %s%s", name,
                      PCF_EC_NAME(cls), reason, detail);
    pcf_hint(layout->diags, "fix or remove the index in the 'DbIndexList' of the class");
    return PCF_ERR_CONFIG;
}

/* `property_path` may name one column, or a point and so all its coordinates. */
static pcf_status add_columns(pcf_layout *layout, pcf_layout_index *index, const pcf_layout_class *mapped,
                              const char *property_path)
{
    size_t before = index->columns.count;
    size_t size = strlen(property_path);
    for (size_t i = 0; i < mapped->mappings.count; i++) {
        const pcf_layout_mapping *mapping = &mapped->mappings.at[i];
        const char *found = mapping->path->text;
        if (sqlite3_strnicmp(found, property_path, (int)size) != 0 || mapping->column->table != index->table ||
            mapping->column->is_virtual || (found[size] && (found[size] != '.' || strlen(found) != size + 2)))
            continue;
        if (!PCF_PUSH(&layout->arena, index->columns, mapping->column))
            return pcf_nomem(layout->diags);
    }
    if (index->columns.count > before)
        return PCF_OK;
    return refuse_index(layout, mapped->cls, index->name,
                        "lists a property that has no column in the table of the class: ", property_path);
}

static pcf_status plan_declared(pcf_layout *layout, const pcf_layout_class *mapped, const pcf_ec_xml *declared)
{
    const pcf_ec_class *cls = mapped->cls;
    const char *name = pcf_ec_xml_text(declared, "Name");
    const char *where = pcf_ec_xml_text(declared, "Where");
    const pcf_ec_xml *properties = pcf_ec_xml_child(declared, "Properties");
    if (!name || !*name || !properties || !properties->children.count)
        return refuse_index(layout, cls, name ? name : "", "needs a name and properties", "");
    if (!mapped->primary || !pcf_layout_is_real(mapped->primary))
        return refuse_index(layout, cls, name, "is not possible, because the class has no table", "");
    if (where && *where && !pcf_same_name(where, "IndexedColumnsAreNotNull"))
        return refuse_index(layout, cls, name, "has an unknown condition: ", where);

    int64_t taken = 0;
    PCF_TRY(pcf_db_int(
        &taken, layout->imodel, layout->diags,
        "SELECT 1 FROM sqlite_master WHERE name = %Q COLLATE NOCASE OR %Q LIKE 'sqlite\\_%%' ESCAPE '\\'", name, name));
    pcf_layout_index *index = find_index(layout, name);
    bool replaces = index && index->automatic && index->class_id == mapped->id;
    if (taken || (index && !replaces))
        return refuse_index(layout, cls, name, "has a name that is already in use", "");
    if (!index) {
        index = PCF_NEW(&layout->arena, pcf_layout_index);
        if (!index || !PCF_PUSH(&layout->arena, layout->indexes, index))
            return pcf_nomem(layout->diags);
    }
    *index = (pcf_layout_index){.name = name,
                                .table = pcf_layout_home(mapped),
                                .class_id = mapped->id,
                                .unique = pcf_map_is_true(pcf_ec_xml_text(declared, "IsUnique")),
                                .not_null = where && *where,
                                .automatic = replaces,
                                .with_subclasses = true};
    for (size_t i = 0; i < properties->children.count; i++)
        PCF_TRY(add_columns(layout, index, mapped, properties->children.at[i]->text));
    return PCF_OK;
}

static pcf_status plan_class(pcf_layout *layout, const pcf_layout_class *mapped)
{
    const pcf_ec_class *cls = mapped->cls;
    if (cls->type == PCF_EC_RELATIONSHIP_CLASS && !cls->bases.count && mapped->primary &&
        pcf_layout_is_real(mapped->primary))
        PCF_TRY(plan_link_table(layout, mapped));
    const pcf_ec_xml *list = pcf_ec_find_attribute(&cls->attributes, "ECDbMap:DbIndexList");
    const pcf_ec_xml *indexes = list ? pcf_ec_xml_child(list, "Indexes") : NULL;
    for (size_t i = 0; indexes && i < indexes->children.count; i++)
        PCF_TRY(plan_declared(layout, mapped, indexes->children.at[i]));
    return PCF_OK;
}

pcf_status pcf_map_plan_indexes(pcf_layout *layout)
{
    for (size_t i = 0; i < layout->tables.count; i++)
        PCF_TRY(plan_table(layout, layout->tables.at[i]));
    for (size_t i = 0; i < layout->classes.count; i++)
        if (layout->classes.at[i]->is_new && layout->classes.at[i]->cls)
            PCF_TRY(plan_class(layout, layout->classes.at[i]));
    return PCF_OK;
}
