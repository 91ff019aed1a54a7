/* What CAST and the date functions drop is counted, and SQL writes whole numbers out. */
#include "source/rows.h"

#define LOSSY "lossy-conversion"

static const struct {
    const char *cells, *sql, *expected, *warning;
} conversions[] = {
    {"1.234,50-\n$1,234.56\n(987.65)\n2,5\n", "CAST(v AS REAL)", "1.234\n0\n0\n2.5\n",
     "CAST(v AS REAL) lost part or all of 3 values: '1.234,50-' gave 1.234"},
    {"12 kg\n7\n", "CAST(trim(v) AS INTEGER)", "12\n7\n", "of 1 value: '12 kg' gave 12"},
    {"3.7\n4.0\n", "CAST(v AS INT)", "3\n4\n", "of 1 value: '3.7' gave 3"},
    {"1,5\n", "CAST(v AS SMALLINT)", "1\n", "of 1 value: '1,5' gave 1"},
    {"99999999999999999999\n", "CAST(v AS INT)", "9223372036854775807\n", "of 1 value"},
    {"2020-01-31\n", "CAST(v AS DATE)", "2020\n", "write to_date(v)"},
    {"x\nz\n", "CAST(v AS REAL) + CAST(v AS REAL)", "0\n0\n", "of 2 values"},
    {"1432166400000\n0\n", "datetime(v, 'unixepoch')", "\n1970-01-01 00:00:00\n",
     "datetime(v, 'unixepoch') lost all of 1 value: '1432166400000' gave null"},
    {"/Date(0)/\nsoon\n2020-01-31\n", "strftime('%Y', v)", "\n\n2020\n", "of 2 values"},
    {"2020-01-31\n", "date(v, '+1 fortnight')", "\n", "of 1 value"},
    {"soon\n", "coalesce(date(v), '1900-01-01')", "1900-01-01\n", "of 1 value"},
    {"/Date(0)/\nsoon\n", "date(v) IS NULL", "1\n1\n", "of 1 value: '/Date(0)/'"},

    {"007\n1,5\n1e3\nyes\n", "CAST(v AS REAL)", "7\n1.5\n1000\n1\n"},
    {"3.7\n", "CAST(v * 2 AS INT) || CAST(round(v) AS INT) || CAST(to_number(v) AS INT)", "743\n"},
    {"P-12\nP-\n", "CAST(substr(v, 3) AS INT)", "12\n\n"},
    {"x\n", "CAST(v AS TEXT) || length(CAST(v AS BLOB)) || CAST(v AS VARCHAR(9))", "x1x\n"},
    {"x\n5\n", "CASE WHEN CAST(v AS REAL) = v THEN CAST(v AS REAL) END", "\n5\n"},
    {"x\n5.5\n5\n", "CAST(CAST(v AS INT) AS TEXT) = v", "0\n0\n1\n"},
    {"x\n5\n", "CASE WHEN v GLOB '[0-9]*' THEN CAST(v AS INT) END", "\n5\n"},
    {"31/01/2020 12:00\n43861\n", "date(v)", "2020-01-31\n2020-01-31\n"},
    {"soon\n2020-01-31\n", "date(v) IS NOT NULL", "0\n1\n"},
    {"on 2020-01-31\n", "coalesce(date(v), date(substr(v, 4)))", "2020-01-31\n"},
    {"2020-01-31\n", "date(v, '+' || nullif(1, 1) || ' days')", "\n"},
    {"x\n", "date(nullif(v, 'x'))", "\n"},
};

static void assert_warning(const char *warning)
{
    ck_assert_msg(has_diag(LOSSY) == (warning != NULL), "%s", diag_text());
    if (warning)
        assert_contains(diag_text(), warning);
}

static void write_cells(const char *cells)
{
    write_file("raw.csv", test_format("sep=;\nv\n%s", cells));
}

START_TEST(an_expression_keeps_its_result_and_counts_its_losses)
{
    write_cells(conversions[_i].cells);
    assert_rows(rows_of(&(pcf_source_settings){.path = "raw.csv"}, "t", conversions[_i].sql), conversions[_i].expected);
    assert_warning(conversions[_i].warning);
}
END_TEST

