/* The text of a connector file, as UTF-8 lines. */
#ifndef PCF_CONNECTOR_YAML_DOCUMENT_H
#define PCF_CONNECTOR_YAML_DOCUMENT_H

#include "base/arena.h"
#include "base/diag.h"

enum { PCF_MAX_CONNECTOR_SIZE = 16 << 20 };

typedef struct pcf_document {
    const char *path;
    const char *text;  /**< Without a byte-order mark; a NUL follows it. */
    const char *shown; /**< The same with the secrets in its headers masked, for excerpts. */
    size_t size;
    PCF_LIST(const char *) lines; /**< Where each starts, as YAML counts them. */
} pcf_document;

/** Decode `bytes`, which are UTF-8 or UTF-16, into `arena`. `path` is borrowed. */
pcf_status pcf_document_decode(pcf_document *out, pcf_arena *arena, const char *path, const char *bytes, size_t size,
                               pcf_diags *diags);

/** The text from the start of `line` on; empty if there is no such line. */
const char *pcf_document_line(const pcf_document *document, int line);
/** `line` and `column` count from 1. */
pcf_place pcf_document_place(const pcf_document *document, int line, int column);
/** The place of a byte of the text. */
pcf_place pcf_document_locate(const pcf_document *document, size_t offset);
/** The text from `place` on. */
const char *pcf_place_text(const pcf_place *place);

#endif
