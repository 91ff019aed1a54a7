/* Reading a real PostgreSQL: its values, its names, its snapshot and its failures. Through ODBC they are the same. */
#include <arpa/inet.h>
#include <stdlib.h>
#include <unistd.h>

#include "source/postgres.h"
#include "source/rendering.h"
#include "source/rows.h"

#define ITEMS "CREATE TABLE t AS SELECT 1 AS id;"
#define READER "DROP ROLE IF EXISTS reader; CREATE ROLE reader LOGIN PASSWORD 'opens3same';"
#define SLEEPER "CREATE VIEW slow AS SELECT pg_sleep(600)::text AS id;"

static const char *odbc_driver; /* NULL for libpq. */

static const char *database(const char *statements)
{
    const char *url = postgres_database(statements);
    return odbc_driver ? postgres_odbc_url(odbc_driver, POSTGRES_USER, POSTGRES_PASSWORD) : url;
}

static const char *as_reader(void)
{
    if (odbc_driver)
        return postgres_odbc_url(odbc_driver, "reader", "opens3same");
    return test_format("postgres://reader:opens3same@127.0.0.1:%d/plant", postgres_port());
}

/* The rows of the entity `e`, or `!` and the code of the error. */
static const char *read_with(const char *url, pcf_entity_settings entity, const pcf_source_host *host)
{
    const char *text = NULL;
    entity.name = entity.name ? entity.name : "e";
    clear_diags();
    pcf_status status =
        render_source(&text, &(pcf_source_settings){.url = url, .entities = {&entity, 1}}, host, entity.name);
    return status == PCF_OK ? text : test_format("!%s", pcf_diags_count(diags) ? pcf_diags_at(diags, 0)->code : "");
}

static const char *read_from(const char *url, const char *from)
{
    return read_with(url, (pcf_entity_settings){.from = from}, NULL);
}

static const char *read_select(const char *url, const char *select)
{
    return read_with(url, (pcf_entity_settings){.select = select}, NULL);
}

static const char *sessions(const char *condition)
{
    return postgres_sql("SELECT count(*) FROM pg_stat_activity WHERE application_name = 'pcf' AND %s", condition);
}

static void assert_sessions_end(void)
{
    for (int tries = 0; strcmp(sessions("true"), "0") != 0; tries++)
        ck_assert_msg(tries < 500, "the session goes on");
}

/* Values. */