static const struct {
    const char *query, *value, *expected, *warning;
} places[] = {
    {"SELECT * FROM raw", "where:CAST(v AS REAL) > 1 ; v", "2 kg\n3\n", "of 2 values"},
    {"SELECT * FROM raw LIMIT 1", "(SELECT sum(CAST(v AS REAL)) FROM raw)", "5\n", "of 2 values"},
    {"SELECT CAST(v AS REAL) AS n FROM raw", "n", "0\n2\n3\n", "of 2 values: '$1' gave 0"},
    {"SELECT CAST(v AS REAL) AS n FROM raw WHERE n < 9 ORDER BY n DESC", "n", "3\n2\n0\n", "of 2 values"},
    {"SELECT v FROM raw WHERE date(v) > '1900-01-02'", "v", "3\n", "of 2 values"},
    {"SELECT a.v FROM raw a JOIN raw b ON CAST(a.v AS INT) = CAST(b.v AS INT) + 1", "v", "3\n", "'$1' gave 0"},
    {"SELECT CAST(r.v AS INT) AS n FROM raw r UNION SELECT 9 ORDER BY cast((v) as INT)", "n", "0\n2\n3\n9\n",
     "of 2 values"},
    {"SELECT CAST(v AS REAL) AS n FROM raw WHERE v = '3'", "n", "3\n"},
};

START_TEST(losses_are_counted_wherever_sql_runs)
{
    write_cells("$1\n2 kg\n3\n");
    pcf_source_settings settings = {.path = "raw.csv", .entities = ENTITIES({.name = "t", .query = places[_i].query})};
    assert_rows(rows_of(&settings, "t", places[_i].value), places[_i].expected);
    assert_warning(places[_i].warning);
}
END_TEST

static const struct {
    const char *cells, *sql, *expected;
} strict[] = {
    {"(1,5)\n2 %\n", "to_number(v)", "-1.5\n0.02\n"},
    {"$5 net\n", "to_number(replace(v, ' net', '')) = 5", "1\n"},
    {"1580472000000\n86400000\n", "to_date(v)", "2020-01-31T12:00:00\n1970-01-02\n"},
    {"1580472000000\n", "to_date(v / 1000) || to_date(round(v / 1000))", "2020-01-31T12:00:002020-01-31T12:00:00\n"},
    {"2020-01-31 13:00+0100\n", "time(to_date(v))", "12:00:00\n"},
    {"soon\n", "to_date(v)", "<'soon' is not a date (in v)>\n"},
    {"50000000000\n", "to_date(v)", "!ambiguous-value"},
};

START_TEST(to_number_and_to_date_read_as_a_property_does)
{
    write_cells(strict[_i].cells);
    assert_rows(rows_of(&(pcf_source_settings){.path = "raw.csv"}, "t", strict[_i].sql), strict[_i].expected);
    assert_warning(NULL);
}
END_TEST

#define SERIAL "159001810629457000"

static const struct {
    const char *sql, *expected;
} texts[] = {
    {"'S-' || v || '-' || 1e15", "S-" SERIAL "-1000000000000000"},
    {"CAST(v AS TEXT)", SERIAL},
    {"printf('%s/%s', v, -v)", SERIAL "/-" SERIAL},
    {"substr(v, -6) || length(v)", "45700018"},
    {"upper(coalesce(v, ''))", SERIAL},
    {"'' || (json_array(1.59001810629457e17) ->> 0)", SERIAL},
    {"'' || 12.0 || ' ' || 1.5e-30", "12.0 1.5e-30"},
};
static const char *const neighbours[] = {"null", "7", "'SN-1'"};

START_TEST(sql_writes_a_whole_number_with_all_its_digits)
{
    const char *value = texts[_i / PCF_COUNT(neighbours)].sql;
    const char *expected = test_format("%s\n", texts[_i / PCF_COUNT(neighbours)].expected);
    sql("raw.db", "CREATE TABLE raw(k, v); INSERT INTO raw VALUES (1, 1.59001810629457e17), (0, %s)",
        neighbours[_i % PCF_COUNT(neighbours)]);
    pcf_source_settings settings = {
        .path = "raw.db",
        .default_primary_key = NAMES("v"),
        .entities = ENTITIES({.name = "t", .query = test_format("SELECT %s AS text FROM raw WHERE k", value)})};
    assert_rows(rows_of(&settings, "t", "text"), expected);
    assert_rows(rows_of(&settings, "raw", test_format("where:k ; %s", value)), expected);
    assert_rows(rows_of(&settings, "raw", "where:k ; #key"), SERIAL "\n");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("losses");
    TCase *tests = test_case(suite, "losses");
    tcase_add_loop_test(tests, an_expression_keeps_its_result_and_counts_its_losses, 0, PCF_COUNT(conversions));
    tcase_add_loop_test(tests, losses_are_counted_wherever_sql_runs, 0, PCF_COUNT(places));
    tcase_add_loop_test(tests, to_number_and_to_date_read_as_a_property_does, 0, PCF_COUNT(strict));
    tcase_add_loop_test(tests, sql_writes_a_whole_number_with_all_its_digits, 0,
                        PCF_COUNT(texts) * PCF_COUNT(neighbours));
    return suite;
}
