/* What the JSON around the rows of a reply says, going by the names that APIs commonly use. */
#ifndef PCF_SOURCE_FORMATS_HTTP_ENVELOPE_H
#define PCF_SOURCE_FORMATS_HTTP_ENVELOPE_H

#include "source/formats/json/document.h"

typedef enum pcf_clue { PCF_CLUE_NEXT, PCF_CLUE_TOTAL } pcf_clue;

/** Find the first member of that kind that is not null, false or empty: set `*pointer` to its JSON pointer, or to
 *  NULL, and replace the contents of `value` with its text. */
pcf_status pcf_envelope_clue(const char **pointer, pcf_buf *value, const pcf_json_document *document, pcf_clue clue,
                             pcf_diags *diags);

/** The pointers of the arrays that may hold rows. A reply's `errors` do not, nor do the `links` beside an envelope. */
pcf_status pcf_envelope_arrays(pcf_names *out, pcf_arena *arena, const pcf_json_document *document, pcf_diags *diags);

/** Whether the pointer is the whole document or a name such as `/items`, which says nothing of what the rows are. */
bool pcf_envelope_is_generic(const char *pointer);

#endif
