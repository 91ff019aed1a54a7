/* ODBC against a mock driver, which does what the drivers of SQL Server, Oracle, MySQL and others are documented to. */
#include <dlfcn.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/buf.h"
#include "source/mock_driver.h"
#include "source/registry.h"
#include "source/rendering.h"
#include "source/rows.h"

#define URL "odbc:DSN=erp"
#define SQL_SERVER u"Microsoft SQL Server"
#define TABLES(asked, rows)                                                                      \
    {                                                                                            \
        asked, {{u"schema"}, {u"name"}, {u"far", SQL_INTEGER}, {u"unlisted", SQL_DECIMAL}}, rows \
    }
#define STANDARD_TABLES(rows)                                                \
    {                                                                        \
        "SQLTables", {{u"catalog"}, {u"schema"}, {u"name"}, {u"type"}}, rows \
    }
#define ONE_TABLE STANDARD_TABLES(u"~|~|t|TABLE\n")
#define NUMBER(asked, row)               \
    {                                    \
        asked, {{u"", SQL_INTEGER}}, row \
    }

static const pcf_source_settings plain = {.url = URL};
static mock_script script;

/* Make it the DSN `erp`, with a driver whose file has that name. */
static void play_as(const char *file, mock_script wanted)
{
    char *folder = getcwd(NULL, 0);
    void *driver = dlopen(PCF_MOCK_DRIVER, RTLD_NOW);
    ck_assert_msg(driver, "%s", dlerror());
    script = wanted;
    *(mock_script **)dlsym(driver, "mock_playing") = &script;
    ck_assert(file_exists(file) || symlink(PCF_MOCK_DRIVER, file) == 0);
    write_file("odbcinst.ini", test_format("[Mock 1]\nDriver = %s/%s\n", folder, file));
    write_file("odbc.ini", "[erp]\nDriver = Mock 1\nPassword = fr0mFile\n");
    setenv("ODBCSYSINI", folder, 1);
    setenv("ODBCINI", test_format("%s/odbc.ini", folder), 1);
    free(folder);
}

static void play(mock_script wanted)
{
    play_as("libmock.so", wanted);
}

/* The entity `t`, or `!` and the code of the last diagnostic. */
static const char *read_with(pcf_source_settings settings)
{
    const char *text = NULL;
    clear_diags();
    settings.url = settings.url ? settings.url : URL;
    if (render_source(&text, &settings, NULL, "t") == PCF_OK)
        return text;
    return test_format("!%s", pcf_diags_at(diags, pcf_diags_count(diags) - 1)->code);
}

static const char *read_table(void)
{
    return read_with(plain);
}

/* Databases. */

START_TEST(sql_server_gives_its_types_from_a_snapshot)
{
    play((mock_script){
        SQL_SERVER, u"\"",
        .replies = {NUMBER("snapshot_isolation_state", u"1\n"),
                    TABLES("sys.objects", u"dbo|t|0|0\n"),
                    {"SELECT *",
                     {{u"at", -155},
                      {u"made", SQL_TYPE_TIMESTAMP},
                      {u"time", -154},
                      {u"guid", SQL_GUID},
                      {u"xml", -152},
                      {u"any", -150},
                      {u"node", -151},
                      {u"on", SQL_BIT},
                      {u"cost", SQL_DECIMAL},
                      {u"real", SQL_REAL},
                      {u"float", SQL_FLOAT},
                      {u"", SQL_BIGINT}},
                     u"2020-01-01 00:30:00.1234560 +05:45|2020-03-04 05:06:00.000|10:00:00.0000000|"
                     u"A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11|<a>\u6C34</a>|x|Z@|1|-.5000|0.1|0.30000000000000004|"
                     u"-9223372036854775808\n"
                     u"2020-12-31 23:00:00 -01:00|9999-12-31 23:59:59.9999999|10:00:10.50|~|~|~|~|0|"
                     u"922337203685477.5807|~|~|~\n"}}});
    assert_rows(
        read_table(),
        "at|made|time|guid|xml|any|node|on|cost|real|float|column12\n"
        "'2019-12-31T18:45:00.123456Z'|'2020-03-04T05:06:00'|'10:00:00'|'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'|"
        "'<a>\u6C34</a>'|'x'|5a40|true|-0.5|0.1|0.30000000000000004|-9223372036854775808\n"
        "'2021-01-01T00:00:00Z'|'9999-12-31T23:59:59.9999999'|'10:00:10.5'|||||false|'922337203685477.5807'|||\n");
    ck_assert_str_eq(diag_text(), "");
    assert_contains(script.log, "SET TEXTSIZE 2147483647\n");
    assert_contains(script.log, "SET TRANSACTION ISOLATION LEVEL SNAPSHOT\nno auto-commit\nSELECT SCHEMA_NAME");
    assert_contains(script.log, "SELECT * FROM \"dbo\".\"t\"\nSELECT 0\nroll back\n");
}
END_TEST

