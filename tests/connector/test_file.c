/* The connector as a file: its encodings and line ends, and the limits on its size. */
#include <string.h>

#include "base/buf.h"
#include "base/text.h"
#include "connector/compiling.h"

typedef enum encoding { UTF8, UTF16LE, UTF16BE } encoding;

static const struct saving {
    encoding encoding;
    const char *mark, *line_end;
} savings[] = {
    {UTF8, "", "\n"},       {UTF8, "\ufeff", "\n"},      {UTF8, "", "\r\n"},
    {UTF8, "\ufeff", "\r"}, {UTF16LE, "\ufeff", "\r\n"}, {UTF16BE, "\ufeff", "\n"},
    {UTF16LE, "", "\n"},    {UTF16BE, "", "\r\n"},
};

static void put_unit(pcf_buf *out, uint32_t unit, encoding as)
{
    pcf_buf_putc(out, (char)(as == UTF16LE ? unit & 0xff : unit >> 8));
    pcf_buf_putc(out, (char)(as == UTF16LE ? unit >> 8 : unit & 0xff));
}

static void save(const char *path, const char *text, encoding as)
{
    if (as == UTF8) {
        write_file(path, text);
        return;
    }
    pcf_buf bytes = {0};
    while (*text) {
        uint32_t character = 0;
        text += pcf_utf8_decode(&character, text, strlen(text));
        if (character > 0xffff)
            put_unit(&bytes, 0xd800 + ((character - 0x10000) >> 10), as);
        put_unit(&bytes, character > 0xffff ? 0xdc00 + (character & 0x3ff) : character, as);
    }
    write_bytes(path, bytes.data, bytes.size);
    pcf_buf_free(&bytes);
}

START_TEST(places_are_the_same_however_the_file_was_saved)
{
    const struct saving *saving = &savings[_i];
    save("c.yaml",
         test_format("%sconnector: {name: Café, nam: x}%snodes:%s  Süd🌳: {kind: subjec}%s", saving->mark,
                     saving->line_end, saving->line_end, saving->line_end),
         saving->encoding);
    pcf_connector *connector = NULL;
    assert_status(pcf_connector_compile(&connector, "c.yaml", diags), PCF_ERR_CONFIG);
    assert_contains(diag_text(), "c.yaml:1:25: error[unknown-key]");
    assert_contains(diag_text(), "1 | connector: {name: Café, nam: x}\n");
    assert_contains(diag_text(), "c.yaml:3:16: error[wrong-form]");
    assert_contains(diag_text(), "3 |   Süd🌳: {kind: subjec}\n");
    ck_assert_uint_eq(pcf_diags_count(diags), 2);
}
END_TEST

START_TEST(a_legacy_code_page_is_not_guessed)
{
    ck_assert_str_eq(mistakes_in("connector: {name: t}\nnodes: {Caf\xe9: {kind: subject}}\n", 0),
                     "2:12 connector-encoding: the file is not valid UTF-8 text\n"
                     "  save the connector as a YAML text file in UTF-8\n");
}
END_TEST

START_TEST(a_missing_file_or_a_folder_is_named)
{
    pcf_connector *connector = NULL;
    assert_status(pcf_connector_compile(&connector, "absent.yaml", diags), PCF_ERR_CONFIG);
    assert_status(pcf_connector_compile(&connector, ".", diags), PCF_ERR_CONFIG);
    assert_contains(diag_text(), "absent.yaml: error[connector-unreadable]: cannot read the connector: No such file");
    assert_contains(diag_text(), ".: error[connector-unreadable]: cannot read the connector: Is a directory");
}
END_TEST

static void assert_refused(pcf_buf *yaml, const char *message)
{
    write_file("c.yaml", pcf_buf_text(yaml));
    pcf_buf_free(yaml);
    pcf_connector *connector = NULL;
    assert_status(pcf_connector_compile(&connector, "c.yaml", diags), PCF_ERR_CONFIG);
    assert_contains(diag_text(), message);
}

static const char *const bombs[] = {"a%d: &a%d [*a%d, *a%d]\n", "a%d: &a%d {x: *a%d, y: {<<: *a%d}}\n"};

START_TEST(an_alias_bomb_is_refused)
{
    pcf_buf yaml = {0};
    pcf_buf_puts(&yaml, "a0: &a0 {k: v}\n");
    for (int i = 1; i < 50; i++)
        pcf_buf_printf(&yaml, bombs[_i], i, i, i - 1, i - 1);
    assert_refused(
        &yaml,
        "error[connector-limit]: the file has more than 1000000 values, including the values that YAML aliases repeat");
}
END_TEST

static const char *const openings[] = {"[", "{a: ", "- "};

START_TEST(absurd_nesting_is_refused)
{
    pcf_buf yaml = {0};
    for (int i = 0; i < 200000; i++)
        pcf_buf_puts(&yaml, openings[_i]);
    assert_refused(&yaml, "error[connector-limit]: values are nested more than 64 levels deep");
}
END_TEST

START_TEST(a_huge_file_is_refused)
{
    pcf_buf yaml = {0};
    pcf_buf_printf(&yaml, "#%*s", 16 << 20, "");
    assert_refused(&yaml, "error[connector-limit]: the connector file is larger than the maximum of 16 MiB");
}
END_TEST

