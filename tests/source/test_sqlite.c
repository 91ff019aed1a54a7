/* Reading SQLite databases. */
#include <sqlite3.h>
#include <string.h>

#include "source/rendering.h"
#include "support/support.h"

static const pcf_source_settings settings = {.path = "data.db"};

static sqlite3 *open_and_run(const char *path, const char *script)
{
    sqlite3 *db = NULL;
    ck_assert_int_eq(sqlite3_open(path, &db), SQLITE_OK);
    ck_assert_msg(sqlite3_exec(db, script, NULL, NULL, NULL) == SQLITE_OK, "%s", sqlite3_errmsg(db));
    return db;
}

static void run(const char *script)
{
    sqlite3_close(open_and_run("data.db", script));
}

static void copy_file(const char *to, const char *from)
{
    size_t size = 0;
    const char *bytes = read_file(from, &size);
    write_bytes(to, bytes, size);
}

START_TEST(values_keep_their_types)
{
    run("CREATE TABLE t (i, r, s, b, n, flag BOOLEAN);"
        "INSERT INTO t VALUES (9007199254740993, 0.1, '007', x'00ff', NULL, 1)");
    ck_assert_str_eq(render_file("data.db", "T"), "i|r|s|b|n|flag\n9007199254740993|0.1|'007'|00ff||true\n");
}
END_TEST

START_TEST(tables_and_views_are_listed_without_those_of_sqlite)
{
    run("CREATE TABLE t (id INTEGER PRIMARY KEY AUTOINCREMENT); INSERT INTO t VALUES (2);"
        "CREATE VIEW v AS SELECT id * 2 AS twice FROM t; CREATE VIRTUAL TABLE r USING rtree(id, a, b)");
    ck_assert_str_eq(render_tables("data.db"), "t|v|r|");
    ck_assert_str_eq(render_file("data.db", "v"), "twice\n4\n");
}
END_TEST

START_TEST(names_stay_names)
{
    sqlite3_close(open_and_run("a?b#c%20.db", "CREATE TABLE [x\"; DROP TABLE y; --] ([select]);"
                                              "INSERT INTO [x\"; DROP TABLE y; --] VALUES (1)"));
    ck_assert_str_eq(render_file("a?b#c%20.db", "x\"; DROP TABLE y; --"), "select\n1\n");
}
END_TEST

START_TEST(a_closed_logged_database_gains_no_side_files)
{
    run("PRAGMA journal_mode=WAL; CREATE TABLE t (a); INSERT INTO t VALUES (1)");
    ck_assert_str_eq(render_file("data.db", "t"), "a\n1\n");
    ck_assert(!file_exists("data.db-wal") && !file_exists("data.db-shm"));
}
END_TEST

START_TEST(a_copied_log_is_read_and_left_alone)
{
    sqlite3 *live = open_and_run("live.db", "PRAGMA journal_mode=WAL; CREATE TABLE t (a); INSERT INTO t VALUES (1)");
    copy_file("data.db", "live.db");
    copy_file("data.db-wal", "live.db-wal");
    sqlite3_close(live);
    ck_assert_str_eq(render_file("data.db", "t"), "a\n1\n");
    ck_assert(file_exists("data.db-wal") && !file_exists("data.db-shm"));
}
END_TEST

START_TEST(all_tables_come_from_one_state)
{
    sqlite3 *writer = open_and_run("data.db", "PRAGMA journal_mode=WAL; CREATE TABLE t (a); INSERT INTO t VALUES (1)");
    pcf_source *source = NULL;
    const char *text = NULL;
    assert_ok(pcf_source_open(&source, &settings, NULL, diags));
    ck_assert_int_eq(sqlite3_exec(writer, "INSERT INTO t VALUES (2)", NULL, NULL, NULL), SQLITE_OK);
    assert_ok(render_entity(&text, source, "t"));
    ck_assert_str_eq(text, "a\n1\n");
    pcf_source_close(source);
    sqlite3_close(writer);
}
END_TEST

START_TEST(a_change_during_an_unlocked_read_is_noticed)
{
    run("PRAGMA journal_mode=WAL; CREATE TABLE t (a)");
    pcf_source *source = NULL;
    const char *text = NULL;
    assert_ok(pcf_source_open(&source, &settings, NULL, diags));
    run("CREATE TABLE u (b)");
    assert_status(render_entity(&text, source, "t"), PCF_ERR_SOURCE);
    assert_diag("sqlite-busy");
    pcf_source_close(source);
}
END_TEST

/* Several pages of rows, which a writer then moves about. */
#define MANY_ROWS \
    "CREATE TABLE t AS WITH n(a) AS (SELECT 1 UNION ALL SELECT a + 1 FROM n WHERE a < 2000) SELECT a FROM n;"
#define CHECKPOINT "PRAGMA wal_checkpoint(TRUNCATE);"

static const char *const overwrites[] = {"UPDATE t SET a = a + 1;" CHECKPOINT,
                                         "DROP TABLE t; CREATE TABLE u (b PRIMARY KEY) WITHOUT ROWID;" CHECKPOINT};

