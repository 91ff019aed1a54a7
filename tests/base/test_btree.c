/* What is read from the pages of a file is what SQLite reads. */
#include "base/read/btree.h"
#include "base/sql_value.h"
#include "support/support.h"

static const struct {
    int page_size, reserved;
} layouts[] = {{512, 0}, {1024, 37}, {4096, 0}, {65536, 0}};

static sqlite3 *db;

static void run(const char *statements)
{
    ck_assert_msg(sqlite3_exec(db, statements, NULL, NULL, NULL) == SQLITE_OK, "%s", sqlite3_errmsg(db));
}

static void create(int layout, const char *statements)
{
    ck_assert_int_eq(sqlite3_open("a.db", &db), SQLITE_OK);
    run(test_format("PRAGMA synchronous = OFF; PRAGMA page_size = %d", layouts[layout].page_size));
    sqlite3_file_control(db, "main", SQLITE_FCNTL_RESERVE_BYTES, &(int){layouts[layout].reserved});
    run(statements);
}

static sqlite3_stmt *prepared(const char *select)
{
    sqlite3_stmt *statement = NULL;
    ck_assert_int_eq(sqlite3_prepare_v2(db, select, -1, &statement, NULL), SQLITE_OK);
    return statement;
}

static int64_t number(const char *select)
{
    sqlite3_stmt *statement = prepared(select);
    ck_assert_int_eq(sqlite3_step(statement), SQLITE_ROW);
    int64_t result = sqlite3_column_int64(statement, 0);
    sqlite3_finalize(statement);
    return result;
}

static bool open_tree(pcf_btree *out)
{
    sqlite3_file *file = NULL;
    sqlite3_file_control(db, "main", SQLITE_FCNTL_FILE_POINTER, (void *)&file);
    return pcf_btree_open(out, file, number("SELECT rootpage FROM sqlite_master WHERE name = 't'"));
}

static bool is_column(const pcf_value *value, sqlite3_stmt *row, int column)
{
    const pcf_value expected = pcf_value_of_sqlite(sqlite3_column_value(row, column));
    return pcf_value_same(value, &expected);
}

#define UP_TO(last) "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < " #last ") "

/* Values of every type and width. The blobs pass each size at which a row of the small pages goes on in another. */
static const char rows[] = "CREATE TABLE t(id INTEGER PRIMARY KEY, a, unwanted, b);" UP_TO(2200) //
    "INSERT INTO t SELECT 3 * i + (i > 2000) * (1 << 40), CASE i % 6 WHEN 0 THEN NULL WHEN 1 THEN -i << i % 53"
    " WHEN 2 THEN i / 7.0 WHEN 3 THEN 'é' || i WHEN 4 THEN i % 4 / 2 ELSE i << i % 53 END, i,"
    " randomblob(iif(i % 200, i, 70 * i)) FROM n;"
    "DELETE FROM t WHERE id % 100 < 9; ALTER TABLE t ADD COLUMN late; UPDATE t SET late = 'x' WHERE id % 7 = 0";

START_TEST(rows_are_found_in_any_order)
{
    static const char *const orders[] = {"id", "id DESC", "id % 31, id"};
    create(_i, rows);
    pcf_row_finder finder = {0};
    ck_assert(open_tree(&finder.tree));
    ck_assert_uint_eq(finder.tree.usable_size, layouts[_i].page_size - layouts[_i].reserved);
    pcf_value a, b, late;
    const pcf_wanted_columns wanted = {(pcf_value *[]){NULL, &a, NULL, &b, &late}, 5};
    int64_t right = 0;
    for (size_t i = 0; i < PCF_COUNT(orders); i++) {
        sqlite3_stmt *row = prepared(test_format("SELECT id, a, b, late FROM t ORDER BY %s", orders[i]));
        while (sqlite3_step(row) == SQLITE_ROW) {
            int64_t id = sqlite3_column_int64(row, 0);
            right += pcf_row_find(&finder, id, wanted) && is_column(&a, row, 1) && is_column(&b, row, 2) &&
                     is_column(&late, row, 3) && (id % 5 || !pcf_row_find(&finder, id + 1, wanted));
        }
        sqlite3_finalize(row);
    }
    ck_assert_int_eq(right, 3 * number("SELECT count(*) FROM t"));
    ck_assert(!pcf_row_find(&finder, 0, wanted) && !pcf_row_find(&finder, -3, wanted) &&
              !pcf_row_find(&finder, INT64_MAX, wanted));
    pcf_row_finder_free(&finder);
    sqlite3_close(db);
}
END_TEST

static bool is_next_row(void *row, const pcf_value *entry, const pcf_value *previous)
{
    (void)previous;
    return sqlite3_step(row) == SQLITE_ROW && is_column(&entry[0], row, 0) && is_column(&entry[1], row, 1) &&
           is_column(&entry[2], row, 2);
}

#define GROUPED "CREATE TABLE t(g, id, key, PRIMARY KEY(g, id)) WITHOUT ROWID;"

