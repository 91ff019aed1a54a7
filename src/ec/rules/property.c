/* The rules on the names, limits and overrides of properties. */
#include "base/text.h"
#include "ec/rules/checker.h"

static const pcf_ec_word instance_names[] = {{"ECInstanceId"}, {"Id"}, {"ECClassId"}, {0}};
static const pcf_ec_word link_names[] = {
    {"SourceECInstanceId"}, {"SourceId"},           {"SourceECClassId"},
    {"SourceClassId"},      {"TargetECInstanceId"}, {"TargetId"},
    {"TargetECClassId"},    {"TargetClassId"},      {0},
};

bool pcf_ec_is_system_property(const pcf_ec_class *cls, const char *name)
{
    if (cls->type == PCF_EC_RELATIONSHIP_CLASS)
        return pcf_ec_word_find(instance_names, name) || pcf_ec_word_find(link_names, name);
    return cls->type == PCF_EC_ENTITY_CLASS && pcf_ec_word_find(instance_names, name);
}

/* Who has reserved the name, or NULL. */
static const char *reserver(const pcf_ec_lineage *lineage, const char *name)
{
    if (pcf_ec_is_system_property(lineage->at[0], name))
        return "ECSQL";
    for (size_t i = 0; i < lineage->count; i++) {
        const pcf_ec_attributes *attributes = &lineage->at[i]->attributes;
        if (pcf_ec_lists(pcf_ec_find_attribute(attributes, "BisCore:ReservedPropertyNames"), "PropertyNames", name))
            return lineage->at[i]->item.name;
    }
    return NULL;
}

static void check_name(const pcf_ec_checker *c, const pcf_ec_lineage *lineage, const pcf_ec_property *property,
                       const pcf_place *place)
{
    const char *by = pcf_ec_is_core(c->schema) ? NULL : reserver(lineage, property->name);
    if (!by)
        return;
    pcf_ec_refuse(c, PCF_DIAG_PROPERTY_NAME_RESERVED, place, "%s.%s has a name that is reserved by %s",
                  property->owner->item.name, property->name, by);
    pcf_hint(c->diags, "rename the property, for example to '%s%s'", property->owner->item.name, property->name);
}

static void check_range(const pcf_ec_checker *c, const pcf_ec_property *property, const char *what, pcf_ec_number least,
                        pcf_ec_number most, bool allowed)
{
    if ((least.given || most.given) && !allowed) {
        pcf_ec_refuse(c, PCF_DIAG_PROPERTY_BAD_LIMIT, &property->place,
                      "%s.%s is of type %s, which cannot have a minimum or maximum %s", property->owner->item.name,
                      property->name, pcf_ec_primitive_name(property->type), what);
        pcf_hint(c->diags, "limit a value only for int, long or double, and limit a length only for string or binary");
    }
}

static void check_limits(const pcf_ec_checker *c, const pcf_ec_property *property)
{
    pcf_ec_primitive type = property->type;
    check_range(c, property, "value", property->min_value, property->max_value,
                type == PCF_EC_INT || type == PCF_EC_LONG || type == PCF_EC_DOUBLE);
    check_range(c, property, "length", property->min_length, property->max_length,
                type == PCF_EC_STRING || type == PCF_EC_BINARY);
}

static void check_struct(const pcf_ec_checker *c, const pcf_ec_property *property)
{
    if (property->kind != PCF_EC_STRUCT || !property->struct_class || property->owner->type == PCF_EC_ATTRIBUTE_CLASS)
        return;
    pcf_ec_lineage lineage;
    pcf_ec_trace_lineage(&lineage, property->struct_class);
    for (size_t i = 0; i < lineage.count; i++)
        if (lineage.at[i]->properties.count > 0)
            return;
    pcf_ec_refuse(c, PCF_DIAG_STRUCT_EMPTY, &property->place, "%s.%s uses the struct %s:%s, which has no properties",
                  property->owner->item.name, property->name, PCF_EC_NAME(property->struct_class));
    pcf_hint(c->diags, "give the struct a property");
}

static bool same_type(const pcf_ec_property *a, const pcf_ec_property *b)
{
    if (a->kind != b->kind)
        return false;
    if (a->kind == PCF_EC_NAVIGATION)
        return a->relationship == b->relationship && a->direction == b->direction;
    return a->struct_class || b->struct_class ? a->struct_class == b->struct_class : a->type == b->type;
}

/* A unit of the quantity's own schema is stored without a prefix. */
static bool same_unit(const pcf_ec_kind_of_quantity *a, const pcf_ec_kind_of_quantity *b)
{
    const char *colon_a = strchr(a->persistence_unit, ':');
    const char *colon_b = strchr(b->persistence_unit, ':');
    return pcf_same_name(colon_a ? colon_a + 1 : a->persistence_unit, colon_b ? colon_b + 1 : b->persistence_unit);
}

