/* What other programs do to a file: crash while writing it, or checkpoint it while we read. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "pcf/pcf.h"

#include "imodel/bims.h"
#include "sync/changes.h"

/* In another process, which ends without closing the file. */
static void write_and_crash(const char *path, const char *statements)
{
    pid_t child = fork();
    if (child == 0) {
        sqlite3 *db = NULL;
        _exit(sqlite3_open(path, &db) || sqlite3_exec(db, statements, NULL, NULL, NULL) || sqlite3_db_cacheflush(db));
    }
    int status = 1;
    waitpid(child, &status, 0);
    ck_assert_int_eq(status, 0);
}

static const char *all_bytes(void)
{
    return test_format("%s %s %s %s", fingerprint(BIM), fingerprint(BIM "-journal"), fingerprint(BIM "-wal"),
                       fingerprint(BIM "-shm"));
}

#define LOGGED "PRAGMA journal_mode = WAL;"
#define UNFINISHED "BEGIN; CREATE TABLE much AS SELECT randomblob(100000);"
#define BRIEFCASE "UPDATE be_Local SET Val = x'0200000000000000' WHERE Name = 'be_repositoryid';"

static const struct {
    bool is_imodel;
    const char *statements, *code;
    pcf_open_mode from_mode; /* The first that refuses it. */
} crashes[] = {
    {false, LOGGED "CREATE TABLE t (a)", "not-an-imodel", PCF_OPEN_READ},
    {false, LOGGED "CREATE TABLE t (a); PRAGMA wal_checkpoint(TRUNCATE)", "not-an-imodel", PCF_OPEN_READ},
    {false, UNFINISHED, "not-an-imodel", PCF_OPEN_READ},
    {false, "CREATE TABLE t (a);" UNFINISHED, "not-an-imodel", PCF_OPEN_READ},
    {true, LOGGED "DROP TABLE ec_PropertyMap", "imodel-damaged", PCF_OPEN_READ},
    {true, LOGGED BRIEFCASE, "imodel-briefcase", PCF_OPEN_WRITE},
    {true, BRIEFCASE "BEGIN; UPDATE bis_Element SET UserLabel = 'changed'", "imodel-briefcase", PCF_OPEN_WRITE},
};

START_TEST(a_refused_file_keeps_what_a_crash_left)
{
    if (crashes[_i / 2].is_imodel)
        bim_create();
    write_and_crash(BIM, crashes[_i / 2].statements);
    if (_i % 2)
        (void)remove(BIM "-shm");
    ck_assert_str_ne(bim_folder(), BIM);
    const char *before = all_bytes();
    for (pcf_open_mode mode = crashes[_i / 2].from_mode; mode <= PCF_OPEN_COPY; mode++) {
        clear_diags();
        assert_status(bim_try_open(mode), PCF_ERR_IMODEL);
        assert_diag(crashes[_i / 2].code);
        ck_assert_uint_eq(pcf_diags_count(diags), 1);
        ck_assert_str_eq(all_bytes(), before);
    }
}
END_TEST

START_TEST(a_file_that_only_looks_damaged_is_rolled_back)
{
    bim_create();
    write_and_crash(BIM, "BEGIN; UPDATE be_Prop SET StrData = 'four' WHERE Name = 'SchemaVersion'");
    assert_ok(bim_try_open(PCF_OPEN_READ));
    ck_assert_uint_eq(pcf_diags_count(diags), 0);
    ck_assert_str_eq(bim_folder(), BIM);
}
END_TEST

enum { ROWS = 3000 };

static void given_a_logged_imodel(void)
{
    pcf_buf rows = {0};
    for (int i = 0; i < ROWS; i++)
        pcf_buf_printf(&rows, "%s{'id': %d}", i ? "," : "", i);
    write_json("data.json", test_format("{'part': [%s]}", pcf_buf_text(&rows)));
    pcf_buf_free(&rows);
    given_nodes("  part: {kind: element, model: Site, dmo: {irEntity: part, ecElement: Generic:PhysicalObject}}\n");
    assert_ok(run_job(NULL, (pcf_sync_options){.job.imodel = IMODEL}));
    sql(IMODEL, LOGGED "UPDATE bis_Element SET UserLabel = 'old'");
}

/* A job that can be undone. */
static void add_a_row(void)
{
    write_json("data.json", "{'part': [{'id': 'added'}]}");
    assert_ok(run_job(NULL, (pcf_sync_options){0}));
}

static void relabel_and_checkpoint(void)
{
    sql(IMODEL, "UPDATE bis_Element SET UserLabel = 'new'; PRAGMA wal_checkpoint");
}

static void assert_told_in_use(pcf_status status)
{
    ck_assert_int_eq(status, PCF_ERR_IMODEL);
    assert_contains(
        diag_text(),
        "error[imodel-in-use]: the iModel is in use: another program changed the file while pcf was reading it");
}

