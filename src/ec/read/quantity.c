/* Reading kinds of quantity. Their units and formats are kept as the text that an iModel stores.
 *
 * ECXML 3.2 writes a presentation format as `f:Format(precision)[u:UNIT|label]...`; 3.1 as `UNIT(format)`. */
#include "ec/read/legacy_units.h"
#include "ec/read/reader.h"

static const char persistence_field[] = "persistenceUnit";
static const char presentation_field[] = "presentationUnits";

typedef struct quantity_reader {
    pcf_ec_reader *r;
    const pcf_ec_node *node;
    pcf_ec_kind_of_quantity *quantity;
    const pcf_ec_unit *persistence;
    pcf_buf text; /* The unit or format being put together. */
} quantity_reader;

static void add_name(quantity_reader *q, const pcf_ec_item *item)
{
    if (item->schema != q->r->schema)
        pcf_buf_printf(&q->text, "%s:", item->schema->alias);
    pcf_buf_puts(&q->text, item->name);
}

static void finish_format(quantity_reader *q)
{
    const char *text = pcf_ec_keep_built(q->r, &q->text);
    pcf_ec_allocated(q->r, text && PCF_PUSH(q->r->arena, q->quantity->presentation_formats, text));
}

/* The length of the first entry of a list. A semicolon in a unit's label does not end it. */
static size_t entry_size(const char *list)
{
    size_t size = 0;
    for (bool in_brackets = false; list[size] && (in_brackets || list[size] != ';'); size++)
        in_brackets = list[size] == '[' || (in_brackets && list[size] != ']');
    return size;
}

static void read_list(quantity_reader *q, void (*read_entry)(quantity_reader *q, const char *entry))
{
    for (const char *list = pcf_ec_dom_get(q->node, presentation_field); list && *list;) {
        size_t size = entry_size(list);
        const char *entry = pcf_ec_trimmed(q->r, list, size);
        if (*entry)
            read_entry(q, entry);
        list += size + (list[size] != 0);
    }
}

static void check_fit(quantity_reader *q, const pcf_ec_unit *unit)
{
    if (unit->phenomenon == q->persistence->phenomenon)
        return;
    pcf_ec_read_error(q->r, PCF_DIAG_SCHEMA_UNIT_MISMATCH, q->node, presentation_field,
                      "unit '%s' does not measure the same quantity as the persistence unit '%s'", unit->item.name,
                      q->persistence->item.name);
    pcf_hint(q->r->diags, "in 'presentationUnits', use only units of the same quantity as 'persistenceUnit'");
}

static void *resolve_part(quantity_reader *q, pcf_ec_item_kind kind, const char *text, size_t size)
{
    return pcf_ec_resolve(q->r, q->node, presentation_field, kind, pcf_ec_trimmed(q->r, text, size));
}

/* Read each `[unit|label]`, and return what follows them. */
static const char *read_overrides(quantity_reader *q, const char *at)
{
    for (const char *close = NULL; *at == '[' && (close = strchr(at, ']')); at = close + 1) {
        const char *label = at + strcspn(at, "|]");
        const pcf_ec_unit *unit = resolve_part(q, PCF_EC_ITEM_UNIT, at + 1, (size_t)(label - at - 1));
        if (!unit)
            continue;
        check_fit(q, unit);
        pcf_buf_putc(&q->text, '[');
        add_name(q, &unit->item);
        pcf_buf_add(&q->text, label, (size_t)(close + 1 - label));
    }
    return at;
}

static void read_format(quantity_reader *q, const char *entry)
{
    const char *at = entry + strcspn(entry, "([");
    const pcf_ec_format *format = resolve_part(q, PCF_EC_ITEM_FORMAT, entry, (size_t)(at - entry));
    if (!format)
        return;
    add_name(q, &format->item);
    size_t digits = *at == '(' ? strspn(at + 1, "0123456789") : 0;
    if (digits > 0 && at[digits + 1] == ')') {
        pcf_buf_add(&q->text, at, digits + 2);
        at += digits + 2;
    }
    if (format->units.count > 0)
        check_fit(q, format->units.at[0].unit);
    bool has_unit = format->composite_spec || *at == '[';
    if (*read_overrides(q, at) || !has_unit) {
        pcf_ec_read_error(q->r, PCF_DIAG_SCHEMA_BAD_VALUE, q->node, presentation_field,
                          "'%s' is not a format with a unit", entry);
        pcf_hint(q->r->diags, "write a format, its precision and its unit, such as f:DefaultRealU(2)[u:M]");
    }
    finish_format(q);
}

