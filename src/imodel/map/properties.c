/* Giving the properties of one class their columns. */
#include "imodel/map/properties.h"

#include <string.h>

#include "base/text.h"
#include "ec/rules/rules.h"
#include "imodel/map/tables.h"

/* The engine keeps a table below this many columns, if it can, by moving shared ones to the overflow table. */
enum { ROOMY_COLUMNS = 63 };

/* A value that takes one column. */
typedef struct wanted_column {
    const char *property_path;
    const pcf_ec_property *member; /* The innermost property. */
    pcf_storage_type type;
} wanted_column;

typedef struct class_mapper {
    pcf_layout *layout;
    pcf_layout_class *mapped;
    pcf_namemap columns;            /* By property path. */
    PCF_LIST(wanted_column) wanted; /* Of the property at hand. */
    size_t visited;                 /* Struct members, which may multiply without ever needing a column. */
    bool marked;
} class_mapper;

static pcf_status too_wide(class_mapper *mapper, const pcf_ec_property *property)
{
    const pcf_ec_class *cls = mapper->mapped->cls;
    pcf_layout_refuse(mapper->layout, PCF_DIAG_SCHEMA_TOO_WIDE, cls, property,
                      "%s:%s needs more than %d columns, which is the maximum in SQLite", PCF_EC_NAME(cls),
                      PCF_MAX_COLUMNS);
    pcf_hint(mapper->layout->diags, "move some properties of the class to an aspect");
    return PCF_ERR_CONFIG;
}

static pcf_status want(class_mapper *mapper, const char *property_path, const char *suffix,
                       const pcf_ec_property *member, pcf_storage_type type)
{
    pcf_arena *arena = &mapper->layout->arena;
    wanted_column wanted = {suffix ? pcf_arena_printf(arena, "%s.%s", property_path, suffix) : property_path, member,
                            type};
    return wanted.property_path && PCF_PUSH(arena, mapper->wanted, wanted) ? PCF_OK : pcf_nomem(mapper->layout->diags);
}

static pcf_storage_type column_type(pcf_ec_primitive type)
{
    switch (type) {
    case PCF_EC_BOOLEAN:
        return PCF_STORAGE_BOOLEAN;
    case PCF_EC_DATETIME:
        return PCF_STORAGE_TIMESTAMP;
    case PCF_EC_DOUBLE:
        return PCF_STORAGE_REAL;
    case PCF_EC_INT:
    case PCF_EC_LONG:
        return PCF_STORAGE_INTEGER;
    case PCF_EC_STRING:
        return PCF_STORAGE_TEXT;
    default:
        return PCF_STORAGE_BLOB;
    }
}

/* The catalog has refused a struct that contains itself, and bounds their depth. */
static pcf_status expand(class_mapper *mapper, const pcf_ec_property *member, const char *property_path)
{
    pcf_layout *layout = mapper->layout;
    if (!property_path)
        return pcf_nomem(layout->diags);
    if (++mapper->visited > 4 * (size_t)PCF_MAX_COLUMNS)
        return too_wide(mapper, NULL);
    if (member->kind == PCF_EC_NAVIGATION) {
        PCF_TRY(want(mapper, property_path, "Id", member, PCF_STORAGE_INTEGER));
        return want(mapper, property_path, "RelECClassId", member, PCF_STORAGE_INTEGER);
    }
    if (member->kind == PCF_EC_STRUCT) {
        pcf_ec_properties members = {0};
        if (!pcf_ec_all_properties(&members, &layout->arena, member->struct_class))
            return pcf_nomem(layout->diags);
        for (size_t i = 0; i < members.count; i++)
            PCF_TRY(expand(mapper, members.at[i],
                           pcf_arena_printf(&layout->arena, "%s.%s", property_path, members.at[i]->name)));
        return PCF_OK;
    }
    if (member->kind != PCF_EC_PRIMITIVE)
        return want(mapper, property_path, NULL, member, PCF_STORAGE_TEXT);
    if (member->type != PCF_EC_POINT2D && member->type != PCF_EC_POINT3D)
        return want(mapper, property_path, NULL, member, column_type(member->type));
    PCF_TRY(want(mapper, property_path, "X", member, PCF_STORAGE_REAL));
    PCF_TRY(want(mapper, property_path, "Y", member, PCF_STORAGE_REAL));
    return member->type == PCF_EC_POINT3D ? want(mapper, property_path, "Z", member, PCF_STORAGE_REAL) : PCF_OK;
}

