/* Entities whatever their format: keys, duplicates, nulls, what may be missing, and where a source is found. */
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "source/rows.h"
#include "source/source.h"
#include "source/workbook.h"

START_TEST(keys_are_trimmed_text)
{
    assert_rows(rows_of_file("a.json",
                             "[{\"id\": 1.0}, {\"id\": \" a\\u00a0b \"}, {\"id\": 1e15}, {\"id\": 2.5},"
                             " {\"id\": \"\"}, {}, {\"id\": \"x|y\"}]",
                             "#key"),
                "1\na b\n1000000000000000\n2.5\n\n\nx|y\n");
}
END_TEST

START_TEST(compound_keys_never_collide)
{
    write_file("a.csv", "a,b\na,bc\nab,c\nx|,y\nx,|y\nx\\,y\n,z\nz,\n");
    pcf_source_settings settings = {.path = "a.csv", .default_primary_key = NAMES("A", "b")};
    assert_rows(rows_of(&settings, "t", "#key"), "a|bc\nab|c\nx\\||y\nx|\\|y\nx\\\\|y\n|z\nz|\n");
}
END_TEST

static const char repeats[] =
    "{\"t\": [{\"id\": 1, \"v\": \"a\"}, {\"id\": \"P\", \"v\": \"b\"},"
    " {\"id\": \"1\", \"v\": \"c\"}, {\"id\": \"p \", \"v\": \"d\"}, {\"id\": 1.0, \"v\": \"e\"}]}";

START_TEST(a_repeated_key_names_both_rows)
{
    assert_rows(rows_of_file("a.json", repeats, "v"), "!duplicate-key");
    ck_assert_uint_eq(pcf_diags_errors(diags), 3);
    assert_contains(diag_text(), "row 4 has the same key as row 2");
    assert_contains(diag_text(), "row 5 has the same key as row 1");
    assert_contains(diag_text(), "if a key has a typing error, fix it in the source; if the rows are different");
}
END_TEST

START_TEST(duplicates_hold_for_nodes_and_queries)
{
    static const char *const by_node[] = {"!duplicate-key", "a\nb\n", "d\ne\n"};
    static const char *const by_query[] = {"a\nb\nc\nd\ne\n", "a\nb\n", "d\ne\n"};
    write_file("a.json", repeats);
    pcf_source_settings settings = {.path = "a.json",
                                    .default_primary_key = NAMES("id"),
                                    .entities = ENTITIES({.name = "t", .duplicates = (pcf_duplicates)_i},
                                                         {.name = "q", .query = "SELECT v FROM t"})};
    assert_rows(rows_of(&settings, "t", "v"), by_node[_i]);
    assert_rows(rows_of(&settings, "q", "v"), by_query[_i]);
}
END_TEST

START_TEST(a_repeated_key_is_found_wherever_its_two_rows_are)
{
    enum { ROWS = 20 };
    for (int first = 0; first < ROWS; first++) {
        for (int second = first; second < ROWS; second++) {
            pcf_buf csv = {0};
            pcf_buf_puts(&csv, "id,v\n");
            for (int i = 0; i < ROWS; i++)
                pcf_buf_printf(&csv, "%c%d,x\n%s", i == second ? 'K' : 'k', i == second ? first : i,
                               i == 3 ? ",x\n" : "");
            const bool is_refused = strcmp(rows_of_file("a.csv", pcf_buf_text(&csv), "v"), "!duplicate-key") == 0;
            ck_assert_msg(is_refused == (first != second), "rows %d and %d", first, second);
            pcf_buf_free(&csv);
            clear_diags();
        }
    }
}
END_TEST

