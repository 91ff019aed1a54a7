/* The encoding of a source's text. */
#ifndef PCF_SOURCE_ENCODING_H
#define PCF_SOURCE_ENCODING_H

#include <stdbool.h>

#include "base/read/text_file.h"

/** Make the input UTF-8, going by its byte-order mark, else by `encoding`, which may be NULL, else by its first bytes.
 *  What then seems to be UTF-8 is taken on trust, unless `verify` is set: then text that is not valid is Windows-1252
 *  where that is plausible, and an error otherwise. */
pcf_status pcf_text_file_decode(pcf_text_file *input, const char *encoding, bool verify, pcf_diags *diags);

#endif
