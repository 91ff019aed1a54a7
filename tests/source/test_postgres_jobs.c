/* The command against a real PostgreSQL: what a failure leaves, where passwords go, and `pcf init`. */
#include <stdlib.h>

#include "source/postgres.h"

#define SECRET "zq8@x/K:y?7#wv&u%"
#define ENCODED "zq8%40x%2FK%3Ay%3F7%23wv%26u%25"
#define READER "DROP ROLE IF EXISTS reader; CREATE ROLE reader LOGIN PASSWORD '" SECRET "';"
#define PUMPS "CREATE TABLE stock AS SELECT generate_series(1, 3) AS id; CREATE VIEW pump AS TABLE stock;"

static void write_connector(const char *url, const char *entity)
{
    write_file("c.yaml",
               test_format("connector: {name: pumps, version: 1.0.0}\nnodes:\n"
                           "  Plant: {kind: model, modelClass: BisCore:PhysicalModel}\n"
                           "  db: {kind: loader, url: \"%s\", defaultPrimaryKey: id, entities: {pump: {%s}}}\n"
                           "  pump: {kind: element, model: Plant,\n"
                           "         dmo: {irEntity: pump, ecElement: Generic:PhysicalObject}}\n",
                           url, entity));
}

static run_result expect(int exit_code, run_result result)
{
    ck_assert_msg(result.exit_code == exit_code, "exit code %d\n%.2000s", result.exit_code, result.err);
    return result;
}

static run_result sync_deleting(void)
{
    return run_pcf("sync", "c.yaml", "a.bim", "--enable-delete", "--json");
}

static const char *elements(void)
{
    return sql("a.bim", "SELECT count(*) FROM bis_GeometricElement3d");
}

/* With the server's port for `PORT`. */
static const char *url_of(const char *format)
{
    const char *port = strstr(format, "PORT");
    return port ? test_format("%.*s%d%s", (int)(port - format), format, postgres_port(), port + strlen("PORT"))
                : format;
}

START_TEST(a_failure_in_mid_table_deletes_nothing)
{
    static const char *const faults[][2] = {{"1 / (3 - id) > -1", "division by zero"},
                                            {"CASE WHEN id < 3 THEN true ELSE pg_terminate_backend(pg_backend_pid()) "
                                             "AND pg_sleep(60) IS NULL END",
                                             "error[database-lost]"}};
    write_connector(postgres_database(PUMPS), "");
    expect(0, sync_deleting());
    for (size_t i = 0; i < PCF_COUNT(faults); i++) {
        postgres_sql("CREATE OR REPLACE VIEW pump AS SELECT * FROM stock WHERE %s", faults[i][0]);
        assert_contains(expect(4, sync_deleting()).err, faults[i][1]);
        ck_assert_str_eq(elements(), "3");
    }
}
END_TEST

START_TEST(rows_that_a_policy_hides_stay_until_a_select_accepts_it)
{
    const char *url = url_of("postgres://reader:" ENCODED "@127.0.0.1:PORT/plant");
    postgres_database(PUMPS READER "GRANT SELECT ON stock, pump TO reader; ALTER VIEW pump OWNER TO reader;"
                                   "CREATE FUNCTION chatty() RETURNS bool LANGUAGE plpgsql AS "
                                   "$$BEGIN RAISE WARNING 'chat'; RETURN true; END$$");
    write_connector(url, "");
    expect(0, sync_deleting());
    postgres_sql("ALTER TABLE stock ENABLE ROW LEVEL SECURITY; CREATE POLICY few ON stock USING (id < 3)");
    run_result doubted = expect(0, sync_deleting());
    assert_contains(doubted.err, "warning[database-rows-hidden]");
    assert_contains(doubted.out, "\"stale\":1");
    ck_assert_str_eq(elements(), "3");

    write_connector(url, "select: SELECT * FROM pump WHERE chatty()");
    ck_assert_str_eq(expect(0, sync_deleting()).err, "");
    ck_assert_str_eq(elements(), "2");
}
END_TEST

/* Passwords. */

static void assert_no_secret(const char *text)
{
    static const char *const parts[] = {"zq8", "x/K", "x%2FK", "K:y", "wv&u", "wv%26u"};
    for (size_t i = 0; i < PCF_COUNT(parts); i++)
        ck_assert_msg(!strstr(text, parts[i]), "'%s' is in:\n%.2000s", parts[i], text);
}

static run_result keeps_secret(run_result result)
{
    assert_no_secret(result.out);
    assert_no_secret(result.err);
    return result;
}

