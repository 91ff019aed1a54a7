/* Growing an iModel's dynamic schema to hold a connector's inline classes.
 *
 * Only what the connector says is applied: a label that it leaves out, a default that the compiler filled in and a
 * class that it no longer declares all stay as the iModel has them. */
#include <string.h>

#include "connector/inline/inline.h"
#include "connector/inline/items.h"
#include "connector/inline/revise.h"
#include "ec/units.h"

typedef struct growth {
    const pcf_connector *connector;
    pcf_ec_set *set;
    pcf_ec_schema *schema;
    pcf_diags *diags;
    pcf_namemap added; /**< The classes that the iModel did not have. */
    bool changed;
    pcf_reviser reviser;
    pcf_status status;
} growth;

static bool allocated(growth *g, bool worked)
{
    if (!worked && g->status != PCF_ERR_NOMEM)
        g->status = pcf_nomem(g->diags);
    return worked;
}

static void refuse(growth *g, pcf_diag_code code, const pcf_place *place, const char *format, ...) PCF_PRINTF(4, 5);

static void refuse(growth *g, pcf_diag_code code, const pcf_place *place, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    pcf_diag_vadd(g->diags, PCF_ERROR, code, place, format, args);
    va_end(args);
    if (g->status == PCF_OK)
        g->status = PCF_ERR_CONFIG;
}

static pcf_place place_of(const growth *g, const pcf_yaml *value)
{
    return pcf_document_place(&g->connector->declarations->document, value->line, value->column);
}

/** The iModel's item for one of the connector's, which the dynamic schema may then refer to. Accepts NULL. */
static const void *translate(growth *g, const void *own, const pcf_place *place)
{
    const pcf_ec_item *item = own;
    if (!item)
        return NULL;
    pcf_ec_schema *schema = pcf_ec_find_schema(g->set, item->schema->name);
    const pcf_ec_item *found = schema ? pcf_ec_find_item(schema, item->kind, item->name) : NULL;
    if (found) {
        allocated(g, pcf_ec_add_reference(g->schema, schema));
        return found;
    }
    refuse(g, PCF_DIAG_SCHEMA_TOO_OLD, place, "the version of schema '%s' in the iModel has no '%s'",
           item->schema->name, item->name);
    pcf_hint(g->diags, "use a name that exists in that version, or sync into a new iModel");
    return NULL;
}

static void set_text(growth *g, const char **text, const char *wanted)
{
    if (!wanted || strcmp(*text ? *text : "", wanted) == 0)
        return;
    *text = *wanted ? pcf_arena_strdup(&g->set->arena, wanted) : NULL;
    allocated(g, *text || !*wanted);
    g->changed = true;
}

static const char *type_name(growth *g, const pcf_ec_property *property)
{
    const pcf_ec_item *item = (const pcf_ec_item *)property->enumeration;
    if (property->kind == PCF_EC_NAVIGATION)
        item = &property->relationship->item;
    else if (property->struct_class)
        item = &property->struct_class->item;
    const char *prefix = "";
    if (property->kind == PCF_EC_NAVIGATION)
        prefix = property->direction == PCF_EC_FORWARD ? "forward navigation through " : "backward navigation through ";
    else if (property->kind == PCF_EC_PRIMITIVE_ARRAY || property->kind == PCF_EC_STRUCT_ARRAY)
        prefix = "array of ";
    const char *name = item ? pcf_arena_printf(&g->set->arena, "%s%s:%s", prefix, item->schema->name, item->name)
                            : pcf_arena_printf(&g->set->arena, "%s%s", prefix, pcf_ec_primitive_name(property->type));
    return allocated(g, name) ? name : "";
}

/** The iModel's enumeration for a declared property, or NULL. An inline one is that of `stored`, grown, or a new one.
 */