/* With a log there already, the checkpoint has to leave our state alone. */
START_TEST(a_query_gives_one_state_or_fails)
{
    bool has_log = _i;
    given_a_logged_imodel();
    sqlite3 *other = NULL;
    if (has_log)
        ck_assert(!sqlite3_open(IMODEL, &other) && !sqlite3_exec(other, "PRAGMA schema_version", NULL, NULL, NULL));
    pcf_query *query = NULL;
    pcf_status status = PCF_OK;
    int rows = 0;
    assert_ok(pcf_query_open(&query, IMODEL, "SELECT UserLabel FROM Generic.PhysicalObject", diags));
    for (bool has_row = false; (status = pcf_query_step(&has_row, query, diags)) == PCF_OK && has_row;) {
        ck_assert_str_eq(pcf_query_text(query, 0).bytes, "old");
        if (++rows == 1)
            relabel_and_checkpoint();
    }
    pcf_query_close(query);
    sqlite3_close(other);
    if (has_log)
        ck_assert_int_eq(rows, ROWS);
    else
        assert_told_in_use(status);
    ck_assert_str_eq(ask("SELECT DISTINCT UserLabel FROM Generic.PhysicalObject"), "new");
}
END_TEST

static int reads_left;

static ssize_t read_then_checkpoint(int fd, void *bytes, size_t size, off_t offset)
{
    struct stat opened;
    struct stat imodel;
    if (fstat(fd, &opened) == 0 && stat(IMODEL, &imodel) == 0 && opened.st_ino == imodel.st_ino && reads_left-- == 0)
        relabel_and_checkpoint();
    return pread(fd, bytes, size, offset);
}

static pcf_status read_in_some_way(int way, pcf_diags *faults)
{
    pcf_totals totals;
    char *page = NULL;
    pcf_status status = way == 0   ? run_job(NULL, (pcf_sync_options){.job.plan = true})
                        : way == 1 ? pcf_check(&totals, IMODEL, faults, diags)
                        : way == 2 ? run_undo(NULL, (pcf_undo_options){.job.plan = true})
                                   : pcf_html_report(&page, IMODEL, diags);
    free(page);
    return status;
}

/* The checkpoint comes before one of the last pages of the file that a dry run, a check or a report reads. */
START_TEST(a_checkpoint_under_any_other_reader_is_named)
{
    given_a_logged_imodel();
    add_a_row();
    pcf_diags *faults = pcf_diags_new();
    sqlite3_vfs *vfs = sqlite3_vfs_find(NULL);
    ck_assert_int_eq(vfs->xSetSystemCall(vfs, "pread64", (sqlite3_syscall_ptr)read_then_checkpoint), SQLITE_OK);
    reads_left = -1;
    assert_ok(read_in_some_way(_i, faults));
    reads_left = -reads_left * 9 / 10;
    assert_told_in_use(read_in_some_way(_i, faults));
    vfs->xSetSystemCall(vfs, "pread64", NULL);
    pcf_diags_free(faults);
}
END_TEST

/* The other program keeps the file open, so its edit is still in the log, and it checkpoints afterwards. */
START_TEST(an_undo_keeps_what_another_program_has_logged)
{
    static const char edit[] = "UPDATE bis_Element SET UserLabel = 'theirs' WHERE CodeValue = 'part-1'";
    sqlite3 *other = NULL;
    given_a_logged_imodel();
    add_a_row();
    ck_assert(!sqlite3_open(IMODEL, &other) && !sqlite3_exec(other, edit, NULL, NULL, NULL));
    assert_ok(run_undo(NULL, (pcf_undo_options){0}));
    ck_assert_int_eq(sqlite3_wal_checkpoint_v2(other, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL), SQLITE_OK);
    sqlite3_close(other);
    ck_assert_str_eq(ask("SELECT UserLabel, count(*) FROM Generic.PhysicalObject GROUP BY UserLabel ORDER BY 1"),
                     test_format("old|%d theirs|1", ROWS - 1));
    assert_sound(IMODEL);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("other programs");
    TCase *tcase = test_case(suite, "other programs");
    tcase_add_loop_test(tcase, a_refused_file_keeps_what_a_crash_left, 0, 2 * PCF_COUNT(crashes));
    tcase_add_test(tcase, a_file_that_only_looks_damaged_is_rolled_back);
    tcase_add_loop_test(tcase, a_query_gives_one_state_or_fails, 0, 2);
    tcase_add_loop_test(tcase, a_checkpoint_under_any_other_reader_is_named, 0, 4);
    tcase_add_test(tcase, an_undo_keeps_what_another_program_has_logged);
    return suite;
}
