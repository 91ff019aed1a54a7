/* An exponent is written out by moving the point, so the digits are those that the source shows and not the double's.
 */
#include "source/values/spelling.h"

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
        if (!expand(out, part.bytes, part.size))
            pcf_buf_add(out, part.bytes, part.size);
        pcf_buf_add(out, rest, (size_t)(next - rest));
        at = next;
    }
}
