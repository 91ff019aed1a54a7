/* Detecting the encoding of text, and converting it to UTF-8. */
#ifndef PCF_BASE_READ_ENCODING_H
#define PCF_BASE_READ_ENCODING_H

#include <iconv.h>

#include "base/buf.h"

bool pcf_encoding_is_utf8(const char *encoding);
bool pcf_encoding_is_known(const char *encoding);

/** The encoding that the byte-order mark at the start of `head` names; without one, NULL and a `*mark_size` of 0. */
const char *pcf_encoding_of_mark(size_t *mark_size, const char *head, size_t size);
/** The form of UTF-16 or UTF-32 that the zero bytes show, in text that starts with `ascii` (1 or 2) ASCII characters;
 *  or NULL. */
const char *pcf_encoding_of_zeros(const char *head, size_t size, size_t ascii);

typedef struct pcf_decoder {
    iconv_t converter;
} pcf_decoder;

/** False if this system cannot read the encoding; then there is nothing to close. */
bool pcf_decoder_open(pcf_decoder *out, const char *encoding);
void pcf_decoder_close(pcf_decoder *decoder);
/** Append `bytes` as UTF-8, up to a character that is invalid or cut short, and return how many were used.
 *  A `size` of 0 ends the text, which brings out a letter that was waiting for a combining mark. */
size_t pcf_decoder_add(pcf_buf *out, pcf_decoder *decoder, const char *bytes, size_t size);

/** Append a whole text as UTF-8. False if it is not in that encoding; `out` then has what comes before the fault. */
bool pcf_decode_text(pcf_buf *out, const char *encoding, const char *bytes, size_t size);

#endif
