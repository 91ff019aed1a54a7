/* Expressions and queries: the same answers from text as from typed data, located mistakes, and the guards. */
#include <sys/stat.h>

#include "source/rows.h"

static const char *const sources[] = {"plant.json", "plain", "german"};

static void write_sources(void)
{
    write_file("plant.json",
               "{\"pump\": ["
               "{\"id\": 1, \"code\": \"007\", \"power\": 99, \"mass\": 1.5, \"on\": true, \"area\": 10,"
               " \"since\": \"2020-01-31\", \"spec\": {\"dn\": 50}},"
               "{\"id\": 2, \"code\": \"7\", \"power\": 1000, \"mass\": 10.25, \"on\": false, \"area\": \"9\","
               " \"since\": \"2019-04-03\", \"spec\": \"broken\"},"
               "{\"id\": 3, \"code\": \"x\", \"power\": 101, \"mass\": null, \"on\": true, \"area\": 10}],"
               "\"area\": [{\"id\": 9, \"name\": \"North\"}, {\"id\": 10, \"name\": \"South\"}], \"none\": []}");
    ck_assert(mkdir("plain", 0700) == 0 && mkdir("german", 0700) == 0);
    write_file("plain/pump.csv",
               "id,code,power,mass,on,area,since,spec\n1,007,99,1.50,yes,10,2020-01-31,\"{\"\"dn\"\":50}\"\n"
               "2,7,1000,10.25,no,9,2019-04-03,broken\n3,x,101,,TRUE,10,,\n");
    write_file("plain/area.csv", "id,name\n9,North\n10,South\n");
    write_file("plain/none.csv", "");
    write_file("german/pump.csv", "ID;Code;Power;Mass;On;Area;Since;Spec\n1;007;99;1,5;WAHR;10;31.01.2020;{\"dn\":50}\n"
                                  "2;7;1.000;10,25;FALSCH;9;03.04.2019;broken\n3;x;101;;WAHR;10;;\n");
    write_file("german/area.csv", "id;name\n9;North\n10;South\n");
    write_file("german/none.csv", "id;pump\n");
}

