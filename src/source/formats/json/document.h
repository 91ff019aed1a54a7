/* Reading a JSON text that is in memory, such as the reply of an API. Malformed JSON is PCF_ERR_SOURCE, located. */
#ifndef PCF_SOURCE_FORMATS_JSON_DOCUMENT_H
#define PCF_SOURCE_FORMATS_JSON_DOCUMENT_H

#include "source/format.h"
#include "source/formats/json/walk.h"

typedef struct pcf_json_document {
    const char *bytes; /**< UTF-8, or UTF-16 or UTF-32; a byte-order mark is passed over. */
    size_t size;
    const char *shown;    /**< Its name in messages. */
    const char *encoding; /**< The loader's setting, or NULL. */
} pcf_json_document;

/** Feed `sink` the objects or arrays of the array at the JSON pointer `pointer` ("" is the whole document), numbering
 * them from
 *  `*rows + 1` and adding their count to `*rows`. A null there has no rows; a lone object is one row. If nothing is
 *  there, `*found` is cleared. The whole document is checked. */
pcf_status pcf_json_feed(bool *found, int64_t *rows, const pcf_json_document *document, const char *pointer,
                         pcf_sink *sink, pcf_diags *diags);

/** Append the text of the scalar at `pointer`: a string's contents, a number as written, `true` or `false`. A null
 *  appends nothing, and an array or object its JSON. `*found` tells whether anything, even a null, is there. */
pcf_status pcf_json_scalar(bool *found, pcf_buf *out, const pcf_json_document *document, const char *pointer,
                           pcf_diags *diags);

/** Call `visit` at the value at `pointer`, if there is one. */
pcf_status pcf_json_visit_at(const pcf_json_document *document, const char *pointer, pcf_json_visit visit, void *arg,
                             pcf_diags *diags);

/** Have `visit` read the whole document. */
pcf_status pcf_json_visit_document(const pcf_json_document *document, pcf_json_visit visit, void *arg,
                                   pcf_diags *diags);

/** Whether there is an object at `pointer`. */
pcf_status pcf_json_has_object(bool *out, const pcf_json_document *document, const char *pointer, pcf_diags *diags);

/** Append to `out` the JSON pointer of each array that could be a table: it is empty or starts with an object, and is
 *  the whole document ("") or lies within nothing but objects. An array of arrays counts if it is named as rows
 * commonly are, and either stands alone or has its columns listed. */
pcf_status pcf_json_arrays(pcf_names *out, pcf_arena *arena, const pcf_json_document *document, pcf_diags *diags);

#endif
