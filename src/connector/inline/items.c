/* The items of a dynamic schema that a connector implies without naming them: enumerations and kinds of quantity. */
#include "connector/inline/items.h"

#include <string.h>

#include "base/text.h"
#include "ec/units.h"
#include "init/words.h"

static const double relative_error = 1e-4;

/** `first_second` the first time, then `first_second_2` and so on. */
static const char *item_name(pcf_ec_schema *schema, const char *first, const char *second, int attempt)
{
    pcf_arena *arena = &schema->set->arena;
    return attempt == 1 ? pcf_arena_printf(arena, "%s_%s", first, second)
                        : pcf_arena_printf(arena, "%s_%s_%d", first, second, attempt);
}

static bool is_spare(const pcf_ec_enumeration *enumeration)
{
    const pcf_ec_schema *schema = enumeration->item.schema;
    for (size_t i = 0; i < schema->classes.count; i++)
        for (size_t k = 0; k < schema->classes.at[i]->properties.count; k++)
            if (schema->classes.at[i]->properties.at[k]->enumeration == enumeration)
                return false;
    return enumeration->type == PCF_EC_STRING && !enumeration->strict;
}

pcf_ec_enumeration *pcf_add_enumeration(const pcf_ec_class *cls, const char *property)
{
    pcf_ec_schema *schema = cls->item.schema;
    const char *name = item_name(schema, cls->item.name, property, 1);
    pcf_ec_enumeration *left = name ? pcf_ec_find_item(schema, PCF_EC_ITEM_ENUMERATION, name) : NULL;
    if (left && is_spare(left))
        return left;
    for (int attempt = 2; name && pcf_namemap_get(&schema->items_by_name, name); attempt++)
        name = item_name(schema, cls->item.name, property, attempt);
    pcf_ec_enumeration *enumeration = name ? pcf_ec_add_item(schema, PCF_EC_ITEM_ENUMERATION, name) : NULL;
    if (enumeration)
        enumeration->type = PCF_EC_STRING;
    return enumeration;
}

/** An EC name for `value` that is not among `names`. */
static const char *enumerator_name(pcf_arena *arena, const pcf_namemap *names, const char *value)
{
    pcf_buf joined = {0};
    pcf_words_join(&joined, value);
    const char *words = pcf_ec_is_valid_name(value) ? value : pcf_buf_text(&joined);
    const char *stem =
        joined.failed ? NULL : pcf_arena_printf(arena, "%s%s", pcf_ec_is_valid_name(words) ? "" : "Value", words);
    pcf_buf_free(&joined);
    const char *name = stem;
    for (size_t number = names->count + 1; name && pcf_namemap_get(names, name); number++)
        name = pcf_arena_printf(arena, "%s_%zu", stem, number);
    return name;
}

static bool add_enumerator(pcf_ec_enumeration *enumeration, pcf_namemap *names, const char *value)
{
    pcf_arena *arena = &enumeration->item.schema->set->arena;
    pcf_ec_enumerator added = {.name = enumerator_name(arena, names, value), .string = pcf_arena_strdup(arena, value)};
    added.label = added.string;
    return added.name && added.string && pcf_namemap_put(names, added.name, enumeration) &&
           PCF_PUSH(arena, enumeration->enumerators, added);
}

/** Note in `owners` who has each value, without case: the one enumerator, or `enumeration` if that is several. */
static bool note_values(pcf_namemap *owners, const pcf_ec_enumeration *enumeration)
{
    for (size_t i = 0; i < enumeration->enumerators.count; i++) {
        pcf_ec_enumerator *one = &enumeration->enumerators.at[i];
        if (!pcf_namemap_put(owners, one->string, pcf_namemap_get(owners, one->string) ? (void *)enumeration : one))
            return false;
    }
    return true;
}

bool pcf_grow_enumeration(pcf_ec_enumeration *stored, const pcf_ec_enumeration *wanted)
{
    pcf_namemap names = {0};
    pcf_namemap owners = {0};
    bool worked = note_values(&owners, stored) && note_values(&owners, wanted);
    for (size_t i = 0; worked && i < stored->enumerators.count; i++)
        worked = pcf_namemap_put(&names, stored->enumerators.at[i].name, stored);
    for (size_t i = 0; worked && i < wanted->enumerators.count; i++) {
        const pcf_ec_enumerator *one = &wanted->enumerators.at[i];
        if (pcf_namemap_get(&owners, one->string) == one)
            worked = add_enumerator(stored, &names, one->string);
    }
    pcf_namemap_free(&names);
    pcf_namemap_free(&owners);
    return worked;
}

static const pcf_ec_kind_of_quantity *add_quantity(pcf_ec_schema *schema, const char *name, const pcf_ec_unit *unit,
                                                   pcf_ec_schema *formats)
{
    pcf_arena *arena = &schema->set->arena;
    pcf_ec_kind_of_quantity *quantity = pcf_ec_add_item(schema, PCF_EC_ITEM_KIND_OF_QUANTITY, name);
    const char *unit_name = pcf_arena_printf(arena, "%s:%s", unit->item.schema->alias, unit->item.name);
    const char *format = unit_name ? pcf_arena_printf(arena, "%s:DefaultRealU[%s]", formats->alias, unit_name) : NULL;
    if (!quantity || !format || !PCF_PUSH(arena, quantity->presentation_formats, format) ||
        !pcf_ec_add_reference(schema, unit->item.schema) || !pcf_ec_add_reference(schema, formats))
        return NULL;
    quantity->item.label = unit->phenomenon->item.label;
    quantity->persistence_unit = unit_name;
    quantity->relative_error = relative_error;
    return quantity;
}

const pcf_ec_kind_of_quantity *pcf_quantity_in(pcf_ec_schema *schema, const pcf_ec_unit *unit, pcf_ec_schema *formats)
{
    for (int attempt = 1;; attempt++) {
        const char *name = item_name(schema, unit->phenomenon->item.name, unit->item.name, attempt);
        if (!name || !pcf_namemap_get(&schema->items_by_name, name))
            return name ? add_quantity(schema, name, unit, formats) : NULL;
        const pcf_ec_kind_of_quantity *quantity = pcf_ec_find_item(schema, PCF_EC_ITEM_KIND_OF_QUANTITY, name);
        if (pcf_ec_persistence_unit(quantity) == unit)
            return quantity;
    }
}
