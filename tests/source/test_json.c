/* JSON and JSON Lines: values that must come through unchanged, the shapes of a file, and malformed text. */
#include "source/formats/json/document.h"
#include "source/rows.h"

static const struct {
    const char *json, *expected;
} values[] = {
    {"12", "int|12"},
    {"-9223372036854775808", "int|-9223372036854775808"},
    {"9007199254740993", "int|9007199254740993"},
    {"9007199254740993.0", "int|9007199254740993"},
    {"123456789012345678901234567890", "text|123456789012345678901234567890"},
    {"1e999", "text|1e999"},
    {"1e-999", "text|1e-999"},
    {"0.0", "real|0"},
    {"-1.5E+2", "real|-150"},
    {"true", "bool|true"},
    {"null", "null|"},
    {"\"007\"", "text|007"},
    {"\" \\t\\u00a0\"", "null|"},
    {"\" padded \"", "text|padded"},
    {"\"a\\u0000b\"", "text|\"a\\u0000b\""},
    {"\"\\ud83c\\udf4e \\u00e9\\\"\\\\\\/\\n.\"", "text|\U0001F34E \u00E9\"\\/\n."},
    {"[ 1.50, {\"a b\" : \"c  d\"},\n 12345678901234567890 ]", "json|[1.50,{\"a b\":\"c  d\"},12345678901234567890]"},
    {"{}", "json|{}"},
    {"\"[1, 2]\"", "json|[1, 2]"},
    {"\"[draft]\"", "text|[draft]"},
};

START_TEST(value_comes_through)
{
    assert_rows(rows_of_file("a.json", test_format("[{\"v\": %s}]", values[_i].json), "type:v ; v"),
                test_format("%s\n", values[_i].expected));
}
END_TEST

static const struct {
    const char *path, *text, *expected;
} shapes[] = {
    {"a.json", "{\"t\": [{\"id\": 1, \"v\": 2}, {\"v\": 4, \"id\": 3}, {\"id\": 5}]}", "1|1|2\n2|3|4\n3|5|\n"},
    /* Names that are nearly those of the row before. */
    {"a.json", "[{\"id\":1,\"v\":2},{\"id\" :2,\"vv\":3},{\"i\\u0064\":3,\"v\":4},{\"id\":4,\"\":5}]",
     "1|1|2\n2|2|\n3|3|4\n4|4|\n"},
    {"a.json", "[{\"v\\\":7,\\\"id\":0},{\"v\":7,\"id\":2}]", "1||\n2|2|7\n"},
    {"a.json", "{\"version\": 2, \"tags\": [1], \" T \": [{\" ID\": 1, \"V\": null}]}", "1|1|\n"},
    {"a.json", "{\"T\": [{\"id\": 1, \"v\": 1}], \"t\": [{\"id\": 2, \"v\": 2}]}", "1|2|2\n"},
    {"a.json", "{\"other\": [{\"a\": 1, \"a\": 2}, 3], \"t\": [{\"id\": 1, \"v\": 2}]}", "1|1|2\n"},
    {"a.json", "\xEF\xBB\xBF[{\"id\": 1, \"v\": 2}]\r\n", "1|1|2\n"},
    {"a.json", "{\"t\": []}", ""},
    {"a.json", "[[\"id\", \"v\"], [1, [2]], [3]]", "2|1|[2]\n3|3|\n"},
    {"a.json", "{\"t\": [[1, 2], [3, null]], \"columns\": [\"id\", \"v\"]}", "1|1|2\n2|3|\n"},
    {"a.json", "{\"fields\": [{\"id\": \"id\"}, {\"id\": \"v\"}], \"t\": [[\"a\", \"b\"]]}", "1|a|b\n"},
    {"a.json", "{\"fields\": [\"other\"], \"t\": [[\"id\", \"v\"], [1, 2]]}", "2|1|2\n"},
    {"a.json",
     "{\"meta\": {\"view\": {\"columns\": [{\"id\": -1, \"name\": \"id\"}, {\"name\": \"v\", \"id\": 7}]}}, \"t\": "
     "[[1, 2]]}",
     "1|1|2\n"},
    {"a.JSONL", "{\"id\": 1, \"v\": 2}\r\n\r\n  \r\n{\"id\": 3}", "1|1|2\n4|3|\n"},
    {"a.ndjson", "{\"id\": 1, \"v\": 2}\r{\"id\": 3}\r", "1|1|2\n2|3|\n"},
    {"a.jsonl", "[{\"id\": 1, \"v\": 2}]", "1|1|2\n"},
    {"a.jsonl", "", ""},
    {"export", "{\"id\": 1, \"v\": [2]}\n{\"id\": 3}\n", "1|1|[2]\n2|3|\n"},
    {"export", "{\"id\": 1, \"v\": 2}\n", "1|1|2\n"},
    {"export", "{\"t\": [{\"id\": 1, \"v\": 2}]}\n", "1|1|2\n"},
    {"export", " [\n{\"id\": 1, \"v\": 2}]", "1|1|2\n"},
    {"export", "[id],id,v\n0,1,2\n", "2|1|2\n"},
};

