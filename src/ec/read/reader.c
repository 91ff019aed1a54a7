/* Reading the values of XML attributes, and reporting those that are wrong. */
#include "ec/read/reader.h"

#include "base/number.h"
#include "base/text.h"

enum { MAX_LEFTOVERS = 16 };

void pcf_ec_read_error(pcf_ec_reader *r, pcf_diag_code code, const pcf_ec_node *node, const char *field,
                       const char *format, ...)
{
    pcf_place place = pcf_ec_dom_place(node, field);
    va_list args;
    va_start(args, format);
    pcf_diag_vadd(r->diags, PCF_ERROR, code, &place, format, args);
    va_end(args);
    r->errors++;
    if (r->status == PCF_OK)
        r->status = PCF_ERR_CONFIG;
}

bool pcf_ec_read_warning(pcf_ec_reader *r, pcf_diag_code code, const pcf_ec_node *node, const char *field,
                         const char *format, ...)
{
    if (r->builtin)
        return false;
    pcf_place place = pcf_ec_dom_place(node, field);
    va_list args;
    va_start(args, format);
    pcf_diag_vadd(r->diags, PCF_WARNING, code, &place, format, args);
    va_end(args);
    return true;
}

bool pcf_ec_read_unknown(pcf_ec_reader *r, pcf_diag_code code, const pcf_ec_node *node, const char *field,
                         const char *what, const char *value, const char *outcome)
{
    if (!pcf_ec_is_newer(r->schema)) {
        pcf_ec_read_error(r, code, node, field, "unknown %s '%s'", what, value);
        return false;
    }
    pcf_ec_read_warning(r, code, node, field, "unknown %s '%s' (%s)", what, value, outcome);
    r->schema->reduced = true;
    return true;
}

void pcf_ec_report_unknown_element(pcf_ec_reader *r, const pcf_ec_node *node)
{
    if (!pcf_ec_read_unknown(r, PCF_DIAG_SCHEMA_UNKNOWN_ELEMENT, node, NULL, "element", node->name, "it is ignored"))
        pcf_hint(r->diags, "fix or remove this XML element, because ECXML does not allow it here");
}

void pcf_ec_warn_unused_attributes(pcf_ec_reader *r, const pcf_ec_node *node)
{
    static const char *const common[] = {
        "displayLabel", "description", "modifier",  "strength",       "strengthDirection", "extendedTypeName",
        "readOnly",     "category",    "priority",  "kindOfQuantity", "minimumValue",      "maximumValue",
        "minOccurs",    "maxOccurs",   "isStrict",  "minimumLength",  "maximumLength",     "abstractConstraint",
        "typeName",     "roleLabel",   "direction", "propertyName",   "presentationUnits", "multiplicity",
    };
    size_t reported = 0;
    for (size_t i = 0; i < node->field_count && reported < MAX_LEFTOVERS; i++) {
        const char *name = node->fields[i].name;
        if (node->fields[i].used || strcmp(name, "xmlns") == 0 || strchr(name, ':'))
            continue;
        reported++;
        if (!pcf_ec_read_warning(r, PCF_DIAG_SCHEMA_UNKNOWN_ATTRIBUTE, node, name,
                                 "<%s> cannot have the attribute '%s', so the attribute is ignored", node->name, name))
            return;
        pcf_nearest nearest = {.wanted = name};
        for (size_t k = 0; k < PCF_COUNT(common); k++)
            pcf_nearest_offer(&nearest, common[k]);
        if (nearest.best && strcmp(nearest.best, name) != 0)
            pcf_hint_name(r->diags, nearest.best);
    }
}

const char *pcf_ec_keep(pcf_ec_reader *r, const char *text)
{
    const char *copy = text ? pcf_arena_strdup(r->arena, text) : NULL;
    pcf_ec_allocated(r, copy || !text);
    return copy;
}

