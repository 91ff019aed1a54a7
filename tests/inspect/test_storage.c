/* The quick check of a large file: it judges storage as SQLite does, and finds what the slow check finds. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/read/btree.h"
#include "imodel/file/twin.h"
#include "inspect/check/storage.h"
#include "inspect/farm.h"
#include "pcf/inspect.h"

/* Indexes of two levels, on values of every type and size. Those of the last three tables are not of the plain kind. */
static const char samples[] =
    "CREATE TABLE t(a, b TEXT COLLATE NOCASE, c REAL, d, e, f, [g)]);"
    "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 600) INSERT INTO t SELECT"
    " CASE i % 6 WHEN 0 THEN NULL WHEN 1 THEN -i << i % 53 WHEN 2 THEN i / 4.0 WHEN 3 THEN 'x' || i"
    " WHEN 4 THEN CAST(i AS BLOB) ELSE i << i % 53 END, iif(i % 2, 'k', 'K') || i, i / 2.0, i % 3, i, -i, i FROM n;"
    "CREATE INDEX of_any ON t(a); CREATE UNIQUE INDEX of_text ON t(b); CREATE INDEX of_two ON t(c, d);"
    "CREATE INDEX of_few ON t(d); CREATE INDEX of_some ON t([g)]) WHERE e > 300;"
    "CREATE INDEX of_case ON t(b COLLATE BINARY);"
    "CREATE TABLE u AS SELECT e, f FROM t; CREATE INDEX falling ON u(e DESC); CREATE INDEX of_sum ON u(e + f);"
    "CREATE TABLE v(k TEXT PRIMARY KEY) WITHOUT ROWID; INSERT INTO v SELECT b FROM t;"
    "CREATE TABLE w AS SELECT printf('%2000d', e) AS long FROM t LIMIT 5; CREATE INDEX of_long ON w(long)";

#define REDEFINE(name, from, to) \
    "UPDATE sqlite_master SET sql = replace(sql, '" from "', '" to "') WHERE name = '" name "';"

static const char *const damages[] = {
    REDEFINE("of_any", "(a)", "(e)"),
    REDEFINE("of_two", "(c, d)", "(c)"),
    REDEFINE("of_few", "(d)", "(d, e)"),
    REDEFINE("of_few", "INDEX", "UNIQUE INDEX"),
    REDEFINE("of_few", "(d)", "(d DESC)"),
    REDEFINE("of_some", "> 300", "> 299"),
    REDEFINE("of_some", "> 300", "> 301"),
    REDEFINE("of_some", "WHERE e > 300", ""),
    REDEFINE("of_case", "BINARY", "NOCASE"),
    REDEFINE("of_text", "(b)", "(b COLLATE BINARY)"),
    REDEFINE("t", "(a,", "(a NOT NULL,"),
    REDEFINE("falling", "DESC", ""),
    REDEFINE("of_sum", "+", "-"),
    REDEFINE("v", "TEXT", "TEXT COLLATE NOCASE"),
    REDEFINE("of_long", "(long)", "(long DESC)"),
    "DELETE FROM sqlite_master WHERE name = 'of_few'",
};

static void make_empty_farm(void)
{
    pcf_imodel *imodel = NULL;
    assert_ok(pcf_imodel_open(&imodel, FARM, &(pcf_open_options){.mode = PCF_OPEN_WRITE, .create = true}, diags));
    assert_ok(pcf_imodel_commit(imodel, diags));
    pcf_imodel_close(imodel);
}

static pcf_imodel *open_farm(void)
{
    pcf_imodel *imodel = NULL;
    assert_ok(pcf_imodel_open(&imodel, FARM, &(pcf_open_options){.mode = PCF_OPEN_READ}, diags));
    return imodel;
}

static bool is_sound(void)
{
    pcf_imodel *imodel = open_farm();
    bool verdict = pcf_storage_is_sound(imodel);
    pcf_imodel_close(imodel);
    return verdict;
}

static bool count_entry(void *arg, const pcf_value *entry, const pcf_value *previous)
{
    int64_t *sum = arg;
    *sum += entry[1].integer;
    return (*sum == entry[1].integer) == !previous;
}

/* Otherwise the verdict would be right, but come from the slow check. */
static void assert_walk_reads_every_entry(void)
{
    const char *root = sql(FARM, "SELECT rootpage FROM sqlite_master WHERE name = 'of_any'");
    pcf_imodel *imodel = open_farm();
    sqlite3_file *file = NULL;
    sqlite3_file_control(pcf_imodel_db(imodel), "main", SQLITE_FCNTL_FILE_POINTER, (void *)&file);
    int64_t sum = 0;
    pcf_btree tree;
    ck_assert(pcf_btree_open(&tree, file, strtol(root, NULL, 10)));
    ck_assert(pcf_index_walk(&tree, NULL, 2, count_entry, &sum));
    ck_assert_int_eq(sum, 600 * 601 / 2);
    pcf_imodel_close(imodel);
}