static const struct {
    const char *sql, *expected;
} values[] = {
    {"'-9223372036854775808'::int8", "-9223372036854775808"},
    {"9223372036854775807", "9223372036854775807"},
    {"'-32768'::int2", "-32768"},
    {"NULL::int", ""},
    {"true", "true"},
    {"false", "false"},
    {"1234.50", "1234.5"},
    {"0.000", "0"},
    {"0.10000000000000000000", "0.1"},
    {"0.30000000000000004", "0.30000000000000004"},
    {"0.30000000000000001", "'0.30000000000000001'"},
    {"9007199254740993.00", "9007199254740993"},
    {"9223372036854775808", "'9223372036854775808'"},
    {"12345678901234567890.123456789", "'12345678901234567890.123456789'"},
    {"'NaN'::numeric", "'NaN'"},
    {"'-Infinity'::numeric", "-Inf"},
    {"0.1::float8 + 0.2", "0.30000000000000004"},
    {"1.7976931348623157e308::float8", "1.7976931348623157e+308"},
    {"1.1::float4", "1.1"},
    {"16777216::float4", "16777216"},
    {"'NaN'::float8", "'NaN'"},
    {"'Infinity'::float4", "Inf"},
    {"'-1234567.89'::numeric::money", "-1234567.89"},
    {"'92233720368547758.07'::numeric::money", "'92233720368547758.07'"},
    {"date '2020-03-04'", "'2020-03-04'"},
    {"date 'infinity'", "'infinity'"},
    {"B'1'", "'1'"},
    {"time '14:30:00.25'", "'14:30:00.25'"},
    {"timestamp '2020-03-04 05:06:07.123456'", "'2020-03-04T05:06:07.123456'"},
    {"timestamptz '2020-03-04 01:00:00+05:45'", "'2020-03-03T19:15:00Z'"},
    {"timestamptz '1850-01-01 00:00:00Z'", "'1850-01-01T00:00:00Z'"},
    {"timestamptz 'infinity'", "'infinity'"},
    {"timestamp '0044-03-15 12:00 BC'", "'0044-03-15 12:00:00 BC'"},
    {"interval '1 day 2 hours'", "'P1DT2H'"},
    {"'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11'::uuid", "'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'"},
    {"'\\x00ff5c27'::bytea", "00ff5c27"},
    {"'007'", "'007'"},
    {"'ab'::char(5)", "'ab'"},
    {"E'a\\tb\\\\N\\n''c'", "'a\tb\\N\n'c'"},
    {"'S\u00FCd \u6C34 \U0001F6B0'", "'S\u00FCd \u6C34 \U0001F6B0'"},
    {"'{\"b\": [1, 9007199254740993], \"a\": \"x y\"}'::json", "{\"b\":[1,9007199254740993],\"a\":\"x y\"}"},
    {"'{\"a\": 1.50}'::jsonb", "{\"a\":1.50}"},
    {"'\"a\\u00e9\"'::json", "'a\u00E9'"},
    {"'null'::jsonb", ""},
    {"'12'::jsonb", "12"},
    {"ARRAY[[1, 2], [3, NULL]]", "[[1,2],[3,null]]"},
    {"ARRAY['a,b', '\"', 'NULL']", "[\"a,b\",\"\\\"\",\"NULL\"]"},
    {"'{}'::text[]", "[]"},
    {"ARRAY[1.5::numeric::money]", "[1.50]"},
    {"ARRAY['ok'::mood]", "[\"ok\"]"},
    {"'ok'::mood", "'ok'"},
    {"7::positive", "7"},
    {"'{1}'::numbers", "[1]"},
    {"(1, 'x')::pair", "{\"n\":1,\"s\":\"x\"}"},
};

START_TEST(values_arrive_exactly_whatever_the_settings)
{
    pcf_buf columns = {0};
    pcf_buf names = {0};
    pcf_buf expected = {0};
    for (size_t i = 0; i < PCF_COUNT(values); i++) {
        pcf_buf_printf(&columns, "%s%s AS c%zu", i ? ", " : "", values[i].sql, i);
        pcf_buf_printf(&names, "%sc%zu", i ? "|" : "", i);
        pcf_buf_printf(&expected, "%s%s", i ? "|" : "", values[i].expected);
    }
    const char *url = database(test_format(
        "CREATE TYPE mood AS ENUM ('ok'); CREATE DOMAIN positive AS int CHECK (VALUE > 0);"
        "CREATE DOMAIN numbers AS int[]; CREATE TYPE pair AS (n int, s text); CREATE TABLE t AS SELECT %s;"
        "ALTER DATABASE plant SET bytea_output = escape; ALTER DATABASE plant SET IntervalStyle = sql_standard",
        pcf_buf_text(&columns)));
    setenv("PGDATESTYLE", "German, MDY", 1);
    setenv("PGTZ", "Asia/Kathmandu", 1);
    setenv("PGCLIENTENCODING", "LATIN1", 1);
    setenv("PGOPTIONS", "-c extra_float_digits=-10", 1);
    ck_assert_str_eq(read_from(url, "t"), test_format("%s\n%s\n", pcf_buf_text(&names), pcf_buf_text(&expected)));
    pcf_buf_free(&columns);
    pcf_buf_free(&names);
    pcf_buf_free(&expected);
}
END_TEST

