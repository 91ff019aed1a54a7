/* Passing over text that needs no escape, eight bytes at a time. */
#ifndef PCF_BASE_READ_ASCII_H
#define PCF_BASE_READ_ASCII_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

static inline bool pcf_is_printable_ascii(char c)
{
    return c >= ' ' && c <= '~';
}

/** How many bytes at the start are printable ASCII; `in_quotes`, also neither a double quote nor a backslash. */
static inline size_t pcf_ascii_prefix(const char *text, size_t size, bool in_quotes)
{
    const uint64_t each = UINT64_MAX / 0xff;
    size_t at = 0;
    for (uint64_t word; size - at >= sizeof word; at += sizeof word) {
        memcpy(&word, text + at, sizeof word);
        /* Each term sets the top bit of a byte that is too high, too low, or equal to the character named. */
        uint64_t stops = word | (word + each) | (word - each * ' ');
        if (in_quotes)
            stops |= ((word ^ (each * '"')) - each) | ((word ^ (each * '\\')) - each);
        if (stops & (each * 0x80))
            break;
    }
    while (at < size && pcf_is_printable_ascii(text[at]) && !(in_quotes && (text[at] == '"' || text[at] == '\\')))
        at++;
    return at;
}

#endif