static const struct {
    const char *values, *expected;
} expressions[] = {
    {"where:power > 100 ; id", "2\n3\n"},
    {"where:100 >= power OR mass BETWEEN 10 AND 11 ; id", "1\n2\n"},
    {"where:coalesce(mass, 0) < 2 ; id", "1\n3\n"},
    {"where:power > mass * 70 ; id", "2\n"},
    {"where:id < area ; id", "1\n2\n3\n"},
    {"where:mass = 1.5 ; id", "1\n"},
    {"where:area = '10' AND power IN (99, 1000) ; id", "1\n"},
    {"where:code = '007' ; id", "1\n"},
    {"where:code NOT IN ('7', 'x') ; id", "1\n"},
    {"where:area - 7 = id ; id", "2\n3\n"},
    {"where:on ; id", "1\n3\n"},
    {"where:NOT \"on\" ; id", "2\n"},
    {"where:[on] = true AND `on` = 1 AND \"on\" = 'true' AND \"on\" IS NOT FALSE ; id", "1\n3\n"},
    {"where:since >= '2020-01-01' ; id", "1\n"},
    {"where:mass IS NULL AND code NOT LIKE '%!_' ESCAPE '!' AND id NOTNULL ; id", "3\n"},
    {"code || '/' || id", "007/1\n7/2\nx/3\n"},
    {"mass * 2 ; -power ; round(mass) ; CAST(mass AS REAL)", "3|-99|2|1.5\n20.5|-1000|10|10.25\n|-101||\n"},
    {"real:max(power, area) ; min(power, 100)", "99|99\n1000|100\n101|100\n"},
    {"iif(\"on\", 'a', 'b') ; CASE WHEN \"on\" THEN 1 END ; CASE area WHEN 9 THEN 'n' ELSE 's' END",
     "a|1|s\nb||n\na|1|s\n"},
    {"printf('%s %d%% %.1f', code, power, mass)", "007 99% 1.5\n7 1000% 10.3\nx 101% 0.0\n"},
    {"(id / 3.0) || '' ; CAST(1e15 * id AS TEXT) ; printf('%s', 0.1 + 0.2)",
     "0.333333333333333|1000000000000000|0.3\n0.666666666666667|2000000000000000|0.3\n1.0|3000000000000000|0.3\n"},
    {"json_array(id / 3.0, json_array(0.1 + 0.2, mass * 1), json('{}'), '[]', NULL) ; json_object('a', 1e15 * id)",
     "[0.333333333333333,[0.3,1.5],{},\"[]\",null]|{\"a\":1.0e+15}\n"
     "[0.666666666666667,[0.3,10.25],{},\"[]\",null]|{\"a\":2.0e+15}\n"
     "[1.0,[0.3,null],{},\"[]\",null]|{\"a\":3.0e+15}\n"},
    {"where:id = 1 ; json_quote(id / 3.0) ; (SELECT json_group_array(id / 27.0) FROM area)",
     "0.333333333333333|[0.333333333333333,0.37037037037037]\n"},
    {"where:id = 1 ; round(2.675 * id, 2) ; round(-1.005, 2) ; round(2.674999, 2) ; printf('%.2f %f', 2.675, 5e-7)",
     "2.68|-1.01|2.67|2.68 0.000001\n"},
    {"where:id = 1 ; pcf_rounded(2.675, 2) ; pcf_rounded(2.674999, 2) ; pcf_rounded(-0.001, 2) ; pcf_rounded(code, 1)",
     "2.68|2.67|-0.001|007\n"},
    {"strftime('%Y/%m', since) ; date(since, '+1 day')", "2020/01|2020-02-01\n2019/04|2019-04-04\n|\n"},
    {"json_object('id', id, 'code', code || '')",
     "{\"id\":1,\"code\":\"007\"}\n{\"id\":2,\"code\":\"7\"}\n{\"id\":3,\"code\":\"x\"}\n"},
    {"json_extract(spec, '$.dn') ; spec ->> 'dn' > 9 ; id", "50|1|1\n<malformed JSON>|<malformed JSON>|2\n||3\n"},
    {"type:json_array(id) ; type:' ' -- a comment", "json|null\njson|null\njson|null\n"},
    {"(SELECT name FROM area WHERE area.id = pump.area)", "South\nNorth\nSouth\n"},
    {"(SELECT count(*) FROM pump other WHERE other.area = pump.area AND other.power > pump.power)", "1\n0\n0\n"},
    {"where:power > (SELECT avg(power) FROM pump) ; id", "2\n"},
    {"where:area IN (SELECT id FROM area WHERE name = 'North') ; id", "2\n"},
    {"where:NOT EXISTS (SELECT 1 FROM none n WHERE n.pump = pump.id AND whatever) ; id", "1\n2\n3\n"},
    {"where:json_valid(spec) AND spec ->> 'dn' > 9 ; id", "1\n"},
    {"where:code > 5 ; id", "1\n2\n3 <bad row>\n"},
    {"where:code ; id", "1\n2\n3 <bad row>\n"},
};

START_TEST(expression_gives_the_same_from_every_source)
{
    write_sources();
    for (size_t i = 0; i < PCF_COUNT(sources); i++)
        assert_rows(rows_of(&(pcf_source_settings){.path = sources[i]}, "pump", expressions[_i].values),
                    expressions[_i].expected);
}
END_TEST