START_TEST(shape_is_read)
{
    assert_rows(rows_of_file(shapes[_i].path, shapes[_i].text, "#row ; #key ; v"), shapes[_i].expected);
}
END_TEST

static const struct {
    const char *text, *code, *said;
} faults[] = {
    {"", "bad-json", "a.json:1:1"},
    {"{\"t\": [{\"v\": 1},\n]}", "bad-json", "a.json:2:1"},
    {"{\"t\": [{\"v\": 1,}]}", "bad-json", "no comma after"},
    {"{\"t\": [{\"v\": 1}", "bad-json", "empty or incomplete"},
    {"{\"t\": [{\"v\": \"a", "bad-json", "has no closing quote"},
    {"{\"t\": [{\"v\": 1}], \"unused\": [1 2]}", "bad-json", "a.json:1:32"},
    {"{\"t\": [{\"v\": 007}]}", "bad-json", "double quotes"},
    {"{\"t\": [{\"v\": 1.}]}", "bad-json", "not valid in JSON"},
    {"{\"t\": [{\"v\": NaN}]}", "bad-json", "write null"},
    {"{\"t\": [{\"v\": tru}]}", "bad-json", "expected a value"},
    {"{\"t\": [{\"v\": \"C:\\dir\"}]}", "bad-json", "backslash"},
    {"{\"t\": [{\"v\": \"\\ud800\"}]}", "bad-json", "surrogate"},
    {"{\"t\": [{\"v\": \"a\nb\"}]}", "bad-json", "line break"},
    {"// made today\n{}", "bad-json", "does not allow comments"},
    {"{\"v\": 1}\n{\"v\": 2}\n", "bad-json", "jsonl"},
    {"{\"t\": [{\"\u00E9\": \"caf\xE9\"}]}", "bad-encoding", "a.json:1:18"},
    {"{\"t\": [{\"v\": 1}, {\"v\": 1, \"V\": 2}]}", "repeated-attribute", "row 2"},
    {"{\"t\": [{\"v\": 1}], \"t\": [{\"v\": 2}]}", "repeated-table", "twice"},
    {"{\"t\": [{\"v\": 1}, null]}", "not-a-table", "found null"},
    {"{\"t\": [[1, 2]]}", "not-a-table", "found an array"},
    {"{\"t\": [[\"v\"], [1], 2]}", "not-a-table", "found a number"},
    {"{\"t\": [[\"v\"], [1], [2", "bad-json", "end"},
    {"{\"t\": {\"error\": \"denied\"}}", "not-a-table", "found an object"},
    {"42", "not-a-table", "found a number"},
    {"{\"t\": null}", "missing-entity", "no entity 't'"},
    {"{\"data\": {\"t\": [{\"v\": 1}]}}", "missing-entity", "from: /data/t"},
};

START_TEST(fault_is_located)
{
    assert_rows(rows_of_file("a.json", faults[_i].text, "v"), test_format("!%s", faults[_i].code));
    assert_contains(diag_text(), faults[_i].said);
    ck_assert_uint_eq(pcf_diags_errors(diags), 1);
}
END_TEST

static const struct {
    const char *from, *expected;
} pointers[] = {{"/data/a~1b", "1\n"},
                {"/pages/1/rows", "3\n"},
                {"/data/site", "4\n"},
                {"/top", "5\n"},
                {"TOP", "5\n"},
                {"/data/none", "!missing-entity"},
                {"/pages/2", "!missing-entity"},
                {"/top/0/v", "!not-a-table"}};

START_TEST(from_takes_a_pointer)
{
    write_file("a.json", "{\"data\": {\"a/b\": [{\"v\": 1}], \"site\": {\"v\": 4}}, \"top\": [{\"v\": 5}],"
                         " \"pages\": [{\"rows\": [{\"v\": 2}]}, {\"rows\": [{\"v\": 3}]}]}");
    pcf_source_settings settings = {.path = "a.json", .entities = ENTITIES({.name = "t", .from = pointers[_i].from})};
    assert_rows(rows_of(&settings, "t", "v"), pointers[_i].expected);
}
END_TEST