START_TEST(less_than_a_snapshot_is_a_warning)
{
    const mock_reply rows = {"SELECT *", {{u"id", SQL_INTEGER}}, u"1\n"};
    play((mock_script){
        SQL_SERVER, .is_serializable = true,
        .replies = {NUMBER("snapshot_isolation_state", u"0\n"), TABLES("sys.objects", u"dbo|t|0|0\n"), rows}});
    assert_rows(read_table(), "id\n1\n");
    assert_contains(diag_text(), "warning[database-no-snapshot]: the database does not allow snapshots");
    assert_contains(script.log, "read only\nserializable\nno auto-commit\n");

    play((mock_script){u"Other", .replies = {ONE_TABLE, {"1 = 0"}, rows}});
    assert_rows(read_table(), "id\n1\n");
    assert_contains(diag_text(),
                    "warning[database-no-snapshot]: the driver does not support serializable transactions");

    play((mock_script){u"Other", .is_serializable = true, .replies = {ONE_TABLE, {"1 = 0"}, rows}});
    assert_rows(read_table(), "id\n1\n");
    ck_assert_str_eq(diag_text(), "");
    assert_contains(script.log, "read only\nserializable\nno auto-commit\nSQLTables\n");
}
END_TEST

/* Release 11 has no `oracle_maintained`, so it refuses the query for its tables. */
START_TEST(oracle_gives_exact_numbers_and_times_in_any_language)
{
    setenv("SECRET", "a;b", 1);
    play_as("libsqora.so.19.1",
            (mock_script){u"Oracle", u"\"",
                          .replies = {{"all_objects", .ending = MOCK_REFUSES},
                                      STANDARD_TABLES(u"~|SYS|T|TABLE\n~|PLANT|T|TABLE\n"),
                                      {"SELECT *",
                                       {{u"N", SQL_FLOAT, u"NUMBER"},
                                        {u"D", SQL_DOUBLE, u"BINARY_DOUBLE"},
                                        {u"DAY", SQL_TYPE_TIMESTAMP, u"DATE"},
                                        {u"AT", SQL_TYPE_TIMESTAMP, u"TIMESTAMP WITH TIME ZONE"}},
                                       u"9007199254740993|1e300|04.03.2020 00:00:00,0|04.03.2020 05:06:07,123456789\n"
                                       u"1,234|~|~|~\n,12345678901234567890123|~|~|~\n"}}});
    setenv("NLS_LANG", "GERMAN_GERMANY.WE8ISO8859P1", 1);
    assert_rows(read_table(), "!database-connect");
    assert_contains(diag_text(), "NLS_LANG=.AL32UTF8");
    setenv("NLS_LANG", "GERMAN_GERMANY.AL32UTF8", 1);
    assert_rows(read_with((pcf_source_settings){.url = URL ";PWD=${SECRET};NUM=NLS"}),
                "N|D|DAY|AT\n9007199254740993|1e+300|'2020-03-04T00:00:00'|'2020-03-04T05:06:07.123456789Z'\n"
                "1.234|||\n'.12345678901234567890123'|||\n");
    assert_contains(script.log, "DSN=erp;PWD=\"a;b\";NUM=US;FEN=F\nALTER SESSION SET TIME_ZONE = '+00:00'\n");
    assert_contains(script.log, "no auto-commit\nSET TRANSACTION READ ONLY\n");
    assert_contains(script.log, "SELECT * FROM \"PLANT\".\"T\"\n");
}
END_TEST

