/* Nested JSON: dotted and bare names, `each` and `keyed`. */
#include <sys/stat.h>

#include "source/rows.h"

#define KEY(...) .has_primary_key = true, .primary_key = NAMES(__VA_ARGS__)

static const char sites[] =
    "{\"site\": [{\"id\": \"S1\", \"address\": {\"city\": \" Oslo \", \"geo\": {\"cell\": 9007199254740993}},"
    "  \"assets\": [{\"tag\": \"P1\", \"readings\": [{\"at\": 1, \"v\": 2.5}, {\"at\": 2, \"v\": \"n/a\"}]},"
    "               {\"tag\": \"P2\", \"readings\": null}]},"
    " {\"id\": \"S2\", \"address\": null, \"assets\": []},"
    " {\"id\": \"S3\", \"address\": {\"City\": \"Rome\", \"a.b\": true},"
    "  \"assets\": [{\"tag\": \"P3\", \"readings\": [{\"at\": 1}]}]}]}";

static const char *site_rows(const char *entity, const char *query, const char *values)
{
    write_file("a.json", sites);
    pcf_source_settings settings = {
        .path = "a.json",
        .nulls = NAMES("n/a"),
        .entities = ENTITIES({.name = "asset", .from = "site", .each = "assets", KEY("tag")},
                             {.name = "reading", .from = "asset", .each = "readings", KEY("parent.tag", "at")},
                             {.name = "q", .query = query})};
    return rows_of(&settings, entity, values);
}

static const struct {
    const char *entity, *query, *values, *expected;
} site_cases[] = {
    {"site", NULL, "address.city ; ADDRESS.geo.cell ; address.a.b", "Oslo|9007199254740993|\n||\nRome||true\n"},
    {"site", NULL, "address.geo ; upper(\"address.city\")", "{\"cell\":9007199254740993}|OSLO\n|\n|ROME\n"},
    {"site", NULL, "id ; where:\"address.geo.cell\" = 9007199254740993", "S1\n"},
    {"site", NULL, "address.town", "!unknown-attribute"},
    {"site", NULL, "\"address.town\" || 'x'", "!unknown-attribute"},
    {"site", NULL, "address.geo.zone", "!unknown-attribute"},
    {"site", NULL, "location.city", "!unknown-attribute"},
    {"site", NULL, "city", "!unknown-attribute"},
    {"site", NULL, "upper(address.city)", "!bad-expression"},
    {"site", NULL, "(SELECT count(*) FROM asset a WHERE a.\"parent.id\" = site.id)", "2\n0\n1\n"},
    {"asset", NULL, "#key ; index ; parent.id ; parent.address.city", "P1|0|S1|Oslo\nP2|1|S1|Oslo\nP3|0|S3|Rome\n"},
    {"asset", NULL, "parent.nothing", "!unknown-attribute"},
    {"reading", NULL, "#key ; v ; parent.parent.id ; parent.index", "P1|1|2.5|S1|0\nP1|2||S1|0\nP3|1||S3|0\n"},
    {"q", "SELECT id, \"address.city\" FROM site WHERE \"address.city\" > 'P'", "id ; address.city", "S3|Rome\n"},
    {"q", "SELECT *, s.\"address.city\" AS city FROM site s", "city ; address.city", "Oslo|Oslo\n|\nRome|Rome\n"},
    {"q", "WITH x AS (SELECT * FROM asset) SELECT tag, \"parent.id\" AS s FROM x", "s", "S1\nS1\nS3\n"},
    {"q", "SELECT tag, id FROM asset JOIN site ON \"parent.id\" = id", "tag ; id", "P1|S1\nP2|S1\nP3|S3\n"},
    {"q", "SELECT address.city FROM site", "1", "!bad-query"},
    {"q", "SELECT d.value ->> 'at' AS at FROM site, json_each(assets) a, json_each(a.value -> 'readings') d", "at",
     "1\n2\n1\n"},
    {"q", "SELECT d.value ->> 'at' AS at FROM site, json_each(assets) a, json_each(a.value, '$.readings') d", "at",
     "1\n2\n1\n"},
};

START_TEST(members_and_items_work_wherever_attributes_do)
{
    assert_rows(site_rows(site_cases[_i].entity, site_cases[_i].query, site_cases[_i].values), site_cases[_i].expected);
    if (site_cases[_i].expected[0] != '!')
        ck_assert_str_eq(diag_text(), "");
}
END_TEST