/* A column is free if neither the class nor a descendant uses it, whether or not we understand what for. */
static bool is_free(class_mapper *mapper, const pcf_layout_column *column)
{
    const pcf_layout_class *mapped = mapper->mapped;
    for (size_t c = 0; !mapper->marked && c < mapped->family.count; c++)
        for (size_t i = 0; i < mapped->family.at[c]->mappings.count; i++)
            mapped->family.at[c]->mappings.at[i].column->taken_for = mapped;
    mapper->marked = true;
    return column->taken_for != mapped;
}

/* An old class takes its descendants along when it grows. */
static pcf_status require_growable(class_mapper *mapper, const pcf_ec_property *property)
{
    const pcf_layout_class *mapped = mapper->mapped;
    for (size_t i = 0; !mapped->is_new && i < mapped->family.count; i++) {
        const pcf_ec_class *heir = mapped->family.at[i]->cls;
        if (heir && !heir->reduced)
            continue;
        pcf_layout_refuse(mapper->layout, PCF_DIAG_SCHEMA_BUILDS_ON_NEWER, mapped->cls, property,
                          "%s:%s cannot get a new property: this version of pcf does not understand how the iModel "
                          "stores the class or one of its subclasses",
                          PCF_EC_NAME(mapped->cls));
        pcf_hint(mapper->layout->diags, "add the property to another class, or use a newer version of pcf");
        return PCF_ERR_CONFIG;
    }
    return PCF_OK;
}

/* Note that `property_path` has just been mapped to `column`. */
static pcf_status take(class_mapper *mapper, const char *property_path, pcf_layout_column *column)
{
    column->taken_for = mapper->mapped;
    if (!pcf_namemap_put(&mapper->columns, property_path, column))
        return pcf_nomem(mapper->layout->diags);
    return column->table->type == PCF_TABLE_OVERFLOW ? pcf_map_occupy(mapper->layout, mapper->mapped, column->table)
                                                     : PCF_OK;
}

static pcf_status assign(class_mapper *mapper, const pcf_ec_property *root, const wanted_column *wanted,
                         pcf_layout_column *column)
{
    if (column->table->real_count > PCF_MAX_COLUMNS)
        return too_wide(mapper, root);
    PCF_TRY(pcf_layout_map_path(mapper->layout, mapper->mapped, root, wanted->property_path, column));
    return take(mapper, wanted->property_path, column);
}

static bool is_same_type(const pcf_ec_property *a, const pcf_ec_property *b)
{
    bool primitive = a->kind == PCF_EC_PRIMITIVE || a->kind == PCF_EC_PRIMITIVE_ARRAY;
    return a->kind == b->kind && (!primitive || a->type == b->type) && a->struct_class == b->struct_class &&
           a->relationship == b->relationship;
}

/* A query on the base reads one column for all its subclasses, so they cannot keep another. */
static pcf_status refuse_clash(class_mapper *mapper, const pcf_ec_property *inherited)
{
    const pcf_ec_class *cls = mapper->mapped->cls;
    pcf_layout_refuse(mapper->layout, PCF_DIAG_SCHEMA_PROPERTY_CLASH, mapper->mapped->is_new ? cls : inherited->owner,
                      inherited, "%s:%s and its base class %s:%s would both declare a property '%s'", PCF_EC_NAME(cls),
                      PCF_EC_NAME(inherited->owner), inherited->name);
    pcf_hint(mapper->layout->diags, "give the new property another name, or sync into a new iModel");
    return PCF_ERR_CONFIG;
}