/* The even groups have from one row to some thousands, and the odd ones none. */
START_TEST(a_group_is_walked_and_counted)
{
    create(_i, GROUPED UP_TO(20000) "INSERT INTO t SELECT 2 * CAST(log(1.5, i) AS INT), i, 'k' || i FROM n");
    pcf_btree tree;
    ck_assert(open_tree(&tree));
    for (int64_t group = -1; group < 52; group++) {
        sqlite3_stmt *row = prepared(test_format("SELECT * FROM t WHERE g = %d", (int)group));
        int64_t count = -1;
        ck_assert(pcf_index_walk(&tree, &group, 3, is_next_row, row));
        ck_assert_int_eq(sqlite3_step(row), SQLITE_DONE);
        ck_assert(pcf_index_count(&count, &tree, group));
        ck_assert_int_eq(count, number(test_format("SELECT count(*) FROM t WHERE g = %d", (int)group)));
        sqlite3_finalize(row);
    }
    sqlite3_close(db);
}
END_TEST

static bool go_on(void *arg, const pcf_value *entry, const pcf_value *previous)
{
    (void)arg, (void)entry, (void)previous;
    return true;
}

START_TEST(what_is_not_understood_is_left_to_sqlite)
{
    create(0, GROUPED "INSERT INTO t VALUES (1, 1, 'k')");
    pcf_row_finder finder = {0};
    ck_assert(open_tree(&finder.tree));
    ck_assert(pcf_index_walk(&finder.tree, NULL, 3, go_on, NULL));
    ck_assert(!pcf_index_walk(&finder.tree, NULL, 2, go_on, NULL));
    ck_assert(!pcf_index_walk(&finder.tree, NULL, 4, go_on, NULL));
    ck_assert(!pcf_row_find(&finder, 1, (pcf_wanted_columns){0}));
    run("INSERT INTO t VALUES (1, 2, printf('%200d', 1))");
    ck_assert(!pcf_index_walk(&finder.tree, NULL, 3, go_on, NULL));
    pcf_row_finder_free(&finder);
    sqlite3_close(db);

    ck_assert_int_eq(sqlite3_open("b.db", &db), SQLITE_OK);
    run("PRAGMA encoding = 'UTF-16'; CREATE TABLE t(a)");
    ck_assert(!open_tree(&finder.tree));
    sqlite3_close(db);
}
END_TEST

START_TEST(a_row_whose_sizes_do_not_add_up_is_left_to_sqlite)
{
    create(0, "CREATE TABLE t(a, b); INSERT INTO t VALUES (7, 'text')");
    sqlite3_close(db);
    size_t size = 0;
    char *file = (char *)read_file("a.db", &size);
    for (int is_damaged = 0; is_damaged < 2; is_damaged++) {
        file[size - sizeof "\7text"] -= (char)(2 * is_damaged); /* The type of `b`, which gives its size. */
        write_bytes("a.db", file, size);
        ck_assert_int_eq(sqlite3_open("a.db", &db), SQLITE_OK);
        pcf_row_finder finder = {0};
        pcf_value a;
        ck_assert(open_tree(&finder.tree));
        ck_assert_int_eq(pcf_row_find(&finder, 1, (pcf_wanted_columns){(pcf_value *[]){&a}, 1}), !is_damaged);
        pcf_row_finder_free(&finder);
        sqlite3_close(db);
    }
}
END_TEST

/* Without a limit this walk would have 50^17 steps. */
START_TEST(a_tree_that_leads_to_the_same_pages_again_is_given_up)
{
    enum { PAGE = 512, LEVELS = 18, CELLS = 50, CELL_AT = 400 };
    create(0, GROUPED "CREATE TABLE filler AS SELECT zeroblob(10000)");
    sqlite3_close(db);
    size_t size = 0;
    unsigned char *file = (unsigned char *)read_file("a.db", &size);
    ck_assert_uint_gt(size, (size_t)(LEVELS + 1) * PAGE);
    for (size_t level = 0; level < LEVELS; level++) {
        const bool is_leaf = level + 1 == LEVELS;
        const unsigned char child = (unsigned char)(level + 3);
        const unsigned char header[] = {is_leaf ? 10 : 2, 0, 0, 0, CELLS, 0, 0, 0, 0, 0, 0, child};
        const unsigned char cell[] = {0, 0, 0, child, 2, 2, 9};
        unsigned char *page = memcpy(file + (level + 1) * PAGE, header, sizeof header);
        for (size_t i = 0; i < CELLS; i++)
            memcpy(page + (is_leaf ? 8 : 12) + 2 * i, (unsigned char[]){CELL_AT >> 8, CELL_AT % 256 + 4 * is_leaf}, 2);
        memcpy(page + CELL_AT, cell, sizeof cell);
    }
    write_bytes("a.db", file, size);
    ck_assert_int_eq(sqlite3_open("a.db", &db), SQLITE_OK);
    pcf_btree tree;
    int64_t count = 0;
    ck_assert(open_tree(&tree));
    ck_assert(!pcf_index_count(&count, &tree, 1));
    ck_assert_int_ge(count, CELLS);
    ck_assert(!pcf_index_walk(&tree, NULL, 1, go_on, NULL));
    sqlite3_close(db);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("btree");
    TCase *tests = test_case(suite, "btree");
    tcase_add_loop_test(tests, rows_are_found_in_any_order, 0, PCF_COUNT(layouts));
    tcase_add_loop_test(tests, a_group_is_walked_and_counted, 0, PCF_COUNT(layouts));
    tcase_add_test(tests, what_is_not_understood_is_left_to_sqlite);
    tcase_add_test(tests, a_row_whose_sizes_do_not_add_up_is_left_to_sqlite);
    tcase_add_test(tests, a_tree_that_leads_to_the_same_pages_again_is_given_up);
    return suite;
}
