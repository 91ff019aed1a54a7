/* Text, numbers, dates, bytes as text, and positions. */
#include <limits.h>
#include <string.h>

#include "base/buf.h"
#include "base/bytes.h"
#include "base/date.h"
#include "base/number.h"
#include "base/read/json.h"
#include "base/read/position.h"
#include "base/text.h"
#include "support/support.h"

static const struct {
    const char *text, *trimmed;
} trims[] = {
    {" \t a b\r\n", "a b"}, {"\u00a0\u3000é\u2009", "é"}, {"\u200ba", "\u200ba"}, {"  ", ""}, {"\xa0", "\xa0"}};

START_TEST(trimming_knows_unicode_spaces)
{
    const char *text = trims[_i].text;
    size_t size = strlen(text);
    pcf_text_trim(&text, &size);
    ck_assert_str_eq(test_format("%.*s", (int)size, text), trims[_i].trimmed);
}
END_TEST

static const char *const not_utf8[] = {"\xc0\x80", "\xed\xa0\x80", "\xf4\x90\x80\x80", "\xe2\x82", "\x80", "\xff"};

START_TEST(invalid_utf8_is_noticed)
{
    const char *text = test_format("é%s", not_utf8[_i]);
    ck_assert_uint_eq(pcf_utf8_valid_prefix(text, strlen(text)), 2);
}
END_TEST

static const struct {
    const char *typed, *meant;
} typos[] = {{"modle", "model"}, {"PARENT", "parent"}, {"parentAtr", "parentAttr"}, {"colour", NULL}, {"x", NULL}};

START_TEST(the_near_name_is_found)
{
    static const char *const names[] = {"kind", "model", "parent", "parentAttr", "y"};
    pcf_nearest nearest = {.wanted = typos[_i].typed};
    for (size_t i = 0; i < PCF_COUNT(names); i++)
        pcf_nearest_offer(&nearest, names[i]);
    ck_assert_pstr_eq(nearest.best, typos[_i].meant);
}
END_TEST

START_TEST(quoted_text_stays_text)
{
    static const char hostile[] = "a'\"\x1b\n\xc2\x9b\xff";
    pcf_buf out = {0};
    pcf_buf_sql_name(&out, "a\"b");
    pcf_buf_sql_text(&out, "a'b");
    pcf_buf_json_text(&out, hostile, sizeof hostile - 1);
    pcf_buf_printable(&out, hostile, sizeof hostile - 1);
    ck_assert_str_eq(pcf_buf_text(&out), "\"a\"\"b\"'a''b'\"a'\\\"\\u001b\\n\\u009b\\ufffd\"a'\"\\x1b\\n\\x9b\\xff");
    pcf_buf_free(&out);
}
END_TEST

static const struct {
    const char *text, *integer, *real;
} numbers[] = {
    {"-9223372036854775808", "-9223372036854775808", "-9.223372036854776e+18"},
    {"9223372036854775808", NULL, "9.223372036854776e+18"},
    {"+007", "7", "7"},
    {"0.1", NULL, "0.1"},
    {".30000000000000004", NULL, "0.30000000000000004"},
    {"1E3", NULL, "1000"},
    {"1e999", NULL, NULL},
    {"1e", NULL, NULL},
    {"0x10", NULL, NULL},
    {"inf", NULL, NULL},
    {"1.2.3", NULL, NULL},
    {"-", NULL, NULL},
};

START_TEST(numbers_are_read_whole_and_written_shortest)
{
    const char *text = numbers[_i].text;
    char written[PCF_NUMBER_SIZE];
    int64_t integer = 0;
    double real = 0;
    ck_assert_pstr_eq(pcf_parse_int(&integer, text, strlen(text)) && pcf_format_int(written, integer) ? written : NULL,
                      numbers[_i].integer);
    ck_assert_pstr_eq(pcf_parse_real(&real, text, strlen(text)) && pcf_format_real(written, real) ? written : NULL,
                      numbers[_i].real);
}
END_TEST

static const struct {
    const char *text, *instant;
} dates[] = {
    {"2020-02-29", "2020-02-29T00:00:00.000"},
    {"1969-12-31 23:59:59,9994", "1969-12-31T23:59:59.999"},
    {"2020-01-01T00:30+01:00", "2019-12-31T23:30:00.000"},
    {"0001-01-01T24:00:00Z", "0001-01-02T00:00:00.000"},
    {"1900-02-29", NULL},
    {"2020-01-01T25:00", NULL},
    {"2020-01-01T", NULL},
    {"2020-01-01T10:00 CET", NULL},
};

START_TEST(dates_are_iso_8601_and_survive_julian_days)
{
    char written[PCF_DATE_SIZE];
    int64_t ms = 0;
    bool is_date = pcf_date_parse(&ms, dates[_i].text, strlen(dates[_i].text));
    pcf_date_format(written, pcf_date_from_julian(pcf_date_to_julian(ms)));
    ck_assert_pstr_eq(is_date ? written : NULL, dates[_i].instant);
}
END_TEST