START_TEST(a_star_does_not_see_members)
{
    write_file("a.json", "{\"t\": [{\"id\": 1, \"o\": {\"x\": 2}}]}");
    pcf_source_settings settings = {.path = "a.json",
                                    .entities =
                                        ENTITIES({.name = "named", .query = "SELECT *, \"o.x\" + 1 AS y FROM t"},
                                                 {.name = "both", .query = "SELECT * FROM t UNION ALL SELECT 5, 6"})};
    pcf_source *source = NULL;
    pcf_entity *named = NULL;
    assert_ok(pcf_source_open(&source, &settings, NULL, diags));
    assert_rows(rows_in(source, "named", "id ; y"), "1|3\n");
    assert_ok(pcf_source_entity(&named, source, "named", diags));
    ck_assert_str_eq(pcf_entity_attribute(named, 2), "y");
    ck_assert_ptr_null(pcf_entity_attribute(named, 3));
    assert_rows(rows_in(source, "both", "id"), "1\n5\n");
    pcf_source_close(source);
}
END_TEST

static const char features[] =
    "{\"t\": [{\"id\": 1, \"geometry\": null, \"t\": {\"id\": 7}, \"properties\": {\"id\": 2, \"name\": \"a\","
    " \"2020\": 5, \"Length in m\": 3, \"Size (mm)\": 4, \"pipe\": {\"dn\": 80}}}]}";

START_TEST(a_name_that_means_something_else_keeps_that_meaning)
{
    assert_rows(rows_of_file("a.json", features,
                             "name ; id ; properties.id ; 2020 ; \"2020\" ; t.id ; \"t.id\" ; Length in m ; Size (mm) ;"
                             " pipe.dn ; name || id"),
                "a|1|2|2020|5|1|7|3|4|80|a1\n");
    assert_rows(rows_of_file("a.json", "[{\"a.b\": 1, \"a\": {\"b\": 2, \"c\": 3}}]", "a.c ; a.b"), "3|1\n");
    assert_rows(rows_of_file("a.json", "[{\"attributes\": {\"OID\": 4}}]", "OID ; oid + 1"), "4|5\n");
    assert_rows(rows_of_file("a.json", "[{\"tag\": 1, \"attributes\": {\"x\": 4}}]", "x"), "!unknown-attribute");
    assert_rows(rows_of_file("a.json", features, "nme"), "!unknown-attribute");
    assert_contains(diag_text(), "did you mean 'name'?");
}
END_TEST

START_TEST(only_an_entitys_own_key_sees_members)
{
    write_file("a.json", features);
    pcf_source_settings settings = {.path = "a.json", .default_primary_key = NAMES("name")};
    assert_rows(rows_of(&settings, "t", "#key ; name"), "|a\n");
    pcf_source_settings own = {.path = "a.json", .entities = ENTITIES({.name = "t", KEY("name", "pipe.dn")})};
    assert_rows(rows_of(&own, "t", "#key"), "a|80\n");
}
END_TEST

START_TEST(a_member_may_be_optional)
{
    write_file("a.json", features);
    pcf_source_settings settings = {
        .path = "a.json",
        .entities = ENTITIES({.name = "t", .optional_attributes = NAMES("pipe.dn", "pipe.pn", "properties.note")})};
    assert_rows(rows_of(&settings, "t", "pipe.dn ; pipe.pn ; note ; note IS NULL ; properties ->> 'note'"),
                "80|||1|\n");
    ck_assert_str_eq(diag_text(), "");
}
END_TEST

START_TEST(json_in_a_cell_has_members_and_items)
{
    write_file("a.csv", "id;o\n1;{\"d\": \"03/04/2020\", \"n\": -999, \"l\": [ ]}\n2;none\n"
                        "3;{\"d\": \"25/04/2020\", \"n\": \"1,5\", \"l\": [\"x\", null, [1]]}\n");
    pcf_source_settings settings = {
        .path = "a.csv", .nulls = NAMES("-999"), .entities = ENTITIES({.name = "l", .from = "a", .each = "o.l"})};
    assert_rows(rows_of(&settings, "a", "date:o.d ; real:o.n"),
                "2020-04-03T00:00:00.000|\n|\n2020-04-25T00:00:00.000|1.5\n");
    assert_rows(rows_of(&settings, "l", "parent.id ; index ; value"), "3|0|x\n3|1|\n3|2|[1]\n");
}
END_TEST