START_TEST(text_is_converted_from_the_encoding_of_the_database)
{
    database("DROP DATABASE IF EXISTS latin; CREATE DATABASE latin ENCODING LATIN1 TEMPLATE template0");
    const char *url =
        odbc_driver
            ? test_format("%s;Database=latin", postgres_odbc_url(odbc_driver, POSTGRES_USER, POSTGRES_PASSWORD))
            : test_format("postgresql://" POSTGRES_USER ":" POSTGRES_PASSWORD "@127.0.0.1:%d/latin", postgres_port());
    assert_rows(read_select(url, "SELECT chr(252) AS \"\u00E4\""), "\u00E4\n'\u00FC'\n");
    ck_assert(strcmp(read_select(url, "SELECT repeat(chr(252), 300000) AS a"),
                     repeated("a\n'", "\u00FC", 300000, "'\n")) == 0);
    /* An ODBC driver may decode the text before pcf sees it. */
    if (!odbc_driver)
        assert_rows(read_select(url, "SELECT set_config('client_encoding', 'LATIN1', true), chr(252)"),
                    "!bad-encoding");
}
END_TEST

START_TEST(json_and_arrays_have_members_and_items)
{
    const pcf_source_settings settings = {
        .url = database("CREATE TABLE t (id int, doc jsonb, tags text[]);"
                        "INSERT INTO t VALUES (1, '{\"at\": {\"city\": \"Oslo\"}}', '{a,b}'), (2, NULL, NULL)"),
        .entities = ENTITIES({"tag", .from = "t", .each = "tags"})};
    assert_rows(rows_of(&settings, "t", "id ; doc.at.city"), "1|Oslo\n2|\n");
    assert_rows(rows_of(&settings, "tag", "parent.id ; value"), "1|a\n1|b\n");
}
END_TEST

static bool count_rows(void *arg, int64_t rows)
{
    *(int64_t *)arg += rows;
    return *(int64_t *)arg == 0;
}

/* If the rows were gathered first, the host would not hear of any. */
START_TEST(rows_stream_from_a_query_that_has_no_end)
{
    int64_t rows = 0;
    const pcf_entity_settings endless = {
        .select = "WITH RECURSIVE n AS (SELECT 1 AS id UNION ALL SELECT id + 1 FROM n) SELECT * FROM n"};
    assert_rows(read_with(database(""), endless, &(pcf_source_host){.tick = count_rows, .arg = &rows}), "!");
    ck_assert_int_gt(rows, 0);
    assert_sessions_end();
}
END_TEST

/* Names. */

static const struct {
    const char *from, *expected;
} names[] = {
    {"pump", "n\n1\n"},
    {"PUMP", "n\n1\n"},
    {"public.pump", "n\n1\n"},
    {"plant.pump", "n\n2\n"},
    {"Public.Pump", "n\n1\n"},
    {"Plant.Pump", "!database-which-table"},
    {"\"plant\".\"pump\"", "n\n2\n"},
    {"[plant].[pump]", "n\n2\n"},
    {"\"plant.pump\"", "n\n3\n"},
    {"v1.2", "n\n4\n"},
    {"Old Site.pump  list", "n\n5\n"},
    {"x\"; DROP TABLE pump; --", "select\n6\n"},
    {"Twin", "n\n7\n"},
    {"TWIN", "n\n8\n"},
    {"twin", "!database-which-table"},
    {"Pump List", "!database-which-table"},
    {"pump; SELECT 1", "!missing-entity"},
    {"plant.twin", "!missing-entity"},
    {"columns", "!missing-entity"},
    {"empty", "a|b\n"},
    {"parts", "n\n9\n"},
    {"part", "n\n9\n"},
    {"kept", "n\n1\n"},
    {"far", "n\n10\n"},
};

