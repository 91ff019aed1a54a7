/* Command lines that people write from habit, and the way on that each is shown. */
#include "support/support.h"

static const struct {
    const char *words[4], *advice;
} habits[] = {
    {{"sync", "c.yaml", "a.bim", "--dry-run"}, "use 'pcf plan' to see what a sync would do"},
    {{"sync", "c.yaml", "a.bim", "--delete"}, "did you mean '--enable-delete'?"},
    {{"sync", "c.yaml", "a.bim", "--sk"}, "did you mean '--skip-bad-rows'?"},
    {{"sync", "c.yaml", "a.bim", "--jsno"}, "did you mean '--json'?"},
    {{"val", "c.yaml"}, "did you mean 'validate'?"},
    {{"sync", "c.yaml", "a.bim", "data.csv"},
     "unexpected argument 'data.csv'; write --source PATH to read a different source than the one in the connector"},
    {{"sync", "c.yaml", "-o", "a.bim"}, "give the path of the iModel after the path of the connector"},
    {{"init", "data.csv", "-o", "c.yaml"}, "add '> FILE' to save the output in a file"},
    {{"init", "--format=csv", "data.csv", "c.yaml"}, "add '> FILE' to save the connector"},
    {{"query", "a.bim", "SELECT", "1"}, "put the whole query in quotes"},
    {{"tree", "a.bim", "--", "--json"}, "unexpected argument '--json'\n"},
};

START_TEST(a_habit_is_shown_the_way)
{
    const char *const *words = habits[_i].words;
    run_result run = run_pcf(words[0], words[1], words[2], words[3]);
    ck_assert_int_eq(run.exit_code, 2);
    ck_assert_str_eq(run.out, "");
    assert_contains(run.err, habits[_i].advice);
}
END_TEST

START_TEST(json_is_printed_for_a_bad_command_line)
{
    run_result run = run_pcf("sync", "--bad", "--json");
    ck_assert_int_eq(run.exit_code, 2);
    ck_assert_str_eq(run.out, "{\"status\":\"error\",\"diagnostics\":[{\"severity\":\"error\",\"code\":\"bad-option\","
                              "\"message\":\"unknown option '--bad'\"}]}\n");
}
END_TEST

/* A C1 control, its lone second byte, an overlong form of it, a surrogate, a letter, and a character cut short. */
START_TEST(a_bad_word_is_echoed_as_valid_and_harmless_text)
{
    run_result run = run_pcf("sync", "--\xc2\x9b\x9b\xe0\x82\x9b\xed\xa0\x80\xc3\xa9\xe2\x82", "--json");
    assert_contains(run.err, "'--\\xc2\\x9b\\x9b\\xe0\\x82\\x9b\\xed\\xa0\\x80\xc3\xa9\\xe2\\x82'");
    assert_contains(run.out, "'--\\u009b\\ufffd\\ufffd\\ufffd\\ufffd\\ufffd\\ufffd\\ufffd\xc3\xa9\\ufffd\\ufffd'");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("cli: usage");
    TCase *tests = test_case(suite, "usage");
    tcase_add_loop_test(tests, a_habit_is_shown_the_way, 0, PCF_COUNT(habits));
    tcase_add_test(tests, json_is_printed_for_a_bad_command_line);
    tcase_add_test(tests, a_bad_word_is_echoed_as_valid_and_harmless_text);
    return suite;
}