START_TEST(a_password_works_wherever_it_stands_and_is_not_stored)
{
    static const char *const urls[] = {"postgresql://reader:" ENCODED "@127.0.0.1:PORT/plant",
                                       "POSTGRES://reader:" SECRET "@127.0.0.1:PORT/plant?application_name=a@b",
                                       "postgresql://127.0.0.1:PORT/plant?password=" SECRET "&user=reader",
                                       "postgresql://reader:${PASSWORD}@127.0.0.1:PORT/plant",
                                       "${UNSET:-postgresql://reader:" ENCODED "@127.0.0.1:PORT/plant}",
                                       "${WHOLE}"};
    postgres_database(PUMPS READER "GRANT SELECT ON pump TO reader");
    setenv("PASSWORD", SECRET, 1);
    setenv("WHOLE", url_of(urls[0]), 1);
    for (size_t i = 0; i < PCF_COUNT(urls); i++) {
        write_connector(url_of(urls[i]), "");
        postgres_sql("INSERT INTO stock VALUES (%zu)", 10 + i);
        expect(0, keeps_secret(sync_deleting()));
    }
    write_connector("${UNSET}", "");
    postgres_sql("INSERT INTO stock VALUES (99)");
    expect(0, keeps_secret(run_pcf("sync", "c.yaml", "a.bim", "--source", url_of(urls[2]))));
    ck_assert_str_eq(elements(), "10");
    ck_assert_str_eq(sql("a.bim", "SELECT format, location FROM pcf_job_source ORDER BY job LIMIT 1"),
                     url_of("postgresql|postgresql://127.0.0.1:PORT/plant"));
    assert_no_secret(sql("a.bim", "SELECT * FROM pcf_job_source"));
    size_t size = 0;
    const char *imodel = read_file("a.bim", &size);
    ck_assert(!memmem(imodel, size, "zq8@", 4) && !memmem(imodel, size, "zq8%", 4));
}
END_TEST

static const struct {
    const char *url, *entity, *expected;
} failures[] = {
    {"postgresql://pcf:" SECRET "@127.0.0.1:PORT/plant", "", "password authentication failed"},
    {"postgresql://reader:" SECRET "@[127.0.0.1:PORT/plant", "", "database-bad-url"},
    {"postgresql://reader:" ENCODED "@127.0.0.1:PORT/plant?nonsense", "", "database-bad-url"},
    {"postgresql://reader@127.0.0.1:PORT/plant?PWD=" SECRET, "", "database-bad-url"},
    {"postgresql://127.0.0.1:" ENCODED "/plant", "", "database-bad-url"},
    {"postgresql://reader:" SECRET "@127.0.0.1:PORT/plant", "from: absent", "missing-entity"},
    {"postgresql://reader:" SECRET "@127.0.0.1:PORT/plant", "from: secret", "integer: \"***\""},
    {"postgresql://reader:" SECRET "@127.0.0.1:PORT/plant", "select: SELECT 1 AS n", "unknown-attribute"},
    {"postgresql://127.0.0.1:PORT/plant?password=" SECRET, "from: a, select: b", "so it cannot have 'from'"},
};

START_TEST(no_message_has_the_password)
{
    postgres_database(READER "CREATE VIEW secret AS SELECT '" SECRET "'::text::int; GRANT SELECT ON secret TO reader");
    for (size_t i = 0; i < PCF_COUNT(failures); i++) {
        write_connector(url_of(failures[i].url), failures[i].entity);
        assert_contains(keeps_secret(sync_deleting()).err, failures[i].expected);
    }
    assert_contains(keeps_secret(run_pcf("sync", "c.yaml", "a.bim", url_of(failures[0].url))).err, "--source");
    assert_contains(keeps_secret(run_pcf("init", "user=reader password=" SECRET)).err, "user=reader");
}
END_TEST

/* pcf init. */