/* Each was checked only within its own schema, and the class that has both may lie in another. */
static pcf_status require_agreement(class_mapper *mapper, const pcf_ec_lineage *lineage, const pcf_ec_property *added)
{
    for (size_t i = 0; i < lineage->count; i++) {
        const pcf_ec_property *other = pcf_ec_own_property(lineage->at[i], added->name);
        const char *difference = other ? pcf_ec_override_difference(added, other) : NULL;
        if (!difference)
            continue;
        pcf_layout_refuse(
            mapper->layout, PCF_DIAG_SCHEMA_PROPERTY_CLASH, added->owner, added,
            "%s:%s would inherit the property '%s' from both %s:%s and %s:%s, with a different %s in each class",
            PCF_EC_NAME(lineage->at[0]), added->name, PCF_EC_NAME(added->owner), PCF_EC_NAME(other->owner), difference);
        pcf_hint(mapper->layout->diags, "give the new property another name, or sync into a new iModel");
        return PCF_ERR_CONFIG;
    }
    return PCF_OK;
}

static pcf_status check_new_properties(class_mapper *mapper)
{
    pcf_ec_lineage lineage;
    pcf_ec_trace_lineage(&lineage, mapper->mapped->cls);
    for (size_t c = 0; c < lineage.count; c++)
        for (size_t i = 0; i < lineage.at[c]->properties.count; i++)
            if (lineage.at[c]->properties.at[i]->id > mapper->layout->work->last_old_property)
                PCF_TRY(require_agreement(mapper, &lineage, lineage.at[c]->properties.at[i]));
    return PCF_OK;
}

static pcf_status inherit(class_mapper *mapper, const pcf_layout_class *base)
{
    pcf_layout_class *mapped = mapper->mapped;
    for (size_t i = 0; i < mapped->cls->properties.count; i++) {
        const pcf_ec_property *own = mapped->cls->properties.at[i];
        const pcf_ec_property *inherited = mapped->is_new ? pcf_ec_find_property(base->cls, own->name) : NULL;
        if (inherited && !is_same_type(own, inherited))
            return refuse_clash(mapper, inherited);
    }
    for (size_t i = mapped->is_new ? 0 : base->stored_mappings; i < base->mappings.count; i++) {
        pcf_layout_mapping mapping = base->mappings.at[i];
        const pcf_ec_property *root = mapping.path->root;
        if (!root || root->owner == mapper->layout->system_class)
            continue;
        if (pcf_namemap_get(&mapper->columns, mapping.path->text))
            return refuse_clash(mapper, root);
        PCF_TRY(pcf_layout_add_mapping(mapper->layout, mapped, mapping));
        PCF_TRY(take(mapper, mapping.path->text, mapping.column));
    }
    return PCF_OK;
}

/* A property is never split between tables. */
static pcf_status choose_table(pcf_layout_table **out, class_mapper *mapper)
{
    const pcf_layout_class *mapped = mapper->mapped;
    pcf_layout_table *home = *out = pcf_layout_home(mapped);
    for (size_t i = 0; i < mapper->wanted.count; i++) {
        const pcf_layout_column *sibling = pcf_namemap_get(&mapper->columns, mapper->wanted.at[i].property_path);
        if (sibling) {
            *out = sibling->table;
            return PCF_OK;
        }
    }
    if (mapped->sharing != PCF_SHARE)
        return PCF_OK;
    int64_t room = ROOMY_COLUMNS - (int64_t)home->real_count;
    if (mapped->max_shared >= 0 && mapped->max_shared - (int64_t)home->shared_count < room)
        room = mapped->max_shared - (int64_t)home->shared_count;
    size_t available = room > 0 ? (size_t)room : 0;
    for (size_t i = 0; i < home->columns.count; i++)
        available += home->columns.at[i]->kind == PCF_COLUMN_SHARED && is_free(mapper, home->columns.at[i]);
    return mapper->wanted.count <= available ? PCF_OK : pcf_map_overflow_table(out, mapper->layout, mapper->mapped);
}

