/* Files as they are saved, and files that are broken or built to exhaust a reader. */
#include "ec/ecxml.h"

#include <iconv.h>

#include "base/buf.h"
#include "ec/rules/rules.h"

#define LABEL "Caf\xC3\xA9 \xE2\x82\xAC"

static const struct {
    const char *encoding, *mark, *declared, *line_end, *warning;
} savings[] = {
    {"UTF-8", "\xEF\xBB\xBF", "UTF-8", "\r\n"},
    {"UTF-8", "", "utf-16", "\r"},
    {"UTF-16LE", "\xEF\xBB\xBF", "UTF-8", "\r\n"},
    {"UTF-16BE", "\xEF\xBB\xBF", "UTF-16", "\n"},
    {"UTF-16LE", "", "UTF-16", "\n"},
    {"UTF-32BE", "\xEF\xBB\xBF", "UTF-8", "\n"},
    {"ISO-8859-15", "", "ISO-8859-15", "\n"},
    {"Windows-1252", "", "UTF-8", "\n", "warning[schema-encoding]"},
};

static void save_as(const char *path, const char *encoding, const char *text)
{
    char bytes[4096];
    char *from = (char *)text;
    char *to = bytes;
    size_t left = strlen(text);
    size_t room = sizeof bytes;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    ck_assert_uint_eq(iconv(converter, &from, &left, &to, &room), 0);
    iconv_close(converter);
    write_bytes(path, bytes, sizeof bytes - room);
}

START_TEST(a_referenced_file_is_found_and_read_however_it_was_saved)
{
    const char *end = savings[_i].line_end;
    const char *text = ecxml_schema("Base", "1.0.0", "3.2", "<ECEntityClass typeName='A' displayLabel='" LABEL "'/>");
    save_as("Base.ecschema.xml", savings[_i].encoding,
            test_format("%s<?xml version='1.0' encoding='%s'?>%s<!-- a comment -->%s%s", savings[_i].mark,
                        savings[_i].declared, end, end, text));
    write_file("Top.xml", ecxml_schema("Top", "1.0.0", "3.2", ECXML_REFERENCE("Base", "1.0.0", "b")));

    pcf_ec_schema *top = NULL;
    assert_ok(pcf_ec_load_file(&top, ecxml_set(), "Top.xml", NULL, diags));
    const pcf_ec_item *item = &ecxml_class(top->references.at[0], "A")->item;
    ck_assert_str_eq(item->label, LABEL);
    ck_assert_int_eq(item->place.line, 4);
    ck_assert_int_eq(strncmp(item->place.excerpt, "<ECEntityClass", strlen("<ECEntityClass")), 0);
    if (savings[_i].warning)
        assert_contains(diag_text(), savings[_i].warning);
    else
        ck_assert_str_eq(diag_text(), "");
}
END_TEST

START_TEST(elements_may_have_a_prefix)
{
    const pcf_ec_schema *schema = ecxml_load_text(
        "<!DOCTYPE ECSchema><ec:ECSchema schemaName='T' alias='t' version='1.0.0' "
        "xmlns:ec='http://www.bentley.com/schemas/Bentley.ECXML.3.2'><ec:ECEntityClass typeName='A'/></ec:ECSchema>");
    ck_assert_str_eq(diag_text(), "");
    ecxml_class(schema, "A");
}
END_TEST

static const struct {
    const char *text, *error, *hint;
} broken[] = {
    {"", ":1:1: error[xml-malformed]", "<ECSchema>"},
    {"{\"name\": 1}", ":1:1: error[xml-malformed]", "<ECSchema>"},
    {"<a>\n<b>\n</a>", ":3:3: error[xml-malformed]", "close the <b> that starts on line 2"},
    {"<a>\n<b>", ":2:4: error[xml-malformed]", "ends too soon"},
    {"<a>\n<b c='R & D'/></a>", ":2:10: error[xml-malformed]", "&amp;"},
    {"<a>&nbsp;</a>", ":1:4: error[xml-malformed]", "undefined entity"},
    {"\xEF\xBB\xBF<a>\xFF</a>", ":1:4: error[xml-malformed]", "invalid token"},
    {"<a>\n\x81</a>", ":2: error[schema-encoding]", "UTF-8"},
    {"<!DOCTYPE a [\n<!ENTITY x 'xx'><!ENTITY y '&x;&x;&x;'>]><a>&y;</a>", ":1:13: error[xml-doctype]", "remove"},
    {"<!DOCTYPE a SYSTEM 'other.dtd'><a/>", "error[xml-doctype]", "remove"},
    {"<html/>", ":1:1: error[not-a-schema]", "<ECSchema"},
    {"<ECSchema schemaName='T' alias='t' version='1.0.0'/>", ":1:1: error[not-a-schema]", "xmlns"},
};