START_TEST(a_name_is_looked_up_and_never_pasted)
{
    const char *url = database(
        "CREATE SCHEMA plant; CREATE SCHEMA \"Old Site\"; CREATE TABLE pump AS SELECT 1 n;"
        "CREATE TABLE plant.pump AS SELECT 2 n; CREATE VIEW \"plant.pump\" AS SELECT 3 n;"
        "CREATE VIEW \"v1.2\" AS SELECT 4 n; CREATE VIEW \"Old Site\".\"Pump List\" AS SELECT 5 n;"
        "CREATE VIEW \"x\"\"; DROP TABLE pump; --\" AS SELECT 6 \"select\"; CREATE VIEW \"Twin\" AS SELECT 7 n;"
        "CREATE VIEW \"TWIN\" AS SELECT 8 n; CREATE TABLE empty (a int, b text[]);"
        "CREATE TABLE parts (n int) PARTITION BY LIST (n); CREATE TABLE part PARTITION OF parts DEFAULT;"
        "INSERT INTO parts VALUES (9); CREATE MATERIALIZED VIEW kept AS TABLE pump;"
        "CREATE EXTENSION file_fdw; CREATE SERVER files FOREIGN DATA WRAPPER file_fdw;"
        "CREATE FOREIGN TABLE far (n int) SERVER files OPTIONS (program 'echo 10')");
    for (size_t i = 0; i < PCF_COUNT(names); i++)
        assert_rows(test_format("%s: %s", names[i].from, read_from(url, names[i].from)),
                    test_format("%s: %s", names[i].from, names[i].expected));
    ck_assert_str_eq(render_tables(url), "TWIN|Twin|empty|far|kept|parts|\"plant.pump\"|pump|\"v1.2\"|"
                                         "\"x\"\"; DROP TABLE pump; --\"|Old Site.Pump List|plant.pump|");
}
END_TEST

static const struct {
    const char *select, *expected;
} selects[] = {
    {"TABLE t;", "id\n1\n"},
    {"SELECT ARRAY[id] AS \"a;\", ';--' AS b FROM t -- it's all;\n ; -- done", "a;|b\n[1]|';--'\n"},
    {"SELECT id, ARRAY[1] a FROM generate_series(1, 3) id ORDER BY id DESC -- last", "id|a\n3|[1]\n2|[1]\n1|[1]\n"},
    {"SELECT id FROM t WHERE false", "id\n"},
    {"SELECT 1 AS a, 2 AS \"A\"", "!repeated-attribute"},
    {"SELECT nothing FROM t", "!database-refused"},
    {"DELETE FROM t RETURNING id", "!database-refused"},
    {"WITH gone AS (DELETE FROM t RETURNING id) SELECT * FROM gone", "!database-refused"},
    {"SELECT wipe()", "!database-refused"},
    {"SELECT nextval('counter')", "!database-refused"},
    {"SELECT 1 AS id INTO other", "!database-refused"},
    {"COMMIT", "!database-refused"},
    {"SELECT 1; COMMIT; DELETE FROM t", "!database-refused"},
    {"SELECT set_config('transaction_read_only', 'off', true), wipe()", "!database-refused"},
    {"SELECT set_config('DateStyle', 'German', false) AS s", "s\n'German, DMY'\n"},
};

START_TEST(a_select_cannot_write_or_leave_the_snapshot)
{
    pcf_source *source = NULL;
    const pcf_source_settings settings = {
        .url = database(ITEMS "CREATE SEQUENCE counter; CREATE TABLE u AS SELECT date '2020-01-02' AS d;"
                              "CREATE FUNCTION wipe() RETURNS int AS 'DELETE FROM t RETURNING 1' LANGUAGE sql")};
    pcf_entity_settings entities[PCF_COUNT(selects)];
    assert_ok(pcf_source_open(&source, &settings, NULL, diags));
    postgres_sql("INSERT INTO u VALUES ('2021-01-01')");
    for (size_t i = 0; i < PCF_COUNT(selects); i++) {
        const char *text = NULL;
        pcf_entity *entity = NULL;
        entities[i] = (pcf_entity_settings){test_format("e%zu", i), .select = selects[i].select};
        clear_diags();
        if (pcf_source_declare(&entity, source, &entities[i], diags) == PCF_OK)
            assert_ok(render_entity(&text, source, entities[i].name));
        else
            text = test_format("!%s", pcf_diags_at(diags, 0)->code);
        assert_rows(test_format("%zu: %s", i, text), test_format("%zu: %s", i, selects[i].expected));
    }
    assert_rows(rows_in(source, "u", "d"), "2020-01-02\n");
    ck_assert_str_eq(sessions("true"), "1");
    pcf_source_unlock(source);
    assert_sessions_end();
    pcf_source_close(source);
    ck_assert_str_eq(postgres_sql("SELECT count(*), nextval('counter') FROM t"), "1|1");
}
END_TEST

