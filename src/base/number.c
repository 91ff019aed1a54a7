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

size_t pcf_format_id(char out[PCF_NUMBER_SIZE], int64_t id)
{
    uint64_t rest = (uint64_t)id;
    size_t size = strlen("0x") + (size_t)(64 - __builtin_clzll(rest | 1) + 3) / 4;
    out[0] = '0';
    out[1] = 'x';
    for (size_t at = size; at > 2; rest >>= 4)
        out[--at] = "0123456789abcdef"[rest & 15];
    out[size] = '\0';
    return size;
}

/* Write `digits` divided by 10 to the power of `decimals`, which is not a whole number. */
static size_t format_decimal(char out[PCF_NUMBER_SIZE], bool is_negative, uint64_t digits, int decimals)
{
    for (; digits % 10000 == 0; digits /= 10000)
        decimals -= 4;
    for (; digits % 10 == 0; digits /= 10)
        decimals--;
    char text[PCF_NUMBER_SIZE];
    char *at = text + sizeof text;
    for (; digits || decimals >= 0; digits /= 10) {
        *--at = (char)('0' + digits % 10);
        if (--decimals == 0)
            *--at = '.';
    }
    if (is_negative)
        *--at = '-';
    size_t size = (size_t)(text + sizeof text - at);
    memcpy(out, at, size);
    out[size] = '\0';
    return size;
}

/* What format_with_libc() writes for a fraction that needs no exponent, in exact whole numbers; otherwise 0.
 * Text this short is never halfway between two such reals, and it holds any power of two among them exactly. */
static size_t format_fraction(char out[PCF_NUMBER_SIZE], double value)
{
#ifdef __SIZEOF_INT128__
    if (fabs(value) < 1e-4 || fabs(value) >= 1e15)
        return 0;
    int exponent = 0;
    /* The value times 10 to the power of `decimals` is `scaled / one`, and the next real is `gap / one` away. */
    __uint128_t scaled = (uint64_t)(frexp(fabs(value), &exponent) * 0x1p53);
    __uint128_t gap = 1;
    const int shift = 53 - exponent;
    const __uint128_t one = (__uint128_t)1 << shift;
    const __uint128_t least = one * 100000000000000; /* The first number with EXACT_DIGITS digits. */
    int decimals = 0;
    for (; scaled * 100000 < least; decimals += 5) {
        scaled *= 100000;
        gap *= 100000;
    }
    for (int count = EXACT_DIGITS;; decimals++, scaled *= 10, gap *= 10) {
        if (scaled < least)
            continue;
        uint64_t digits = (uint64_t)(scaled >> shift);
        __uint128_t rest = scaled & (one - 1);
        bool rounds_up = rest + (digits & 1) > one / 2;
        if (2 * (rounds_up ? one - rest : rest) < gap || count++ == ROUND_TRIP_DIGITS)
            return format_decimal(out, value < 0, digits + rounds_up, decimals);
    }
#else
    return 0;
#endif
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

static size_t format_with_libc(char out[PCF_NUMBER_SIZE], double value)
{
    for (int digits = EXACT_DIGITS;; digits++) {
        (void)snprintf(out, PCF_NUMBER_SIZE, "%.*g", digits, value);
        size_t size = use_point(out);
        double back = 0;
        if (digits == ROUND_TRIP_DIGITS || (pcf_parse_real(&back, out, size) && back == value))
            return size;
    }
}

size_t pcf_format_real(char out[PCF_NUMBER_SIZE], double value)
{
    if (!isfinite(value))
        return (size_t)snprintf(out, PCF_NUMBER_SIZE, "%s", isnan(value) ? "NaN" : value < 0 ? "-Inf" : "Inf");
    if (fabs(value) <= 0x1p53 && value == trunc(value))
        return pcf_format_int(out, (int64_t)value);
    size_t size = format_fraction(out, value);
    return size ? size : format_with_libc(out, value);
}

static int by_value(const void *left, const void *right)
{
    double a = *(const double *)left;
    double b = *(const double *)right;
    return (a > b) - (a < b);
}

void pcf_sort_reals(double *values, size_t count)
{
    qsort(values, count, sizeof *values, by_value);
}
