/* Comparing, trimming and decoding text, and guessing what a typo meant. */
#include "base/text.h"

#include <assert.h>
#include <string.h>

enum { LONGEST_COMPARED = 96 };

bool pcf_same_name(const char *a, const char *b)
{
    if (!a || !b)
        return a == b;
    while (*a && pcf_lower(*a) == pcf_lower(*b)) {
        a++;
        b++;
    }
    return *a == *b;
}

bool pcf_text_is(const char *text, size_t size, const char *name)
{
    for (size_t i = 0; i < size; i++)
        if (!name[i] || pcf_lower(text[i]) != pcf_lower(name[i]))
            return false;
    return name[size] == '\0';
}

bool pcf_text_starts(const char *text, size_t size, const char *part)
{
    size_t length = strlen(part);
    return size >= length && pcf_text_is(text, length, part);
}

bool pcf_text_ends(const char *text, size_t size, const char *part)
{
    size_t length = strlen(part);
    return size >= length && pcf_text_is(text + size - length, length, part);
}

bool pcf_text_in(const char *text, size_t size, const char *const *names)
{
    while (*names && !pcf_text_is(text, size, *names))
        names++;
    return *names != NULL;
}

bool pcf_name_starts(const char *name, const char *part)
{
    return pcf_text_is(name, strnlen(name, strlen(part)), part);
}

bool pcf_name_in(const char *name, const char *const *names)
{
    while (*names && !pcf_same_name(name, *names))
        names++;
    return *names != NULL;
}

size_t pcf_utf8_decode(uint32_t *out, const char *text, size_t size)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    assert(size > 0);
    unsigned char lead = (unsigned char)text[0];
    *out = lead;
    if (lead < 0x80)
        return 1;
    size_t length = lead >= 0xf8 ? 0 : lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : lead >= 0xc0 ? 2 : 0;
    if (length == 0 || length > size)
        return 0;
    uint32_t character = lead & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if (!pcf_utf8_continues(text[i]))
            return 0;
        character = character << 6 | ((unsigned char)text[i] & 0x3fU);
    }
    if (character < least[length] || character > 0x10ffff || (character >= 0xd800 && character <= 0xdfff))
        return 0;
    *out = character;
    return length;
}

size_t pcf_utf8_encode(char out[4], uint32_t character)
{
    static const unsigned char leads[] = {0, 0, 0xc0, 0xe0, 0xf0};
    size_t length = character < 0x80 ? 1 : character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--) {
        out[i] = (char)(0x80 | (character & 0x3f));
        character >>= 6;
    }
    out[0] = (char)(leads[length] | character);
    return length;
}

size_t pcf_utf8_valid_prefix(const char *text, size_t size)
{
    size_t at = 0;
    while (at < size) {
        uint32_t character = 0;
        size_t length = (unsigned char)text[at] < 0x80 ? 1 : pcf_utf8_decode(&character, text + at, size - at);
        if (length == 0)
            break;
        at += length;
    }
    return at;
}

size_t pcf_utf8_cut(const char *text, size_t size, size_t limit)
{
    if (size <= limit)
        return size;
    while (limit > 0 && pcf_utf8_continues(text[limit]))
        limit--;
    return limit;
}

static bool is_space(uint32_t c)
{
    if (c <= 0x20)
        return (c >= 0x09 && c <= 0x0d) || c >= 0x1c;
    return c == 0x85 || c == 0xa0 || c == 0x1680 || (c >= 0x2000 && c <= 0x200a) || c == 0x2028 || c == 0x2029 ||
           c == 0x202f || c == 0x205f || c == 0x3000;
}

/* The length of the space that `text` starts with, or 0. */
static size_t space_length(const char *text, size_t size)
{
    uint32_t character = 0;
    if ((signed char)text[0] > ' ')
        return 0;
    size_t length = pcf_utf8_decode(&character, text, size);
    return is_space(character) ? length : 0;
}

void pcf_text_trim_far(const char **text, size_t *size)
{
    while (*size) {
        size_t length = space_length(*text, *size);
        if (length == 0)
            break;
        *text += length;
        *size -= length;
    }
    while (*size) {
        size_t last = pcf_utf8_cut(*text, *size, *size - 1);
        if (space_length(*text + last, *size - last) != *size - last)
            break;
        *size = last;
    }
}

static size_t lesser(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Insertions, deletions, substitutions and swaps of neighbours that turn `a` into `b`, without case. */
static size_t edit_distance(const char *a, size_t a_size, const char *b, size_t b_size)
{
    size_t rows[3][LONGEST_COMPARED + 1] = {{0}};
    for (size_t j = 0; j <= b_size; j++)
        rows[0][j] = j;
    for (size_t i = 1; i <= a_size; i++) {
        size_t *row = rows[i % 3];
        const size_t *above = rows[(i + 2) % 3];
        const size_t *two_above = rows[(i + 1) % 3];
        row[0] = i;
        for (size_t j = 1; j <= b_size; j++) {
            size_t substitution = above[j - 1] + (pcf_lower(a[i - 1]) != pcf_lower(b[j - 1]));
            row[j] = lesser(substitution, lesser(above[j], row[j - 1]) + 1);
            if (i > 1 && j > 1 && pcf_lower(a[i - 1]) == pcf_lower(b[j - 2]) &&
                pcf_lower(a[i - 2]) == pcf_lower(b[j - 1]))
                row[j] = lesser(row[j], two_above[j - 2] + 1);
        }
    }
    return rows[a_size % 3][b_size];
}

void pcf_nearest_offer(pcf_nearest *nearest, const char *candidate)
{
    size_t wanted_size = strlen(nearest->wanted);
    size_t size = strlen(candidate);
    if (wanted_size > LONGEST_COMPARED || size > LONGEST_COMPARED)
        return;
    size_t distance = edit_distance(nearest->wanted, wanted_size, candidate, size);
    size_t shorter = lesser(wanted_size, size);
    bool is_typo = distance <= (wanted_size + 2) / 3 && distance < shorter + (distance == 0);
    bool is_part = shorter >= 4 && distance <= shorter &&
                   (strcasestr(candidate, nearest->wanted) || strcasestr(nearest->wanted, candidate));
    if ((is_typo || is_part) && (!nearest->best || distance < nearest->distance)) {
        nearest->best = candidate;
        nearest->distance = distance;
    }
}
