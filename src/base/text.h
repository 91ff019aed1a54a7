/* UTF-8 text. "Without case" means ASCII case, as in EC names and iModel codes, whatever the locale. */
#ifndef PCF_BASE_TEXT_H
#define PCF_BASE_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

static inline char pcf_lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c);
}

static inline bool pcf_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool pcf_is_letter(char c)
{
    return pcf_lower(c) >= 'a' && pcf_lower(c) <= 'z';
}

static inline bool pcf_is_alnum(char c)
{
    return pcf_is_letter(c) || pcf_is_digit(c);
}

static inline bool pcf_is_graphic_ascii(char c)
{
    return c > ' ' && c < 0x7F;
}

/** C0, DEL and C1, all of which a terminal may act on. */
static inline bool pcf_is_control(uint32_t character)
{
    return character < 0x20 || (character >= 0x7f && character <= 0x9f);
}

/** Whether two names are equal without case. NULL equals only NULL. */
bool pcf_same_name(const char *a, const char *b);
/** Whether the `size` bytes of `text` equal `name` without case. */
bool pcf_text_is(const char *text, size_t size, const char *name);
/** Whether they start, or end, with `part` without case. */
bool pcf_text_starts(const char *text, size_t size, const char *part);
bool pcf_text_ends(const char *text, size_t size, const char *part);
/** Whether they equal one of the NULL-ended `names` without case. */
bool pcf_text_in(const char *text, size_t size, const char *const *names);
/** The same tests for NUL-ended text. */
bool pcf_name_starts(const char *name, const char *part);
bool pcf_name_in(const char *name, const char *const *names);

/** What comes before item `index` of a list that reads "a, b or c". */
static inline const char *pcf_or_separator(size_t index, size_t count)
{
    return index == 0 ? "" : index + 1 < count ? ", " : " or ";
}

/** The slow part of pcf_text_trim(). */
void pcf_text_trim_far(const char **text, size_t *size);

/** Narrow the range past the white space that iModel codes are trimmed of, no-break spaces included. */
static inline void pcf_text_trim(const char **text, size_t *size)
{
    if (*size > 0 && !(pcf_is_graphic_ascii((*text)[0]) && pcf_is_graphic_ascii((*text)[*size - 1])))
        pcf_text_trim_far(text, size);
}

/** Whether the byte is part of a character, and not its first. */
static inline bool pcf_utf8_continues(char byte)
{
    return ((unsigned char)byte & 0xc0) == 0x80;
}

/** Decode one character and return its length in bytes, or 0 if it is not valid UTF-8. `size` is above 0. */
size_t pcf_utf8_decode(uint32_t *out, const char *text, size_t size);
/** Encode one character and return its length in bytes. */
size_t pcf_utf8_encode(char out[4], uint32_t character);
/** The length of the longest prefix that is valid UTF-8. */
size_t pcf_utf8_valid_prefix(const char *text, size_t size);
/** The longest length up to `limit` at which `text` can be cut between characters. */
size_t pcf_utf8_cut(const char *text, size_t size, size_t limit);

/** Finds the name that a mistyped one most likely meant. Start with `{.wanted = name}` and offer each candidate. */
typedef struct pcf_nearest {
    const char *wanted;
    const char *best; /**< NULL while nothing is near enough. */
    size_t distance;
} pcf_nearest;

void pcf_nearest_offer(pcf_nearest *nearest, const char *candidate);

#endif