const char *pcf_ec_keep_built(pcf_ec_reader *r, pcf_buf *text)
{
    const char *copy = pcf_ec_allocated(r, !text->failed) ? pcf_ec_keep(r, pcf_buf_text(text)) : NULL;
    pcf_buf_free(text);
    return copy;
}

const char *pcf_ec_trimmed(pcf_ec_reader *r, const char *text, size_t size)
{
    pcf_text_trim(&text, &size);
    const char *copy = pcf_arena_copy(r->scratch, text, size);
    return pcf_ec_allocated(r, copy != NULL) ? copy : "";
}

bool pcf_ec_is_tag(const pcf_ec_node *node, const char *tag)
{
    return pcf_same_name(node->name, tag);
}

bool pcf_ec_is_legacy(const pcf_ec_reader *r)
{
    return r->schema->xml_major < 3 || r->schema->xml_minor < 2;
}

const char *pcf_ec_get_required(pcf_ec_reader *r, const pcf_ec_node *node, const char *field)
{
    const char *value = pcf_ec_dom_get(node, field);
    if (value && *value)
        return value;
    pcf_ec_read_error(r, PCF_DIAG_SCHEMA_MISSING_ATTRIBUTE, node, field, "<%s> needs a value for '%s'", node->name,
                      field);
    pcf_hint(r->diags, "add %s=\"...\"", field);
    return NULL;
}

const char *pcf_ec_get_name(pcf_ec_reader *r, const pcf_ec_node *node, const char *field)
{
    const char *name = pcf_ec_get_required(r, node, field);
    if (!name || pcf_ec_is_valid_name(name))
        return name;
    pcf_ec_read_error(r, PCF_DIAG_SCHEMA_BAD_NAME, node, field, "'%s' is not a valid EC name", name);
    pcf_hint(
        r->diags,
        "use only the letters A to Z, digits and '_', do not start with a digit, and put other text in 'displayLabel'");
    return NULL;
}

const char *pcf_ec_get_text(pcf_ec_reader *r, const pcf_ec_node *node, const char *field)
{
    const char *value = pcf_ec_dom_get(node, field);
    return value && *value ? pcf_ec_keep(r, value) : NULL;
}

pcf_ec_number pcf_ec_get_real(pcf_ec_reader *r, const pcf_ec_node *node, const char *field)
{
    pcf_ec_number number = {0};
    const char *value = pcf_ec_dom_get(node, field);
    if (!value)
        return number;
    value = pcf_ec_trimmed(r, value, strlen(value));
    number.given = pcf_parse_real(&number.value, value, strlen(value));
    if (!number.given)
        pcf_ec_read_error(r, PCF_DIAG_SCHEMA_BAD_VALUE, node, field, "'%s' must be a number, not '%s'", field, value);
    return number;
}

pcf_ec_number pcf_ec_get_int(pcf_ec_reader *r, const pcf_ec_node *node, const char *field, int32_t least)
{
    const char *value = pcf_ec_dom_get(node, field);
    if (!value)
        return (pcf_ec_number){0};
    value = pcf_ec_trimmed(r, value, strlen(value));
    int64_t integer = 0;
    if (pcf_parse_int(&integer, value, strlen(value)) && integer >= least && integer <= INT32_MAX)
        return (pcf_ec_number){.given = true, .value = (double)integer};
    pcf_ec_read_error(r, PCF_DIAG_SCHEMA_BAD_VALUE, node, field, "'%s' must be a whole number from %d to %d, not '%s'",
                      field, least, INT32_MAX, value);
    return (pcf_ec_number){0};
}

pcf_ec_number pcf_ec_get_priority(pcf_ec_reader *r, const pcf_ec_node *node)
{
    const char *value = pcf_ec_dom_get(node, "priority");
    int64_t integer = 0;
    if (value && pcf_parse_int(&integer, value, strlen(value)) && integer > INT32_MAX && integer <= UINT32_MAX)
        return (pcf_ec_number){.given = true, .value = (double)(integer - UINT32_MAX - 1)};
    return pcf_ec_get_int(r, node, "priority", INT32_MIN);
}