START_TEST(the_members_of_an_object_that_is_cut_short_are_errors)
{
    static const char text[] = "id;o\n1;{\"a\": 1}\n2;{\"a\": 2\n";
    assert_rows(rows_of_file("a.csv", text, "o.a"), "1\n<the cell contains the error #BADJSON>\n");
    assert_diag("bad-json");
    assert_contains(diag_text(), "row 3, attribute 'o'");
    assert_rows(rows_of_file("a.csv", text, "o ->> 'a'"), "1\n<malformed JSON>\n");
}
END_TEST

START_TEST(a_misspelt_step_is_mended)
{
    assert_rows(site_rows("site", NULL, "adress.city"), "!unknown-attribute");
    assert_contains(diag_text(), "did you mean 'address.city'?");
    assert_rows(site_rows("site", NULL, "address.cty"), "!unknown-attribute");
    assert_contains(diag_text(), "did you mean 'address.city'?");
    assert_rows(site_rows("reading", NULL, "parent.tagg"), "!unknown-attribute");
    assert_contains(diag_text(), "did you mean 'parent.tag'?");
}
END_TEST

START_TEST(equal_items_of_a_nameless_table_do_not_differ)
{
    write_file("a.json", "[{\"l\": [{\"k\": 1}, {\"k\": 1}]}]");
    pcf_source_settings settings = {
        .path = "a.json",
        .entities = ENTITIES({.name = "t", .from = "site", .each = "l", KEY("k"), .duplicates = PCF_DUPLICATES_FIRST})};
    assert_rows(rows_of(&settings, "t", "k"), "1\n");
    ck_assert_str_eq(diag_text(), "");
}
END_TEST

START_TEST(a_repeated_member_matters_only_when_it_is_named)
{
    static const char text[] = "[{\"o\": {\"a\": 1}}, {\"o\": {\"a\": 2, \"b\": 1, \"B\": 2}}]";
    assert_rows(rows_of_file("a.json", text, "o.a ; o ->> 'B'"), "1|\n2|2\n");
    assert_rows(rows_of_file("a.json", text, "o.b"), "!repeated-attribute");
    assert_contains(diag_text(), "row 2");
}
END_TEST

START_TEST(objects_may_have_any_number_of_names)
{
    pcf_buf text = {0};
    for (int i = 0; i < 20000; i++)
        pcf_buf_printf(&text, "{\"o\": {\"m%d\": {\"v\": %d}}}\n", i, i);
    assert_rows(rows_of_file("a.jsonl", pcf_buf_text(&text), "#row ; o.m1.v ; where:o.m19999.v"), "20000|\n");
    pcf_buf_free(&text);
}
END_TEST

START_TEST(members_and_items_follow_the_rows_that_are_kept)
{
    write_file("a.json", "{\"t\": [{\"id\": 1, \"o\": {\"v\": \"a\"}, \"l\": [1]}, {\"id\": 2, \"l\": [2]},"
                         " {\"id\": 1, \"o\": {\"v\": \"c\"}, \"l\": [3]}]}");
    pcf_source_settings settings = {.path = "a.json",
                                    .entities = ENTITIES({.name = "t", KEY("id"), .duplicates = PCF_DUPLICATES_LAST},
                                                         {.name = "l", .from = "t", .each = "l"})};
    assert_rows(rows_of(&settings, "t", "id ; o.v"), "2|\n1|c\n");
    assert_rows(rows_of(&settings, "l", "value ; parent.o.v"), "2|\n3|c\n");
}
END_TEST

static const struct {
    const char *list;
    bool keyed;
    const char *values, *expected, *said;
} lists[] = {
    {"[{\"index\": 7, \"value\": 8}, 9]", false, "index ; value", "7|8\n1|9\n", ""},
    {"{\"a\": {\"key\": \"own\"}, \"b\": 2}", true, "key ; index ; value", "own|0|\nb|1|2\n", ""},
    {"{\"a\": {\"x\": 1}}", false, "key", "!not-a-list", "keyed: true"},
    {"[1]", true, "key", "!not-a-list", "remove 'keyed'"},
    {"[]", true, "key", "", ""},
    {"\"none\"", false, "value", "!not-a-list", "entity 't', row 2, attribute 'l', value 'none'"},
    {"[{\"x\": 1}, {\"x\": 1, \"X\": 2}]", false, "x", "!repeated-attribute", "(the row is l[1] in row 2 of 't')"},
};