START_TEST(only_an_explicit_key_must_be_there)
{
    assert_rows(rows_of_file("a.csv", "ids,v\n1,2\n1,2\n", "#key ; v"), "|2\n|2\n");
    pcf_source_settings settings = {
        .path = "a.csv", .entities = ENTITIES({.name = "t", .has_primary_key = true, .primary_key = NAMES("id")})};
    assert_rows(rows_of(&settings, "t", "v"), "!unknown-attribute");
    assert_contains(diag_text(), "did you mean 'ids'?");
}
END_TEST

START_TEST(a_key_given_under_another_name_is_pointed_out)
{
    write_file("g.csv", "id\n1\n");
    pcf_source_settings settings = {
        .path = "g.csv", .entities = ENTITIES({.name = "pump", .has_primary_key = true, .primary_key = NAMES("id")})};
    pcf_source *source = NULL;
    pcf_entity *entity = NULL;
    assert_ok(pcf_source_open(&source, &settings, NULL, diags));
    assert_ok(pcf_source_entity(&entity, source, "g", diags));
    ck_assert_uint_eq(pcf_entity_key_size(entity), 0);
    assert_status(pcf_entity_needs_key(entity, diags), PCF_ERR_CONFIG);
    assert_contains(diag_text(), "a key for 'pump'");
    pcf_source_close(source);
}
END_TEST

START_TEST(nulls_hold_for_text_and_numbers)
{
    write_file("a.json", "[{\"v\": \" n/a \", \"w\": -999, \"x\": {\"y\": \"n/a\"}, \"z\": \"N/A\"}]");
    pcf_source_settings settings = {.path = "a.json", .nulls = NAMES("n/a", "-999")};
    assert_rows(rows_of(&settings, "t", "type:v ; w IS NULL ; type:x ->> 'y' ; z ; coalesce(v, 'n/a')"),
                "null|1|null|N/A|n/a\n");
}
END_TEST

START_TEST(what_is_optional_may_be_missing)
{
    write_file("a.json", "{\"asset\": [{\"id\": 1}]}");
    pcf_source_settings settings = {
        .path = "a.json",
        .entities =
            ENTITIES({.name = "zone", .optional = true}, {.name = "asset", .optional_attributes = NAMES("Note")},
                     {.name = "both", .query = "SELECT a.note, z.name FROM asset a LEFT JOIN zone z USING (id)"})};
    assert_rows(rows_of(&settings, "zone", "name"), "");
    assert_rows(rows_of(&settings, "asset", "id ; note ; note IS NULL"), "1||1\n");
    assert_rows(rows_of(&settings, "both", "note ; name"), "|\n");
    assert_rows(rows_of(&settings, "assets", "id"), "!missing-entity");
    assert_contains(diag_text(), "did you mean 'asset'?");
}
END_TEST

START_TEST(one_scan_reports_every_missing_attribute)
{
    assert_rows(rows_of_file("a.csv", "id\n1\n", "a ; b + 1 ; id ; c"), "!unknown-attribute");
    ck_assert_uint_eq(pcf_diags_errors(diags), 3);
}
END_TEST

START_TEST(an_error_cell_spoils_only_what_reads_it)
{
    const char *rows =
        test_format("%s<row r=\"2\"><c><v>1</v></c><c t=\"e\"><v>#N/A</v></c></row>", sheet_data("id|v\n"));
    write_workbook("a.xlsx", (test_part[]){{"t", rows}, {NULL}}, NULL);
    pcf_source_settings settings = {.path = "a.xlsx", .entities = ENTITIES({.name = "q", .query = "SELECT v FROM t"})};
    assert_rows(rows_of(&settings, "t", "id ; v ; v || ''"),
                "1|<the cell contains the error #N/A>|<the cell in v contains the error #N/A>\n");
    assert_rows(rows_of(&settings, "q", "v"), "<the cell contains the error #N/A>\n");
    settings.nulls = (pcf_names)NAMES("#N/A");
    assert_rows(rows_of(&settings, "t", "id ; v"), "1|\n");
}
END_TEST

