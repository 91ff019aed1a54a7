/* Reading phenomena, units and formats. */
#include "base/number.h"
#include "base/text.h"
#include "ec/read/reader.h"

enum { MAX_COMPOSITE_UNITS = 4, MAX_DECIMALS = 12, MAX_DENOMINATOR = 256 };

static void *get_item(pcf_ec_reader *r, const pcf_ec_node *node, const char *field, pcf_ec_item_kind kind)
{
    return pcf_ec_resolve(r, node, field, kind, pcf_ec_get_required(r, node, field));
}

/* A definition is a product of items of its own kind, like `[u:KILO]*u:M*S(-1)`.
 * An iModel knows only each schema's own alias, so that replaces the file's. */
static const char *get_definition(pcf_ec_reader *r, const pcf_ec_node *node)
{
    const pcf_ec_item *defined = node->item;
    const char *at = pcf_ec_get_required(r, node, "definition");
    if (!at)
        return NULL;
    pcf_buf text = {0};
    while (*at) {
        size_t size = strcspn(at, "*[]( ");
        if (size == 0) {
            size = *at == '(' ? strcspn(at, "*") : 1;
            pcf_buf_add(&text, at, size);
        } else {
            const pcf_ec_item *factor =
                pcf_ec_resolve(r, node, "definition", defined->kind, pcf_ec_trimmed(r, at, size));
            if (factor && memchr(at, ':', size))
                pcf_buf_printf(&text, "%s:%s", factor->schema->alias, factor->name);
            else
                pcf_buf_add(&text, at, size);
        }
        at += size;
    }
    return pcf_ec_keep_built(r, &text);
}

void pcf_ec_read_phenomenon(pcf_ec_reader *r, const pcf_ec_node *node)
{
    pcf_ec_phenomenon *phenomenon = node->item;
    phenomenon->definition = get_definition(r, node);
}

static pcf_ec_number get_factor(pcf_ec_reader *r, const pcf_ec_node *node, const char *field)
{
    pcf_ec_number factor = pcf_ec_get_real(r, node, field);
    if (factor.given && factor.value == 0)
        pcf_ec_read_error(r, PCF_DIAG_SCHEMA_BAD_VALUE, node, field, "the '%s' of a unit must not be 0", field);
    return factor;
}

void pcf_ec_read_unit(pcf_ec_reader *r, const pcf_ec_node *node)
{
    pcf_ec_unit *unit = node->item;
    unit->constant = pcf_ec_is_tag(node, "Constant");
    unit->phenomenon = get_item(r, node, "phenomenon", PCF_EC_ITEM_PHENOMENON);
    unit->definition = get_definition(r, node);
    unit->numerator = get_factor(r, node, "numerator");
    unit->denominator = get_factor(r, node, "denominator");
    if (!unit->constant) {
        unit->system = get_item(r, node, "unitSystem", PCF_EC_ITEM_UNIT_SYSTEM);
        unit->offset = pcf_ec_get_real(r, node, "offset");
    }
}

void pcf_ec_read_inverted_unit(pcf_ec_reader *r, const pcf_ec_node *node)
{
    pcf_ec_unit *unit = node->item;
    unit->system = get_item(r, node, "unitSystem", PCF_EC_ITEM_UNIT_SYSTEM);
    unit->inverts = get_item(r, node, "invertsUnit", PCF_EC_ITEM_UNIT);
    if (unit->inverts && unit->inverts->definition)
        unit->phenomenon = unit->inverts->phenomenon;
    else if (unit->inverts)
        pcf_ec_read_error(r, PCF_DIAG_SCHEMA_BAD_VALUE, node, "invertsUnit",
                          "unit '%s' cannot be inverted, because it has no definition", unit->inverts->item.name);
}

/* A format is stored as JSON whose members are its XML attributes, in alphabetical order as the engine has them. */

enum { DECIMAL, FRACTIONAL, SCIENTIFIC, STATION };

static const pcf_ec_word format_types[] = {
    {"Decimal", DECIMAL}, {"Fractional", FRACTIONAL}, {"Scientific", SCIENTIFIC}, {"Station", STATION}, {0}};