START_TEST(an_index_that_does_not_fit_its_table_is_noticed)
{
    make_empty_farm();
    sql(FARM, "%s", samples);
    ck_assert(is_sound());
    assert_walk_reads_every_entry();
    size_t size = 0;
    const char *sound = read_file(FARM, &size);
    for (size_t i = 0; i < PCF_COUNT(damages); i += is_soak() ? 1 : 3) {
        write_bytes(FARM, sound, size);
        sql(FARM, "PRAGMA writable_schema = ON; %s", damages[i]);
        ck_assert_msg(!is_sound(), "missed: %s", damages[i]);
    }
}
END_TEST

static void make_large(void)
{
    sql(FARM, "CREATE TABLE padding AS SELECT zeroblob(4 << 20)");
}

static const char *faults_found(void)
{
    pcf_totals totals;
    clear_diags();
    assert_ok(pcf_check(&totals, FARM, diags, diags));
    return test_format("%s%zu faults, %d elements", diag_text(), pcf_diags_errors(diags), (int)totals.elements);
}

/* Each adds to those before. The last ones hide the others. */
static const struct {
    const char *code, *sql;
} faults[] = {
    {"row 0x1 of table child", "CREATE TABLE child(id REFERENCES bis_Element); INSERT INTO child VALUES (0x7777)"},
    {"id-counter", "UPDATE bis_Element SET CodeScopeId = 0x7777, ModelId = 0x7777, CodeValue = ' ' || Id;"
                   "UPDATE be_Local SET Val = 1 WHERE Name LIKE '%sequence'; UPDATE pcf_row SET job = 9"},
    {"table bis_Model is missing", "DROP TABLE bis_Model"},
    {"damaged-storage", "PRAGMA writable_schema = ON;" REDEFINE("ix_bis_Element_ecclassid", "ECClassId", "ModelId")},
};

START_TEST(a_large_file_has_the_faults_of_a_small_one)
{
    farm_sync();
    for (size_t i = 0; i < PCF_COUNT(faults); i++) {
        sql(FARM, "%s", faults[i].sql);
        if (i % 2 == 0 && !is_soak())
            continue;
        size_t size = 0;
        const char *small = read_file(FARM, &size), *expected = faults_found();
        assert_contains(expected, faults[i].code);
        make_large();
        ck_assert_msg(strcmp(faults_found(), expected) == 0, "%.3000s", diag_text());
        write_bytes(FARM, small, size);
    }
}
END_TEST

START_TEST(a_damaged_page_is_told_the_same_in_a_large_file)
{
    enum { PAGE_SIZE = 4096, FIRST_CELL_AT = 8 };
    make_empty_farm();
    const char *told[2];
    size_t size = 0;
    const char *sound = read_file(FARM, &size);
    const long page = strtol(sql(FARM, "SELECT rootpage FROM sqlite_master WHERE name = 'bis_Model'"), NULL, 10);
    for (int is_large = 0; is_large < 2; is_large++) {
        write_bytes(FARM, sound, size);
        if (is_large)
            make_large();
        FILE *file = fopen(FARM, "r+b");
        ck_assert(file && fseek(file, (page - 1) * PAGE_SIZE + FIRST_CELL_AT, SEEK_SET) == 0);
        ck_assert(fputc(0x7f, file) != EOF && fclose(file) == 0);
        run_result result = run_pcf("check", FARM);
        told[is_large] = test_format("%s%s", result.out, result.err);
    }
    assert_contains(told[0], "damaged-storage");
    ck_assert_str_eq(told[1], told[0]);
}
END_TEST

static bool has_twin(pcf_imodel *imodel)
{
    pcf_imodel *twin = pcf_imodel_open_twin(imodel);
    const bool exists = twin != NULL;
    pcf_imodel_close(twin);
    return exists;
}

START_TEST(a_twin_reads_the_same_state_or_none)
{
    make_empty_farm();
    sql(FARM, "PRAGMA journal_mode = WAL");
    pcf_imodel *before = open_farm();
    ck_assert(has_twin(before) && pcf_imodel_twin_is_faithful(before));

    sqlite3 *writer = NULL;
    ck_assert_int_eq(sqlite3_open(FARM, &writer), SQLITE_OK);
    ck_assert_int_eq(sqlite3_exec(writer, "CREATE TABLE later(a)", NULL, NULL, NULL), SQLITE_OK);
    pcf_imodel *with_log = open_farm();
    ck_assert(!has_twin(with_log));
    pcf_imodel_close(with_log);

    ck_assert(pcf_imodel_twin_is_faithful(before));
    ck_assert_int_eq(sqlite3_exec(writer, "PRAGMA wal_checkpoint", NULL, NULL, NULL), SQLITE_OK);
    ck_assert(!pcf_imodel_twin_is_faithful(before));
    sqlite3_close(writer);

    size_t size = 0;
    const char *bytes = read_file(FARM, &size);
    ck_assert_int_eq(rename(FARM, "old.bim"), 0);
    write_bytes(FARM, bytes, size);
    ck_assert(!has_twin(before));
    pcf_imodel_close(before);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("storage");
    TCase *tcase = test_case(suite, "storage");
    tcase_add_test(tcase, an_index_that_does_not_fit_its_table_is_noticed);
    tcase_add_test(tcase, a_large_file_has_the_faults_of_a_small_one);
    tcase_add_test(tcase, a_damaged_page_is_told_the_same_in_a_large_file);
    tcase_add_test(tcase, a_twin_reads_the_same_state_or_none);
    return suite;
}
