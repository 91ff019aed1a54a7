/* An XML document as a tree of elements that know their place. Entities are never expanded. */
#ifndef PCF_EC_DOM_H
#define PCF_EC_DOM_H

#include "base/buf.h"
#include "ec/schema.h"

enum { PCF_EC_MAX_NESTING = 64, PCF_EC_MAX_FILE_SIZE = 64 << 20 };

typedef struct pcf_ec_field {
    const char *name, *value;
    bool used; /**< Someone has asked for it. */
} pcf_ec_field;

typedef struct pcf_ec_node {
    const char *name; /**< Without its prefix. */
    const char *text; /**< Empty if it is all white space or the element has children. */
    pcf_ec_field *fields;
    size_t field_count;
    struct pcf_ec_node *first_child, *next;
    pcf_place place;
    const char *tag; /**< Where it starts in the document. */
    void *item;      /**< What a reader has made of it. */
} pcf_ec_node;

typedef struct pcf_ec_document {
    const char *file;
    const char *text; /**< UTF-8, NUL-ended. Places point into it. */
    size_t size;
} pcf_ec_document;

/** Turn the bytes of a file into UTF-8 with no byte-order mark, in `arena`. `diags` may be NULL. */
pcf_status pcf_ec_decode(pcf_ec_document *out, pcf_arena *arena, const char *file, pcf_buf *bytes, pcf_diags *diags);

/** Build the tree in `arena`. With no `diags`, stay silent. On failure `*out` is the root if its tag was read. */
pcf_status pcf_ec_dom_parse(pcf_ec_node **out, pcf_arena *arena, const pcf_ec_document *document, pcf_diags *diags);

/** The value of an XML attribute, or NULL. */
const char *pcf_ec_dom_get(const pcf_ec_node *node, const char *name);

/** The place of that attribute; of the element if it has none, or `name` is NULL. */
pcf_place pcf_ec_dom_place(const pcf_ec_node *node, const char *name);

/** A copy of the element's names and text. NULL when out of memory. */
pcf_ec_xml *pcf_ec_dom_body(pcf_arena *arena, const pcf_ec_node *node);

#endif