START_TEST(mysql_streams_and_is_asked_whether_the_query_failed)
{
    mock_script mysql = {u"MySQL", u"`",
                         .replies = {NUMBER("@@error_count", u"0\n"),
                                     TABLES("information_schema.tables", u"a`b|t|0|0\n"),
                                     {"SELECT *",
                                      {{u"n", SQL_BIGINT},
                                       {u"at", SQL_TYPE_TIMESTAMP, u"timestamp"},
                                       {u"made", SQL_TYPE_TIMESTAMP, u"datetime"}},
                                      u"18446744073709551615|2020-03-04 05:06:07|0000-00-00 00:00:00\n"}}};
    play_as("libmyodbc8w.so", mysql);
    assert_rows(read_table(), "n|at|made\n'18446744073709551615'|'2020-03-04T05:06:07Z'|'0000-00-00 00:00:00'\n");
    assert_contains(script.log, "DSN=erp;NO_CACHE=1;");
    assert_contains(script.log, "READ ONLY\nno auto-commit\nSTART TRANSACTION WITH CONSISTENT SNAPSHOT\n");
    assert_contains(script.log, "SELECT * FROM `a``b`.`t`\n");
    mysql.replies[0].rows = u"1\n";
    play_as("libmyodbc8w.so", mysql);
    assert_rows(read_table(), "!database-lost");
}
END_TEST

/* Drivers. */

/* Wherever a part ends, in one of the two cells that is within a pair. A blob has the low byte of each unit. */
START_TEST(long_values_arrive_whole_or_fail)
{
    enum { PAIRS = 3000 };
    pcf_buf row = {0};
    for (int cell = 0; cell < 3; cell++) {
        for (int i = 0; i < PAIRS; i++)
            pcf_buf_add(&row, cell < 2 ? u"\U0001F6B0" : u"\x100\xFF", 2 * sizeof(SQLWCHAR));
        pcf_buf_add(&row, cell == 0 ? u"|x" : cell == 1 ? u"y|" : u"\n", 2 * sizeof(SQLWCHAR));
    }
    play((mock_script){
        .is_serializable = true,
        .parts = _i,
        .replies = {ONE_TABLE,
                    {"SELECT *", {{u"a"}, {u"\u6C34\U0001F6B0"}, {u"b", SQL_LONGVARBINARY}}, (void *)row.data}}});
    const char *pairs = repeated("", "\U0001F6B0", PAIRS, "");
    assert_rows(read_table(), _i == MOCK_FIRST_PART_ONLY ? "!database-refused"
                                                         : test_format("a|\u6C34\U0001F6B0|b\n'%s'|'x%sy'|%s\n", pairs,
                                                                       pairs, repeated("", "00ff", PAIRS, "")));
    pcf_buf_free(&row);
}
END_TEST

START_TEST(half_a_pair_is_not_text)
{
    play((mock_script){.replies = {ONE_TABLE, {"SELECT *", {{u"a"}}, u"ok\na\xD83D\n"}}});
    assert_rows(read_table(), "!bad-encoding");
    assert_contains(diag_text(), "row 2");
}
END_TEST

static const struct {
    mock_ending ending;
    const char *expected, *said;
} endings[] = {
    {MOCK_ENDS, "id\n1\n2\n", ""},
    {MOCK_COUNTS_FIRST, "id\n1\n2\n", ""},
    {MOCK_REFUSES, "!database-refused", "refused"},
    {MOCK_LOSES_LINK, "!database-lost", "link failure"},
    {MOCK_HIDES_LOST_LINK, "!database-lost", "some rows did not arrive"},
    {MOCK_FAILS_AS_NOTE, "!database-refused", "overflow"},
    {MOCK_FAILS_AFTERWARDS, "!database-refused", "division by zero"},
    {MOCK_HAS_SECOND_RESULT, "!database-refused", "more than one set of rows"},
};

START_TEST(rows_that_end_in_any_failure_are_no_table)
{
    for (size_t i = 0; i < PCF_COUNT(endings); i++) {
        play((mock_script){
            .replies = {ONE_TABLE, {"1 = 0"}, {"SELECT *", {{u"id", SQL_INTEGER}}, u"1\n2\n", endings[i].ending}}});
        assert_rows(read_table(), endings[i].expected);
        assert_contains(diag_text(), endings[i].said);
    }
    assert_rows(read_with((pcf_source_settings){.entities = ENTITIES({"t", .select = "DELETE FROM t"})}),
                "!database-refused");
    assert_contains(script.log, "DELETE FROM t\nroll back\n");
}
END_TEST

static bool stop_while_fetching(void *arg, int64_t rows)
{
    (void)arg, (void)rows;
    return !script.is_waiting;
}

