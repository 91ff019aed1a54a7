/* Numbers as people write them. */
#include "base/read/numeral.h"

#include <stdio.h>
#include <string.h>

#include "base/macros.h"
#include "base/number.h"
#include "base/text.h"

enum { MAX_EXPONENT = 100000, EXACT_DIGITS = 15 };

typedef struct reader {
    const char *at, *end;
    pcf_numeral *numeral;
} reader;

static bool take(reader *in, const char *text)
{
    if (in->at == in->end || *in->at != text[0])
        return false;
    size_t size = strlen(text);
    if ((size_t)(in->end - in->at) < size || memcmp(in->at, text, size) != 0)
        return false;
    in->at += size;
    return true;
}

/* Returns how many there were. */
static int take_digits(reader *in)
{
    pcf_numeral *numeral = in->numeral;
    const char *start = in->at;
    for (; in->at < in->end && pcf_is_digit(*in->at); in->at++)
        if (numeral->count > 0 || *in->at != '0')
            numeral->digits[numeral->count++] = *in->at;
    return (int)(in->at - start);
}

/* The mark that is not the decimal one, a space of some width, or a Swiss apostrophe. */
static const char *take_separator(reader *in, char mark)
{
    static const char *const separators[] = {",", ".", " ", "\u00A0", "\u202F", "\u2009", "'", "\u2019"};
    for (size_t i = 0; in->at < in->end && i < PCF_COUNT(separators); i++)
        if (separators[i][0] != mark && take(in, separators[i]))
            return separators[i];
    return NULL;
}

/* Groups are of three digits or, as in India, of two before the last three. */
static bool take_groups(reader *in, int leading, char mark)
{
    const char *separator = take_separator(in, mark);
    if (!separator)
        return true;
    int inner = 0;
    int group = take_digits(in);
    while (take(in, separator)) {
        if (inner && group != inner)
            return false;
        inner = group;
        group = take_digits(in);
    }
    bool indian = inner == 2 && leading <= 2 && separator[0] == ',';
    return group == 3 && (inner == 0 || inner == 3 || indian);
}

static bool take_exponent(int *out, reader *in)
{
    bool negative = !take(in, "+") && take(in, "-");
    const char *start = in->at;
    for (; in->at < in->end && pcf_is_digit(*in->at); in->at++)
        if (*out < MAX_EXPONENT)
            *out = *out * 10 + (*in->at - '0');
    *out = negative ? -*out : *out;
    return in->at > start;
}

bool pcf_numeral_read(pcf_numeral *out, const char *text, size_t size, char mark)
{
    if (size >= PCF_NUMERAL_SIZE)
        return false;
    reader in = {.at = text, .end = text + size, .numeral = out};
    out->count = 0;
    out->negative = !take(&in, "+") && (take(&in, "-") || take(&in, "\u2212"));
    int whole = take_digits(&in);
    bool may_group = whole > 0 && whole <= 3 && out->count == (size_t)whole;
    if (may_group && !take_groups(&in, whole, mark))
        return false;
    bool marked = take(&in, mark == ',' ? "," : ".");
    int decimals = marked ? take_digits(&in) : 0;
    bool scaled = take(&in, "e") || take(&in, "E");
    int exponent = 0;
    if (whole + decimals == 0 || (scaled && !take_exponent(&exponent, &in)) || in.at != in.end)
        return false;
    /* No one groups the digits before an exponent, so `1.234e5` has but one reading. */
    if (scaled && memchr(text, mark == ',' ? '.' : ',', size))
        return false;
    out->integral = !marked && !scaled;
    out->decimals = decimals - exponent;
    out->exponent = -out->decimals;
    for (; out->count > 0 && out->digits[out->count - 1] == '0'; out->count--)
        out->exponent++;
    return true;
}

pcf_numeral_kind pcf_numeral_classify(const char *text, size_t size)
{
    if (size == 0 || pcf_is_letter(text[0]))
        return PCF_NUMERAL_NONE;
    pcf_numeral numeral;
    bool point = pcf_numeral_read(&numeral, text, size, '.');
    if (!memchr(text, '.', size) && !memchr(text, ',', size))
        return point ? PCF_NUMERAL_PLAIN : PCF_NUMERAL_NONE;
    if (pcf_numeral_read(&numeral, text, size, ','))
        return point ? PCF_NUMERAL_EITHER : PCF_NUMERAL_COMMA;
    return point ? PCF_NUMERAL_POINT : PCF_NUMERAL_NONE;
}

const char *pcf_numeral_to_int(int64_t *out, const pcf_numeral *numeral)
{
    *out = 0;
    if (numeral->count == 0)
        return NULL;
    if (numeral->exponent < 0)
        return "is not a whole number";
    char text[PCF_NUMBER_SIZE];
    size_t size = 1 + numeral->count + (size_t)numeral->exponent;
    if (size <= sizeof text) {
        memset(text, '0', size);
        text[0] = numeral->negative ? '-' : '+';
        memcpy(text + 1, numeral->digits, numeral->count);
        if (pcf_parse_int(out, text, size))
            return NULL;
    }
    return "does not fit in a 64-bit integer";
}

/* Whether the real, printed to as many digits as were written, gives them back. */
static bool keeps_digits(double real, const pcf_numeral *numeral)
{
    char printed[PCF_NUMERAL_SIZE + PCF_NUMBER_SIZE];
    if (snprintf(printed, sizeof printed, "%.*e", (int)numeral->count - 1, real) < 0)
        return false;
    size_t matched = 0;
    for (const char *at = printed; *at && *at != 'e'; at++)
        if (pcf_is_digit(*at) && *at != numeral->digits[matched++])
            return false;
    return true;
}

const char *pcf_numeral_to_real(double *out, const pcf_numeral *numeral)
{
    *out = 0;
    if (numeral->count == 0)
        return NULL;
    char text[PCF_NUMERAL_SIZE + PCF_NUMBER_SIZE + 2];
    text[0] = numeral->negative ? '-' : '+';
    memcpy(text + 1, numeral->digits, numeral->count);
    size_t size = 1 + numeral->count;
    text[size++] = 'e';
    size += pcf_format_int(text + size, numeral->exponent);
    if (!pcf_parse_real(out, text, size) || *out == 0)
        return "is too large or too small for a double";
    /* A fraction is expected to round. A whole number with so many digits is an identifier. */
    if (numeral->integral && numeral->count > EXACT_DIGITS && !keeps_digits(*out, numeral))
        return "has more digits than a double can store";
    return NULL;
}