static const struct {
    const char *bytes, *hex, *base64;
} encodings[] = {{"", "", ""}, {"f", "66", "Zg=="}, {"fo", "666f", "Zm8="}, {"\xfb\xff\xfe", "fbfffe", "+//+"}};

START_TEST(bytes_survive_hex_and_base64)
{
    const char *bytes = encodings[_i].bytes;
    pcf_buf text = {0};
    unsigned char parsed[8];
    size_t size = 0;
    pcf_hex_print(&text, bytes, strlen(bytes));
    ck_assert_str_eq(pcf_buf_text(&text), encodings[_i].hex);
    ck_assert(pcf_hex_parse(parsed, &size, text.data, text.size, ""));
    ck_assert_str_eq(test_format("%.*s", (int)size, parsed), bytes);
    pcf_buf_clear(&text);
    pcf_base64_print(&text, bytes, strlen(bytes));
    ck_assert_str_eq(pcf_buf_text(&text), encodings[_i].base64);
    ck_assert(pcf_base64_parse(parsed, &size, text.data, text.size));
    ck_assert_str_eq(test_format("%.*s", (int)size, parsed), bytes);
    pcf_buf_free(&text);
}
END_TEST

START_TEST(stray_characters_and_half_bytes_are_refused)
{
    unsigned char parsed[PCF_GUID_SIZE];
    size_t size = 0;
    ck_assert(pcf_hex_parse(parsed, &size, "A-b", 3, "-"));
    ck_assert(!pcf_hex_parse(parsed, &size, "A-b", 3, ""));
    ck_assert(!pcf_hex_parse(parsed, &size, "abc", 3, ""));
    ck_assert(!pcf_base64_parse(parsed, &size, "Z", 1));
    ck_assert(!pcf_base64_parse(parsed, &size, "Z g", 3));
    ck_assert(!pcf_guid_parse(parsed, "001122334-455-6677-8899-aabbccddeeff", 36));
}
END_TEST

START_TEST(a_guid_is_read_in_either_case_and_written_in_lower_case)
{
    unsigned char guid[PCF_GUID_SIZE];
    pcf_buf text = {0};
    ck_assert(pcf_guid_parse(guid, "00112233-4455-6677-8899-AABBCCDDEEFF", 36));
    pcf_guid_print(&text, guid);
    ck_assert_str_eq(pcf_buf_text(&text), "00112233-4455-6677-8899-aabbccddeeff");
    pcf_buf_free(&text);
}
END_TEST

START_TEST(a_position_is_the_same_wherever_the_text_is_cut)
{
    static const char text[] = "a\nb\rc\r\néx";
    const size_t x = sizeof text - 2;
    for (size_t cut = 0; cut <= x; cut++) {
        pcf_position position = PCF_POSITION_START;
        pcf_position_advance(&position, text, cut);
        pcf_position_advance(&position, text + cut, x - cut);
        pcf_place place = pcf_position_place(&position, "f", text);
        ck_assert_str_eq(test_format("%d:%d %s", place.line, place.column, place.excerpt), "4:2 éx");
    }
}
END_TEST

/* Strings are scanned eight bytes at a time. */
START_TEST(json_strings_end_at_any_byte_that_is_not_plain)
{
    char text[] = "\"~~~~~~~~~~~~~~~~~~~~\"";
    for (size_t at = 1; at < sizeof text - 2; at++) {
        for (int byte = 0; byte <= UCHAR_MAX; byte++) {
            text[at] = (char)byte;
            bool is_plain = byte >= ' ' && byte < 0x80 && byte != '"' && byte != '\\';
            if (pcf_json_is_valid(text, sizeof text - 1) != is_plain)
                ck_abort_msg("byte %d at %zu", byte, at);
        }
        text[at] = '~';
    }
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("text");
    TCase *tcase = test_case(suite, "text");
    tcase_add_loop_test(tcase, trimming_knows_unicode_spaces, 0, PCF_COUNT(trims));
    tcase_add_loop_test(tcase, invalid_utf8_is_noticed, 0, PCF_COUNT(not_utf8));
    tcase_add_loop_test(tcase, the_near_name_is_found, 0, PCF_COUNT(typos));
    tcase_add_test(tcase, quoted_text_stays_text);
    tcase_add_loop_test(tcase, numbers_are_read_whole_and_written_shortest, 0, PCF_COUNT(numbers));
    tcase_add_loop_test(tcase, dates_are_iso_8601_and_survive_julian_days, 0, PCF_COUNT(dates));
    tcase_add_loop_test(tcase, bytes_survive_hex_and_base64, 0, PCF_COUNT(encodings));
    tcase_add_test(tcase, stray_characters_and_half_bytes_are_refused);
    tcase_add_test(tcase, a_guid_is_read_in_either_case_and_written_in_lower_case);
    tcase_add_test(tcase, a_position_is_the_same_wherever_the_text_is_cut);
    tcase_add_test(tcase, json_strings_end_at_any_byte_that_is_not_plain);
    return suite;
}