/* Split `UNIT(format)`. A unit may end in parentheses itself, as `W/(M*K)` does. */
static const pcf_ec_unit *parse_legacy(quantity_reader *q, const char *field, const char *entry, const char **format)
{
    size_t size = strlen(entry);
    const char *open = strrchr(entry, '(');
    *format = NULL;
    if (open && open > entry && open[-1] != '/' && entry[size - 1] == ')') {
        *format = pcf_ec_trimmed(q->r, open + 1, strlen(open) - 2);
        size = (size_t)(open - entry);
    }
    const pcf_ec_schema *units = pcf_ec_require(q->r, q->node, "Units", NULL);
    if (!units)
        return NULL;
    const char *old_name = pcf_ec_trimmed(q->r, entry, size);
    pcf_ec_legacy_unit(&q->text, old_name);
    const pcf_ec_unit *unit = pcf_ec_find_item(units, PCF_EC_ITEM_UNIT, pcf_buf_text(&q->text));
    pcf_buf_clear(&q->text);
    if (!unit) {
        pcf_ec_read_error(q->r, PCF_DIAG_SCHEMA_UNKNOWN_ITEM, q->node, field, "ECXML 3.1 has no unit '%s'", old_name);
        pcf_hint(q->r->diags, "write a unit such as M or CUB.M/SEC, or use ECXML 3.2 for names such as u:M");
    }
    return unit;
}

/* As in the engine, a format that has no successor, or does not suit the persistence unit, is dropped. */
static bool convert_format(quantity_reader *q, const pcf_ec_unit *unit, const char *name)
{
    const pcf_ec_legacy_format *legacy = pcf_ec_legacy_format_named(name);
    const pcf_ec_schema *formats = legacy ? pcf_ec_require(q->r, q->node, "Formats", NULL) : NULL;
    const pcf_ec_format *format = formats ? pcf_ec_find_item(formats, PCF_EC_ITEM_FORMAT, legacy->format) : NULL;
    if (!format)
        return false;
    if (format->units.count > 0)
        unit = format->units.at[0].unit;
    else if (legacy->unit)
        unit = pcf_ec_find_item(unit->item.schema, PCF_EC_ITEM_UNIT, legacy->unit);
    if (!unit || unit->phenomenon != q->persistence->phenomenon)
        return false;

    add_name(q, &format->item);
    pcf_buf_puts(&q->text, legacy->precision);
    if (format->units.count == 0) {
        pcf_buf_putc(&q->text, '[');
        add_name(q, &unit->item);
        pcf_buf_printf(&q->text, "%s%s]", legacy->label ? "|" : "", legacy->label ? legacy->label : "");
    }
    finish_format(q);
    return true;
}

static void read_legacy_format(quantity_reader *q, const char *entry)
{
    const char *format = NULL;
    const pcf_ec_unit *unit = parse_legacy(q, presentation_field, entry, &format);
    if (unit && !convert_format(q, unit, format && *format ? format : "DefaultReal"))
        pcf_ec_read_warning(q->r, PCF_DIAG_SCHEMA_FORMAT_DROPPED, q->node, presentation_field,
                            "'%s' is ignored, because ECXML 3.2 has no matching format for the unit '%s'", entry,
                            q->persistence->item.name);
}

void pcf_ec_read_kind_of_quantity(pcf_ec_reader *r, const pcf_ec_node *node)
{
    quantity_reader q = {.r = r, .node = node, .quantity = node->item};
    if (pcf_ec_get_required(r, node, "relativeError"))
        q.quantity->relative_error = pcf_ec_get_real(r, node, "relativeError").value;
    pcf_ec_dom_get(node, presentation_field);

    const char *unit = pcf_ec_get_required(r, node, persistence_field);
    const char *own_format = NULL;
    if (unit && pcf_ec_is_legacy(r))
        q.persistence = parse_legacy(&q, persistence_field, unit, &own_format);
    else
        q.persistence = pcf_ec_resolve(r, node, persistence_field, PCF_EC_ITEM_UNIT, unit);

    if (q.persistence) {
        add_name(&q, &q.persistence->item);
        q.quantity->persistence_unit = pcf_ec_keep_built(r, &q.text);
        read_list(&q, pcf_ec_is_legacy(r) ? read_legacy_format : read_format);
        if (own_format && q.quantity->presentation_formats.count == 0)
            convert_format(&q, q.persistence, own_format);
    }
    pcf_buf_free(&q.text);
}
