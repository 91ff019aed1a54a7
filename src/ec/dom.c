/* Building the tree of an XML document with expat. */
#include "ec/dom.h"

#include <expat.h>

#include "base/read/position.h"

#define XML_SPACE " \t\r\n"

typedef struct builder {
    XML_Parser parser;
    pcf_arena *arena;
    const pcf_ec_document *document;
    pcf_diags *diags;
    pcf_status status;
    pcf_ec_node *root;
    pcf_ec_node *open[PCF_EC_MAX_NESTING];
    pcf_ec_node *closed; /* The last child of the innermost open element. */
    size_t depth;
    pcf_buf text;
    pcf_position position; /* It only moves forward. */
    pcf_place place;       /* Of `position`. */
} builder;

static const pcf_place *here(builder *b)
{
    const pcf_ec_document *document = b->document;
    XML_Index index = XML_GetCurrentByteIndex(b->parser);
    size_t from = b->position.offset;
    if (index > (XML_Index)from && (size_t)index <= document->size)
        pcf_position_advance(&b->position, document->text + from, (size_t)index - from);
    b->place = pcf_position_place(&b->position, document->file, document->text);
    return &b->place;
}

static void stop(builder *b, pcf_status status)
{
    b->status = status;
    XML_StopParser(b->parser, XML_FALSE);
}

static pcf_ec_node *new_node(builder *b, const char *name, const char **attributes)
{
    pcf_ec_node *node = PCF_NEW(b->arena, pcf_ec_node);
    if (!node)
        return NULL;
    const char *colon = strchr(name, ':');
    node->name = pcf_arena_strdup(b->arena, colon ? colon + 1 : name);
    node->text = "";
    node->place = *here(b);
    node->tag = b->document->text + b->position.offset;
    node->field_count = (size_t)XML_GetSpecifiedAttributeCount(b->parser) / 2;
    if (node->field_count > 0 && !(node->fields = PCF_NEW_ARRAY(b->arena, pcf_ec_field, node->field_count)))
        return NULL;
    for (size_t i = 0; i < node->field_count; i++) {
        node->fields[i].name = pcf_arena_strdup(b->arena, attributes[2 * i]);
        node->fields[i].value = pcf_arena_strdup(b->arena, attributes[2 * i + 1]);
        if (!node->fields[i].name || !node->fields[i].value)
            return NULL;
    }
    return node->name ? node : NULL;
}

static void on_start(void *data, const char *name, const char **attributes)
{
    builder *b = data;
    if (b->depth == PCF_EC_MAX_NESTING) {
        if (b->diags) {
            pcf_error(b->diags, PCF_DIAG_XML_TOO_DEEP, here(b), "XML elements are nested more than %d levels deep",
                      PCF_EC_MAX_NESTING);
            pcf_hint(b->diags, "look for XML elements that are never closed");
        }
        stop(b, PCF_ERR_CONFIG);
        return;
    }
    pcf_ec_node *node = new_node(b, name, attributes);
    if (!node) {
        stop(b, PCF_ERR_NOMEM);
        return;
    }
    if (b->depth == 0)
        b->root = node;
    else if (b->closed)
        b->closed->next = node;
    else
        b->open[b->depth - 1]->first_child = node;
    b->open[b->depth++] = node;
    b->closed = NULL;
    pcf_buf_clear(&b->text);
}

static void on_text(void *data, const char *text, int size)
{
    builder *b = data;
    if (!b->closed)
        pcf_buf_add(&b->text, text, (size_t)size);
}

static void on_end(void *data, const char *name)
{
    (void)name;
    builder *b = data;
    if (b->status != PCF_OK)
        return;
    pcf_ec_node *node = b->open[--b->depth];
    b->closed = node;
    if (!node->first_child && strspn(pcf_buf_text(&b->text), XML_SPACE) < b->text.size)
        node->text = pcf_arena_copy(b->arena, b->text.data, b->text.size);
    if (!node->text || b->text.failed)
        stop(b, PCF_ERR_NOMEM);
}

/* Only a DTD can declare entities, so refusing it rules out both expansion bombs and reads of other files. */
static void on_doctype(void *data, const char *name, const char *system_id, const char *public_id, int has_subset)
{
    (void)name;
    builder *b = data;
    if (!has_subset && !system_id && !public_id)
        return;
    if (b->diags) {
        pcf_error(b->diags, PCF_DIAG_XML_DOCTYPE, here(b), "a schema must not have a DTD or declare XML entities");
        pcf_hint(b->diags, "remove the <!DOCTYPE>, and replace each XML entity with its text");
    }
    stop(b, PCF_ERR_CONFIG);
}