static const pcf_ec_enumeration *enumeration_for(growth *g, const pcf_ec_class *cls, const pcf_ec_property *stored,
                                                 const pcf_ec_property *wanted)
{
    if (!pcf_item_is_implied(wanted, wanted->enumeration))
        return translate(g, wanted->enumeration, &wanted->place);
    pcf_ec_enumeration *own = stored && pcf_item_is_implied(stored, stored->enumeration)
                                  ? pcf_ec_find_item(g->schema, PCF_EC_ITEM_ENUMERATION, stored->enumeration->item.name)
                                  : NULL;
    if (!own || own->type != PCF_EC_STRING)
        own = pcf_add_enumeration(cls, wanted->name);
    size_t count = own ? own->enumerators.count : 0;
    if (!allocated(g, own && pcf_grow_enumeration(own, wanted->enumeration)) || !own)
        return NULL;
    g->changed |= own->enumerators.count > count;
    return own;
}

/** The same for its kind of quantity. `units` implies one only if `stored` has none that its values convert to. */
static const pcf_ec_kind_of_quantity *quantity_for(growth *g, const pcf_ec_property *stored,
                                                   const pcf_ec_property *wanted)
{
    if (!pcf_item_is_implied(wanted, wanted->kind_of_quantity))
        return translate(g, wanted->kind_of_quantity, &wanted->place);
    const pcf_ec_unit *unit = pcf_ec_persistence_unit(wanted->kind_of_quantity);
    const pcf_ec_unit *kept = pcf_ec_persistence_unit(pcf_ec_quantity_of(stored));
    if (kept && pcf_ec_conversion_between(&(pcf_ec_conversion){0}, unit, kept))
        return stored->kind_of_quantity;
    const pcf_ec_schema *formats = pcf_ec_schema_named(g->connector->schemas, "Formats");
    const pcf_ec_item *format =
        translate(g, pcf_ec_find_item(formats, PCF_EC_ITEM_FORMAT, "DefaultRealU"), &wanted->place);
    unit = translate(g, unit, &wanted->place);
    if (!unit || !format)
        return NULL;
    const pcf_ec_kind_of_quantity *quantity = pcf_quantity_in(g->schema, unit, format->schema);
    allocated(g, quantity);
    return quantity;
}

static pcf_ec_property *add_property(growth *g, pcf_ec_class *cls, const pcf_ec_property *wanted)
{
    pcf_ec_property *property = pcf_ec_add_property(cls, wanted->name);
    if (!allocated(g, property) || !property)
        return NULL;
    property->kind = wanted->kind;
    property->type = wanted->type;
    property->direction = wanted->direction;
    property->max_occurs = wanted->max_occurs;
    property->enumeration = enumeration_for(g, cls, NULL, wanted);
    property->struct_class = translate(g, wanted->struct_class, &wanted->place);
    property->relationship = translate(g, wanted->relationship, &wanted->place);
    g->changed = true;
    return property;
}

/** Take the status of a revision, and return whether it was made. */
static bool revised(growth *g, pcf_status status)
{
    if (g->status == PCF_OK || status == PCF_ERR_NOMEM)
        g->status = status;
    return status == PCF_OK;
}

static bool grow_name(growth *g, pcf_ec_class *cls, const pcf_ec_property *wanted, const pcf_declaration *declaration)
{
    const pcf_yaml *was = pcf_former_name(declaration, wanted);
    if (!was || pcf_namemap_get(&g->added, cls->item.name))
        return true;
    const pcf_place place = place_of(g, was);
    return revised(g, pcf_revise_name(&g->reviser, cls, wanted, was->text, &place));
}