static const pcf_ec_word scientific_types[] = {{"Normalized", 0}, {"ZeroNormalized", 1}, {0}};
static const pcf_ec_word sign_options[] = {
    {"OnlyNegative", 0}, {"NoSign", 1}, {"SignAlways", 2}, {"NegativeParentheses", 3}, {0}};
static const pcf_ec_word traits[] = {
    {"trailZeroes", 0x1},
    {"keepSingleZero", 0x2},
    {"zeroEmpty", 0x4},
    {"keepDecimalPoint", 0x8},
    {"applyRounding", 0x10},
    {"fractionDash", 0x20},
    {"showUnitLabel", 0x40},
    {"prependUnitLabel", 0x80},
    {"use1000Separator", 0x100},
    {"exponentOnlyNegative", 0x200},
    {0},
};

static void add_key(pcf_buf *json, const char *name)
{
    pcf_buf_printf(json, "%c\"%s\":", json->size ? ',' : '{', name);
}

static void add_text(pcf_buf *json, const char *name, const char *text)
{
    if (!text)
        return;
    add_key(json, name);
    pcf_buf_json_text(json, text, strlen(text));
}

static void add_number(pcf_buf *json, const char *name, pcf_ec_number number)
{
    if (!number.given)
        return;
    char text[PCF_NUMBER_SIZE];
    add_key(json, name);
    pcf_buf_add(json, text, pcf_format_real(text, number.value));
}

static void add_word(pcf_buf *json, pcf_ec_reader *r, const pcf_ec_node *node, const char *field,
                     const pcf_ec_word *words)
{
    if (pcf_ec_dom_get(node, field))
        add_text(json, field, pcf_ec_word_for(words, pcf_ec_get_word(r, node, field, words, 0)));
}

static void add_separator(pcf_buf *json, pcf_ec_reader *r, const pcf_ec_node *node, const char *field)
{
    const char *text = pcf_ec_dom_get(node, field);
    if (text && strlen(text) != 1)
        pcf_ec_read_error(r, PCF_DIAG_SCHEMA_BAD_VALUE, node, field, "'%s' must be one ASCII character", field);
    add_text(json, field, text);
}

static void add_precision(pcf_buf *json, pcf_ec_reader *r, const pcf_ec_node *node, bool fractional)
{
    if (!pcf_ec_get_required(r, node, "precision"))
        return;
    pcf_ec_number precision = pcf_ec_get_int(r, node, "precision", fractional ? 1 : 0);
    uint32_t value = (uint32_t)precision.value;
    if (fractional ? value > MAX_DENOMINATOR || (value & (value - 1)) != 0 : value > MAX_DECIMALS) {
        pcf_ec_read_error(r, PCF_DIAG_SCHEMA_BAD_VALUE, node, "precision",
                          "%u is not a valid precision for this format", value);
        pcf_hint(r->diags, "use up to %d decimals, or for a fraction a power of two up to %d", MAX_DECIMALS,
                 MAX_DENOMINATOR);
    }
    add_number(json, "precision", precision);
}

static void add_traits(pcf_buf *json, pcf_ec_reader *r, const pcf_ec_node *node)
{
    uint32_t mask = 0;
    for (const char *list = pcf_ec_dom_get(node, "formatTraits"); list && *list;) {
        size_t size = strcspn(list, "|,;");
        const char *word = pcf_ec_trimmed(r, list, size);
        const pcf_ec_word *trait = pcf_ec_word_find(traits, word);
        if (trait)
            mask |= (uint32_t)trait->value;
        else
            pcf_ec_read_unknown(r, PCF_DIAG_SCHEMA_UNKNOWN_VALUE, node, "formatTraits", "format trait", word,
                                "it is ignored");
        list += size + (list[size] != 0);
    }
    if (mask == 0)
        return;
    add_key(json, "formatTraits");
    const char *separator = "[";
    for (const pcf_ec_word *trait = traits; trait->word; trait++) {
        if (mask & (uint32_t)trait->value) {
            pcf_buf_printf(json, "%s\"%s\"", separator, trait->word);
            separator = ",";
        }
    }
    pcf_buf_putc(json, ']');
}