int pcf_ec_get_word(pcf_ec_reader *r, const pcf_ec_node *node, const char *field, const pcf_ec_word *words,
                    int fallback)
{
    const char *value = pcf_ec_dom_get(node, field);
    const pcf_ec_word *row = value ? pcf_ec_word_find(words, value) : NULL;
    if (row || !value)
        return row ? row->value : fallback;

    pcf_buf text = {0};
    pcf_buf_printf(&text, "it is read as %s", pcf_ec_word_for(words, fallback));
    if (!pcf_ec_read_unknown(r, PCF_DIAG_SCHEMA_UNKNOWN_VALUE, node, field, field, value, pcf_buf_text(&text))) {
        pcf_buf_clear(&text);
        for (row = words; row->word; row++)
            pcf_buf_printf(&text, "%s%s", row == words ? "" : ", ", row->word);
        pcf_hint(r->diags, "use one of %s", pcf_buf_text(&text));
    }
    pcf_buf_free(&text);
    return fallback;
}

/* The schema that the prefix of `*name` means, or NULL. Moves `*name` past the prefix. */
static const pcf_ec_schema *take_prefix(pcf_ec_reader *r, const char **name)
{
    const char *colon = strchr(*name, ':');
    if (!colon)
        return r->schema;
    const char *alias = pcf_ec_trimmed(r, *name, (size_t)(colon - *name));
    *name = colon + 1;
    return pcf_namemap_get(&r->aliases, alias);
}

pcf_ec_item *pcf_ec_lookup(pcf_ec_reader *r, const char *name)
{
    const pcf_ec_schema *schema = take_prefix(r, &name);
    return schema ? pcf_namemap_get(&schema->items_by_name, name) : NULL;
}

static void hint_alias(pcf_ec_reader *r, const char *name)
{
    size_t size = strcspn(name, ":");
    for (size_t i = 0; i < r->schema->references.count; i++) {
        const pcf_ec_schema *reference = r->schema->references.at[i];
        if (pcf_text_is(name, size, reference->name) || pcf_text_is(name, size, reference->alias))
            pcf_hint(r->diags, "use the alias that the <ECSchemaReference> in this file gives to '%s'",
                     reference->name);
    }
    pcf_hint(r->diags, "add an <ECSchemaReference> with that alias");
}

static void hint_item(pcf_ec_reader *r, const pcf_ec_schema *schema, pcf_ec_item_kind kind, const char *name)
{
    for (size_t i = 0; i < r->schema->references.count; i++) {
        const pcf_ec_schema *reference = r->schema->references.at[i];
        if (pcf_ec_find_item(reference, kind, name))
            pcf_hint(r->diags, "did you mean '%s:%s'?", reference->alias, name);
    }
    pcf_hint_name(r->diags, pcf_ec_near_item(schema, kind, name));
}

void *pcf_ec_resolve(pcf_ec_reader *r, const pcf_ec_node *node, const char *field, pcf_ec_item_kind kind,
                     const char *name)
{
    if (!name)
        return NULL;
    const char *bare = name;
    const pcf_ec_schema *schema = take_prefix(r, &bare);
    void *item = pcf_ec_find_item(schema, kind, bare);
    if (!schema) {
        pcf_ec_read_error(r, PCF_DIAG_SCHEMA_UNKNOWN_ALIAS, node, field, "the prefix of '%s' is not a declared alias",
                          name);
        hint_alias(r, name);
    } else if (!item) {
        pcf_ec_read_error(r, PCF_DIAG_SCHEMA_UNKNOWN_ITEM, node, field, "schema '%s' has no %s '%s'", schema->name,
                          pcf_ec_word_for(pcf_ec_item_nouns, (int)kind), bare);
        hint_item(r, schema, kind, bare);
    }
    return item;
}