static const struct {
    const char *query, *values, *expected;
} queries[] = {
    {"SELECT DISTINCT code FROM pump;", "code", "007\n7\nx\n"},
    {"SELECT id FROM pump ORDER BY power DESC LIMIT 2 OFFSET -1", "id", "2\n3\n"},
    {"SELECT area, sum(mass) total, count(*) FROM pump GROUP BY area HAVING max(power) > 100 ORDER BY area",
     "area ; total ; count(*)", "9|10.25|1\n10|1.5|2\n"},
    {"SELECT min(code) code, max(power) power, max(since) since FROM pump WHERE id <> 2",
     "code ; int:power ; date:since", "007|101|2020-01-31T00:00:00.000\n"},
    {"SELECT p.id, a.name FROM pump p JOIN area AS a ON a.id = p.area WHERE p.\"on\" ORDER BY 1", "id ; name",
     "1|South\n3|South\n"},
    {"SELECT id, 'power' AS what FROM pump WHERE id = 1 UNION ALL SELECT id, name FROM area ORDER BY what", "what",
     "North\nSouth\npower\n"},
    {"SELECT sum(power) OVER (ORDER BY id ROWS BETWEEN 1 PRECEDING AND CURRENT ROW) s,"
     " max(id) FILTER (WHERE \"on\") OVER w m FROM pump WINDOW w AS (PARTITION BY area) ORDER BY id",
     "s ; m", "99|3\n1099|\n1101|3\n"},
    {"WITH RECURSIVE power(n) AS (VALUES (1) UNION ALL SELECT n + 1 FROM power WHERE n < 2)"
     " SELECT code FROM power JOIN pump ON pump.id = n LEFT JOIN none ON none.x = n",
     "code", "007\n7\n"},
    {"SELECT a.* FROM area a LEFT JOIN none USING (id) WHERE (a.id, name) = (SELECT id, name FROM area)", "name",
     "North\n"},
    {"SELECT key, value FROM pump, json_each(spec) WHERE pump.id = 1", "key ; value", "dn|50\n"},
    {"SELECT id FROM pump WHERE CAST(mass AS REAL) = mass", "id", "1\n2\n"},
    {"SELECT missing FROM none", "anything", ""},
    {"SELECT json(spec) s FROM pump", "s", "!query-failed"},
    {"SELECT * FROM pump, area", "id", "!bad-query"},
    {"SELECT * FROM t", "id", "!query-cycle"},
    {"SELECT * FROM pumps", "id", "!missing-entity"},
    {"SELECT p.powr FROM pump p", "id", "!unknown-attribute"},
};

static const char *rows_of_query(const char *path, const char *query, const char *values)
{
    return rows_of(&(pcf_source_settings){.path = path, .entities = ENTITIES({.name = "t", .query = query})}, "t",
                   values);
}

START_TEST(query_gives_the_same_from_every_source)
{
    write_sources();
    for (size_t i = 0; i < PCF_COUNT(sources); i++)
        assert_rows(rows_of_query(sources[i], queries[_i].query, queries[_i].values), queries[_i].expected);
}
END_TEST

static const struct {
    const char *expression, *code, *said;
    bool without_source; /**< pcf_expr_check() sees it too. */
} mistakes[] = {
    {"powr", "unknown-attribute", "did you mean 'power'?"},
    {"powr > 1", "unknown-attribute", "did you mean 'power'?"},
    {"code = \"x\"", "unknown-attribute", "in single quotes"},
    {"(SELECT nam FROM area)", "unknown-attribute", "did you mean 'name'?"},
    {"Grid Voltage (kV)", "unknown-attribute", "no attribute 'Grid Voltage (kV)'"},
    {"Mass (kg)", "unknown-attribute", "no attribute 'Mass (kg)'"},
    {"Pump Code", "unknown-attribute", "no attribute 'Pump Code'"},
    {"mass / powr", "unknown-attribute", "did you mean 'power'?"},
    {"Owner's name", "unknown-attribute", "no attribute 'Owner's name'"},
    {"uper(code)", "bad-expression", "no such function"},
    {"sum(power)", "bad-expression", "sub-select"},
    {"count(*)", "bad-expression", "sub-select"},
    {"power >", "bad-expression", "syntax error", true},
    {"code <> 'x", "bad-expression", "never closed", true},
    {"on || 'x'", "bad-expression", "double quotes", true},
    {"uper(code) || 'x'", "bad-expression", "no such function", true},
    {"1) FROM pump UNION SELECT (2", "bad-expression", "has no matching '('", true},
    {"code || ?", "bad-expression", "parameter", true},
    {"load_extension(code)", "bad-expression", "not authorized", true},
    {"readfile('plant.json')", "bad-expression", "no such function", true},
    {"(SELECT sql FROM sqlite_master)", "bad-expression", "only reads", true},
};

START_TEST(mistake_is_explained)
{
    write_sources();
    assert_rows(rows_of(&(pcf_source_settings){.path = "plant.json"}, "pump", mistakes[_i].expression),
                test_format("!%s", mistakes[_i].code));
    assert_contains(diag_text(), mistakes[_i].said);
    assert_status(pcf_expr_check(&(pcf_expr){.text = mistakes[_i].expression}, diags),
                  mistakes[_i].without_source ? PCF_ERR_CONFIG : PCF_OK);
}
END_TEST