static bool grow_type(growth *g, pcf_ec_property *property, const pcf_ec_property *wanted)
{
    pcf_ec_property typed = *wanted;
    typed.enumeration = enumeration_for(g, property->owner, property, wanted);
    if (pcf_same_property_type(property, &typed))
        return true;
    if (pcf_is_wider_type(&typed, property))
        return revised(g, pcf_revise_type(&g->reviser, property, &typed));
    refuse(g, PCF_DIAG_INLINE_CLASS_CHANGED, &wanted->place,
           "the type of %s:%s.%s is %s in the iModel, and cannot change to %s", PCF_EC_NAME(property->owner),
           property->name, type_name(g, property), type_name(g, wanted));
    if (property->kind == typed.kind && property->type == PCF_EC_LONG && typed.type == PCF_EC_DOUBLE)
        pcf_hint(g->diags, "write 'type: string' (a double cannot store every digit of a long), or declare and map a "
                           "property with a new name");
    else if (pcf_is_wider_type(property, &typed) && !property->enumeration)
        pcf_hint(
            g->diags,
            "write 'type: %s' (a type can only change to a wider type), or declare and map a property with a new name",
            pcf_ec_primitive_name(property->type));
    else
        pcf_hint(g->diags, "declare and map a property with a new name, or sync into a new iModel");
    return false;
}

/** Whether the iModel has had it already, in its class or in a base class. */
static bool may_have_values(const growth *g, const pcf_ec_property *property)
{
    if (pcf_namemap_get(&g->added, property->owner->item.name))
        return false;
    pcf_ec_lineage lineage;
    pcf_ec_trace_lineage(&lineage, property->owner);
    for (size_t i = 0; i < lineage.count; i++) {
        const pcf_ec_property *namesake = pcf_ec_own_property(lineage.at[i], property->name);
        if (namesake && namesake->id)
            return true;
    }
    return false;
}

static void grow_property(growth *g, pcf_ec_class *cls, const pcf_ec_property *wanted)
{
    pcf_ec_property *stored = pcf_ec_own_property(cls, wanted->name);
    pcf_ec_property *property = stored ? stored : add_property(g, cls, wanted);
    if (!property || (stored && !grow_type(g, stored, wanted)))
        return;
    property->place = wanted->place;
    set_text(g, &property->label, wanted->label);
    set_text(g, &property->description, wanted->description);
    const pcf_ec_kind_of_quantity *quantity = quantity_for(g, property, wanted);
    if (!quantity || quantity == property->kind_of_quantity)
        return;
    if (stored || (!pcf_ec_quantity_of(property) && may_have_values(g, property)))
        revised(g, pcf_revise_quantity(&g->reviser, property, wanted->owner, quantity));
    else
        property->kind_of_quantity = quantity;
}

static void add_relationship(growth *g, pcf_ec_class *cls, const pcf_ec_class *wanted)
{
    cls->strength = wanted->strength;
    cls->direction = wanted->direction;
    for (size_t i = 0; i < PCF_COUNT(cls->ends); i++) {
        const pcf_ec_constraint *from = &wanted->ends[i];
        pcf_ec_constraint *end = &cls->ends[i];
        *end = (pcf_ec_constraint){
            .lower = from->lower, .upper = from->upper, .polymorphic = from->polymorphic, .place = from->place};
        set_text(g, &end->role_label, from->role_label);
        const pcf_ec_class *constraint = translate(g, from->classes.at[0], &from->place);
        if (constraint)
            allocated(g, PCF_PUSH(&g->set->arena, end->classes, constraint));
    }
}

static void refuse_class_change(growth *g, const pcf_ec_class *cls, const pcf_place *place, const char *what)
{
    refuse(g, PCF_DIAG_INLINE_CLASS_CHANGED, place,
           "%s:%s has a different %s in the iModel, and this cannot be changed", PCF_EC_NAME(cls), what);
    pcf_hint(g->diags, "rename the class (the sync moves its data to the new class), or sync into a new iModel");
}

/** Refuse if the mapping `yaml` has `key` and the iModel does not agree. */
static void require_same(growth *g, const pcf_ec_class *cls, const pcf_yaml *yaml, const char *key, bool same)
{
    const pcf_yaml *said = pcf_yaml_get(yaml, key);
    if (said && !same) {
        pcf_place place = place_of(g, said);
        refuse_class_change(g, cls, &place, key);
    }
}