/* What a snapshot does not hold against. */
static const struct {
    const char *change, *expected;
} changes[] = {
    {"TRUNCATE t; INSERT INTO t VALUES (1)", "!database-changed"},
    {"ALTER TABLE t ALTER id TYPE bigint", "!database-changed"},
    {"CREATE TABLE n AS TABLE t; DROP TABLE t; ALTER TABLE n RENAME TO t", "!database-changed"},
    {"DROP TABLE t", "!database-refused"},
    {"CREATE INDEX ON t (id); DELETE FROM t", "1\n"},
};

START_TEST(a_table_that_is_reloaded_does_not_pass_for_empty)
{
    pcf_source *source = NULL;
    const pcf_source_settings settings = {.url = database(ITEMS),
                                          .entities = ENTITIES({"t", .optional = true}, {"s", .select = "TABLE t"})};
    assert_ok(pcf_source_open(&source, &settings, NULL, diags));
    postgres_sql("%s", changes[_i].change);
    assert_rows(rows_in(source, "t", "id"), changes[_i].expected);
    clear_diags();
    assert_rows(rows_in(source, "s", "id"), changes[_i].expected);
    pcf_source_close(source);
}
END_TEST

START_TEST(what_is_unreadable_is_not_missing)
{
    database(ITEMS READER "CREATE SCHEMA closed; CREATE TABLE closed.u (id int);"
                          "GRANT SELECT ON closed.u TO reader; ALTER DATABASE plant SET search_path = closed, public");
    assert_rows(read_with(as_reader(), (pcf_entity_settings){"t", .optional = true}, NULL), "!database-refused");
    assert_contains(diag_text(), "permission denied for table t");
    assert_contains(diag_text(), "hint: grant the user");
    assert_rows(read_with(as_reader(), (pcf_entity_settings){"u", .optional = true}, NULL), "!database-which-table");
    assert_rows(read_with(as_reader(), (pcf_entity_settings){.from = "closed.u", .optional = true}, NULL),
                "!database-refused");
    assert_rows(read_with(as_reader(), (pcf_entity_settings){"v", .optional = true}, NULL), "");
}
END_TEST

/* Waiting. */

static bool stop_once_asleep(void *arg, int64_t rows)
{
    (void)arg, (void)rows;
    static int ticks;
    return ++ticks % 10 != 0 || strcmp(sessions("wait_event = 'PgSleep'"), "0") == 0;
}

START_TEST(a_query_is_cancelled_on_the_server)
{
    const char *url = database(SLEEPER);
    /* Or the server would see for itself that its client has gone. */
    const pcf_entity_settings entity = {
        .select = "SELECT set_config('client_connection_check_interval', '0', true), (TABLE slow)"};
    assert_rows(read_with(url, entity, &(pcf_source_host){.tick = stop_once_asleep}), "!");
    assert_sessions_end();
}
END_TEST

START_TEST(a_silent_query_times_out)
{
    const pcf_source_settings settings = {.url = database(SLEEPER), .timeout = 1};
    assert_rows(rows_of(&settings, "slow", "id"), "!database-timeout");
    assert_contains(diag_text(), "at entity 'slow'");
    assert_sessions_end();
}
END_TEST

static bool stop_at_third(void *arg, int64_t rows)
{
    (void)rows;
    return ++*(int *)arg < 3;
}