static pcf_status shared_column(pcf_layout_column **out, class_mapper *mapper, pcf_layout_table *table)
{
    for (size_t i = 0; i < table->columns.count; i++) {
        *out = table->columns.at[i];
        if ((*out)->kind == PCF_COLUMN_SHARED && is_free(mapper, *out))
            return PCF_OK;
    }
    const char *prefix = table->type == PCF_TABLE_JOINED ? "js" : table->type == PCF_TABLE_OVERFLOW ? "os" : "ps";
    const char *name = NULL;
    size_t number = table->shared_count;
    do
        name = pcf_arena_printf(&mapper->layout->arena, "%s%zu", prefix, ++number);
    while (name && pcf_layout_find_column(table, name));
    return pcf_layout_add_column(out, mapper->layout, table,
                                 (pcf_layout_column){.name = name, .kind = PCF_COLUMN_SHARED});
}

static bool is_reusable(class_mapper *mapper, const pcf_layout_column *column, const pcf_layout_column *wanted)
{
    if (column->table->type == PCF_TABLE_EXISTING)
        return true;
    return column->kind == PCF_COLUMN_ORDINARY && column->type == wanted->type && is_free(mapper, column) &&
           column->is_virtual == (column->table->type == PCF_TABLE_VIRTUAL) && column->not_null == wanted->not_null &&
           column->unique == wanted->unique && column->collation == wanted->collation && !wanted->foreign_key;
}

/* A column like `wanted`, under a longer name if its own is taken. */
static pcf_status dedicated_column(pcf_layout_column **out, class_mapper *mapper, pcf_layout_table *table,
                                   const pcf_ec_property *root, pcf_layout_column wanted)
{
    pcf_layout *layout = mapper->layout;
    const pcf_ec_class *cls = mapper->mapped->cls;
    if (!wanted.name)
        return pcf_nomem(layout->diags);
    wanted.not_null &= table->root_class == cls->item.id;
    *out = pcf_layout_find_column(table, wanted.name);
    if (*out && is_reusable(mapper, *out, &wanted))
        return PCF_OK;
    if (table->type == PCF_TABLE_EXISTING)
        return pcf_layout_refuse(layout, PCF_DIAG_SCHEMA_CANNOT_MAP, cls, root,
                                 "the table '%s' has no column '%s' for %s:%s.%s", table->name, wanted.name,
                                 PCF_EC_NAME(cls), root->name);
    if (!table->is_new && pcf_layout_is_real(table) && (wanted.not_null || wanted.unique)) {
        pcf_layout_refuse(layout, PCF_DIAG_SCHEMA_CANNOT_MAP, cls, root,
                          "%s:%s.%s cannot be unique or required, because the table of the class already exists",
                          PCF_EC_NAME(cls), root->name);
        pcf_hint(layout->diags, "remove the custom attribute 'PropertyMap' from the property");
        return PCF_ERR_CONFIG;
    }
    const char *stem = wanted.name;
    if (*out && !is_free(mapper, *out))
        stem = wanted.name = pcf_arena_printf(&layout->arena, "c%lld_%s", (long long)root->owner->item.id, stem);
    for (int attempt = 1; wanted.name && pcf_layout_find_column(table, wanted.name); attempt++)
        wanted.name = pcf_arena_printf(&layout->arena, "%s%d", stem, attempt);
    return pcf_layout_add_column(out, layout, table, wanted);
}

