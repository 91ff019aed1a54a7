/* The properties of an inline class. */
#include <string.h>

#include "connector/inline/inline.h"
#include "connector/inline/items.h"
#include "connector/schemas.h"

static const char *const type_names[] = {"string",   "int",    "long",    "double",  "boolean",
                                         "dateTime", "binary", "point2d", "point3d", "navigation"};

/** What other languages call these types. */
static const struct {
    const char *name, *type;
} synonyms[] = {
    {"text", "string"},   {"str", "string"},         {"varchar", "string"}, {"integer", "int"},
    {"float", "double"},  {"real", "double"},        {"number", "double"},  {"decimal", "double"},
    {"date", "dateTime"}, {"timestamp", "dateTime"}, {"bool", "boolean"},   {"blob", "binary"},
};

static void report_unknown_type(pcf_compiler *c, const pcf_yaml *type)
{
    pcf_compile_error(c, PCF_DIAG_UNKNOWN_TYPE, type, "unknown type '%s'", type->text);
    for (size_t i = 0; i < PCF_COUNT(synonyms); i++) {
        if (pcf_same_name(type->text, synonyms[i].name))
            pcf_compile_hint_name(c, synonyms[i].type);
    }
    if (pcf_same_name(type->text, "enum") || pcf_same_name(type->text, "enumeration"))
        pcf_compile_hint(c, "list the values, for example {enum: [In service, Retired]}");
    if (strchr(type->text, '['))
        pcf_compile_hint(c, "for a list, write {type: ..., array: true}");
    pcf_nearest nearest = {.wanted = type->text};
    for (size_t i = 0; i < PCF_COUNT(type_names); i++)
        pcf_nearest_offer(&nearest, type_names[i]);
    pcf_compile_hint_name(c, nearest.best);
    pcf_compile_hint(c, "use string, int, long, double, boolean, dateTime, binary, point2d or point3d, and put the "
                        "name of an attribute under 'props'");
}

static bool read_named_type(pcf_ec_property *out, pcf_compiler *c, const pcf_yaml *type)
{
    const pcf_ec_item *item = pcf_lookup_type(c, type);
    if (!item)
        return false;
    pcf_dynamic_uses(c, item);
    if (item->kind == PCF_EC_ITEM_ENUMERATION && item->schema == c->dynamic) {
        pcf_compile_error(c, PCF_DIAG_UNKNOWN_TYPE, type,
                          "an enumeration that is declared with 'enum' cannot be used by another property");
        pcf_compile_hint(
            c, "give this property a separate {enum: [...]}, and use a YAML anchor if you want to share the list");
        return false;
    }
    if (item->kind == PCF_EC_ITEM_ENUMERATION) {
        out->enumeration = (const pcf_ec_enumeration *)item;
        out->type = out->enumeration->type;
        return true;
    }
    out->kind = PCF_EC_STRUCT;
    out->struct_class = (const pcf_ec_class *)item;
    if (out->struct_class->type == PCF_EC_STRUCT_CLASS)
        return true;
    pcf_compile_error(c, PCF_DIAG_WRONG_CLASS, type, "%s:%s is not a struct or an enumeration",
                      PCF_EC_NAME(out->struct_class));
    pcf_compile_hint(c, "to refer to an element, write {type: navigation, relationship: ...}");
    return false;
}

static bool read_navigation(pcf_ec_property *out, pcf_compiler *c, const pcf_yaml *yaml)
{
    if (!pcf_yaml_find(yaml, "relationship")) {
        pcf_compile_error(c, PCF_DIAG_MISSING_KEY, yaml->key, "navigation property '%s' needs 'relationship'",
                          yaml->name);
        pcf_compile_hint(c, "write {type: navigation, relationship: Schema:Class, direction: forward}");
    }
    const pcf_yaml *name = pcf_yaml_get(yaml, "relationship");
    out->kind = PCF_EC_NAVIGATION;
    out->direction = pcf_yaml_says(yaml, "direction", "backward") ? PCF_EC_BACKWARD : PCF_EC_FORWARD;
    out->relationship = pcf_lookup_class(c, name);
    if (!out->relationship)
        return false;
    pcf_dynamic_uses(c, &out->relationship->item);
    return out->relationship->type == PCF_EC_RELATIONSHIP_CLASS || pcf_require_class(c, name, out->relationship, NULL);
}

static void refuse_key(pcf_compiler *c, const pcf_yaml *yaml, const char *key, const char *type)
{
    const pcf_yaml *entry = pcf_yaml_get(yaml, key);
    if (entry) {
        pcf_compile_error(c, PCF_DIAG_CONFLICTING_KEYS, entry->key, "a property of type %s cannot have the key '%s'",
                          type, key);
        pcf_compile_hint(c, "remove this key, or change the type");
    }
}