START_TEST(sound_sql_passes_the_check)
{
    static const char *const texts[] = {
        "Cost ($)", "Temp > 50?", "Length (mm)",          "from",
        "No.",      "% full",     "a || CAST(b AS TEXT)", "x IN (SELECT value FROM json_each(y))"};
    for (size_t i = 0; i < PCF_COUNT(texts); i++)
        assert_ok(pcf_expr_check(&(pcf_expr){.text = texts[i]}, diags));
    for (size_t i = 0; i < PCF_COUNT(queries); i++)
        assert_ok(pcf_source_check(
            &(pcf_source_settings){.entities = ENTITIES({.name = "t", .query = queries[i].query})}, diags));
}
END_TEST

static const struct {
    const char *query, *code;
} refused_queries[] = {
    {"DELETE FROM pump", "bad-query"},
    {"WITH x AS (SELECT 1) INSERT INTO pump(id) SELECT * FROM x RETURNING id", "bad-query"},
    {"SELECT 1; DROP TABLE pump", "bad-query"},
    {"ATTACH 'other.db' AS other", "bad-query"},
    {"VACUUM INTO 'other.db'", "bad-query"},
    {"PRAGMA database_list", "bad-query"},
    {"SELECT * FROM pragma_database_list", "bad-query"},
    {"SELECT * FROM dbstat", "missing-entity"},
    {"WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT count(*) FROM n", "query-too-long"},
    {"WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT zeroblob(1e6) FROM n", "query-too-long"},
    {"WITH RECURSIVE n(s) AS (SELECT 'x' UNION ALL SELECT s || s FROM n) SELECT count(*) FROM n", "query-failed"},
};

START_TEST(query_can_only_read_and_must_end)
{
    write_sources();
    assert_rows(rows_of_query("plant.json", refused_queries[_i].query, "1"),
                test_format("!%s", refused_queries[_i].code));
    ck_assert(!file_exists("other.db"));
}
END_TEST

START_TEST(endless_expression_ends)
{
    assert_rows(
        rows_of_file("a.csv", "id\n1\n", "(WITH n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT sum(1) FROM n)"),
        "!query-too-long");
}
END_TEST

/* Searched row by row, each of these would take 900 million steps or more, and overrun its budget. */
static const char *const lookups[] = {
    "(SELECT count(*) FROM t o WHERE o.kind = t.kind AND o.id = t.id)",
    "(SELECT count(*) FROM t o WHERE lower(o.id) = lower(t.id))",
    "(SELECT count(*) FROM t o WHERE o.id = t.id COLLATE NOCASE)",
    "(SELECT count(*) FROM t o WHERE o.n = t.n + 0)",
    "EXISTS (SELECT 1 FROM t o WHERE o.n >= t.n)",
    "id IN (SELECT id FROM t) AND (SELECT count(DISTINCT n) FROM t) = 30000",
};

START_TEST(sub_select_does_not_go_quadratic)
{
    pcf_buf csv = {0};
    pcf_buf_puts(&csv, "id,kind,n\n");
    for (int i = 0; i < 30000; i++)
        pcf_buf_printf(&csv, "A%d,pump,%d\n", i, i);
    assert_rows(rows_of_file("a.csv", pcf_buf_text(&csv), lookups[_i]), repeated("", "1\n", 30000, ""));
    pcf_buf_free(&csv);
}
END_TEST

static const struct {
    const char *test, *ids;
} comparisons[] = {
    {"a = b", "2\n6\n"},
    {"a <= b AND a >= b", "1\n2\n3\n5\n6\n"},
    {"id < 4 AND a + 0 = b + 0", "1\n2\n3\n"},
    {"id > 4 AND date(a) = date(b)", "5\n6\n"},
};

START_TEST(two_columns_are_equal_as_typed)
{
    write_file("pair.csv",
               "id,a,b\n1,007,7\n2,7,7\n3,1.50,1.5\n4,x,X\n5,2020-01-31,31.01.2020\n6,2020-01-31,2020-01-31\n");
    const char *test = comparisons[_i].test;
    assert_rows(rows_of(&(pcf_source_settings){.path = "pair.csv"}, "pair", test_format("where:%s ; id", test)),
                comparisons[_i].ids);
    assert_rows(rows_of_query(".", test_format("SELECT id FROM pair WHERE %s", test), "id"), comparisons[_i].ids);
}
END_TEST

