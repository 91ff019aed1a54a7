/* Bytes as text and as numbers: hex, percent escapes, base64, GUIDs and byte order. */
#ifndef PCF_BASE_BYTES_H
#define PCF_BASE_BYTES_H

#include "base/buf.h"

enum { PCF_GUID_SIZE = 16 };

/** The value of a hex digit of either case, or -1. */
int pcf_hex_digit(char c);
/** Read exactly that many hex digits. It stops at any other character, so NUL-ended text may be shorter. */
bool pcf_hex_number(uint32_t *out, const char *text, size_t digits);
/** The byte that the start of `text` stands for as `%2F`, or -1. */
int pcf_percent_escape(const char *text, size_t size);
/** Append the text with such escapes undone. A `%` that starts none stays. */
void pcf_percent_decode(pcf_buf *out, const char *text, size_t size);

/** Append lower-case hex. */
void pcf_hex_print(pcf_buf *out, const void *bytes, size_t size);
/** Append base64, with its padding. */
void pcf_base64_print(pcf_buf *out, const void *bytes, size_t size);

/** Decode `size` characters into `out`, which has room for `size` bytes, skipping the characters in `ignored`.
 *  False if there is any other that is no digit, or if the digits do not end on a whole byte. */
bool pcf_hex_parse(unsigned char *out, size_t *out_size, const char *text, size_t size, const char *ignored);
/** The same for base64. Padding and line ends are skipped. */
bool pcf_base64_parse(unsigned char *out, size_t *out_size, const char *text, size_t size);

/** A GUID as text: exactly 8-4-4-4-12 hex digits. */
bool pcf_guid_parse(unsigned char out[PCF_GUID_SIZE], const char *text, size_t size);
void pcf_guid_print(pcf_buf *out, const unsigned char guid[PCF_GUID_SIZE]);

/** Set the bits that mark 16 random bytes as a GUID of version 4. */
void pcf_guid_mark_random(unsigned char guid[PCF_GUID_SIZE]);

/** The unsigned number in `size` bytes, of which the first is the lowest. */
static inline uint64_t pcf_little_endian(const void *bytes, size_t size)
{
    uint64_t number = 0;
    while (size-- > 0)
        number = number << 8 | ((const unsigned char *)bytes)[size];
    return number;
}

/** The same where the first is the highest. */
static inline uint64_t pcf_big_endian(const void *bytes, size_t size)
{
    uint64_t number = 0;
    for (size_t i = 0; i < size; i++)
        number = number << 8 | ((const unsigned char *)bytes)[i];
    return number;
}

#endif