static void grow_relationship(growth *g, pcf_ec_class *cls, const pcf_declaration *declaration)
{
    const pcf_ec_class *wanted = declaration->cls;
    require_same(g, cls, declaration->yaml, "strength", cls->strength == wanted->strength);
    require_same(g, cls, declaration->yaml, "strengthDirection", cls->direction == wanted->direction);
    require_same(g, cls, declaration->yaml, "modifier", cls->modifier == wanted->modifier);
    for (pcf_ec_end side = PCF_EC_SOURCE; side <= PCF_EC_TARGET; side++) {
        const pcf_yaml *yaml = pcf_yaml_get(declaration->yaml, pcf_end_name(side));
        const pcf_ec_constraint *from = &wanted->ends[side];
        pcf_ec_constraint *end = &cls->ends[side];
        require_same(g, cls, yaml, "multiplicity", end->lower == from->lower && end->upper == from->upper);
        require_same(g, cls, yaml, "polymorphic", end->polymorphic == from->polymorphic);
        require_same(g, cls, yaml, "class",
                     end->classes.count == 1 && end->classes.at[0] == pcf_ec_counterpart(g->set, from->classes.at[0]));
        set_text(g, &end->role_label, pcf_yaml_text(yaml, "roleLabel"));
        end->place = from->place;
    }
}

/** A property that has had no unit gets that of its namesake in a mixin that is about to be added. */
static void take_quantities(growth *g, pcf_ec_class *cls, const pcf_ec_class *wanted, const pcf_ec_class *mixin,
                            const pcf_place *place)
{
    for (size_t i = 0; i < cls->properties.count; i++) {
        pcf_ec_property *own = cls->properties.at[i];
        const pcf_ec_property *theirs = pcf_ec_find_property(mixin, own->name);
        if (!theirs || pcf_ec_quantity_of(own) || !may_have_values(g, own))
            continue;
        const pcf_ec_kind_of_quantity *quantity = translate(g, pcf_ec_quantity_of(theirs), place);
        if (!pcf_ec_own_property(wanted, own->name))
            own->place = *place;
        if (quantity)
            revised(g, pcf_revise_quantity(&g->reviser, own, wanted, quantity));
    }
}

static void grow_bases(growth *g, pcf_ec_class *cls, const pcf_declaration *declaration, bool is_new)
{
    const pcf_ec_class *wanted = declaration->cls;
    const pcf_yaml *said = pcf_yaml_get(declaration->yaml, "baseClass");
    const pcf_place place = said ? place_of(g, said) : wanted->item.place;
    for (size_t i = 0; i < wanted->bases.count; i++) {
        const pcf_ec_class *base = translate(g, wanted->bases.at[i], &place);
        if (!base)
            return;
        if (i > 0 ? !pcf_ec_is(cls, base) : is_new) {
            take_quantities(g, cls, wanted, base, &place);
            allocated(g, PCF_PUSH(&g->set->arena, cls->bases, base));
            g->changed = true;
        } else if (i == 0 && said && (cls->bases.count == 0 || cls->bases.at[0] != base)) {
            refuse(g, PCF_DIAG_INLINE_CLASS_CHANGED, &place,
                   "%s:%s derives from %s in the iModel, and its base class cannot change to %s:%s", PCF_EC_NAME(cls),
                   cls->bases.count ? cls->bases.at[0]->item.name : "nothing", PCF_EC_NAME(base));
            pcf_hint(g->diags,
                     "rename the class (the sync moves its data to the new class), or sync into a new iModel");
        }
    }
}