static const char catalogue[] =
    "CREATE SCHEMA plant;"
    "CREATE TABLE plant.site (id int UNIQUE, code text PRIMARY KEY);"
    "INSERT INTO plant.site VALUES (1, 'n'), (2, 'N');"
    "CREATE TABLE plant.room (name text, floor int, site text REFERENCES plant.site, PRIMARY KEY (site, floor));"
    "INSERT INTO plant.room VALUES ('Hall', 1, 'n'), ('Loft', 2, 'N');"
    "CREATE TABLE plant.\"Pump List\" (id int, serial bigint PRIMARY KEY, level int, place text, room_id int,"
    " owner int REFERENCES plant.site (id), spare bigint REFERENCES plant.\"Pump List\","
    " FOREIGN KEY (level, place) REFERENCES plant.room (floor, site));"
    "INSERT INTO plant.\"Pump List\" VALUES (1, 10, 2, 'N', 1, 2, NULL), (2, 20, NULL, 'n', 2, NULL, 10);"
    "CREATE TABLE site (tag text PRIMARY KEY, broken text); INSERT INTO site VALUES ('a', 'none');"
    "ALTER TABLE site ADD FOREIGN KEY (broken) REFERENCES plant.site NOT VALID;"
    "CREATE TABLE unused (note text, n int PRIMARY KEY); CREATE VIEW loose AS SELECT 'x' AS id;" READER
    "GRANT USAGE ON SCHEMA plant TO reader; GRANT SELECT ON ALL TABLES IN SCHEMA plant, public TO reader;"
    "CREATE TABLE barred (id int);";

static const char *links(void)
{
    return sql("a.bim", "SELECT c.Name, s.UserLabel, t.UserLabel FROM bis_ElementRefersToElements r "
                        "JOIN ec_Class c ON c.Id = r.ECClassId JOIN bis_Element s ON s.Id = SourceId "
                        "JOIN bis_GeometricElement3d g ON g.ElementId = s.Id "
                        "JOIN bis_Element t ON t.Id = TargetId ORDER BY 1, 2");
}

START_TEST(init_takes_keys_and_references_from_the_catalogue)
{
    postgres_database(catalogue);
    run_result init =
        expect(0, keeps_secret(run_pcf("init", url_of("postgresql://reader:" ENCODED "@127.0.0.1:PORT/plant"))));
    assert_contains(init.err, "'barred' is skipped: the server says: permission denied");
    assert_contains(init.out, "connector: {name: Plant,");
    assert_contains(init.out, url_of("url: \"postgresql://reader:${DB_PASSWORD}@127.0.0.1:PORT/plant\""));
    assert_contains(init.out, "# Set DB_PASSWORD to the secret that you gave");
    assert_contains(init.out, "      plant_site:  # 2 rows\n        from: plant.site\n        primaryKey: code\n"
                              "        keyCase: sensitive");
    assert_contains(init.out, "      room:  # 2 rows\n        from: plant.room\n        primaryKey: [site, floor]\n");
    assert_contains(init.out, "        from: \"plant.Pump List\"\n        primaryKey: serial\n");
    assert_contains(init.out, "      unused:  # 0 rows\n        primaryKey: \"n\"\n");
    assert_contains(init.out, "The reference from site to plant.site is skipped");

    write_file("c.yaml", init.out);
    setenv("DB_PASSWORD", SECRET, 1);
    expect(0, sync_deleting());
    ck_assert_str_eq(elements(), "8");
    ck_assert_str_eq(links(), "PumpListRefersToOwner|10|N\nPumpListRefersToRoom|10|Loft\nPumpListRefersToSpare|20|10\n"
                              "RoomRefersToSite|Hall|n\nRoomRefersToSite|Loft|N");
}
END_TEST

START_TEST(init_takes_types_from_the_columns)
{
    const char *url = postgres_database(
        "CREATE TABLE t AS SELECT 1::int8 AS a, '12'::text AS b, 2::numeric AS c, 2.00 AS d, 0.12345678901234567890123 "
        "AS e,"
        " NULL::timestamptz AS f, date 'infinity' AS g, NULL::bytea AS h, 1580472000 AS created, 'NaN'::float8 AS j");
    run_result init = expect(0, run_pcf("init", url));
    static const char *const properties[] = {"A: long\n",      "B: string\n",   "C: long\n",     "D: double\n",
                                             "E: string  # ",  "F: dateTime\n", "G: string  # ", "H: binary\n",
                                             "Created: int\n", "J: double\n"};
    for (size_t i = 0; i < PCF_COUNT(properties); i++)
        assert_contains(init.out, properties[i]);
    write_file("c.yaml", init.out);
    setenv("DB_PASSWORD", POSTGRES_PASSWORD, 1);
    expect(0, sync_deleting());
    assert_contains(run_pcf("query", "a.bim", "SELECT E FROM plantdata.T").out, "0.12345678901234567890123");
}
END_TEST

START_TEST(init_keeps_apart_tables_that_differ_only_in_case)
{
    const char *url =
        postgres_database("CREATE TABLE \"Twin\" AS SELECT 1 AS id, '[{\"a\": 1}]'::json AS items;"
                          "CREATE TABLE twin AS SELECT 2 AS id, '[{\"b\": 1}, {\"b\": 2}]'::json AS items");
    write_file("c.yaml", expect(0, run_pcf("init", url)).out);
    setenv("DB_PASSWORD", POSTGRES_PASSWORD, 1);
    expect(0, sync_deleting());
    ck_assert_str_eq(elements(), "5");
}
END_TEST