START_TEST(a_number_equals_only_its_plain_text)
{
    write_file("pair.json", "{\"pair\": [{\"id\": 1, \"a\": \"007\", \"b\": 7}, {\"id\": 2, \"a\": \"7\", \"b\": 7}]}");
    assert_rows(rows_of(&(pcf_source_settings){.path = "pair.json"}, "pair", "where:a = b ; id"), "2\n");
    assert_rows(rows_of_query("pair.json", "SELECT id FROM pair WHERE a = b", "id"), "2\n");
}
END_TEST

START_TEST(text_joins_integers_from_either_side)
{
    static const char *const joins[] = {"SELECT count(b.n) n FROM raw a LEFT JOIN raw b ON b.s = a.n",
                                        "SELECT count(b.n) n FROM raw a LEFT JOIN raw b ON b.n = a.s"};
    pcf_buf lines = {0};
    for (int i = 0; i < 30000; i++)
        pcf_buf_printf(&lines, "{\"n\": %d, \"s\": \"%s%d\"}\n", i, i == 7 ? "00" : "", i);
    write_file("raw.jsonl", pcf_buf_text(&lines));
    pcf_buf_free(&lines);
    for (size_t i = 0; i < PCF_COUNT(joins); i++)
        assert_rows(rows_of_query("raw.jsonl", joins[i], "n"), "29999\n");
}
END_TEST

START_TEST(a_table_may_be_wider_than_sqlite_allows)
{
    pcf_buf csv = {0};
    for (int i = 0; i < 6000; i++)
        pcf_buf_printf(&csv, "%s%d%c", i < 3000 ? "c" : "", i % 3000, i % 3000 == 2999 ? '\n' : ',');
    assert_rows(
        rows_of_file("a.csv", pcf_buf_text(&csv), "c2999 + 1 ; (SELECT o.c2500 FROM t o) ; (SELECT o.c7 FROM t o)"),
        "3000|2500|7\n");
    pcf_buf_free(&csv);
}
END_TEST

START_TEST(a_scan_survives_another_that_stores_a_table)
{
    write_sources();
    pcf_source_settings settings = {.path = "plant.json"};
    pcf_expr name = {.text = "(SELECT name FROM area WHERE area.id = pump.area)"};
    pcf_source *source = NULL;
    pcf_entity *pump = NULL;
    pcf_scan *scan = NULL;
    const pcf_row *row = NULL;
    assert_ok(pcf_source_open(&source, &settings, NULL, diags));
    assert_ok(pcf_source_entity(&pump, source, "pump", diags));
    assert_ok(pcf_scan_open(&scan, pump, &name, 1, -1, diags));
    assert_ok(pcf_scan_next(&row, scan, diags));
    assert_rows(rows_in(source, "area", "(SELECT count(*) FROM pump WHERE pump.area = area.id)"), "1\n2\n");
    ck_assert_str_eq(row->values[0].bytes, "South");
    assert_ok(pcf_scan_next(&row, scan, diags));
    ck_assert_str_eq(row->values[0].bytes, "North");
    pcf_scan_close(scan);
    pcf_source_close(source);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("expressions");
    TCase *tests = test_case(suite, "expressions");
    tcase_add_loop_test(tests, expression_gives_the_same_from_every_source, 0, PCF_COUNT(expressions));
    tcase_add_loop_test(tests, query_gives_the_same_from_every_source, 0, PCF_COUNT(queries));
    tcase_add_loop_test(tests, mistake_is_explained, 0, PCF_COUNT(mistakes));
    tcase_add_test(tests, sound_sql_passes_the_check);
    tcase_add_loop_test(tests, query_can_only_read_and_must_end, 0, PCF_COUNT(refused_queries));
    tcase_add_test(tests, endless_expression_ends);
    tcase_add_loop_test(tests, sub_select_does_not_go_quadratic, 0, PCF_COUNT(lookups));
    tcase_add_loop_test(tests, two_columns_are_equal_as_typed, 0, PCF_COUNT(comparisons));
    tcase_add_test(tests, a_number_equals_only_its_plain_text);
    tcase_add_test(tests, text_joins_integers_from_either_side);
    tcase_add_test(tests, a_table_may_be_wider_than_sqlite_allows);
    tcase_add_test(tests, a_scan_survives_another_that_stores_a_table);
    return suite;
}
