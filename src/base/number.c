/* Reading and writing numbers. The C library does the hard cases, always in the "C" locale. */
#include "base/number.h"

#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

enum { EXACT_DIGITS = 15, ROUND_TRIP_DIGITS = 17, LONGEST_REAL = 1100 };

static size_t sign_length(const char *text, size_t size)
{
    return size > 0 && (text[0] == '-' || text[0] == '+');
}

bool pcf_parse_int(int64_t *out, const char *text, size_t size)
{
    size_t at = sign_length(text, size);
    if (at == size)
        return false;
    int sign = text[0] == '-' ? -1 : 1;
    int64_t value = 0;
    for (; at < size; at++)
        if (!pcf_is_digit(text[at]) || __builtin_mul_overflow(value, 10, &value) ||
            __builtin_add_overflow(value, sign * (text[at] - '0'), &value))
            return false;
    *out = value;
    return true;
}

bool pcf_parse_id(int64_t *out, const char *text, size_t size)
{
    if (size < 3 || text[0] != '0' || pcf_lower(text[1]) != 'x')
        return size > 0 && pcf_is_digit(text[0]) && pcf_parse_int(out, text, size);
    uint64_t value = 0;
    for (size_t at = 2; at < size; at++) {
        char c = pcf_lower(text[at]);
        if (value >> 60 || !(pcf_is_digit(c) || (c >= 'a' && c <= 'f')))
            return false;
        value = value << 4 | (uint64_t)(pcf_is_digit(c) ? c - '0' : c - 'a' + 10);
    }
    *out = (int64_t)value;
    return true;
}

static bool parse_with_libc(double *out, const char *text, size_t size)
{
    char copy[LONGEST_REAL];
    if (size >= sizeof copy)
        return false;
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return false;
    memcpy(copy, text, size);
    copy[size] = '\0';
    char *end = NULL;
    *out = strtod_l(copy, &end, plain);
    freelocale(plain);
    return end == copy + size && isfinite(*out);
}

bool pcf_parse_real(double *out, const char *text, size_t size)
{
    static const double powers[EXACT_DIGITS + 1] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                    1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    size_t at = sign_length(text, size);
    size_t digits = 0;
    size_t decimals = 0;
    uint64_t mantissa = 0;
    bool after_point = false;
    for (; at < size && (pcf_is_digit(text[at]) || (text[at] == '.' && !after_point)); at++) {
        if (text[at] == '.') {
            after_point = true;
            continue;
        }
        if (++digits <= EXACT_DIGITS)
            mantissa = mantissa * 10 + (uint64_t)(text[at] - '0');
        decimals += after_point;
    }
    if (digits == 0 || (at < size && pcf_lower(text[at]) != 'e'))
        return false;
    if (at < size || digits > EXACT_DIGITS)
        return parse_with_libc(out, text, size);
    /* Both operands are exact, so the quotient is correctly rounded. */
    double value = (double)mantissa / powers[decimals];
    *out = text[0] == '-' ? -value : value;
    return true;
}

size_t pcf_format_int(char out[PCF_NUMBER_SIZE], int64_t value)
{
    char reversed[PCF_NUMBER_SIZE];
    size_t count = 0;
    size_t size = 0;
    uint64_t rest = value < 0 ? 0 - (uint64_t)value : (uint64_t)value;
    do {
        reversed[count++] = (char)('0' + rest % 10);
        rest /= 10;
    } while (rest);
    if (value < 0)
        out[size++] = '-';
    while (count)
        out[size++] = reversed[--count];
    out[size] = '\0';
    return size;
}

/* Replace the decimal mark of the host program's locale, which may be several bytes, by a point. */
static size_t use_point(char *text)
{
    char *mark = text + strspn(text, "+-0123456789");
    size_t length = strcspn(mark, "0123456789e");
    if (length > 0) {
        *mark = '.';
        memmove(mark + 1, mark + length, strlen(mark + length) + 1);
    }
    return strlen(text);
}

size_t pcf_format_real(char out[PCF_NUMBER_SIZE], double value)
{
    if (!isfinite(value))
        return (size_t)snprintf(out, PCF_NUMBER_SIZE, "%s", isnan(value) ? "NaN" : value < 0 ? "-Inf" : "Inf");
    if (fabs(value) <= 0x1p53 && value == trunc(value))
        return pcf_format_int(out, (int64_t)value);
    for (int digits = EXACT_DIGITS;; digits++) {
        (void)snprintf(out, PCF_NUMBER_SIZE, "%.*g", digits, value);
        size_t size = use_point(out);
        double back = 0;
        if (digits == ROUND_TRIP_DIGITS || (pcf_parse_real(&back, out, size) && back == value))
            return size;
    }
}