static bool units_differ(const pcf_ec_property *a, const pcf_ec_property *b)
{
    return a->kind_of_quantity && b->kind_of_quantity && !same_unit(a->kind_of_quantity, b->kind_of_quantity);
}

const char *pcf_ec_override_difference(const pcf_ec_property *a, const pcf_ec_property *b)
{
    if (!same_type(a, b))
        return "type";
    if (strcmp(a->name, b->name) != 0)
        return "letter case";
    return units_differ(a, b) ? "unit" : NULL;
}

/* Hold `property` to `base`, which has its name and which it hides in the class at `place`. */
static void check_override(const pcf_ec_checker *c, const pcf_ec_property *property, const pcf_ec_property *base,
                           const pcf_place *place)
{
    if (!same_type(property, base)) {
        pcf_buf types = {0};
        pcf_ec_print_type(&types, base);
        pcf_buf_puts(&types, " to ");
        pcf_ec_print_type(&types, property);
        pcf_ec_refuse(c, PCF_DIAG_OVERRIDE_CHANGES_TYPE, place, "%s.%s overrides %s:%s.%s and changes its type from %s",
                      property->owner->item.name, property->name, PCF_EC_NAME(base->owner), base->name,
                      pcf_buf_text(&types));
        pcf_hint(c->diags, "give the property the same type, or rename it");
        pcf_buf_free(&types);
    } else if (strcmp(property->name, base->name) != 0) {
        pcf_ec_refuse(c, PCF_DIAG_OVERRIDE_CHANGES_CASE, place, "%s.%s differs from %s:%s.%s only in letter case",
                      property->owner->item.name, property->name, PCF_EC_NAME(base->owner), base->name);
        pcf_hint(c->diags, "use the same letter case, or rename the property");
    } else if (units_differ(property, base)) {
        pcf_ec_refuse(c, PCF_DIAG_OVERRIDE_CHANGES_UNIT, place,
                      "%s.%s overrides %s:%s.%s and changes its unit from %s to %s", property->owner->item.name,
                      property->name, PCF_EC_NAME(base->owner), base->name, base->kind_of_quantity->persistence_unit,
                      property->kind_of_quantity->persistence_unit);
        pcf_hint(c->diags, "use a kind of quantity with the same persistence unit");
    }
}

static void check_property(const pcf_ec_checker *c, const pcf_ec_lineage *lineage, const pcf_ec_property *property)
{
    static const uint32_t containers[] = {
        [PCF_EC_PRIMITIVE] = PCF_EC_ON_PRIMITIVE,
        [PCF_EC_STRUCT] = PCF_EC_ON_STRUCT,
        [PCF_EC_PRIMITIVE_ARRAY] = PCF_EC_ON_PRIMITIVE_ARRAY,
        [PCF_EC_STRUCT_ARRAY] = PCF_EC_ON_STRUCT_ARRAY,
        [PCF_EC_NAVIGATION] = PCF_EC_ON_NAVIGATION,
    };
    pcf_ec_check_custom_attributes(c, &property->attributes, containers[property->kind]);
    check_name(c, lineage, property, &property->place);
    check_struct(c, property);
    check_limits(c, property);

    bool overrides = false;
    for (size_t i = 0; i < property->owner->bases.count; i++) {
        const pcf_ec_property *base = pcf_ec_find_property(property->owner->bases.at[i], property->name);
        if (base)
            check_override(c, property, base, &property->place);
        overrides = overrides || base;
    }
    if (property->kind == PCF_EC_NAVIGATION && property->relationship && !overrides)
        pcf_ec_check_navigation(c, property);
}

/* Where two bases bring the same name, the earlier one's property hides the later one's. */
static void check_mixed_in(const pcf_ec_checker *c, const pcf_ec_lineage *whole, const pcf_ec_class *mixin)
{
    const pcf_ec_class *cls = whole->at[0];
    pcf_ec_lineage lineage;
    pcf_ec_trace_lineage(&lineage, mixin);
    for (size_t i = 0; i < lineage.count; i++) {
        for (size_t k = 0; k < lineage.at[i]->properties.count; k++) {
            const pcf_ec_property *hidden = lineage.at[i]->properties.at[k];
            const pcf_ec_property *winner = pcf_ec_find_property(cls, hidden->name);
            if (winner == hidden)
                check_name(c, whole, hidden, &cls->item.place);
            else if (winner && winner->owner != cls)
                check_override(c, winner, hidden, &cls->item.place);
        }
    }
}

void pcf_ec_check_properties(const pcf_ec_checker *c, const pcf_ec_class *cls)
{
    pcf_ec_lineage lineage;
    pcf_ec_trace_lineage(&lineage, cls);
    for (size_t i = 0; i < cls->properties.count; i++)
        check_property(c, &lineage, cls->properties.at[i]);
    for (size_t i = 1; i < cls->bases.count; i++)
        check_mixed_in(c, &lineage, cls->bases.at[i]);
}
