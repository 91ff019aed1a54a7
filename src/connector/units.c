/* A unit's letter case counts, since mW is not MW. So a near spelling is only ever suggested. */
#include "connector/units.h"

#include <string.h>

#include "base/buf.h"
#include "connector/schemas.h"
#include "ec/units.h"

typedef PCF_LIST(const pcf_ec_unit *) unit_list;

/** How people type what a keyboard lacks. */
static const struct {
    const char *written, *typed;
} plain_forms[] = {{"²", "2"}, {"³", "3"}, {"⁴", "4"}, {"⁶", "6"},   {"^", ""},    {"·", ""},    {"*", ""},
                   {" ", ""},  {"µ", "u"}, {"μ", "u"}, {"°", "deg"}, {"º", "deg"}, {"sec", "s"}, {"hr", "h"}};

/** Usual spellings that are not like the unit's name or label. */
static const struct {
    const char *text, *name;
} synonyms[] = {{"feet", "FT"},    {"foot", "FT"},  {"inch", "IN"},         {"inches", "IN"},          {"metre", "M"},
                {"metres", "M"},   {"meter", "M"},  {"meters", "M"},        {"F", "FAHRENHEIT"},       {"kelvin", "K"},
                {"lbs", "LBM"},    {"t", "TONNE"},  {"hours", "HR"},        {"gpm", "GALLON_PER_MIN"}, {"year", "YR"},
                {"sqft", "SQ_FT"}, {"sqm", "SQ_M"}, {"degrees", "ARC_DEG"}, {"cfm", "CUB_FT_PER_MIN"}};

static const char *plain_form(pcf_compiler *c, const char *text)
{
    pcf_buf plain = {0};
    while (*text) {
        size_t i = 0;
        while (i < PCF_COUNT(plain_forms) && strncmp(text, plain_forms[i].written, strlen(plain_forms[i].written)) != 0)
            i++;
        if (i < PCF_COUNT(plain_forms))
            pcf_buf_puts(&plain, plain_forms[i].typed);
        else
            pcf_buf_putc(&plain, *text);
        text += i < PCF_COUNT(plain_forms) ? strlen(plain_forms[i].written) : 1;
    }
    const char *kept = pcf_compile_allocated(c, !plain.failed) ? pcf_compile_printf(c, "%s", pcf_buf_text(&plain)) : "";
    pcf_buf_free(&plain);
    return kept;
}

typedef bool (*unit_test)(pcf_compiler *c, const pcf_ec_unit *unit, const char *text);

static bool is_exactly(pcf_compiler *c, const pcf_ec_unit *unit, const char *text)
{
    (void)c;
    const pcf_ec_schema *schema = unit->item.schema;
    size_t size = strcspn(text, ":");
    if (text[size] && (pcf_text_is(text, size, schema->alias) || pcf_text_is(text, size, schema->name)))
        return strcmp(text + size + 1, unit->item.name) == 0;
    return strcmp(text, unit->item.name) == 0 || strcmp(text, pcf_ec_unit_label(unit)) == 0;
}

/** `text` is in plain form. */
static bool is_nearly(pcf_compiler *c, const pcf_ec_unit *unit, const char *text)
{
    for (size_t i = 0; i < PCF_COUNT(synonyms); i++) {
        if (pcf_same_name(text, synonyms[i].text) && strcmp(unit->item.name, synonyms[i].name) == 0)
            return true;
    }
    return pcf_same_name(text, unit->item.name) || pcf_same_name(text, plain_form(c, pcf_ec_unit_label(unit)));
}

/** The units that pass `test`; all of them if it is NULL. */
static unit_list units_that(pcf_compiler *c, unit_test test, const char *text)
{
    unit_list found = {0};
    const pcf_ec_set *set = c->connector->schemas;
    for (size_t i = 0; i < set->schemas.count; i++) {
        for (size_t k = 0; k < set->schemas.at[i]->items.count; k++) {
            const pcf_ec_item *item = set->schemas.at[i]->items.at[k];
            const pcf_ec_unit *unit = item->kind == PCF_EC_ITEM_UNIT ? (const pcf_ec_unit *)item : NULL;
            if (unit && !unit->constant && (!test || test(c, unit, text)))
                PCF_APPEND(c, found, unit);
        }
    }
    return found;
}

/** Such as "u:MN (mN, FORCE) or u:MEGAN (MN, FORCE)". */
static const char *describe(pcf_compiler *c, unit_list units)
{
    const char *text = "";
    for (size_t i = 0; i < units.count; i++) {
        const pcf_ec_unit *unit = units.at[i];
        text = pcf_compile_printf(c, "%s%s%s:%s (%s, %s)", text, pcf_or_separator(i, units.count),
                                  unit->item.schema->alias, unit->item.name, pcf_ec_unit_label(unit),
                                  unit->phenomenon->item.name);
    }
    return text;
}

static void advise_unit(pcf_compiler *c, const char *text)
{
    const char *colon = strchr(text, ':');
    const char *bare = colon ? colon + 1 : text;
    unit_list near = units_that(c, is_nearly, plain_form(c, bare));
    if (near.count == 0) {
        unit_list all = units_that(c, NULL, NULL);
        pcf_nearest nearest = {.wanted = bare};
        for (size_t i = 0; i < all.count; i++) {
            pcf_nearest_offer(&nearest, pcf_ec_unit_label(all.at[i]));
            pcf_nearest_offer(&nearest, all.at[i]->item.name);
        }
        if (nearest.best)
            near = units_that(c, is_exactly, nearest.best);
    }
    if (near.count > 0)
        pcf_compile_hint(c, "did you mean %s?", describe(c, near));
    pcf_compile_hint(
        c, "write the name or label of a unit with the correct letter case ('pcf schema show Units' lists the units)");
}

const pcf_ec_unit *pcf_lookup_unit(pcf_compiler *c, const pcf_yaml *text)
{
    const char *colon = strchr(text->text, ':');
    if (colon)
        pcf_schema_named(c, pcf_compile_printf(c, "%.*s", (int)(colon - text->text), text->text));
    if (!pcf_schema_named(c, "Units"))
        return NULL;
    unit_list found = units_that(c, is_exactly, text->text);
    if (found.count == 1)
        return found.at[0];
    if (found.count > 1) {
        pcf_compile_error(c, PCF_DIAG_AMBIGUOUS_UNIT, text, "'%s' matches more than one unit", text->text);
        pcf_compile_hint(c, "write %s", describe(c, found));
    } else if (!c->has_missing_schema) {
        pcf_compile_error(c, PCF_DIAG_UNKNOWN_UNIT, text, "unknown unit '%s'", text->text);
        if (pcf_compile_wants_hints(c))
            advise_unit(c, text->text);
    }
    return NULL;
}