START_TEST(a_broken_file_is_refused_at_its_place)
{
    ck_assert_ptr_null(ecxml_load_text(broken[_i].text));
    assert_contains(diag_text(), broken[_i].error);
    assert_contains(diag_text(), broken[_i].hint);
}
END_TEST

/* Try `count` copies of `format`, which is given the copy's number and then twice the one before it. */
static const pcf_ec_schema *try_repeated(const char *first, const char *format, int count)
{
    pcf_buf body = {0};
    pcf_buf_puts(&body, first);
    for (int i = 1; i <= count; i++)
        pcf_buf_printf(&body, format, i, i - 1);
    const pcf_ec_schema *schema = ecxml_try("3.2", pcf_buf_text(&body));
    pcf_buf_free(&body);
    return schema;
}

#define MEMBER(name) "<ECStructProperty propertyName='" name "' typeName='S%2$d'/>"
#define DIAMOND                                          \
    ECXML_CLASS("L%1$d", "<BaseClass>C%2$d</BaseClass>") \
    ECXML_CLASS("R%1$d", "<BaseClass>C%2$d</BaseClass>") \
    ECXML_CLASS("C%1$d", "<BaseClass>L%1$d</BaseClass><BaseClass>R%1$d</BaseClass>")

static const struct {
    const char *first, *format;
    int count;
    const char *code;
} excesses[] = {
    {"", "<a%d>", 100000, "xml-too-deep"},
    {ECXML_CLASS("C0", ""), ECXML_CLASS("C%d", "<BaseClass>C%d</BaseClass>"), 20000, "schema-too-deep"},
    {ECXML_CLASS("C0", ""), DIAMOND, 1000, "schema-too-deep"},
    {ECXML_CLASS("C0", "<BaseClass>C9</BaseClass>"), ECXML_CLASS("C%d", "<BaseClass>C%d</BaseClass>"), 9, "base-cycle"},
    {"<ECStructClass typeName='S0'/>", "<ECStructClass typeName='S%1$d'>" MEMBER("A") "</ECStructClass>", 1000,
     "schema-too-deep"},
    {"<ECStructClass typeName='S0'/>", "<ECStructClass typeName='S%1$d'>" MEMBER("A") MEMBER("B") "</ECStructClass>",
     30, "schema-too-deep"},
};

START_TEST(an_excess_is_refused_once)
{
    ck_assert_ptr_null(try_repeated(excesses[_i].first, excesses[_i].format, excesses[_i].count));
    assert_diag(excesses[_i].code);
    ck_assert_uint_eq(pcf_diags_errors(diags), 1);
    ck_assert_int_eq(pcf_diags_at(diags, 0)->place.line, 2);
}
END_TEST

START_TEST(a_class_too_wide_for_any_table_is_refused)
{
    pcf_buf members = {0};
    for (int i = 0; i <= 4000; i++)
        pcf_buf_printf(&members, ECXML_PROPERTY("P%d", "int"), i);
    ck_assert_ptr_null(ecxml_try("3.2", test_format(ECXML_CLASS("A", "%s"), pcf_buf_text(&members))));
    assert_diag("schema-too-wide");
    pcf_buf_free(&members);
}
END_TEST

START_TEST(reading_stops_after_many_errors)
{
    ck_assert_ptr_null(try_repeated("", ECXML_CLASS("C%d", "<BaseClass>Absent%d</BaseClass>"), 1000));
    ck_assert_uint_eq(pcf_diags_errors(diags), PCF_EC_MAX_ERRORS);
}
END_TEST

START_TEST(diamonds_within_the_limit_are_walked_once)
{
    const pcf_ec_schema *schema = try_repeated(ECXML_CLASS("C0", ECXML_PROPERTY("X", "int")), DIAMOND, 80);
    const pcf_ec_class *foot = ecxml_class(schema, "C80");
    ck_assert(!pcf_ec_is_named(foot, "Test:Nothing"));
    ck_assert_ptr_null(pcf_ec_find_property(foot, "Y"));
    pcf_ec_properties all = {0};
    ck_assert(pcf_ec_all_properties(&all, &schema->set->arena, foot));
    ck_assert_uint_eq(all.count, 1);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("input");
    TCase *tcase = ecxml_case(suite, "input");
    tcase_add_loop_test(tcase, a_referenced_file_is_found_and_read_however_it_was_saved, 0, PCF_COUNT(savings));
    tcase_add_test(tcase, elements_may_have_a_prefix);
    tcase_add_loop_test(tcase, a_broken_file_is_refused_at_its_place, 0, PCF_COUNT(broken));
    tcase_add_loop_test(tcase, an_excess_is_refused_once, 0, PCF_COUNT(excesses));
    tcase_add_test(tcase, a_class_too_wide_for_any_table_is_refused);
    tcase_add_test(tcase, reading_stops_after_many_errors);
    tcase_add_test(tcase, diamonds_within_the_limit_are_walked_once);
    return suite;
}