static void grow_class(growth *g, const pcf_declaration *declaration)
{
    const pcf_ec_class *wanted = declaration->cls;
    pcf_ec_class *cls = pcf_ec_find_item(g->schema, PCF_EC_ITEM_CLASS, wanted->item.name);
    if (!cls || cls->type != wanted->type)
        return;
    bool is_new = pcf_namemap_get(&g->added, wanted->item.name) != NULL;
    cls->item.place = wanted->item.place;
    set_text(g, &cls->item.label, wanted->item.label);
    set_text(g, &cls->item.description, wanted->item.description);
    if (is_new)
        grow_bases(g, cls, declaration, true);
    for (size_t i = 0; i < wanted->properties.count; i++) {
        if (grow_name(g, cls, wanted->properties.at[i], declaration))
            grow_property(g, cls, wanted->properties.at[i]);
    }
    if (!is_new) /* Last, since a property may have changed to fit a new mixin. */
        grow_bases(g, cls, declaration, false);
    if (cls->type == PCF_EC_RELATIONSHIP_CLASS && is_new)
        add_relationship(g, cls, wanted);
    else if (cls->type == PCF_EC_RELATIONSHIP_CLASS)
        grow_relationship(g, cls, declaration);
}

/** Classes refer to each other in any order, so all exist before any is filled in. */
static void add_class(growth *g, const pcf_ec_class *wanted)
{
    const pcf_ec_item *stored = pcf_namemap_get(&g->schema->items_by_name, wanted->item.name);
    if (stored) {
        if (stored->kind != PCF_EC_ITEM_CLASS || ((const pcf_ec_class *)stored)->type != wanted->type)
            refuse_class_change(g, wanted, &wanted->item.place, "kind");
        return;
    }
    pcf_ec_class *cls = pcf_ec_add_item(g->schema, PCF_EC_ITEM_CLASS, wanted->item.name);
    if (!allocated(g, cls && pcf_namemap_put(&g->added, wanted->item.name, cls)) || !cls)
        return;
    cls->type = wanted->type;
    cls->modifier = wanted->modifier;
    g->changed = true;
}

/** An end that the connector leaves unsaid keeps its class, which must still take the nodes that stand there. */
static void check_stored_ends(growth *g, const pcf_declaration *declaration)
{
    const pcf_ec_class *cls = pcf_ec_counterpart(g->set, declaration->cls);
    for (pcf_ec_end side = PCF_EC_SOURCE; side <= PCF_EC_TARGET; side++) {
        for (size_t i = 0; i < declaration->standing[side].count; i++) {
            const pcf_ec_class *node_class = pcf_ec_counterpart(g->set, declaration->standing[side].at[i]);
            if (!node_class || pcf_ec_end_accepts(cls, side, node_class))
                continue;
            refuse(g, PCF_DIAG_INLINE_CLASS_CHANGED, &cls->ends[side].place,
                   "%s:%s is already in the iModel, where its %s cannot be a %s:%s", PCF_EC_NAME(cls),
                   pcf_end_name(side), PCF_EC_NAME(node_class));
            pcf_hint(g->diags, "give the relationship a new name, or sync into a new iModel");
            break;
        }
    }
}

/** PCF does not mark its dynamic schema as one. It is told by being nothing but classes, some of them ours, with none
 *  of the descriptions and attributes that a published schema has. */
static bool may_be_from_pcf(const pcf_ec_schema *stored, const pcf_ec_schema *wanted)
{
    if (stored->attributes.count || stored->label || stored->description ||
        stored->items.count != stored->classes.count)
        return false;
    for (size_t i = 0; i < wanted->classes.count; i++) {
        if (pcf_ec_find_item(stored, PCF_EC_ITEM_CLASS, wanted->classes.at[i]->item.name))
            return true;
    }
    return false;
}

/** Why the iModel's schema of that name cannot take the inline classes; NULL if it can. */
static const char *obstacle(const pcf_ec_schema *stored, const pcf_ec_schema *wanted)
{
    if (stored->reduced || stored->xml_major > 3 || (stored->xml_major == 3 && stored->xml_minor > 2))
        return "uses a newer version of ECXML";
    if (!pcf_ec_find_attribute(&stored->attributes, "CoreCustomAttributes:DynamicSchema") &&
        !may_be_from_pcf(stored, wanted))
        return "is not a dynamic schema";
    return NULL;
}