START_TEST(a_fetch_is_cancelled)
{
    pcf_source *source = NULL;
    pcf_entity *entity = NULL;
    const pcf_source_host host = {.tick = stop_while_fetching};
    play((mock_script){.replies = {ONE_TABLE, {"SELECT *", {{u"id"}}, u"1\n", MOCK_WAITS_FOR_CANCEL}}});
    assert_ok(pcf_source_open(&source, &plain, &host, diags));
    assert_status(pcf_source_entity(&entity, source, "t", diags), PCF_ERR_CANCELLED);
    pcf_source_close(source);
    ck_assert(script.is_cancelled && script.is_disconnected);
}
END_TEST

START_TEST(a_driver_that_hangs_is_left_behind)
{
    play((mock_script){.replies = {ONE_TABLE, {"SELECT *", {{u"id"}}, u"1\n", MOCK_WAITS_FOR_RELEASE}}});
    assert_rows(read_with((pcf_source_settings){.timeout = 0.5}), "!database-timeout");
    ck_assert(script.is_cancelled && !script.is_disconnected);
    script.is_released = true;
    while (!script.is_disconnected)
        usleep(1000);
}
END_TEST

/* The catalogue. */

static void print_names(pcf_buf *out, pcf_names names, const char *after)
{
    for (size_t i = 0; i < names.count; i++)
        pcf_buf_printf(out, "%s%s", names.at[i], i + 1 < names.count ? "," : after);
}

/* The driver takes `a_b` for a pattern, numbers a key by its columns, and mixes the parts of two references. */
START_TEST(keys_are_those_of_the_table_itself)
{
    pcf_source *source = NULL;
    pcf_declared_keys keys;
    pcf_buf found = {0};
    play((mock_script){
        .replies = {
            STANDARD_TABLES(u"~|s|a_b|TABLE\n~|s|axb|VIEW\n~|s|to|TABLE\n~|s|own|SYSTEM TABLE\n~|s|alias|SYNONYM\n"),
            {"SQLPrimaryKeys",
             {{u"1"}, {u"2"}, {u"3"}, {u"4"}, {u"5", SQL_SMALLINT}},
             u"~|s|a_b|second|5\n~|s|axb|other|1\n~|r|a_b|other|1\n~|s|a_b|first|3\n"},
            {"SQLForeignKeys",
             {{u"1"},
              {u"2"},
              {u"3"},
              {u"4"},
              {u"5"},
              {u"6"},
              {u"7"},
              {u"8"},
              {u"9", SQL_SMALLINT},
              {u"10"},
              {u"11"},
              {u"12"}},
             u"~|s|to|x|~|s|a_b|a1|1|~|~|A\n~|s|to|x|~|s|a_b|b1|1|~|~|B\n~|s|to|x|~|s|axb|c|1|~|~|C\n"
             u"~|s|to|y|~|s|a_b|b2|2|~|~|B\n~|s|to|y|~|s|a_b|a2|2|~|~|A\n"}}});
    ck_assert_str_eq(render_tables(URL), "a_b|axb|to|");
    assert_ok(pcf_source_open(&source, &plain, NULL, diags));
    assert_ok(pcf_source_declared_keys(&keys, source, "a_b", diags));
    print_names(&found, keys.primary_key, " ");
    for (size_t i = 0; i < keys.references.count; i++) {
        print_names(&found, keys.references.at[i].columns, ">");
        print_names(&found, keys.references.at[i].target_columns, " ");
    }
    ck_assert_str_eq(pcf_buf_text(&found), "first,second a1,a2>x,y b1,b2>x,y ");
    pcf_buf_free(&found);
    pcf_source_close(source);
}
END_TEST

/* Connection strings. */