START_TEST(init_fails_without_a_table_or_a_whole_read)
{
    const char *url = postgres_database("");
    assert_contains(expect(4, run_pcf("init", url)).err, "the source contains no table");
    postgres_sql(PUMPS "CREATE VIEW trap AS SELECT pg_terminate_backend(pg_backend_pid()), pg_sleep(60)::text");
    run_result init = expect(4, run_pcf("init", url));
    assert_contains(init.err, "error[database-lost]");
    ck_assert_str_eq(init.out, "");
}
END_TEST

#ifdef PCF_HAVE_ODBC
/* Outside braces, this driver would decode the `+` and the `%41`. */
START_TEST(a_password_of_any_kind_works_through_odbc)
{
    static const char *const passwords[] = {"zq8;UID=x/K}\u00FC", "zq8+%41"};
    const char *url = postgres_odbc_url("psqlodbcw.so", "reader", "${PASSWORD}");
    postgres_database(PUMPS READER "GRANT SELECT ON pump TO reader");
    write_connector(url, "");
    for (size_t i = 0; i < PCF_COUNT(passwords); i++) {
        setenv("PASSWORD", passwords[i], 1);
        assert_contains(expect(4, keeps_secret(sync_deleting())).err, "password authentication failed");
        postgres_sql("ALTER ROLE reader PASSWORD '%s'", passwords[i]);
        expect(0, keeps_secret(sync_deleting()));
    }
    postgres_sql("INSERT INTO stock VALUES (4)");
    expect(0, keeps_secret(
                  run_pcf("sync", "c.yaml", "a.bim", "--source", "odbc:DSN=plant;Password={zq8+%41};UID=reader")));
    ck_assert_str_eq(sql("a.bim", "SELECT format, location FROM pcf_job_source ORDER BY job DESC LIMIT 1"),
                     "odbc|odbc:DSN=plant;Password=***;UID=reader");

    postgres_sql("CREATE OR REPLACE VIEW pump AS SELECT * FROM stock WHERE id < 3 OR "
                 "pg_terminate_backend(pg_backend_pid()) AND pg_sleep(60) IS NULL");
    assert_contains(expect(4, keeps_secret(sync_deleting())).err, "error[database-lost]");
    ck_assert_str_eq(elements(), "4");
}
END_TEST

START_TEST(init_writes_the_same_connector_through_odbc)
{
    postgres_database(catalogue);
    const char *direct = expect(0, run_pcf("init", url_of("postgresql://reader:" ENCODED "@127.0.0.1:PORT/plant"))).out;
    const char *url = postgres_odbc_url("psqlodbcw.so", "reader", "{" SECRET "}");
    const char *through = expect(0, keeps_secret(run_pcf("init", url))).out;
    assert_contains(through, "url: \"odbc:DSN=plant;UID=reader;PWD=${DB_PASSWORD}\"\n");
    /* The driver lists references in an order of its own, so each paragraph is looked for. */
    const char *rest = strstr(direct, "    entities:");
    ck_assert_uint_eq(strlen(strstr(through, "    entities:")), strlen(rest));
    for (const char *end = NULL; (end = strstr(rest, "\n\n")); rest = end + 2)
        assert_contains(through, test_format("%.*s", (int)(end - rest), rest));
    assert_contains(through, rest);
}
END_TEST
#endif

Suite *test_suite(void)
{
    Suite *suite = suite_create("source: PostgreSQL jobs");
    TCase *tests = postgres_case(suite, "jobs");
    tcase_add_test(tests, a_failure_in_mid_table_deletes_nothing);
    tcase_add_test(tests, rows_that_a_policy_hides_stay_until_a_select_accepts_it);
    tcase_add_test(tests, a_password_works_wherever_it_stands_and_is_not_stored);
    tcase_add_test(tests, no_message_has_the_password);
    tcase_add_test(tests, init_takes_keys_and_references_from_the_catalogue);
    tcase_add_test(tests, init_takes_types_from_the_columns);
    tcase_add_test(tests, init_keeps_apart_tables_that_differ_only_in_case);
    tcase_add_test(tests, init_fails_without_a_table_or_a_whole_read);
#ifdef PCF_HAVE_ODBC
    tcase_add_test(tests, a_password_of_any_kind_works_through_odbc);
    tcase_add_test(tests, init_writes_the_same_connector_through_odbc);
#endif
    return suite;
}