/* The padding moves the end of the lexer's window across every byte of the table. */
START_TEST(tokens_may_straddle_the_window)
{
    static const char table[] = "\"t\": [ {\"v\": \"\\ud83c\\udf4e\u20AC\", \"w\": -12.5e1, \"x\": [true, \"\\n\"]}]}";
    for (size_t shift = 0; shift < sizeof table; shift++)
        assert_rows(rows_of_file("a.json", repeated("{", " ", 65535 - shift, table), "v ; w ; x"),
                    "\U0001F34E\u20AC|-125|[true,\"\\n\"]\n");
}
END_TEST

START_TEST(long_value_is_whole)
{
    const char *text = repeated("[{\"v\": \"", "ab\\n", 100000, ".\"}]");
    assert_rows(rows_of_file("a.json", text, "length(v)"), "300001\n");
}
END_TEST

START_TEST(a_row_with_too_many_cells_gets_a_hint)
{
    assert_rows(rows_of_file("a.json", repeated("[[\"v\"], [", "1,", 20000, "1]]"), "v"), "!source-limit");
    assert_contains(diag_text(), "this row has more than 16384 cells\n  hint: check that each row is a separate array");
}
END_TEST

START_TEST(nesting_is_limited)
{
    const char *deep = repeated(repeated("[{\"v\": ", "[", 500, ""), "]", 500, "}]");
    assert_rows(rows_of_file("a.json", deep, "length(v)"), "1000\n");
    assert_rows(rows_of_file("a.json", repeated("[{\"v\": ", "[", 100000, ""), "v"), "!source-limit");
    assert_rows(rows_of_file("a.json", repeated("", "{\"a\":", 100000, ""), "v"), "!source-limit");
}
END_TEST

START_TEST(many_tables_are_read_in_any_order_and_twice)
{
    const char *text = "{\"first\": []";
    for (int i = 0; i < 40; i++)
        text = test_format("%s, \"t%d\": [{\"v\": %d}]", text, i, i);
    write_file("a.json", test_format("%s}", text));
    pcf_source_settings settings = {.path = "a.json", .entities = ENTITIES({.name = "again", .from = "t3"})};
    pcf_source *source = NULL;
    assert_ok(pcf_source_open(&source, &settings, NULL, diags));
    for (int i = 39; i >= 0; i--)
        assert_rows(rows_in(source, test_format("t%d", i), "v"), test_format("%d\n", i));
    assert_rows(rows_in(source, "again", "v"), "3\n");
    pcf_source_close(source);
}
END_TEST

START_TEST(a_line_that_is_no_object_is_named)
{
    assert_rows(rows_of_file("a.jsonl", "{\"v\": 1}\n\n[2]\n", "v"), "!not-a-table");
    assert_contains(diag_text(), "a.jsonl:3:1");
}
END_TEST

START_TEST(document_gives_scalars_and_arrays)
{
    static const char text[] = "{\"next\": 1.50, \"end\": null, \"d\": {\"rows\": [{}], \"ids\": [1]}, \"e\": []}";
    pcf_json_document document = {.bytes = text, .size = strlen(text), .shown = "reply"};
    pcf_buf out = {0};
    bool found = false;
    assert_ok(pcf_json_scalar(&found, &out, &document, "/next", diags));
    assert_ok(pcf_json_scalar(&found, &out, &document, "/end", diags));
    ck_assert(found);
    assert_ok(pcf_json_scalar(&found, &out, &document, "/nex", diags));
    ck_assert(!found);
    ck_assert_str_eq(pcf_buf_text(&out), "1.50");

    pcf_arena arena = {0};
    pcf_names arrays = {0};
    assert_ok(pcf_json_arrays(&arrays, &arena, &document, diags));
    ck_assert_uint_eq(arrays.count, 2);
    ck_assert_str_eq(arrays.at[0], "/d/rows");
    ck_assert_str_eq(arrays.at[1], "/e");
    pcf_arena_free(&arena);
    pcf_buf_free(&out);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("json");
    TCase *tests = test_case(suite, "json");
    tcase_add_loop_test(tests, value_comes_through, 0, PCF_COUNT(values));
    tcase_add_loop_test(tests, shape_is_read, 0, PCF_COUNT(shapes));
    tcase_add_loop_test(tests, fault_is_located, 0, PCF_COUNT(faults));
    tcase_add_loop_test(tests, from_takes_a_pointer, 0, PCF_COUNT(pointers));
    tcase_add_test(tests, tokens_may_straddle_the_window);
    tcase_add_test(tests, long_value_is_whole);
    tcase_add_test(tests, nesting_is_limited);
    tcase_add_test(tests, a_row_with_too_many_cells_gets_a_hint);
    tcase_add_test(tests, many_tables_are_read_in_any_order_and_twice);
    tcase_add_test(tests, a_line_that_is_no_object_is_named);
    tcase_add_test(tests, document_gives_scalars_and_arrays);
    return suite;
}