static pcf_status report_malformed(builder *b)
{
    enum XML_Error error = XML_GetErrorCode(b->parser);
    if (error == XML_ERROR_NO_MEMORY)
        return PCF_ERR_NOMEM;
    if (!b->diags)
        return PCF_ERR_CONFIG;
    const pcf_ec_node *open = b->depth > 0 ? b->open[b->depth - 1] : NULL;
    bool cut_short = open && error == XML_ERROR_NO_ELEMENTS;
    pcf_error(b->diags, PCF_DIAG_XML_MALFORMED, here(b), "the XML is not valid: %s",
              cut_short ? "the file ends too soon" : XML_ErrorString(error));
    if (open && (cut_short || error == XML_ERROR_TAG_MISMATCH))
        pcf_hint(b->diags, "close the <%s> that starts on line %d", open->name, open->place.line);
    else if (open && (error == XML_ERROR_INVALID_TOKEN || error == XML_ERROR_UNDEFINED_ENTITY))
        pcf_hint(b->diags, "check the quotes, and in text write & as &amp; and < as &lt;");
    else if (!b->root)
        pcf_hint(b->diags, "use an ECXML file, which starts with <ECSchema>");
    return PCF_ERR_CONFIG;
}

pcf_status pcf_ec_dom_parse(pcf_ec_node **out, pcf_arena *arena, const pcf_ec_document *document, pcf_diags *diags)
{
    *out = NULL;
    builder b = {.arena = arena, .document = document, .diags = diags, .position = PCF_POSITION_START};
    b.parser = XML_ParserCreate("UTF-8");
    if (!b.parser)
        return PCF_ERR_NOMEM;
    XML_SetUserData(b.parser, &b);
    XML_SetElementHandler(b.parser, on_start, on_end);
    XML_SetCharacterDataHandler(b.parser, on_text);
    XML_SetStartDoctypeDeclHandler(b.parser, on_doctype);
    if (XML_Parse(b.parser, document->text, (int)document->size, XML_TRUE) != XML_STATUS_OK && b.status == PCF_OK)
        b.status = report_malformed(&b);
    XML_ParserFree(b.parser);
    pcf_buf_free(&b.text);
    *out = b.root;
    return b.status;
}

const char *pcf_ec_dom_get(const pcf_ec_node *node, const char *name)
{
    for (size_t i = 0; i < node->field_count; i++) {
        if (strcmp(node->fields[i].name, name) == 0) {
            node->fields[i].used = true;
            return node->fields[i].value;
        }
    }
    return NULL;
}

pcf_place pcf_ec_dom_place(const pcf_ec_node *node, const char *name)
{
    pcf_place place = node->place;
    /* The tag is well formed, so its attributes are each a name, an equals sign and a quoted value. */
    const char *at = node->tag + strcspn(node->tag, XML_SPACE ">");
    for (size_t i = 0; name && i < node->field_count; i++) {
        at += strspn(at, XML_SPACE);
        if (strcmp(node->fields[i].name, name) == 0) {
            pcf_position position = {.line = place.line, .column = place.column};
            position.offset = (size_t)(node->tag - place.excerpt);
            pcf_position_advance(&position, node->tag, (size_t)(at - node->tag));
            place = pcf_position_place(&position, place.file, place.excerpt);
            break;
        }
        const char *quote = strpbrk(at, "\"'");
        const char *end = quote ? strchr(quote + 1, *quote) : NULL;
        if (!end)
            break;
        at = end + 1;
    }
    return place;
}

pcf_ec_xml *pcf_ec_dom_body(pcf_arena *arena, const pcf_ec_node *node)
{
    pcf_ec_xml *body = PCF_NEW(arena, pcf_ec_xml);
    if (!body)
        return NULL;
    body->name = pcf_arena_strdup(arena, node->name);
    body->text = pcf_arena_strdup(arena, node->text);
    for (const pcf_ec_node *child = node->first_child; child; child = child->next) {
        pcf_ec_xml *copy = pcf_ec_dom_body(arena, child);
        if (!copy || !PCF_PUSH(arena, body->children, copy))
            return NULL;
    }
    return body->name && body->text ? body : NULL;
}