START_TEST(connecting_is_cancelled_or_times_out)
{
    int ticks = 0;
    pcf_source *source = NULL;
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    int silent = socket(AF_INET, SOCK_STREAM, 0);
    ck_assert(silent >= 0 && bind(silent, (struct sockaddr *)&address, sizeof address) == 0 &&
              getsockname(silent, (struct sockaddr *)&address, &(socklen_t){sizeof address}) == 0);
    pcf_source_settings settings = {
        .url = odbc_driver ? test_format("%s;Port=%d", as_reader(), ntohs(address.sin_port))
                           : test_format("postgresql://u:p@127.0.0.1:%d/d", ntohs(address.sin_port))};
    assert_rows(rows_of(&settings, "t", "id"), "!database-connect");
    ck_assert_int_eq(listen(silent, 4), 0);
    assert_status(pcf_source_open(&source, &settings, &(pcf_source_host){.tick = stop_at_third, .arg = &ticks}, diags),
                  PCF_ERR_CANCELLED);
    settings.timeout = 0.1;
    assert_rows(rows_of(&settings, "t", "id"), "!database-timeout");
    close(silent);
}
END_TEST

static bool cut_connection(void *arg, int64_t rows)
{
    (void)arg;
    for (int fd = 0; rows > 0 && fd < 100; fd++) {
        struct sockaddr_in peer = {0};
        if (getpeername(fd, (struct sockaddr *)&peer, &(socklen_t){sizeof peer}) == 0 && peer.sin_family == AF_INET &&
            ntohs(peer.sin_port) == postgres_port())
            shutdown(fd, SHUT_RDWR);
    }
    return true;
}

START_TEST(a_connection_that_is_cut_fails_this_entity_and_the_next)
{
    pcf_source *source = NULL;
    const pcf_source_host host = {.tick = cut_connection};
    const pcf_source_settings settings = {
        .url = database(ITEMS "CREATE VIEW v AS SELECT generate_series(1, 100000000) AS id"),
        .entities = ENTITIES({"t", .optional = true})};
    assert_ok(pcf_source_open(&source, &settings, &host, diags));
    assert_rows(rows_in(source, "v", "id"), "!database-lost");
    clear_diags();
    assert_rows(rows_in(source, "t", "id"), "!database-lost");
    pcf_source_close(source);
}
END_TEST

static void add_tests(TCase *tests, int change_count)
{
    tcase_add_test(tests, values_arrive_exactly_whatever_the_settings);
    tcase_add_test(tests, text_is_converted_from_the_encoding_of_the_database);
    tcase_add_test(tests, json_and_arrays_have_members_and_items);
    tcase_add_test(tests, rows_stream_from_a_query_that_has_no_end);
    tcase_add_test(tests, a_name_is_looked_up_and_never_pasted);
    tcase_add_test(tests, a_select_cannot_write_or_leave_the_snapshot);
    tcase_add_loop_test(tests, a_table_that_is_reloaded_does_not_pass_for_empty, 0, change_count);
    tcase_add_test(tests, what_is_unreadable_is_not_missing);
    tcase_add_test(tests, a_query_is_cancelled_on_the_server);
    tcase_add_test(tests, a_silent_query_times_out);
    tcase_add_test(tests, connecting_is_cancelled_or_times_out);
    tcase_add_test(tests, a_connection_that_is_cut_fails_this_entity_and_the_next);
}

#ifdef PCF_HAVE_ODBC
static void use_unicode_driver(void)
{
    odbc_driver = "psqlodbcw.so";
}

static void use_ansi_driver(void)
{
    odbc_driver = "psqlodbca.so";
}

static void add_odbc_cases(Suite *suite)
{
    TCase *unicode = postgres_case(suite, "odbc");
    tcase_add_checked_fixture(unicode, use_unicode_driver, NULL);
    add_tests(unicode, is_soak() ? PCF_COUNT(changes) : 1);
    TCase *ansi = postgres_case(suite, "odbc-ansi");
    tcase_add_checked_fixture(ansi, use_ansi_driver, NULL);
    tcase_add_test(ansi, values_arrive_exactly_whatever_the_settings);
    tcase_add_test(ansi, text_is_converted_from_the_encoding_of_the_database);
}
#endif

Suite *test_suite(void)
{
    Suite *suite = suite_create("source: PostgreSQL");
    add_tests(postgres_case(suite, "postgres"), PCF_COUNT(changes));
#ifdef PCF_HAVE_ODBC
    add_odbc_cases(suite);
#endif
    return suite;
}
