/* An exponent is written out by moving the point, so the digits are those that the source shows and not the double's.
 */
#include "source/values/spelling.h"

#include <stdio.h>

#include "base/number.h"
#include "base/text.h"

enum { LARGEST_EXPONENT = 308 };

bool pcf_spelling_unwrap(pcf_value *text)
{
    size_t inside = text->size - strlen("=\"\"");
    if (text->size < strlen("=\"\"") || text->bytes[0] != '=' || text->bytes[1] != '"' ||
        memchr(text->bytes + 2, '"', inside + 1) != text->bytes + text->size - 1)
        return false;
    text->bytes += 2;
    text->size = inside;
    return true;
}

/* Append a whole number that has the form -1.25e+17; false, with nothing appended, for any other text. */
static bool expand(pcf_buf *out, const char *text, size_t size)
{
    const char *mark = memmem(text, size, "e+", 2);
    const char *first = text + (size > 0 && *text == '-');
    int64_t exponent = 0;
    if (!mark || !pcf_is_digit(*first) || !pcf_parse_int(&exponent, mark + 2, (size_t)(text + size - mark - 2)))
        return false;
    const char *fraction = first[1] == '.' ? first + 2 : first + 1;
    int64_t places = mark - fraction;
    if ((fraction == first + 1 && places > 0) || places > exponent || exponent > LARGEST_EXPONENT)
        return false;
    for (const char *c = fraction; c < mark; c++)
        if (!pcf_is_digit(*c))
            return false;
    pcf_buf_add(out, text, (size_t)(first + 1 - text));
    pcf_buf_add(out, fraction, (size_t)places);
    for (; places < exponent; places++)
        pcf_buf_putc(out, '0');
    return true;
}

void pcf_spelling_print(pcf_buf *out, const pcf_value *value)
{
    char text[PCF_NUMBER_SIZE];
    if (value->type != PCF_REAL || !expand(out, text, pcf_format_real(text, value->real)))
        pcf_value_print(out, value);
}

bool pcf_spelling_is_rounded(double real)
{
    char text[PCF_NUMBER_SIZE];
    double shown = 0;
    return fabs(real) > 0x1p53 && snprintf(text, sizeof text, "%.14e", real) > 0 &&
           pcf_parse_real(&shown, text, strlen(text)) && shown == real;
}

/* Append the number that was written, if `part` has the digits of the double that held it. */
static bool unround(pcf_buf *out, const pcf_value *part)
{
    int64_t integer = 0;
    if (!pcf_parse_int(&integer, part->bytes, part->size) || part->bytes[0] == '0' || part->bytes[0] == '+')
        return false;
    pcf_value real = pcf_real((double)integer);
    if (fabs(real.real) >= 0x1p63 || (int64_t)real.real != integer || !pcf_spelling_is_rounded(real.real))
        return false;
    pcf_spelling_print(out, &real);
    return true;
}

/* Append text in which SQL may have joined numbers of the form 1.25e+17 to other things. */
static void expand_within(pcf_buf *out, const char *text, const char *end)
{
    for (const char *mark; (mark = memmem(text, (size_t)(end - text), "e+", 2)) && end - mark >= 4;) {
        const char *fraction = mark;
        while (fraction > text && pcf_is_digit(fraction[-1]))
            fraction--;
        const char *first = fraction - text >= 2 && fraction[-1] == '.' ? fraction - 2 : mark;
        const char *next = mark + strlen("e+17");
        pcf_buf_add(out, text, (size_t)(first - text));
        if (!expand(out, first, (size_t)(next - first)))
            pcf_buf_add(out, first, (size_t)(next - first));
        text = next;
    }
    pcf_buf_add(out, text, (size_t)(end - text));
}

/* A part of a compound key ends at a bar, before which there are backslashes if it lies within another key. */
void pcf_key_respell(pcf_buf *out, const pcf_value *key)
{
    const char *end = key->bytes + key->size;
    for (const char *at = key->bytes; at < end;) {
        const char *bar = memchr(at, '|', (size_t)(end - at));
        const char *next = bar ? bar + 1 : end;
        pcf_value part = pcf_bytes(PCF_TEXT, at, (size_t)((bar ? bar : end) - at));
        while (bar && part.size > 0 && at[part.size - 1] == '\\')
            part.size--;
        const char *rest = at + part.size;
        if (pcf_spelling_unwrap(&part))
            pcf_text_trim(&part.bytes, &part.size);
        if (!expand(out, part.bytes, part.size) && !unround(out, &part))
            expand_within(out, part.bytes, part.bytes + part.size);
        pcf_buf_add(out, rest, (size_t)(next - rest));
        at = next;
    }
}
