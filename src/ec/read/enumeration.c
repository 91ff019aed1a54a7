/* Reading enumerations. */
#include "base/text.h"
#include "ec/read/reader.h"

static const pcf_ec_word backing_types[] = {{"int", PCF_EC_INT}, {"string", PCF_EC_STRING}, {0}};

/* ECXML 3.1 has no enumerator names. The engine makes one of the value, escaping what a name may not hold. */
static const char *invent_name(pcf_ec_reader *r, const pcf_ec_enumeration *owner, const pcf_ec_enumerator *enumerator)
{
    const char *text = enumerator->string;
    if (!text)
        text = pcf_arena_printf(r->scratch, "%s%d", owner->item.name, enumerator->integer);
    if (!pcf_ec_allocated(r, text != NULL))
        return NULL;

    pcf_buf name = {0};
    for (size_t at = 0, size = strlen(text); at < size;) {
        uint32_t character = 0;
        size_t length = pcf_utf8_decode(&character, text + at, size - at);
        const char alone[] = {text[at], 0};
        if (pcf_ec_is_valid_name(alone) || (at > 0 && pcf_is_digit(text[at])))
            pcf_buf_putc(&name, text[at]);
        else
            pcf_buf_printf(&name, "__x%04X__", character);
        at += length ? length : 1;
    }
    return pcf_ec_keep_built(r, &name);
}

static bool read_value(pcf_ec_reader *r, const pcf_ec_node *node, const pcf_ec_enumeration *owner,
                       pcf_ec_enumerator *enumerator)
{
    const char *value = pcf_ec_dom_get(node, "value");
    bool may_be_empty = owner->type == PCF_EC_STRING && !pcf_ec_is_legacy(r);
    if (!(value && may_be_empty) && !pcf_ec_get_required(r, node, "value"))
        return false;
    if (owner->type == PCF_EC_STRING) {
        enumerator->string = pcf_ec_keep(r, value);
        return enumerator->string != NULL;
    }
    pcf_ec_number number = pcf_ec_get_int(r, node, "value", INT32_MIN);
    enumerator->integer = (int32_t)number.value;
    return number.given;
}

/* Note `key` in `seen`; false, after an error, if it was there. */
static bool is_first(pcf_ec_reader *r, const pcf_ec_node *node, const char *field, pcf_namemap *seen, const char *key)
{
    if (!pcf_ec_allocated(r, key != NULL))
        return false;
    if (!pcf_namemap_get(seen, key))
        return pcf_ec_allocated(r, pcf_namemap_put(seen, key, r));
    pcf_ec_read_error(r, PCF_DIAG_SCHEMA_DUPLICATE, node, field,
                      "another value of this enumeration already has the %s '%s'", field, key);
    pcf_hint(r->diags, "use each name and each value only once (letter case is ignored)");
    return false;
}

static void read_enumerator(pcf_ec_reader *r, const pcf_ec_node *node, pcf_ec_enumeration *owner, pcf_namemap *names,
                            pcf_namemap *values)
{
    pcf_ec_enumerator enumerator = {.label = pcf_ec_get_text(r, node, "displayLabel"),
                                    .description = pcf_ec_get_text(r, node, "description")};
    if (!read_value(r, node, owner, &enumerator))
        return;
    enumerator.name =
        pcf_ec_is_legacy(r) ? invent_name(r, owner, &enumerator) : pcf_ec_keep(r, pcf_ec_get_name(r, node, "name"));
    pcf_ec_warn_unused_attributes(r, node);

    const char *value = enumerator.string ? enumerator.string : pcf_arena_printf(r->scratch, "%d", enumerator.integer);
    if (enumerator.name && is_first(r, node, "value", values, value) &&
        is_first(r, node, "name", names, enumerator.name))
        pcf_ec_allocated(r, PCF_PUSH(r->arena, owner->enumerators, enumerator));
}

void pcf_ec_read_enumeration(pcf_ec_reader *r, const pcf_ec_node *node)
{
    pcf_ec_enumeration *enumeration = node->item;
    enumeration->type = PCF_EC_STRING;
    if (pcf_ec_get_required(r, node, "backingTypeName"))
        enumeration->type = (pcf_ec_primitive)pcf_ec_get_word(r, node, "backingTypeName", backing_types, PCF_EC_STRING);
    enumeration->strict = pcf_ec_get_word(r, node, "isStrict", pcf_ec_booleans, true);

    pcf_namemap names = {0};
    pcf_namemap values = {0};
    for (const pcf_ec_node *child = node->first_child; child; child = child->next) {
        if (pcf_ec_is_tag(child, "ECEnumerator"))
            read_enumerator(r, child, enumeration, &names, &values);
        else
            pcf_ec_report_unknown_element(r, child);
    }
    pcf_namemap_free(&names);
    pcf_namemap_free(&values);
}