START_TEST(each_takes_lists_and_keyed_objects)
{
    write_file("a.json", repeated("[{\"l\": null}, {\"l\": ", lists[_i].list, 1, "}]"));
    pcf_source_settings settings = {
        .path = "a.json",
        .entities = ENTITIES({.name = "t"}, {.name = "l", .from = "t", .each = "l", .keyed = lists[_i].keyed})};
    assert_rows(rows_of(&settings, "l", lists[_i].values), lists[_i].expected);
    assert_contains(diag_text(), lists[_i].said);
}
END_TEST

START_TEST(a_list_that_no_row_has_stops_the_job_unless_it_is_optional)
{
    write_file("a.json", sites);
    pcf_source_settings settings = {.path = "a.json",
                                    .entities = ENTITIES({.name = "l", .from = "site", .each = "x", .optional = _i})};
    assert_rows(rows_of(&settings, "l", "parent.id"), _i ? "" : "!unknown-attribute");
    assert_contains(diag_text(), _i ? "" : "optional: true");
}
END_TEST

START_TEST(a_message_leads_to_the_outer_rows)
{
    write_file("a.json", sites);
    pcf_source_settings settings = {.path = "a.json",
                                    .entities =
                                        ENTITIES({.name = "asset", .from = "site", .each = "assets"},
                                                 {.name = "r", .from = "asset", .each = "readings", KEY("at")})};
    assert_rows(rows_of(&settings, "r", "at"), "!duplicate-key");
    assert_contains(diag_text(), "(the row is readings[0] in row 3 of 'asset', which is assets[0] in row 3 of 'site')");
}
END_TEST

START_TEST(an_entitys_where_sees_members_and_holds_for_its_items)
{
    write_file("a.json", sites);
    pcf_source_settings settings = {
        .path = "a.json",
        .entities = ENTITIES({.name = "site", .where.text = "id > 'S1'"},
                             {.name = "asset", .from = "site", .each = "assets"}, {.name = "all", .from = "site"},
                             {.name = "late",
                              .from = "all",
                              .each = "assets",
                              .where.text = "\"parent.address.city\" = 'Rome' OR tag = 'P2'"})};
    assert_rows(rows_of(&settings, "asset", "tag ; parent.address.city"), "P3|Rome\n");
    assert_rows(rows_of(&settings, "late", "#row ; parent.id ; parent.address.city"), "2|S1|Oslo\n3|S3|Rome\n");
}
END_TEST

START_TEST(each_needs_another_entity)
{
    write_file("a.json", sites);
    pcf_source_settings loop = {.path = "a.json", .entities = ENTITIES({.name = "l", .from = "l", .each = "x"})};
    assert_rows(rows_of(&loop, "l", "1"), "!query-cycle");
    pcf_source_settings lone = {.path = "a.json", .entities = ENTITIES({.name = "l", .each = "x"})};
    ck_assert_int_eq(pcf_source_check(&lone, diags), PCF_ERR_CONFIG);
    assert_contains(diag_text(), "needs 'from'");
}
END_TEST

#define BY_ID "{\"P-1\": {\"v\": 1, \"parts\": [{\"n\": 1}]}, \"P-2\": {\"v\": 2}}"

static const struct {
    const char *path, *file, *text, *from, *refusal;
} keyed_sources[] = {
    {"a.json", "a.json", BY_ID, NULL, "!missing-entity"},
    {"a.json", "a.json", "{\"t\": " BY_ID ", \"n\": 2}", NULL, "!not-a-table"},
    {"a.json", "a.json", "{\"d\": {\"all\": " BY_ID "}}", "/d/all", "!unknown-attribute"},
    {"d", "d/t.json", "{\"P-1\": {\"v\": 1}, \"P-2\": {\"v\": 2}}", NULL, "!missing-entity"},
    {"a.jsonl", "a.jsonl", "{\"P-1\": {\"v\": 1}}\n{\"P-2\": {\"v\": 2}}\n", NULL, "!unknown-attribute"},
};

