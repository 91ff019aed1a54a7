/* Custom attributes as XML text. Bodies come from the parser, whose limit on nesting bounds the recursion here. */
#include "ec/custom_attribute.h"

#include "base/number.h"
#include "base/text.h"
#include "ec/dom.h"
#include "ec/words.h"

pcf_status pcf_ec_xml_parse(const pcf_ec_xml **out, pcf_arena *arena, const char *text)
{
    pcf_ec_document document = {.text = text, .size = strlen(text)};
    pcf_arena scratch = {0};
    pcf_ec_node *root = NULL;
    pcf_status status =
        document.size <= PCF_EC_MAX_FILE_SIZE ? pcf_ec_dom_parse(&root, &scratch, &document, NULL) : PCF_ERR_CONFIG;
    *out = status == PCF_OK ? pcf_ec_dom_body(arena, root) : NULL;
    pcf_arena_free(&scratch);
    return status == PCF_OK && !*out ? PCF_ERR_NOMEM : status;
}

void pcf_ec_xml_escape(pcf_buf *out, const char *text)
{
    for (const char *end = text + strlen(text); text < end;) {
        uint32_t c = 0;
        size_t length = pcf_utf8_decode(&c, text, (size_t)(end - text));
        bool is_legal_control = c == '\t' || c == '\n' || c == '\r' || (c >= 0x7f && c <= 0x9f);
        if (length == 0 || (c < ' ' && !is_legal_control))
            pcf_buf_puts(out, "\xEF\xBF\xBD"); /* XML has no way to hold these. */
        else if (is_legal_control)
            pcf_buf_printf(out, "&#%u;", c);
        else if (c == '&')
            pcf_buf_puts(out, "&amp;");
        else if (c == '<')
            pcf_buf_puts(out, "&lt;");
        else if (c == '>')
            pcf_buf_puts(out, "&gt;");
        else if (c == '"')
            pcf_buf_puts(out, "&quot;");
        else
            pcf_buf_add(out, text, length);
        text += length ? length : 1;
    }
}

static bool is_empty(const pcf_ec_xml *element)
{
    return element->children.count == 0 && !*element->text;
}

/* Write what follows an element's name and attributes. */
static void write_content(pcf_buf *out, const pcf_ec_xml *element, const char *name)
{
    if (is_empty(element)) {
        pcf_buf_puts(out, "/>");
        return;
    }
    pcf_buf_putc(out, '>');
    pcf_ec_xml_escape(out, element->text);
    for (size_t i = 0; i < element->children.count; i++) {
        const pcf_ec_xml *child = element->children.at[i];
        pcf_buf_printf(out, "<%s", child->name);
        write_content(out, child, child->name);
    }
    pcf_buf_puts(out, "</");
    pcf_ec_xml_escape(out, name);
    pcf_buf_putc(out, '>');
}

void pcf_ec_xml_write(pcf_buf *out, const pcf_ec_attribute *attribute)
{
    const pcf_ec_item *item = &attribute->cls->item;
    /* The names may come from a damaged iModel. */
    pcf_buf_putc(out, '<');
    pcf_ec_xml_escape(out, item->name);
    pcf_buf_puts(out, " xmlns=\"");
    pcf_ec_xml_escape(out, item->schema->name);
    pcf_buf_printf(out, "." PCF_EC_VERSION_FORMAT "\"", PCF_EC_VERSION(item->schema->version));
    write_content(out, attribute->body, item->name);
}

static bool same_text(const char *a, const char *b)
{
    double x = 0;
    double y = 0;
    if (pcf_parse_real(&x, a, strlen(a)) && pcf_parse_real(&y, b, strlen(b)))
        return x == y;
    return pcf_ec_word_find(pcf_ec_booleans, a) ? pcf_same_name(a, b) : strcmp(a, b) == 0;
}

/* The items of an array all have one name; the members of a struct each have their own. */
static bool is_array(const pcf_ec_xml *element)
{
    return element->children.count > 1 && pcf_same_name(element->children.at[0]->name, element->children.at[1]->name);
}

static bool same_items(const pcf_ec_xml *a, const pcf_ec_xml *b)
{
    bool same = a->children.count == b->children.count;
    for (size_t i = 0; same && i < a->children.count; i++)
        same = pcf_ec_xml_equal(a->children.at[i], b->children.at[i]);
    return same;
}

static bool same_members(const pcf_ec_xml *a, const pcf_ec_xml *b)
{
    for (size_t i = 0; i < a->children.count; i++) {
        const pcf_ec_xml *other = pcf_ec_xml_child(b, a->children.at[i]->name);
        if (other ? !pcf_ec_xml_equal(a->children.at[i], other) : !is_empty(a->children.at[i]))
            return false;
    }
    for (size_t i = 0; i < b->children.count; i++)
        if (!is_empty(b->children.at[i]) && !pcf_ec_xml_child(a, b->children.at[i]->name))
            return false;
    return true;
}

bool pcf_ec_xml_equal(const pcf_ec_xml *a, const pcf_ec_xml *b)
{
    return same_text(a->text, b->text) && (is_array(a) || is_array(b) ? same_items(a, b) : same_members(a, b));
}
