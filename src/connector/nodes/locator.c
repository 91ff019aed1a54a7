/* Locators written as `{class, match, sourceId}`. Their class may be one that only the iModel has, so what cannot be
 * checked here is left to the sync. */
#include <string.h>

#include "connector/inline/inline.h"
#include "connector/nodes/dmo.h"
#include "connector/schemas.h"

bool pcf_is_locator(const pcf_yaml *value)
{
    return value && pcf_form_fits_keys(&pcf_locator_form, value);
}

static const pcf_ec_class *find_class(pcf_compiler *c, const pcf_yaml *locator)
{
    if (!pcf_yaml_find(locator, "class"))
        return pcf_standard_class(c, "BisCore:Element");
    const pcf_yaml *name = pcf_yaml_get(locator, "class");
    const pcf_ec_class *cls = pcf_lookup_foreign_class(c, name);
    if (!cls || (pcf_ec_is_named(cls, "BisCore:Element") && !pcf_ec_is_mixin(cls)))
        return cls;
    const pcf_declaration *declaration = pcf_declaration_of(c, cls);
    if (!declaration || !declaration->broken) {
        pcf_compile_error(c, PCF_DIAG_WRONG_CLASS, name, "%s:%s is not an element class", PCF_EC_NAME(cls));
        if (pcf_ec_is_named(cls, "BisCore:ExternalSourceAspect"))
            pcf_compile_hint(c, "to match the Identifier of an element's source aspect, write {sourceId: ...}");
        pcf_compile_hint(c, "give the class of the element that you want to find, or one of its base classes");
    }
    return NULL;
}

static void report_unknown_property(pcf_compiler *c, const pcf_yaml *locator, const pcf_ec_class *cls,
                                    const pcf_locator_term *term, const pcf_yaml *entry)
{
    if (pcf_class_is_incomplete(c, cls))
        return;
    pcf_compile_error(c, PCF_DIAG_UNKNOWN_PROPERTY, entry->key, "%s:%s has no property '%s'", PCF_EC_NAME(cls),
                      term->name);
    pcf_compile_hint_name(c, pcf_near_property(c, cls, term->name));
    pcf_compile_hint(c, "write {PROPERTY: VALUE} with the element's property first, %s 'class' that has this property",
                     pcf_yaml_find(locator, "class") ? "or choose the" : "and add the");
}

/** `entry` is one of `match`, or `sourceId`. */
static void add_term(pcf_compiler *c, pcf_dmo *dmo, pcf_locator_spec *spec, const pcf_yaml *locator,
                     const pcf_ec_class *cls, const pcf_yaml *entry)
{
    static const pcf_ec_property identifier = {.name = "sourceId", .type = PCF_EC_STRING};
    size_t size = strlen(entry->name);
    size -= size > 3 && pcf_same_name(entry->name + size - 3, ".Id") ? 3 : 0;
    pcf_locator_term term = {.kind = entry == pcf_yaml_find(locator, "sourceId")  ? PCF_TERM_SOURCE_ID
                                     : pcf_same_name(entry->name, "ECInstanceId") ? PCF_TERM_ID
                                                                                  : PCF_TERM_PROPERTY,
                             .name = pcf_compile_printf(c, "%.*s", (int)size, entry->name),
                             .place = pcf_compile_place(c, entry->key),
                             .slot = pcf_add_value(c, dmo, entry)};
    const pcf_ec_property *property = term.kind == PCF_TERM_SOURCE_ID ? &identifier : NULL;
    if (term.kind == PCF_TERM_PROPERTY && cls && !(property = pcf_ec_find_property(cls, term.name)))
        report_unknown_property(c, locator, cls, &term, entry);
    if (term.slot == PCF_NO_SLOT)
        return;
    if (property) {
        pcf_keep_as_typed(&dmo->values.at[term.slot], property);
        pcf_check_literal(c, entry, property);
    }
    PCF_APPEND(c, spec->terms, term);
}

/** Add the terms that are literals, or those that are not. */
static void add_terms(pcf_compiler *c, pcf_dmo *dmo, pcf_locator_spec *spec, const pcf_yaml *locator,
                      const pcf_ec_class *cls, bool literals)
{
    const pcf_yaml *match = pcf_yaml_get(locator, "match");
    for (size_t i = 0; i <= pcf_yaml_count(match); i++) {
        const pcf_yaml *entry = i < pcf_yaml_count(match) ? match->items.at[i] : pcf_yaml_get(locator, "sourceId");
        if (entry && !entry->bad && (pcf_literal_of(entry) != NULL) == literals)
            add_term(c, dmo, spec, locator, cls, entry);
    }
}

const pcf_locator_spec *pcf_add_locator(pcf_compiler *c, pcf_dmo *dmo, const pcf_yaml *locator)
{
    pcf_locator_spec *spec = PCF_NEW(c->arena, pcf_locator_spec);
    if (!pcf_compile_allocated(c, spec) || !spec)
        return NULL;
    const pcf_yaml *name = pcf_yaml_get(locator, "class");
    const pcf_ec_class *cls = find_class(c, locator);
    spec->index = dmo->locators.count;
    spec->class_name = cls ? pcf_class_name(c, cls) : pcf_yaml_text(locator, "class");
    spec->class_place = pcf_compile_place(c, name ? name : locator);
    add_terms(c, dmo, spec, locator, cls, false);
    size_t varying = spec->terms.count;
    add_terms(c, dmo, spec, locator, cls, true);
    if (spec->terms.count == 0) {
        if (pcf_yaml_is_sound(locator)) {
            pcf_compile_error(c, PCF_DIAG_MISSING_KEY, locator->key, "a locator needs 'match' or 'sourceId'");
            pcf_compile_hint(c, "describe the element to find, for example 'match: {CodeValue: Tag}'");
        }
        return NULL;
    }
    spec->slots = (pcf_slots){spec->terms.at[0].slot, varying ? varying : 1};
    return PCF_APPEND(c, dmo->locators, spec) ? spec : NULL;
}