START_TEST(a_checkpoint_under_an_unlocked_read_is_named)
{
    sqlite3 *live = open_and_run("live.db", "PRAGMA journal_mode=WAL;" MANY_ROWS CHECKPOINT "CREATE TABLE more (a)");
    copy_file("data.db", "live.db");
    if (_i / 2)
        copy_file("data.db-wal", "live.db-wal");
    sqlite3_close(live);
    pcf_source *source = NULL;
    const char *text = NULL;
    assert_ok(pcf_source_open(&source, &settings, NULL, diags));
    run(overwrites[_i % 2]);
    assert_status(render_entity(&text, source, "t"), PCF_ERR_SOURCE);
    assert_contains(diag_text(), "error[sqlite-busy]: another program changed the database");
    pcf_source_close(source);
}
END_TEST

START_TEST(a_checkpoint_under_a_locked_read_changes_nothing)
{
    sqlite3 *writer = open_and_run("data.db", "PRAGMA journal_mode=WAL;" MANY_ROWS CHECKPOINT);
    const char *before = render_file("data.db", "t");
    pcf_source *source = NULL;
    const char *text = NULL;
    assert_ok(pcf_source_open(&source, &settings, NULL, diags));
    ck_assert_int_eq(sqlite3_exec(writer, overwrites[_i], NULL, NULL, NULL), SQLITE_OK);
    assert_ok(render_entity(&text, source, "t"));
    ck_assert(strcmp(text, before) == 0);
    pcf_source_close(source);
    sqlite3_close(writer);
}
END_TEST

START_TEST(the_journal_of_a_crashed_writer_is_named_and_kept)
{
    sqlite3 *live = open_and_run("live.db", MANY_ROWS "BEGIN; UPDATE t SET a = 0");
    ck_assert_int_eq(sqlite3_db_cacheflush(live), SQLITE_OK);
    copy_file("data.db", "live.db");
    copy_file("data.db-journal", "live.db-journal");
    sqlite3_close(live);
    const char *text = NULL;
    assert_status(render_source(&text, &settings, NULL, "t"), PCF_ERR_SOURCE);
    assert_contains(diag_text(), "error[sqlite-unreadable]: a program crashed while it was writing the database");
    ck_assert(file_exists("data.db-journal"));
    assert_contains(diag_text(), "PRAGMA quick_check");
    run("PRAGMA quick_check");
    assert_contains(render_file("data.db", "t"), "a\n1\n2\n");
}
END_TEST

START_TEST(waiting_for_a_lock_can_be_cancelled)
{
    sqlite3 *writer = open_and_run("data.db", "CREATE TABLE t (a); BEGIN EXCLUSIVE");
    const char *text = NULL;
    assert_status(render_source(&text, &settings, &cancelling_host, "t"), PCF_ERR_CANCELLED);
    sqlite3_close(writer);
}
END_TEST

static const struct {
    const char *script, *code;
} refused[] = {
    {"CREATE TABLE other (a)", "missing-entity"},
    {"CREATE TABLE u (a); CREATE VIEW t AS SELECT a FROM u; DROP TABLE u", "sqlite-unreadable"},
    {"CREATE TABLE t (a, [a ])", "sqlite-column-repeated"},
    {"CREATE VIEW t AS SELECT CAST(x'e9' AS TEXT) AS a", "sqlite-bad-text"},
    {"CREATE VIEW t AS SELECT zeroblob(70000000) AS a", "sqlite-limit"},
    {"CREATE VIEW t AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT count(*) FROM n",
     "sqlite-limit"},
};

START_TEST(what_cannot_be_read_is_refused)
{
    const char *text = NULL;
    run(refused[_i].script);
    assert_status(render_source(&text, &settings, NULL, "t"), PCF_ERR_SOURCE);
    assert_diag(refused[_i].code);
}
END_TEST

START_TEST(another_kind_of_file_is_named)
{
    const char *text = NULL;
    write_file("data.db", "id,name\n1,this is a line of text and no database at all\n");
    assert_status(render_source(&text, &settings, NULL, "t"), PCF_ERR_SOURCE);
    assert_diag("not-sqlite");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("sqlite");
    TCase *tests = test_case(suite, "reading");
    tcase_add_test(tests, values_keep_their_types);
    tcase_add_test(tests, tables_and_views_are_listed_without_those_of_sqlite);
    tcase_add_test(tests, names_stay_names);
    tcase_add_test(tests, a_closed_logged_database_gains_no_side_files);
    tcase_add_test(tests, a_copied_log_is_read_and_left_alone);
    tcase_add_test(tests, all_tables_come_from_one_state);
    tcase_add_test(tests, a_change_during_an_unlocked_read_is_noticed);
    tcase_add_loop_test(tests, a_checkpoint_under_an_unlocked_read_is_named, 0, 2 * PCF_COUNT(overwrites));
    tcase_add_loop_test(tests, a_checkpoint_under_a_locked_read_changes_nothing, 0, PCF_COUNT(overwrites));
    tcase_add_test(tests, the_journal_of_a_crashed_writer_is_named_and_kept);
    tcase_add_test(tests, waiting_for_a_lock_can_be_cancelled);
    tcase_add_loop_test(tests, what_cannot_be_read_is_refused, 0, PCF_COUNT(refused));
    tcase_add_test(tests, another_kind_of_file_is_named);
    return suite;
}