START_TEST(a_single_table_serves_one_entity)
{
    write_file("export 2020.csv", "v\n1\n");
    pcf_source_settings settings = {.path = "export 2020.csv"};
    pcf_source *source = NULL;
    assert_ok(pcf_source_open(&source, &settings, NULL, diags));
    ck_assert(pcf_source_is_nameless(source));
    ck_assert_str_eq(pcf_source_table(source, 0), "export 2020");
    pcf_source_name_table(source, "tree");
    assert_rows(rows_in(source, "Tree", "v"), "1\n");
    assert_rows(rows_in(source, "apple", "v"), "!missing-entity");
    pcf_source_close(source);

    pcf_source_settings renamed = {.path = settings.path, .entities = ENTITIES({.name = "tree", .from = "old.csv"})};
    assert_rows(rows_of(&renamed, "tree", "v"), "1\n");
}
END_TEST

START_TEST(a_folder_has_an_entity_per_file)
{
    ck_assert_int_eq(mkdir("data", 0700), 0);
    write_file("data/Pump.csv", "v\n1\n");
    write_file("data/area.json", "{\"area\": [{\"v\": 2}], \"other\": []}");
    write_file("data/list.txt", "v\n3\n");
    write_file("data/twice.csv", "v\n4\n");
    write_file("data/twice.jsonl", "{\"v\": 5}");
    write_file("data/~$Pump.xlsx", "locked");
    write_workbook("data/book.xlsx", (test_part[]){{"Sheet1", sheet_data("v\n6\n")}, {NULL}}, NULL);
    pcf_source_settings settings = {.path = "data", .entities = ENTITIES({.name = "text", .from = "list.txt"})};
    assert_rows(rows_of(&settings, "pump", "v ; (SELECT area.v FROM area) ; (SELECT b.v FROM book b)"), "1|2|6\n");
    assert_rows(rows_of(&settings, "text", "v"), "3\n");
    assert_rows(rows_of(&settings, "pump", "w"), "!unknown-attribute");
    assert_contains(diag_text(), "data/Pump.csv");
    assert_rows(rows_of(&settings, "twice", "v"), "!repeated-table");
    settings.format = "jsonl";
    assert_rows(rows_of(&settings, "twice", "v"), "5\n");
}
END_TEST

START_TEST(standard_input_may_have_any_format)
{
    write_file("0", "id;v\n1;2\n");
    write_file("1", "{\"t\": [{\"v\": 2}]}");
    write_workbook("2", (test_part[]){{"t", sheet_data("v\n2\n")}, {NULL}}, NULL);
    write_file("3", "");
    sql("3", "CREATE TABLE t AS SELECT 2 AS v");
    int file = open(test_format("%d", _i), O_RDONLY);
    ck_assert_int_eq(dup2(file, STDIN_FILENO), STDIN_FILENO);
    close(file);
    assert_rows(rows_of(&(pcf_source_settings){.path = "-", .base_file = "sub/c.yaml"}, "t", "v"), "2\n");
}
END_TEST

START_TEST(the_command_line_overrules_the_format)
{
    write_file("a.csv", "v\n1\n");
    pcf_source_settings settings = {.path = "a.csv", .format = "json"};
    assert_rows(rows_of(&settings, "t", "v"), "!bad-json");
    settings.verbatim = true;
    assert_rows(rows_of(&settings, "t", "v"), "1\n");
}
END_TEST

START_TEST(a_workbook_is_known_under_any_name)
{
    write_workbook("a.csv", (test_part[]){{"t", sheet_data("v\n2\n")}, {NULL}}, NULL);
    assert_rows(rows_of(&(pcf_source_settings){.path = "a.csv"}, "t", "v"), "2\n");
}
END_TEST