static void add_value(pcf_compiler *c, pcf_ec_enumeration *enumeration, pcf_namemap *seen, const pcf_yaml *item)
{
    const char *text = item->text;
    size_t size = strlen(text);
    pcf_text_trim(&text, &size);
    text = pcf_compile_printf(c, "%.*s", (int)size, text);
    if (size == 0) {
        pcf_compile_error(c, PCF_DIAG_WRONG_FORM, item, "a value of 'enum' cannot be blank");
        pcf_compile_hint(c, "remove the blank value, because an empty cell is always allowed");
    } else if (pcf_namemap_get(seen, text)) {
        pcf_compile_error(c, PCF_DIAG_DUPLICATE_YAML_KEY, item, "the value '%s' is listed twice", text);
        pcf_compile_hint(c, "remove one of them");
    } else if (pcf_compile_allocated(c, pcf_namemap_put(seen, text, enumeration))) {
        PCF_APPEND(c, enumeration->enumerators, (pcf_ec_enumerator){.name = text, .string = text});
    }
}

/** The connector's enumeration is strict and has every value. An iModel gets its own from pcf_grow_enumeration(). */
static bool read_enumeration(pcf_ec_property *out, pcf_compiler *c, const pcf_yaml *values)
{
    if (values->items.count == 0) {
        pcf_compile_error(c, PCF_DIAG_WRONG_FORM, values->key, "'enum' has no values");
        pcf_compile_hint(c, "list the allowed values, for example {enum: [In service, Retired]}");
        return false;
    }
    pcf_ec_enumeration *enumeration = pcf_add_enumeration(out->owner, out->name);
    if (!pcf_compile_allocated(c, enumeration) || !enumeration)
        return false;
    pcf_namemap seen = {.with_case = true};
    for (size_t i = 0; i < values->items.count; i++)
        add_value(c, enumeration, &seen, values->items.at[i]);
    pcf_namemap_free(&seen);
    enumeration->strict = true;
    out->enumeration = enumeration;
    out->type = enumeration->type;
    return true;
}

static bool read_type(pcf_ec_property *out, pcf_compiler *c, const pcf_yaml *yaml)
{
    const pcf_yaml *type = pcf_yaml_is_scalar(yaml) ? yaml : pcf_yaml_get(yaml, "type");
    const pcf_yaml *values = pcf_yaml_get(yaml, "enum");
    if (!type && !values) {
        if (!pcf_yaml_find(yaml, "type") && !pcf_yaml_find(yaml, "enum")) {
            pcf_compile_error(c, PCF_DIAG_MISSING_KEY, yaml->key, "property '%s' needs 'type'", yaml->name);
            pcf_compile_hint(
                c,
                "add a type such as {type: string}, or list the allowed values such as {enum: [In service, Retired]}");
        }
        return false;
    }
    const char *name = type ? type->text : "string";
    if (!pcf_same_name(name, "string"))
        refuse_key(c, yaml, "enum", name);
    if (pcf_same_name(name, "navigation")) {
        refuse_key(c, yaml, "array", name);
        refuse_key(c, yaml, "kindOfQuantity", name);
        return read_navigation(out, c, yaml);
    }
    refuse_key(c, yaml, "relationship", name);
    refuse_key(c, yaml, "direction", name);
    if (values) {
        if (!read_enumeration(out, c, values))
            return false;
    } else if (strpbrk(name, ":.")) {
        if (!read_named_type(out, c, type))
            return false;
    } else if (!pcf_ec_primitive_parse(&out->type, type->text)) {
        report_unknown_type(c, type);
        return false;
    }
    if (pcf_yaml_says(yaml, "array", "true")) {
        out->kind = out->kind == PCF_EC_STRUCT ? PCF_EC_STRUCT_ARRAY : PCF_EC_PRIMITIVE_ARRAY;
        out->max_occurs = PCF_EC_UNBOUNDED;
    }
    return true;
}

/** A column called Model or Category is common, and every element has properties of those names already. */
static bool name_is_free(pcf_compiler *c, const pcf_ec_class *cls, const pcf_ec_property *wanted, const pcf_yaml *key)
{
    const pcf_ec_property *other = pcf_ec_find_property(cls, key->text);
    if (!other || (other->owner != cls && pcf_same_property_type(other, wanted)))
        return true;
    pcf_compile_error(c, PCF_DIAG_PROPERTY_NAME_TAKEN, key, "%s:%s already has a property '%s'",
                      PCF_EC_NAME(other->owner), other->name);
    pcf_compile_hint(c, "rename this property and map it, for example 'props: {%s%s: %s}'", cls->item.name, key->text,
                     key->text);
    return false;
}

