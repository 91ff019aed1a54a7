/* Reals, dates and ids are printed by hand for speed. The C library says what the text must be. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/date.h"
#include "base/macros.h"
#include "base/number.h"
#include "base/read/ascii.h"
#include "support/support.h"

static int rounds(void)
{
    return is_soak() ? 2000000 : 4000;
}

static uint64_t random_bits(void)
{
    static uint64_t state = 88172645463325252;
    state ^= state << 13;
    state ^= state >> 7;
    return state ^= state << 17;
}

/* Check's own assertions are slow when they pass. */
static void expect_text(const char *text, size_t size, const char *expected)
{
    if (strcmp(text, expected) != 0 || size != strlen(expected))
        ck_abort_msg("'%s' of length %zu should be '%s'", text, size, expected);
}

static void expect_real(double value)
{
    char expected[96];
    char text[PCF_NUMBER_SIZE];
    (void)snprintf(expected, sizeof expected, "%.0f", value + 0.0);
    if (fabs(value) > 0x1p53 || value != trunc(value))
        for (int digits = 15; digits == 15 || strtod(expected, NULL) != value; digits++)
            (void)snprintf(expected, sizeof expected, "%.*g", digits, value);
    expect_text(text, pcf_format_real(text, value), expected);
}

static void expect_reals_around(double value)
{
    expect_real(nextafter(value, 0));
    expect_real(value);
    expect_real(-nextafter(value, INFINITY));
}

START_TEST(a_real_has_the_first_of_15_16_and_17_digits_that_read_back)
{
    for (int power = -70; power <= 70; power++) {
        expect_reals_around(ldexp(1, power));
        expect_reals_around(pow(10, power));
    }
    for (int round = 0; round < rounds(); round++) {
        uint64_t digits = random_bits() >> (11 + random_bits() % 53);
        expect_reals_around((double)digits / pow(10, (double)(random_bits() % 21)));
        /* These end in a 5, so some are ties. */
        expect_real(ldexp((double)digits, -(int)(random_bits() % 24)));
        expect_real(ldexp((double)(random_bits() >> 11), -(int)(random_bits() % 72)));
    }
}
END_TEST

static void expect_date(time_t seconds, int ms)
{
    char expected[96];
    char text[PCF_DATE_SIZE];
    struct tm civil = {0};
    gmtime_r(&seconds, &civil);
    (void)snprintf(expected, sizeof expected, "%04d-%02d-%02dT%02d:%02d:%02d.%03d", civil.tm_year + 1900,
                   civil.tm_mon + 1, civil.tm_mday, civil.tm_hour, civil.tm_min, civil.tm_sec, ms);
    expect_text(text, pcf_date_format(text, (int64_t)seconds * 1000 + ms), expected);
}

START_TEST(a_date_is_that_of_the_calendar)
{
    static const int years[] = {1, 4, 100, 400, 1900, 1970, 2000, 2023, 2024, 9999};
    for (size_t i = 0; i < PCF_COUNT(years); i++) {
        int64_t start = 0;
        ck_assert(pcf_date_from_civil(&start, years[i], 1, 1));
        for (int64_t day = 0; day <= 366; day++) {
            expect_date(start / 1000 + day * 86400 - 1, 999);
            expect_date(start / 1000 + day * 86400, 0);
        }
    }
    for (int round = 0; round < rounds(); round++)
        expect_date((time_t)(random_bits() % 340000000000) - 70000000000, (int)(random_bits() % 1000));
}
END_TEST

START_TEST(an_id_is_hexadecimal)
{
    for (int round = 0; round < rounds(); round++) {
        uint64_t id = random_bits() >> round % 64;
        char expected[PCF_NUMBER_SIZE];
        char text[PCF_NUMBER_SIZE];
        (void)snprintf(expected, sizeof expected, "0x%" PRIx64, id);
        expect_text(text, pcf_format_id(text, (int64_t)id), expected);
    }
}
END_TEST

START_TEST(plain_text_ends_at_the_first_byte_that_needs_care)
{
    for (int byte = 0; byte <= 0xff; byte++) {
        const bool is_printable = byte >= 0x20 && byte < 0x7f, is_plain = is_printable && !strchr("\"\\", byte);
        for (size_t at = 0; at < 19; at++) {
            char text[] = " !#[]~ ~~  az09!~ #";
            text[at] = (char)byte;
            if (pcf_ascii_prefix(text, 19, false) != (is_printable ? 19 : at) ||
                pcf_ascii_prefix(text, 19, true) != (is_plain ? 19 : at))
                ck_abort_msg("byte %d at %zu", byte, at);
        }
    }
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("printing");
    TCase *tcase = test_case(suite, "printing");
    tcase_add_test(tcase, a_real_has_the_first_of_15_16_and_17_digits_that_read_back);
    tcase_add_test(tcase, a_date_is_that_of_the_calendar);
    tcase_add_test(tcase, an_id_is_hexadecimal);
    tcase_add_test(tcase, plain_text_ends_at_the_first_byte_that_needs_care);
    return suite;
}