START_TEST(a_long_cycle_is_shortened)
{
    pcf_buf yaml = {0};
    pcf_buf_puts(&yaml, "connector: {name: t}\nnodes:\n");
    for (int i = 0; i < 20000; i++)
        pcf_buf_printf(&yaml, "  s%d: {kind: subject, parent: s%d}\n", i, (i + 1) % 20000);
    assert_refused(&yaml, "s19999 -> s0 -> s1 -> s2 -> s3 -> s4 -> s5 -> s6 -> s7 -> ... -> s19999\n");
}
END_TEST

START_TEST(a_deep_line_of_inline_classes_is_refused)
{
    pcf_buf yaml = {0};
    pcf_buf_puts(&yaml, connector_with(""));
    for (int i = 0; i < 500; i++)
        pcf_buf_printf(
            &yaml, "  n%d: {kind: element, model: Phys, dmo: {irEntity: e%d, ecElement: {name: C%d, baseClass: %s}}}\n",
            i, i, i, i ? test_format("t.C%d", i - 1) : "bis.PhysicalElement");
    assert_refused(&yaml,
                   "error[connector-limit]: the classes in the connector have more than 32 levels of base classes");
    ck_assert_uint_eq(pcf_diags_errors(diags), 1);
}
END_TEST

START_TEST(a_long_cycle_of_inline_classes_is_refused)
{
    pcf_buf yaml = {0};
    pcf_buf_puts(&yaml, connector_with(""));
    for (int i = 0; i < 100; i++)
        pcf_buf_printf(&yaml,
                       "  n%d: {kind: relationship, source: thing, target: thing, dmo: {irEntity: e, fromAttr: f, "
                       "toAttr: t, ecRelationship: {name: C%d, baseClass: t.C%d}}}\n",
                       i, i, (i + 1) % 100);
    assert_refused(&yaml,
                   "error[connector-limit]: the classes in the connector have more than 32 levels of base classes");
}
END_TEST

START_TEST(a_class_with_too_many_properties_is_refused)
{
    pcf_buf yaml = {0};
    pcf_buf_puts(&yaml, connector_with("a: {kind: element, model: Phys, dmo: {irEntity: a,\n"
                                       "  ecElement: {name: A, baseClass: bis.PhysicalElement, properties: {"));
    for (int i = 0; i <= 2000; i++)
        pcf_buf_printf(&yaml, "    P%d: int,\n", i);
    pcf_buf_puts(&yaml, "    }}}}\n");
    assert_refused(&yaml, "error[connector-limit]: a class cannot have more than 2000 properties");
}
END_TEST

static const char *const spoilers[] = {"zz", "{}"};

/** Later passes must cope with whatever an earlier one has left unknown. */
START_TEST(spoiling_any_one_word_gives_a_graph_or_located_advice)
{
    static const char separators[] = " \n,[]{}";
    const char *valid = read_file(project_path("tests/fuzz/corpus/connector/valid-every-kind"), NULL);
    size_t refused = 0;
    for (const char *word = valid; *(word += strspn(word, separators)); word += strcspn(word, separators)) {
        const char *end = word + strcspn(word, separators);
        const char *yaml = test_format("%.*s%s%s", (int)(word - valid), valid, spoilers[_i], end - (end[-1] == ':'));
        pcf_connector *connector = NULL;
        clear_diags();
        pcf_status status = pcf_connector_compile_text(&connector, "c.yaml", yaml, strlen(yaml), diags);
        ck_assert_int_eq(status, pcf_diags_errors(diags) ? PCF_ERR_CONFIG : PCF_OK);
        for (size_t i = 0; i < pcf_diags_count(diags); i++)
            ck_assert_msg(pcf_diags_at(diags, i)->place.line > 0 && pcf_diags_at(diags, i)->hint, "%s", diag_text());
        refused += !connector;
        pcf_connector_free(connector);
    }
    ck_assert_uint_gt(refused, 200);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("connector file");
    TCase *tests = test_case(suite, "file");
    tcase_add_loop_test(tests, places_are_the_same_however_the_file_was_saved, 0, PCF_COUNT(savings));
    tcase_add_test(tests, a_legacy_code_page_is_not_guessed);
    tcase_add_test(tests, a_missing_file_or_a_folder_is_named);
    tcase_add_loop_test(tests, an_alias_bomb_is_refused, 0, PCF_COUNT(bombs));
    tcase_add_loop_test(tests, absurd_nesting_is_refused, 0, PCF_COUNT(openings));
    tcase_add_test(tests, a_huge_file_is_refused);
    tcase_add_test(tests, a_long_cycle_is_shortened);
    tcase_add_test(tests, a_deep_line_of_inline_classes_is_refused);
    tcase_add_test(tests, a_long_cycle_of_inline_classes_is_refused);
    tcase_add_test(tests, a_class_with_too_many_properties_is_refused);
    tcase_add_loop_test(tests, spoiling_any_one_word_gives_a_graph_or_located_advice, 0, PCF_COUNT(spoilers));
    return suite;
}