START_TEST(an_object_keyed_by_id_is_refused_until_it_is_keyed)
{
    ck_assert_int_eq(mkdir("d", 0700), 0);
    write_file(keyed_sources[_i].file, keyed_sources[_i].text);
    pcf_source_settings settings = {.path = keyed_sources[_i].path,
                                    .entities = ENTITIES({.name = "t", .from = keyed_sources[_i].from})};
    assert_rows(rows_of(&settings, "t", "key ; v"), keyed_sources[_i].refusal);
    assert_contains(diag_text(), "'keyed: true'");
    settings.entities.at[0].keyed = true;
    assert_rows(rows_of(&settings, "t", "key ; v"), "P-1|1\nP-2|2\n");
}
END_TEST

START_TEST(a_file_of_other_entities_is_no_keyed_table)
{
    write_file("a.json", "{\"site\": [], \"renamed\": " BY_ID "}");
    pcf_source_settings settings = {.path = "a.json",
                                    .entities = ENTITIES({.name = "t", .keyed = true}, {.name = "site"})};
    assert_rows(rows_of(&settings, "t", "key"), "!missing-entity");
}
END_TEST

START_TEST(a_keyed_file_that_is_cut_short_fails)
{
    write_file("a.json", "{\"P-1\": {\"v\": 1}, \"P-2\": {\"v\": 2}");
    pcf_source_settings settings = {.path = "a.json", .entities = ENTITIES({.name = "t", .keyed = true})};
    assert_rows(rows_of(&settings, "t", "key"), "!bad-json");
}
END_TEST

static const char *const lost_paths[] = {"properties ->> 'dn'", "t.properties -> 'pipe' ->> '$.pn'",
                                         "json_extract(properties, '$.dn')",
                                         "(SELECT x.properties ->> 'dn' FROM t AS x)"};

START_TEST(sql_warns_of_a_member_that_no_row_has)
{
    assert_rows(rows_of_file("a.json", features, "properties -> 'pipe' ->> 'dn'"), "80\n");
    ck_assert_str_eq(diag_text(), "");
    assert_rows(rows_of_file("a.json", features, lost_paths[_i]), "\n");
    assert_contains(diag_text(), "warning[unknown-member]");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("nested");
    TCase *tests = test_case(suite, "nested");
    tcase_add_loop_test(tests, members_and_items_work_wherever_attributes_do, 0, PCF_COUNT(site_cases));
    tcase_add_test(tests, a_star_does_not_see_members);
    tcase_add_test(tests, a_name_that_means_something_else_keeps_that_meaning);
    tcase_add_test(tests, only_an_entitys_own_key_sees_members);
    tcase_add_test(tests, a_member_may_be_optional);
    tcase_add_test(tests, json_in_a_cell_has_members_and_items);
    tcase_add_test(tests, a_repeated_member_matters_only_when_it_is_named);
    tcase_add_test(tests, objects_may_have_any_number_of_names);
    tcase_add_test(tests, members_and_items_follow_the_rows_that_are_kept);
    tcase_add_loop_test(tests, each_takes_lists_and_keyed_objects, 0, PCF_COUNT(lists));
    tcase_add_loop_test(tests, a_list_that_no_row_has_stops_the_job_unless_it_is_optional, 0, 2);
    tcase_add_test(tests, a_message_leads_to_the_outer_rows);
    tcase_add_test(tests, each_needs_another_entity);
    tcase_add_loop_test(tests, an_object_keyed_by_id_is_refused_until_it_is_keyed, 0, PCF_COUNT(keyed_sources));
    tcase_add_test(tests, a_file_of_other_entities_is_no_keyed_table);
    tcase_add_test(tests, a_keyed_file_that_is_cut_short_fails);
    tcase_add_loop_test(tests, sql_warns_of_a_member_that_no_row_has, 0, PCF_COUNT(lost_paths));
    tcase_add_test(tests, the_members_of_an_object_that_is_cut_short_are_errors);
    tcase_add_test(tests, a_misspelt_step_is_mended);
    tcase_add_test(tests, equal_items_of_a_nameless_table_do_not_differ);
    tcase_add_test(tests, an_entitys_where_sees_members_and_holds_for_its_items);
    return suite;
}
