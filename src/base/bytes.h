/* Bytes as text: hex, base64 and GUIDs. */
#ifndef PCF_BASE_BYTES_H
#define PCF_BASE_BYTES_H

#include "base/buf.h"

enum { PCF_GUID_SIZE = 16 };

/** The value of a hex digit of either case, or -1. */
int pcf_hex_digit(char c);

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

#endif