static const struct {
    const char *path, *expected;
} paths[] = {
    {"${PCF_NAME}$$.csv", "1\n"},
    {"${PCF_UNSET:-a}$.csv", "1\n"},
    {"${PCF_EMPTY:-a}${PCF_EMPTY}$$.csv", "1\n"},
    {"${PCF_UNSET}", "!unset-variable"},
    {"${PCF_NAME", "!bad-variable"},
    {"${}", "!bad-variable"},
    {"b.csv", "!source-not-found"},
    {"${PCF_EMPTY}", "!source-not-found"},
};

START_TEST(path_is_expanded_beside_the_connector)
{
    ck_assert(setenv("PCF_NAME", "a", 1) == 0 && setenv("PCF_EMPTY", "", 1) == 0 && mkdir("sub", 0700) == 0);
    write_file("sub/a$.csv", "v\n1\n");
    assert_rows(rows_of(&(pcf_source_settings){.path = paths[_i].path, .base_file = "sub/c.yaml"}, "t", "v"),
                paths[_i].expected);
}
END_TEST

START_TEST(every_bad_setting_is_reported)
{
    pcf_source_settings settings = {.format = "jsn",
                                    .path = "${X",
                                    .delimiter = "::",
                                    .decimal = ";",
                                    .encoding = "utf-8//IGNORE",
                                    .entities = ENTITIES({.name = "q", .query = "SELECT FROM t", .from = "t"})};
    assert_status(pcf_source_check(&settings, diags), PCF_ERR_CONFIG);
    ck_assert_uint_eq(pcf_diags_errors(diags), 7);
    assert_contains(diag_text(), "did you mean 'json'?");
    assert_ok(pcf_source_check(
        &(pcf_source_settings){.format = "custom-x", .path = "${X}", .delimiter = "tab", .encoding = "cp1250"}, diags));
}
END_TEST

static bool count_and_cancel(void *arg, int64_t rows)
{
    int64_t *total = arg;
    *total += rows;
    return *total < 10000;
}

START_TEST(the_host_can_cancel)
{
    write_file("a.json", repeated("[", "{\"v\": 1},", 50000, "{}]"));
    int64_t total = 0;
    pcf_source_host host = {.tick = count_and_cancel, .arg = &total};
    pcf_source *source = NULL;
    assert_status(pcf_source_open(&source, &(pcf_source_settings){.path = "a.json"}, &host, diags), PCF_ERR_CANCELLED);
    ck_assert_int_lt(total, 20000);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("entities");
    TCase *tests = test_case(suite, "entities");
    tcase_add_test(tests, keys_are_trimmed_text);
    tcase_add_test(tests, compound_keys_never_collide);
    tcase_add_test(tests, a_repeated_key_names_both_rows);
    tcase_add_loop_test(tests, duplicates_hold_for_nodes_and_queries, PCF_DUPLICATES_FAIL, PCF_DUPLICATES_LAST + 1);
    tcase_add_test(tests, a_repeated_key_is_found_wherever_its_two_rows_are);
    tcase_add_test(tests, only_an_explicit_key_must_be_there);
    tcase_add_test(tests, a_key_given_under_another_name_is_pointed_out);
    tcase_add_test(tests, nulls_hold_for_text_and_numbers);
    tcase_add_test(tests, what_is_optional_may_be_missing);
    tcase_add_test(tests, one_scan_reports_every_missing_attribute);
    tcase_add_test(tests, an_error_cell_spoils_only_what_reads_it);
    tcase_add_test(tests, a_single_table_serves_one_entity);
    tcase_add_test(tests, a_folder_has_an_entity_per_file);
    tcase_add_loop_test(tests, standard_input_may_have_any_format, 0, 4);
    tcase_add_test(tests, a_workbook_is_known_under_any_name);
    tcase_add_test(tests, the_command_line_overrules_the_format);
    tcase_add_loop_test(tests, path_is_expanded_beside_the_connector, 0, PCF_COUNT(paths));
    tcase_add_test(tests, every_bad_setting_is_reported);
    tcase_add_test(tests, the_host_can_cancel);
    return suite;
}