static const char *finish_json(pcf_ec_reader *r, pcf_buf *json)
{
    pcf_buf_putc(json, '}');
    return pcf_ec_keep_built(r, json);
}

static const char *read_numeric_spec(pcf_ec_reader *r, const pcf_ec_node *node)
{
    pcf_buf json = {0};
    int type = pcf_ec_get_required(r, node, "type") ? pcf_ec_get_word(r, node, "type", format_types, DECIMAL) : DECIMAL;
    add_separator(&json, r, node, "decimalSeparator");
    add_traits(&json, r, node);
    add_number(&json, "minWidth", pcf_ec_get_int(r, node, "minWidth", 1));
    add_precision(&json, r, node, type == FRACTIONAL);
    add_number(&json, "roundFactor", pcf_ec_get_real(r, node, "roundFactor"));
    if (type == SCIENTIFIC && pcf_ec_get_required(r, node, "scientificType"))
        add_word(&json, r, node, "scientificType", scientific_types);
    add_word(&json, r, node, "showSignOption", sign_options);
    if (type == STATION && pcf_ec_get_required(r, node, "stationOffsetSize")) {
        add_number(&json, "stationOffsetSize", pcf_ec_get_int(r, node, "stationOffsetSize", 1));
        add_separator(&json, r, node, "stationSeparator");
    }
    add_separator(&json, r, node, "thousandSeparator");
    add_text(&json, "type", pcf_ec_word_for(format_types, type));
    add_text(&json, "uomSeparator", pcf_ec_dom_get(node, "uomSeparator"));
    return finish_json(r, &json);
}

static void read_composite_unit(pcf_ec_reader *r, const pcf_ec_node *node, pcf_ec_format *format)
{
    pcf_ec_format_unit part = {.label = pcf_ec_keep(r, pcf_ec_dom_get(node, "label"))};
    part.unit = pcf_ec_resolve(r, node, NULL, PCF_EC_ITEM_UNIT, pcf_ec_trimmed(r, node->text, strlen(node->text)));
    pcf_ec_warn_unused_attributes(r, node);
    if (!part.unit)
        return;
    if (format->units.count > 0 && format->units.at[0].unit->phenomenon != part.unit->phenomenon) {
        pcf_ec_read_error(r, PCF_DIAG_SCHEMA_UNIT_MISMATCH, node, NULL,
                          "unit '%s' does not measure the same quantity as unit '%s'", part.unit->item.name,
                          format->units.at[0].unit->item.name);
        pcf_hint(r->diags, "use units of the same quantity, such as feet and inches");
    }
    pcf_ec_allocated(r, PCF_PUSH(r->arena, format->units, part));
}

static void read_composite(pcf_ec_reader *r, const pcf_ec_node *node, pcf_ec_format *format)
{
    pcf_buf json = {0};
    bool include_zero = pcf_ec_get_word(r, node, "includeZero", pcf_ec_booleans, true);
    pcf_buf_printf(&json, "{\"includeZero\":%s", pcf_ec_word_for(pcf_ec_booleans, include_zero));
    add_text(&json, "spacer", pcf_ec_dom_get(node, "spacer"));
    format->composite_spec = finish_json(r, &json);
    pcf_ec_warn_unused_attributes(r, node);

    for (const pcf_ec_node *child = node->first_child; child; child = child->next) {
        if (pcf_ec_is_tag(child, "Unit"))
            read_composite_unit(r, child, format);
        else
            pcf_ec_report_unknown_element(r, child);
    }
    if (!node->first_child || format->units.count > MAX_COMPOSITE_UNITS)
        pcf_ec_read_error(r, PCF_DIAG_SCHEMA_BAD_VALUE, node, NULL, "a <Composite> must have from 1 to %d units",
                          MAX_COMPOSITE_UNITS);
}

void pcf_ec_read_format(pcf_ec_reader *r, const pcf_ec_node *node)
{
    pcf_ec_format *format = node->item;
    format->numeric_spec = read_numeric_spec(r, node);
    for (const pcf_ec_node *child = node->first_child; child; child = child->next) {
        if (pcf_ec_is_tag(child, "Composite") && !format->composite_spec)
            read_composite(r, child, format);
        else
            pcf_ec_report_unknown_element(r, child);
    }
}
