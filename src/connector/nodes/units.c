/* The `units` of a DMO: what the source's numbers are measured in. */
#include "ec/units.h"

#include "connector/inline/inline.h"
#include "connector/inline/items.h"
#include "connector/nodes/dmo.h"
#include "connector/schemas.h"
#include "connector/units.h"

/** The mapping that an entry of `units` is about; NULL after a mistake. */
static pcf_mapping *find_mapping(pcf_compiler *c, const pcf_node_draft *draft, const pcf_yaml *entry)
{
    const pcf_dmo *dmo = &draft->node.dmo;
    const pcf_ec_property *property = pcf_ec_find_property(dmo->cls, entry->name);
    if (!property) {
        if (!pcf_class_is_incomplete(c, dmo->cls))
            pcf_report_unknown_property(c, entry->key, dmo->cls);
        return NULL;
    }
    if (!pcf_ec_holds_numbers(property)) {
        pcf_compile_error(c, PCF_DIAG_WRONG_UNIT, entry->key,
                          "property '%s' does not contain numbers, so it cannot have a unit", property->name);
        pcf_compile_hint(c, "remove the unit, or use the type double, int, long, point2d or point3d");
        return NULL;
    }
    for (size_t i = 0; i < dmo->props.count; i++) {
        if (dmo->props.at[i].property == property)
            return &dmo->props.at[i];
    }
    if (pcf_diags_errors(c->diags) == 0) { /* An earlier mistake may have cost it its mapping. */
        pcf_compile_error(c, PCF_DIAG_WRONG_UNIT, entry->key,
                          "property '%s' has a unit, but this node does not map the property", property->name);
        pcf_compile_hint(c, "map the property under 'props', or remove its unit");
    }
    return NULL;
}

/** Give the property a kind of quantity where it is first declared inline, so that its overrides share it. */
static void imply_quantity(pcf_compiler *c, const pcf_ec_property *property, const pcf_ec_unit *unit,
                           const pcf_yaml *entry)
{
    pcf_ec_property *first = NULL;
    for (const pcf_declaration *at = pcf_declaration_of(c, property->owner); at; at = at->base) {
        pcf_ec_property *declared = pcf_ec_own_property(at->cls, property->name);
        first = declared ? declared : first;
    }
    if (!first) {
        pcf_compile_error(c, PCF_DIAG_WRONG_UNIT, entry,
                          "%s:%s.%s has no kind of quantity, so there is no unit to convert to",
                          PCF_EC_NAME(property->owner), property->name);
        pcf_compile_hint(c, "remove the unit, and if needed convert the value with an expression under 'props'");
        return;
    }
    pcf_ec_schema *formats = pcf_schema_named(c, "Formats");
    if (formats) {
        first->kind_of_quantity = pcf_quantity_in(c->dynamic, unit, formats);
        pcf_compile_allocated(c, first->kind_of_quantity);
    }
}

static void check_conversion(pcf_compiler *c, const pcf_ec_property *property, const pcf_ec_unit *unit,
                             const pcf_yaml *entry)
{
    const pcf_ec_unit *stored = pcf_ec_persistence_unit(pcf_ec_quantity_of(property));
    if (!stored || pcf_ec_conversion_between(&(pcf_ec_conversion){0}, unit, stored))
        return;
    if (unit->phenomenon == stored->phenomenon) {
        pcf_compile_error(c, PCF_DIAG_WRONG_UNIT, entry,
                          "property '%s' is stored in %s, and no schema defines the conversion from '%s'",
                          property->name, pcf_ec_unit_label(stored), entry->text);
        pcf_compile_hint(c, "remove the unit, and convert the value with an expression under 'props'");
        return;
    }
    pcf_compile_error(c, PCF_DIAG_WRONG_UNIT, entry,
                      "'%s' is a unit of %s, but property '%s' is stored in %s, which is a unit of %s", entry->text,
                      unit->phenomenon->item.name, property->name, pcf_ec_unit_label(stored),
                      stored->phenomenon->item.name);
    pcf_compile_hint(c, "use a unit of %s, such as %s:%s", stored->phenomenon->item.name, stored->item.schema->alias,
                     stored->item.name);
}

static void add_unit(pcf_compiler *c, const pcf_node_draft *draft, const pcf_yaml *entry)
{
    pcf_mapping *mapping = draft->node.dmo.cls ? find_mapping(c, draft, entry) : NULL;
    const pcf_ec_unit *unit = pcf_lookup_unit(c, entry);
    if (!mapping || !unit)
        return;
    if (mapping->unit) {
        pcf_compile_error(c, PCF_DIAG_DUPLICATE_YAML_KEY, entry->key, "property '%s' has two units", entry->name);
        pcf_compile_hint(c, "remove one of them (letter case is ignored in property names)");
        return;
    }
    mapping->unit = unit;
    mapping->unit_place = pcf_compile_place(c, entry);
    if (pcf_ec_quantity_of(mapping->property))
        check_conversion(c, mapping->property, unit, entry);
    else if (!pcf_class_is_incomplete(c, draft->node.dmo.cls))
        imply_quantity(c, mapping->property, unit, entry);
}

void pcf_compile_units(pcf_compiler *c, pcf_node_draft *draft)
{
    const pcf_yaml *units = pcf_yaml_get(draft->dmo, "units");
    for (size_t i = 0; i < pcf_yaml_count(units); i++) {
        if (!units->items.at[i]->bad)
            add_unit(c, draft, units->items.at[i]);
    }
}