bool pcf_same_property_type(const pcf_ec_property *a, const pcf_ec_property *b)
{
    if (a->kind != b->kind)
        return false;
    if (a->kind == PCF_EC_NAVIGATION)
        return a->direction == b->direction && pcf_ec_same_item(&a->relationship->item, &b->relationship->item);
    if (a->kind == PCF_EC_STRUCT || a->kind == PCF_EC_STRUCT_ARRAY)
        return pcf_ec_same_item(&a->struct_class->item, &b->struct_class->item);
    return a->type == b->type &&
           pcf_ec_same_item((const pcf_ec_item *)a->enumeration, (const pcf_ec_item *)b->enumeration);
}

static bool add_property(pcf_compiler *c, pcf_ec_class *cls, const pcf_yaml *yaml)
{
    pcf_ec_property wanted = {.owner = cls,
                              .name = yaml->name,
                              .label = pcf_yaml_text(yaml, "label"),
                              .description = pcf_yaml_text(yaml, "description"),
                              .place = pcf_compile_place(c, yaml->key)};
    bool named = pcf_require_ec_name(c, yaml->key, "property");
    wanted.kind_of_quantity = pcf_lookup_item(c, pcf_yaml_get(yaml, "kindOfQuantity"), PCF_EC_ITEM_KIND_OF_QUANTITY);
    if (wanted.kind_of_quantity)
        pcf_dynamic_uses(c, &wanted.kind_of_quantity->item);
    if (!read_type(&wanted, c, yaml) || !named || !name_is_free(c, cls, &wanted, yaml->key))
        return false;
    pcf_ec_property *property = pcf_ec_add_property(cls, yaml->name);
    if (property)
        *property = wanted;
    return pcf_compile_allocated(c, property);
}

const pcf_yaml *pcf_former_name(const pcf_declaration *declaration, const pcf_ec_property *property)
{
    return pcf_yaml_get(pcf_yaml_get(pcf_yaml_get(declaration->yaml, "properties"), property->name), "was");
}

/** With an old name that is still in use, no sync could tell whether the rename has been done. */
static void check_former_name(pcf_compiler *c, const pcf_ec_property *property, const pcf_yaml *was, pcf_namemap *heirs)
{
    const pcf_ec_property *holder = pcf_ec_find_property(property->owner, was->text);
    const pcf_ec_property *heir = pcf_namemap_get(heirs, was->text);
    if (holder && holder != property) {
        pcf_compile_error(c, PCF_DIAG_PROPERTY_NAME_TAKEN, was,
                          "property '%s' cannot have 'was: %s', because %s:%s still has a property with that name",
                          property->name, was->text, PCF_EC_NAME(holder->owner));
        pcf_compile_hint(c, "to use the old name again, first sync with only the rename, and then remove 'was'");
    } else if (heir) {
        pcf_compile_error(c, PCF_DIAG_PROPERTY_NAME_TAKEN, was, "the properties '%s' and '%s' both have 'was: %s'",
                          heir->name, property->name, was->text);
        pcf_compile_hint(c, "remove 'was' from one of them");
    } else {
        pcf_compile_allocated(c, pcf_namemap_put(heirs, was->text, (void *)property));
    }
}

static void check_former_names(pcf_compiler *c, const pcf_declaration *declaration)
{
    pcf_namemap heirs = {0};
    for (size_t i = 0; i < declaration->cls->properties.count; i++) {
        const pcf_ec_property *property = declaration->cls->properties.at[i];
        const pcf_yaml *was = pcf_former_name(declaration, property);
        if (was && pcf_require_ec_name(c, was, "property"))
            check_former_name(c, property, was, &heirs);
    }
    pcf_namemap_free(&heirs);
}

void pcf_declare_properties(pcf_compiler *c, pcf_declaration *declaration)
{
    const pcf_yaml *properties = pcf_yaml_find(declaration->yaml, "properties");
    if (pcf_yaml_count(properties) > PCF_MAX_INLINE_PROPERTIES) {
        pcf_compile_error(c, PCF_DIAG_CONNECTOR_LIMIT, properties->key, "a class cannot have more than %d properties",
                          PCF_MAX_INLINE_PROPERTIES);
        pcf_compile_hint(c, "move some of the properties to an aspect");
    }
    if (properties && (properties->bad || properties->items.count > PCF_MAX_INLINE_PROPERTIES)) {
        declaration->incomplete = true;
        return;
    }
    for (size_t i = 0; i < pcf_yaml_count(properties); i++) {
        if (properties->items.at[i]->bad || !add_property(c, declaration->cls, properties->items.at[i]))
            declaration->incomplete = true;
    }
    check_former_names(c, declaration);
}
