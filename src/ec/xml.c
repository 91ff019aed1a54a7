/* Custom attributes as XML text. Bodies come from the parser, whose limit on nesting bounds the recursion here. */
#include "ec/xml.h"

#include "base/text.h"
#include "ec/dom.h"
#include "ec/words.h"

bool pcf_ec_xml_parse(const pcf_ec_xml **out, pcf_arena *arena, const char *text)
{
    pcf_ec_document document = {.text = text, .size = strlen(text)};
    pcf_arena scratch = {0};
    pcf_ec_node *root = NULL;
    bool parsed = document.size <= PCF_EC_MAX_FILE_SIZE && pcf_ec_dom_parse(&root, &scratch, &document, NULL) == PCF_OK;
    *out = parsed ? pcf_ec_dom_body(arena, root) : NULL;
    pcf_arena_free(&scratch);
    return *out != NULL;
}

void pcf_ec_xml_escape(pcf_buf *out, const char *text)
{
    for (; *text; text++) {
        if (*text == '&')
            pcf_buf_puts(out, "&amp;");
        else if (*text == '<')
            pcf_buf_puts(out, "&lt;");
        else if (*text == '>')
            pcf_buf_puts(out, "&gt;");
        else if (*text == '"')
            pcf_buf_puts(out, "&quot;");
        else if (*text == '\t' || *text == '\n' || *text == '\r')
            pcf_buf_printf(out, "&#%d;", *text);
        else if ((unsigned char)*text < ' ')
            pcf_buf_puts(out, "\xEF\xBF\xBD"); /* XML has no way to hold the other control characters. */
        else
            pcf_buf_putc(out, *text);
    }
}

/* Write what follows an element's name and attributes. */
static void write_content(pcf_buf *out, const pcf_ec_xml *element, const char *name)
{
    if (element->children.count == 0 && !*element->text) {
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
    pcf_buf_printf(out, "</%s>", name);
}

void pcf_ec_xml_write(pcf_buf *out, const pcf_ec_attribute *attribute)
{
    const pcf_ec_item *item = &attribute->cls->item;
    pcf_buf_printf(out, "<%s xmlns=\"%s." PCF_EC_VERSION_FORMAT "\"", item->name, item->schema->name,
                   PCF_EC_VERSION(item->schema->version));
    write_content(out, attribute->body, item->name);
}

bool pcf_ec_xml_equal(const pcf_ec_xml *a, const pcf_ec_xml *b)
{
    if (!pcf_same_name(a->name, b->name) || strcmp(a->text, b->text) != 0 || a->children.count != b->children.count)
        return false;
    for (size_t i = 0; i < a->children.count; i++)
        if (!pcf_ec_xml_equal(a->children.at[i], b->children.at[i]))
            return false;
    return true;
}