static pcf_layout_column describe_column(class_mapper *mapper, const wanted_column *wanted)
{
    const pcf_ec_xml *map = pcf_ec_find_attribute(&wanted->member->attributes, "ECDbMap:PropertyMap");
    const char *nullable = pcf_ec_xml_text(map, "IsNullable");
    const char *given = pcf_ec_xml_text(map, "ColumnName");
    char *name = pcf_arena_strdup(&mapper->layout->arena, given ? given : wanted->property_path);
    for (char *dot = name; dot && (dot = strchr(dot, '.'));)
        *dot = '_';
    pcf_layout_column column = {.name = name,
                                .type = wanted->type,
                                .not_null = nullable && !pcf_map_is_true(nullable),
                                .unique = pcf_map_is_true(pcf_ec_xml_text(map, "IsUnique"))};
    for (int i = 1; i < (int)PCF_COUNT(pcf_collations); i++)
        if (pcf_same_name(pcf_ec_xml_text(map, "Collation"), pcf_collations[i]))
            column.collation = i;

    const char *stamped = pcf_map_setting(&mapper->mapped->cls->attributes,
                                          "CoreCustomAttributes:ClassHasCurrentTimeStampProperty", "PropertyName");
    if (pcf_same_name(stamped, wanted->property_path)) {
        column.timestamp = column.not_null = true;
        column.default_value = "julianday('now')";
    }
    return column;
}

static pcf_status map_values(class_mapper *mapper, const pcf_ec_property *property)
{
    pcf_layout_table *table = NULL;
    PCF_TRY(choose_table(&table, mapper));
    for (size_t i = 0; i < mapper->wanted.count; i++) {
        const wanted_column *wanted = &mapper->wanted.at[i];
        if (pcf_namemap_get(&mapper->columns, wanted->property_path))
            continue;
        pcf_layout_column *column = NULL;
        if (mapper->mapped->sharing == PCF_SHARE)
            PCF_TRY(shared_column(&column, mapper, table));
        else
            PCF_TRY(dedicated_column(&column, mapper, table, property, describe_column(mapper, wanted)));
        PCF_TRY(assign(mapper, property, wanted, column));
    }
    return PCF_OK;
}

/* The two columns in which another class of this table stores the relationship, if they are free for us. */
static bool find_key_columns(pcf_layout_column *out[2], class_mapper *mapper, const pcf_layout_class *relationship)
{
    const pcf_layout_table *home = pcf_layout_home(mapper->mapped);
    for (size_t i = 0; i < relationship->holders.count; i++) {
        for (size_t part = 0; part < 2; part++)
            out[part] = pcf_layout_column_of(relationship->holders.at[i], mapper->wanted.at[part].property_path);
        if (out[0] && out[1] && (out[0]->table == home || out[0]->table == home->overflow) && is_free(mapper, out[0]) &&
            is_free(mapper, out[1]))
            return true;
    }
    return false;
}

static bool is_required(const pcf_ec_property *property, const pcf_layout_table *table)
{
    pcf_ec_end here = pcf_ec_holder_end(property);
    const pcf_ec_constraint *ends = property->relationship->ends;
    for (size_t i = 0; i < ends[here].classes.count; i++)
        if (ends[here].classes.at[i]->item.id == table->root_class)
            return ends[pcf_ec_opposite(here)].lower > 0;
    return false;
}

/* The class id needs no room if only one class is possible, and then any property may have the same column. */
static pcf_status virtual_class_column(pcf_layout_column **out, class_mapper *mapper, pcf_layout_table *table,
                                       pcf_layout_column wanted)
{
    for (wanted.is_virtual = true; wanted.name;
         wanted.name = pcf_arena_printf(&mapper->layout->arena, "%sAlt", wanted.name)) {
        *out = pcf_layout_find_column(table, wanted.name);
        if (!*out)
            break;
        if ((*out)->is_virtual)
            return PCF_OK;
    }
    return pcf_layout_add_column(out, mapper->layout, table, wanted);
}