static void add_schema(growth *g, const pcf_ec_schema *wanted)
{
    g->schema = pcf_ec_add_schema(g->set, wanted->name, wanted->alias);
    pcf_ec_xml *body = PCF_NEW(&g->set->arena, pcf_ec_xml);
    if (!allocated(g, g->schema && body) || !body)
        return;
    pcf_ec_attribute marker = {translate(g, wanted->attributes.at[0].cls, &wanted->place), body, wanted->place};
    if (marker.cls) {
        *body = (pcf_ec_xml){.name = marker.cls->item.name, .text = ""};
        allocated(g, PCF_PUSH(&g->set->arena, g->schema->attributes, marker));
    }
}

static void find_schema(growth *g, const pcf_ec_schema *wanted)
{
    const pcf_yaml *alias = pcf_yaml_get(g->connector->declarations->schema, "alias");
    const pcf_place alias_place = alias ? place_of(g, alias) : wanted->place;
    pcf_ec_schema *stored = pcf_ec_find_schema(g->set, wanted->name);
    const pcf_ec_schema *rival = stored ? stored : pcf_ec_find_schema(g->set, wanted->alias);
    if (!rival) {
        add_schema(g, wanted);
    } else if (!stored || !pcf_same_name(stored->name, wanted->name)) {
        refuse(g, PCF_DIAG_SCHEMA_NAME_TAKEN, stored ? &wanted->place : &alias_place,
               "'%s' is already the name or alias of schema '%s' in the iModel", stored ? wanted->name : wanted->alias,
               rival->name);
        pcf_hint(g->diags, "give the dynamic schema another %s", stored ? "name" : "alias");
    } else if (obstacle(stored, wanted)) {
        refuse(g, PCF_DIAG_SCHEMA_NAME_TAKEN, &wanted->place,
               "schema '%s' in the iModel %s, so the connector cannot add classes to it", stored->name,
               obstacle(stored, wanted));
        pcf_hint(g->diags, "give the dynamic schema another name and alias");
    } else if (alias && !pcf_same_name(stored->alias, wanted->alias)) {
        refuse(g, PCF_DIAG_INLINE_CLASS_CHANGED, &alias_place,
               "schema '%s' has the alias '%s' in the iModel, and an alias cannot be changed", stored->name,
               stored->alias);
        pcf_hint(g->diags, "write 'alias: %s', or sync into a new iModel", stored->alias);
    } else {
        g->schema = stored;
    }
}

pcf_status pcf_connector_declare(const pcf_ec_schema **out, const pcf_connector *connector, pcf_ec_set *set,
                                 pcf_diags *diags)
{
    *out = NULL;
    if (!connector->dynamic)
        return PCF_OK;
    growth g = {.connector = connector, .set = set, .diags = diags, .reviser = {connector, diags}};
    size_t schemas = set->schemas.count;
    find_schema(&g, connector->dynamic);
    PCF_TRY(g.status);
    g.schema->place = connector->dynamic->place;

    const struct pcf_declarations *all = connector->declarations;
    for (size_t i = 0; i < all->list.count; i++)
        add_class(&g, all->list.at[i]->cls);
    for (size_t i = 0; i < all->list.count && g.status != PCF_ERR_NOMEM; i++)
        grow_class(&g, all->list.at[i]);
    for (size_t i = 0; i < all->list.count && g.status == PCF_OK; i++)
        check_stored_ends(&g, all->list.at[i]);
    pcf_namemap_free(&g.added);
    if (g.status != PCF_OK || (!g.changed && !g.schema->revised))
        return g.status;
    if (g.reviser.breaks_readers)
        g.schema->version = (pcf_ec_version){.read = g.schema->version.read + 1};
    else
        g.schema->version.minor += set->schemas.count == schemas;
    *out = g.schema;
    return PCF_OK;
}