static const struct {
    const char *url, *sent, *shown;
} strings[] = {
    {URL ";UID=u;PWD=zq8", "DSN=erp;UID=u;PWD=zq8", URL ";UID=u;PWD=***"},
    {"ODBC: dsn = erp ; Password = zq8 wv ;;", "dsn=erp;Password=zq8 wv", "ODBC: dsn = erp ; Password = ***;;"},
    {URL ";pwd={zq8;}};UID=wv};UID=u", "DSN=erp;pwd={zq8;}};UID=wv};UID=u", URL ";pwd=***;UID=u"},
    {URL ";PWD=\"zq8;wv\";UID=u", "DSN=erp;PWD=\"zq8;wv\";UID=u", URL ";PWD=***;UID=u"},
    {URL ";PWD=${ODD};UID=u", "DSN=erp;PWD={zq8;Server=}}wv};UID=u", URL ";PWD=***;UID=u"},
    {URL ";PWD={${ODD}}", "DSN=erp;PWD={zq8;Server=}}wv}", URL ";PWD=***"},
    {URL ";PWD=${BRACED}", "DSN=erp;PWD={zq8;wv}", URL ";PWD=***"},
    {URL ";PWD={${BRACED}}", "DSN=erp;PWD={{zq8;wv}}}", URL ";PWD=***"},
    {URL ";PWD=${UNSET:-zq8;wv};A=$$1", "DSN=erp;PWD={zq8;wv};A=$1", URL ";PWD=***;A=$$1"},
    {URL ";UID=${UNSET:-u};KeyStoreSecret=zq8", "DSN=erp;UID=u;KeyStoreSecret=zq8",
     URL ";UID=${UNSET:-u};KeyStoreSecret=***"},
    {"odbc:Driver={Mock 1};${LOGIN}", "Driver={Mock 1};UID=u;PWD={zq8;wv}", "odbc:Driver={Mock 1};${LOGIN}"},
    {"${WHOLE}", "DSN=erp;PWD={zq8;wv}", "${WHOLE}"},
    {URL ";Comment=fr0mFile", "DSN=erp;Comment=fr0mFile", URL ";Comment=fr0mFile"},
    {URL ";PWD=zq8;wv;UID=u", NULL, URL ";PWD=***;UID=u"},
    {URL ";PWD={zq8;wv=1", NULL, URL ";PWD=***"},
    {URL ";PWD={zq8}wv;UID=u", NULL, URL ";PWD=***"},
    {"odbc:UID=u;PWD=zq8", NULL, "odbc:UID=u;PWD=***"},
};

START_TEST(a_password_reaches_the_driver_and_no_message)
{
    setenv("ODD", "zq8;Server=}wv", 1);
    setenv("BRACED", "{zq8;wv}", 1);
    setenv("LOGIN", "UID=u;PWD={zq8;wv}", 1);
    setenv("WHOLE", URL ";PWD={zq8;wv}", 1);
    for (size_t i = 0; i < PCF_COUNT(strings); i++) {
        pcf_arena arena = {0};
        play((mock_script){.refuses_login = true});
        assert_rows(read_with((pcf_source_settings){.url = strings[i].url}),
                    strings[i].sent ? "!database-connect" : "!database-bad-url");
        ck_assert_str_eq(script.log, strings[i].sent ? test_format("%s\n", strings[i].sent) : "");
        ck_assert_str_eq(pcf_format_hide_secrets(&arena, &pcf_format_odbc, strings[i].url), strings[i].shown);
        ck_assert_msg(!strstr(diag_text(), "zq8") && !strstr(diag_text(), "wv"), "%s", diag_text());
        ck_assert_ptr_null(strstr(pcf_diags_at(diags, 0)->message, "fr0mFile"));
        if (strings[i].sent)
            assert_contains(pcf_diags_at(diags, 0)->message, "=***");
        pcf_arena_free(&arena);
    }
}
END_TEST

START_TEST(a_missing_driver_is_explained)
{
    play((mock_script){0});
    for (int i = 0; i < 2; i++) {
        assert_rows(read_with((pcf_source_settings){.url = i ? "odbc:DSN=other" : "odbc:Driver=Other"}),
                    "!database-connect");
        assert_contains(diag_text(), "hint: install the database's ODBC driver");
    }
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("source: ODBC");
    TCase *tests = test_case(suite, "odbc");
    tcase_add_test(tests, sql_server_gives_its_types_from_a_snapshot);
    tcase_add_test(tests, less_than_a_snapshot_is_a_warning);
    tcase_add_test(tests, oracle_gives_exact_numbers_and_times_in_any_language);
    tcase_add_test(tests, mysql_streams_and_is_asked_whether_the_query_failed);
    tcase_add_loop_test(tests, long_values_arrive_whole_or_fail, MOCK_TELLS_TOTAL, MOCK_FIRST_PART_ONLY + 1);
    tcase_add_test(tests, half_a_pair_is_not_text);
    tcase_add_test(tests, rows_that_end_in_any_failure_are_no_table);
    tcase_add_test(tests, a_fetch_is_cancelled);
    tcase_add_test(tests, a_driver_that_hangs_is_left_behind);
    tcase_add_test(tests, keys_are_those_of_the_table_itself);
    tcase_add_test(tests, a_password_reaches_the_driver_and_no_message);
    tcase_add_test(tests, a_missing_driver_is_explained);
    return suite;
}