static pcf_status new_key_columns(pcf_layout_column *out[2], class_mapper *mapper, const pcf_ec_property *property)
{
    pcf_arena *arena = &mapper->layout->arena;
    bool constrained = pcf_ec_find_attribute(&property->attributes, "ECDbMap:ForeignKeyConstraint") != NULL;
    bool shared = mapper->mapped->sharing == PCF_SHARE && !constrained;
    pcf_layout_table *table = pcf_layout_home(mapper->mapped);
    if (shared)
        PCF_TRY(choose_table(&table, mapper));

    int stem = (int)strlen(property->name);
    bool ends_in_id = stem >= 2 && pcf_same_name(property->name + stem - 2, "id");
    pcf_layout_column wanted = {.name = ends_in_id ? property->name : pcf_arena_printf(arena, "%sId", property->name),
                                .type = PCF_STORAGE_INTEGER,
                                .not_null = constrained && is_required(property, table),
                                .foreign_key = constrained && pcf_layout_is_real(table) ? property : NULL};
    PCF_TRY(shared ? shared_column(&out[0], mapper, table)
                   : dedicated_column(&out[0], mapper, table, property, wanted));
    out[0]->taken_for = mapper->mapped;

    wanted.name = pcf_arena_printf(arena, "%.*sRelECClassId", ends_in_id ? stem - 2 : stem, property->name);
    wanted.foreign_key = NULL;
    if (!pcf_layout_is_real(table) || property->relationship->modifier == PCF_EC_SEALED)
        return virtual_class_column(&out[1], mapper, table, wanted);
    return shared ? shared_column(&out[1], mapper, table) : dedicated_column(&out[1], mapper, table, property, wanted);
}

static pcf_status map_navigation(class_mapper *mapper, const pcf_ec_property *property)
{
    pcf_layout_column *columns[2] = {0};
    if (!find_key_columns(columns, mapper, pcf_layout_class_of(mapper->layout, property->relationship)))
        PCF_TRY(new_key_columns(columns, mapper, property));
    PCF_TRY(assign(mapper, property, &mapper->wanted.at[0], columns[0]));
    return assign(mapper, property, &mapper->wanted.at[1], columns[1]);
}

static pcf_status map_property(class_mapper *mapper, const pcf_ec_property *property)
{
    if (pcf_namemap_get(&mapper->columns, property->name))
        return PCF_OK;
    mapper->wanted.count = 0;
    PCF_TRY(expand(mapper, property, property->name));
    size_t mapped = 0;
    for (size_t i = 0; i < mapper->wanted.count; i++)
        mapped += pcf_namemap_get(&mapper->columns, mapper->wanted.at[i].property_path) != NULL;
    if (mapped == mapper->wanted.count)
        return PCF_OK;
    PCF_TRY(require_growable(mapper, property));
    return property->kind == PCF_EC_NAVIGATION ? map_navigation(mapper, property) : map_values(mapper, property);
}

static pcf_status map_class(class_mapper *mapper)
{
    pcf_layout *layout = mapper->layout;
    const pcf_layout_class *mapped = mapper->mapped;
    for (size_t i = 0; i < mapped->mappings.count; i++)
        if (!pcf_namemap_put(&mapper->columns, mapped->mappings.at[i].path->text, mapped->mappings.at[i].column))
            return pcf_nomem(layout->diags);
    const pcf_ec_class *cls = mapped->cls;
    const pcf_layout_class *base = cls->bases.count ? pcf_layout_class_of(layout, cls->bases.at[0]) : NULL;
    if (base && base->primary == mapped->primary)
        PCF_TRY(inherit(mapper, base));
    if (layout->work->upgraded)
        PCF_TRY(check_new_properties(mapper));

    pcf_ec_properties properties = {0};
    if (!pcf_ec_all_properties(&properties, &layout->arena, cls))
        return pcf_nomem(layout->diags);
    for (size_t i = 0; i < properties.count; i++)
        PCF_TRY(map_property(mapper, properties.at[i]));
    return mapper->columns.count > PCF_MAX_COLUMNS ? too_wide(mapper, NULL) : PCF_OK;
}

pcf_status pcf_map_properties(pcf_layout *layout, pcf_layout_class *mapped)
{
    class_mapper mapper = {.layout = layout, .mapped = mapped};
    pcf_status status = map_class(&mapper);
    pcf_namemap_free(&mapper.columns);
    return status;
}
