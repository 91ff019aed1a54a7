/* The file contract: whole or not at all, and nothing left beside the file. */
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "imodel/bims.h"
#include "imodel/db.h"

static const char *const journal_modes[] = {"delete", "wal"};

static void create_in_mode(int mode)
{
    bim_create();
    ck_assert_str_eq(sql(BIM, "PRAGMA journal_mode = %s", journal_modes[mode]), journal_modes[mode]);
}

/* More than the cache holds, so that it reaches the file before any commit. */
static pcf_status write_much(pcf_imodel *imodel)
{
    return pcf_db_exec(imodel, diags,
                       "PRAGMA cache_size = 10; UPDATE bis_Element SET UserLabel = 'changed';"
                       "CREATE TABLE much AS WITH n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 40)"
                       " SELECT randomblob(4000) FROM n");
}

static pcf_status commit_much(void)
{
    pcf_imodel *imodel = NULL;
    pcf_status status =
        pcf_imodel_open(&imodel, BIM, &(pcf_open_options){.mode = PCF_OPEN_WRITE, .create = true}, diags);
    if (status == PCF_OK)
        status = write_much(imodel);
    if (status == PCF_OK)
        status = pcf_imodel_commit(imodel, diags);
    pcf_imodel_close(imodel);
    return status;
}

static void leave_free_pages(void)
{
    sql(BIM, "PRAGMA secure_delete = OFF; CREATE TABLE gone AS SELECT randomblob(100000); DROP TABLE gone");
    ck_assert_str_ne(sql(BIM, "PRAGMA freelist_count"), "0");
}

static int64_t changed_elements(pcf_imodel *imodel)
{
    int64_t count = 0;
    assert_ok(pcf_db_int(&count, imodel, diags, "SELECT count(*) FROM bis_Element WHERE UserLabel = 'changed'"));
    return count;
}

static void kill_a_writer(void)
{
    pid_t child = fork();
    if (child == 0) {
        pcf_imodel *imodel = NULL;
        if (pcf_imodel_open(&imodel, BIM, &(pcf_open_options){.mode = PCF_OPEN_WRITE, .create = true}, diags) ==
                PCF_OK &&
            write_much(imodel) == PCF_OK)
            raise(SIGKILL);
        _exit(1);
    }
    int status = 0;
    waitpid(child, &status, 0);
    ck_assert(WIFSIGNALED(status));
}

static void assert_only_a_draft(void)
{
    assert_contains(bim_folder(), ".pcf-draft-");
    ck_assert_ptr_null(strchr(bim_folder(), ' '));
}

/* The same bytes, except in the pages that are free. */
static bool has_content(bim_bytes before)
{
    enum { PAGE_SIZE = 4096 };
    bim_bytes now = bim_snapshot();
    if (now.size != before.size)
        return false;
    char *used = (char *)sql(BIM, "SELECT pageno FROM dbstat");
    ck_assert_str_ne(used, "");
    while (*used) {
        size_t offset = (strtoul(used, &used, 10) - 1) * PAGE_SIZE;
        if (memcmp(now.bytes + offset, before.bytes + offset, PAGE_SIZE) != 0)
            return false;
    }
    return strcmp(sql(BIM, "PRAGMA integrity_check"), "ok") == 0;
}

START_TEST(a_new_file_appears_only_on_commit)
{
    umask(027);
    pcf_imodel *imodel = bim_open(PCF_OPEN_WRITE);
    ck_assert(pcf_imodel_is_new(imodel));
    assert_ok(write_much(imodel));
    assert_only_a_draft();
    assert_ok(pcf_imodel_commit(imodel, diags));
    pcf_imodel_close(imodel);
    ck_assert_str_eq(bim_folder(), BIM);
    struct stat info;
    ck_assert_int_eq(stat(BIM, &info), 0);
    ck_assert_uint_eq(info.st_mode & 0777, 0640);
    ck_assert_str_eq(sql(BIM, "PRAGMA integrity_check"), "ok");
    ck_assert_str_eq(sql(BIM, "PRAGMA foreign_key_check"), "");
    ck_assert_str_eq(sql(BIM, "SELECT Id, CodeValue FROM bis_Element ORDER BY Id"),
                     "1|" BIM "\n14|BisCore.RealityDataSources\n16|BisCore.DictionaryModel");
}
END_TEST

START_TEST(an_abandoned_new_file_leaves_nothing)
{
    assert_ok(bim_try_open(PCF_OPEN_WRITE));
    pcf_imodel *copy = bim_open(PCF_OPEN_COPY);
    assert_ok(pcf_imodel_commit(copy, diags));
    pcf_imodel_close(copy);
    ck_assert_str_eq(bim_folder(), "");
}
END_TEST

START_TEST(the_next_writer_removes_a_dead_draft_and_no_live_one)
{
    kill_a_writer();
    assert_only_a_draft();
    const char *dead = bim_folder();
    pcf_imodel *live = bim_open(PCF_OPEN_WRITE);
    assert_ok(bim_try_open(PCF_OPEN_WRITE));
    assert_only_a_draft();
    ck_assert_str_ne(bim_folder(), dead);
    assert_ok(pcf_imodel_commit(live, diags));
    pcf_imodel_close(live);
    ck_assert_str_eq(bim_folder(), BIM);
}
END_TEST

START_TEST(what_an_earlier_file_left_is_cleared)
{
    create_in_mode(_i);
    kill_a_writer();
    ck_assert_int_eq(unlink(BIM), 0);
    write_file(".pcf-draft-0123456789abcdef", "");
    bim_create();
    ck_assert_str_eq(bim_folder(), BIM);
    ck_assert_str_eq(sql(BIM, "PRAGMA integrity_check"), "ok");
}
END_TEST

START_TEST(racing_first_syncs_do_not_overwrite)
{
    pcf_imodel *late = bim_open(PCF_OPEN_WRITE);
    bim_create();
    bim_bytes first = bim_snapshot();
    assert_status(pcf_imodel_commit(late, diags), PCF_ERR_IMODEL);
    assert_diag("imodel-in-use");
    pcf_imodel_close(late);
    ck_assert(bim_is(first));
    ck_assert_str_eq(bim_folder(), BIM);
}
END_TEST

START_TEST(a_full_disk_leaves_no_new_file)
{
    ck_assert(signal(SIGXFSZ, SIG_IGN) != SIG_ERR);
    struct rlimit old;
    getrlimit(RLIMIT_FSIZE, &old);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){200000, old.rlim_max});
    pcf_status status = commit_much();
    setrlimit(RLIMIT_FSIZE, &old);
    ck_assert_int_eq(status, PCF_ERR_IO);
    ck_assert_str_eq(bim_folder(), "");
}
END_TEST

static const char *const odd_paths[] = {"file:a?mode=memory#%41.bim", ":memory:", "-dash and space.bim", "link.bim"};

START_TEST(any_path_is_only_a_path)
{
    ck_assert_int_eq(symlink("not-there-yet.bim", "link.bim"), 0);
    for (int run = 0; run < 3; run++) {
        pcf_imodel *imodel = NULL;
        const pcf_open_options options = {.mode = run < 2 ? PCF_OPEN_WRITE : PCF_OPEN_READ, .create = true};
        assert_ok(pcf_imodel_open(&imodel, odd_paths[_i], &options, diags));
        ck_assert_int_eq(pcf_imodel_is_new(imodel), run == 0);
        assert_ok(pcf_imodel_commit(imodel, diags));
        pcf_imodel_close(imodel);
        ck_assert(file_exists(odd_paths[_i]));
    }
}
END_TEST

START_TEST(a_rollback_keeps_the_content_and_an_idle_commit_every_byte)
{
    create_in_mode(_i);
    leave_free_pages();
    bim_bytes before = bim_snapshot();
    pcf_imodel *imodel = bim_open(PCF_OPEN_WRITE);
    assert_ok(write_much(imodel));
    sqlite3_stmt *left_running = NULL;
    assert_ok(pcf_db_prepare(&left_running, imodel, diags, "SELECT * FROM bis_Element LEFT JOIN dgn_SpatialIndex"));
    ck_assert_int_eq(sqlite3_step(left_running), SQLITE_ROW);
    pcf_imodel_close(imodel);
    ck_assert(has_content(before));
    before = bim_snapshot();
    bim_create();
    ck_assert(bim_is(before));
    ck_assert_str_eq(bim_folder(), BIM);
}
END_TEST

START_TEST(a_commit_keeps_the_journal_mode)
{
    create_in_mode(_i);
    leave_free_pages();
    assert_ok(commit_much());
    ck_assert_str_eq(bim_folder(), BIM);
    ck_assert_str_eq(sql(BIM, "PRAGMA journal_mode"), journal_modes[_i]);
    ck_assert_str_eq(sql(BIM, "SELECT count(*) FROM much"), "40");
    ck_assert_str_eq(sql(BIM, "PRAGMA integrity_check"), "ok");
}
END_TEST

START_TEST(reading_and_working_on_a_copy_create_nothing)
{
    create_in_mode(_i);
    bim_bytes before = bim_snapshot();
    struct stat folder_before;
    struct stat folder_after;
    ck_assert_int_eq(chmod(BIM, 0444) | chmod(".", 0555) | stat(".", &folder_before), 0);
    pcf_imodel *reader = bim_open(PCF_OPEN_READ);
    pcf_imodel *copy = bim_open(PCF_OPEN_COPY);
    assert_ok(write_much(copy));
    assert_ok(pcf_imodel_commit(copy, diags));
    ck_assert_int_eq(changed_elements(copy), 3);
    ck_assert_int_eq(changed_elements(reader), 0);
    ck_assert_int_ne(write_much(reader), PCF_OK);
    ck_assert_str_eq(bim_folder(), BIM);
    pcf_imodel_close(copy);
    pcf_imodel_close(reader);
    ck_assert_int_eq(stat(".", &folder_after) | chmod(".", 0755), 0);
    ck_assert_mem_eq(&folder_before.st_mtim, &folder_after.st_mtim, sizeof folder_after.st_mtim);
    ck_assert(bim_is(before));
}
END_TEST

START_TEST(a_crash_is_recovered)
{
    create_in_mode(_i % 2);
    bim_bytes before = bim_snapshot();
    kill_a_writer();
    ck_assert_str_ne(bim_folder(), BIM);
    pcf_imodel *imodel = bim_open((pcf_open_mode)(_i / 2));
    ck_assert_int_eq(changed_elements(imodel), 0);
    pcf_imodel_close(imodel);
    ck_assert(bim_is(before));
    ck_assert_str_eq(bim_folder(), BIM);
}
END_TEST

START_TEST(a_journal_that_was_never_finished_is_removed)
{
    bim_create();
    write_bytes(BIM "-journal", (char[512]){0}, 512);
    assert_ok(bim_try_open(PCF_OPEN_WRITE));
    ck_assert_str_eq(bim_folder(), BIM);
}
END_TEST

START_TEST(a_second_writer_is_told_in_use)
{
    create_in_mode(_i);
    pcf_imodel *first = bim_open(PCF_OPEN_WRITE);
    assert_ok(pcf_db_exec(first, diags, "UPDATE bis_Element SET UserLabel = 'changed'"));
    assert_status(bim_try_open(PCF_OPEN_WRITE), PCF_ERR_IMODEL);
    assert_diag("imodel-in-use");
    pcf_imodel *reader = bim_open(PCF_OPEN_READ);
    ck_assert_int_eq(changed_elements(reader), 0);
    pcf_imodel_close(reader);
    assert_ok(pcf_imodel_commit(first, diags));
    pcf_imodel_close(first);
    ck_assert_str_eq(bim_folder(), BIM);
    ck_assert_str_eq(sql(BIM, "SELECT count(*) FROM bis_Element WHERE UserLabel = 'changed'"), "3");
}
END_TEST

/* With a rollback journal the writer gives way; with a log it goes ahead, and the reader tidies up after it. */
START_TEST(a_reader_sees_one_state)
{
    create_in_mode(_i);
    bim_bytes before = bim_snapshot();
    pcf_imodel *reader = bim_open(PCF_OPEN_READ);
    pcf_imodel *copy = bim_open(PCF_OPEN_COPY);
    assert_status(commit_much(), _i == 0 ? PCF_ERR_IMODEL : PCF_OK);
    ck_assert_int_eq(changed_elements(copy), 0);
    pcf_imodel_close(copy);
    ck_assert(bim_is(before));
    ck_assert_int_eq(changed_elements(reader), 0);
    pcf_imodel_close(reader);
    ck_assert_str_eq(bim_folder(), BIM);
    ck_assert_str_eq(sql(BIM, "SELECT count(*) FROM bis_Element WHERE UserLabel = 'changed'"), _i == 0 ? "0" : "3");
}
END_TEST

static int writes_left;

static ssize_t failing_write(int fd, const void *bytes, size_t size, off_t offset)
{
    if (writes_left-- != 0)
        return pwrite(fd, bytes, size, offset);
    errno = ENOSPC;
    return -1;
}

START_TEST(each_write_may_fail)
{
    create_in_mode(_i);
    leave_free_pages();
    bim_bytes before = bim_snapshot();
    sqlite3_vfs *vfs = sqlite3_vfs_find(NULL);
    ck_assert_int_eq(vfs->xSetSystemCall(vfs, "pwrite64", (sqlite3_syscall_ptr)failing_write), SQLITE_OK);
    int write = 0;
    for (writes_left = 0; commit_much() != PCF_OK; writes_left = write += is_soak() ? 1 : 3) {
        ck_assert_str_eq(bim_folder(), BIM);
        ck_assert_msg(has_content(before), "write %d changed the file: %s", write, diag_text());
        clear_diags();
    }
    vfs->xSetSystemCall(vfs, "pwrite64", NULL);
    ck_assert_int_gt(write, 40);
    ck_assert_str_eq(sql(BIM, "SELECT count(*) FROM much"), "40");
    ck_assert_str_eq(sql(BIM, "PRAGMA integrity_check"), "ok");
}
END_TEST

static size_t bytes_written;
static int writes;

static ssize_t counted_write(int fd, const void *bytes, size_t size, off_t offset)
{
    bytes_written += size;
    writes++;
    return pwrite(fd, bytes, size, offset);
}

/* The small cache sends the changes to the file, so the rollback needs all of the journal. */
START_TEST(a_journal_is_written_in_large_pieces)
{
    enum { PAGES = 200 };
    bim_create();
    sql(BIM, "PRAGMA synchronous = OFF; CREATE TABLE ballast AS SELECT randomblob(%d * 4092) bytes", PAGES);
    bim_bytes before = bim_snapshot();
    sqlite3_vfs *vfs = sqlite3_vfs_find(NULL);
    ck_assert_int_eq(vfs->xSetSystemCall(vfs, "pwrite64", (sqlite3_syscall_ptr)counted_write), SQLITE_OK);
    pcf_imodel *imodel = bim_open(PCF_OPEN_WRITE);
    writes = 0;
    assert_ok(
        pcf_db_exec(imodel, diags, "PRAGMA cache_size = 150; UPDATE ballast SET bytes = zeroblob(length(bytes))"));
    ck_assert_int_lt(writes, PAGES);
    ck_assert(!bim_is(before));
    pcf_imodel_close(imodel);
    vfs->xSetSystemCall(vfs, "pwrite64", NULL);
    ck_assert(bim_is(before));
}
END_TEST

static size_t bytes_written_for_a_copy(void)
{
    sqlite3_vfs *vfs = sqlite3_vfs_find(NULL);
    ck_assert_int_eq(vfs->xSetSystemCall(vfs, "pwrite64", (sqlite3_syscall_ptr)counted_write), SQLITE_OK);
    bytes_written = 0;
    pcf_imodel *copy = bim_open(PCF_OPEN_COPY);
    assert_ok(write_much(copy));
    ck_assert_int_eq(changed_elements(copy), 3);
    pcf_imodel_close(copy);
    vfs->xSetSystemCall(vfs, "pwrite64", NULL);
    return bytes_written;
}

START_TEST(a_copy_writes_no_more_for_a_larger_file)
{
    create_in_mode(_i);
    sql(BIM, "CREATE TABLE ballast (bytes)");
    size_t for_small = bytes_written_for_a_copy();
    ck_assert_uint_gt(for_small, 0);
    ck_assert_uint_lt(for_small, 400000);
    sql(BIM, "PRAGMA synchronous = OFF; INSERT INTO ballast VALUES (zeroblob(4000000))");
    ck_assert_uint_eq(bytes_written_for_a_copy(), for_small);
}
END_TEST

static void assert_intact(pcf_imodel *imodel)
{
    const char *verdict = NULL;
    assert_ok(pcf_db_text(&verdict, pcf_imodel_arena(imodel), imodel, diags, "PRAGMA quick_check"));
    ck_assert_str_eq(verdict, "ok");
}

static const char *const layouts[] = {"PRAGMA page_size = 1024; PRAGMA auto_vacuum = FULL", "PRAGMA page_size = 65536"};

START_TEST(a_copy_grows_and_shrinks_as_a_file_does)
{
    bim_create();
    sql(BIM, "PRAGMA synchronous = OFF; %s; VACUUM", layouts[_i]);
    bim_bytes before = bim_snapshot();
    pcf_imodel *copy = bim_open(PCF_OPEN_COPY);
    assert_ok(write_much(copy));
    ck_assert_int_eq(sqlite3_db_cacheflush(pcf_imodel_db(copy)), SQLITE_OK);
    assert_ok(pcf_db_exec(copy, diags, "ROLLBACK; PRAGMA shrink_memory; BEGIN"));
    ck_assert_int_eq(changed_elements(copy), 0);
    assert_ok(write_much(copy));
    assert_ok(pcf_db_exec(copy, diags, "COMMIT; PRAGMA shrink_memory"));
    ck_assert_int_eq(changed_elements(copy), 3);
    assert_intact(copy);
    pcf_imodel_close(copy);
    ck_assert(bim_is(before));
}
END_TEST

/* Another program has the file open. Its log is empty when the copy begins, or holds a change. */
START_TEST(a_copy_keeps_the_state_that_it_began_with)
{
    create_in_mode(1);
    sqlite3 *other = NULL;
    const char *first = _i ? "UPDATE bis_Element SET UserLabel = 'changed' WHERE Id = 1" : "PRAGMA schema_version";
    ck_assert(!sqlite3_open(BIM, &other) && !sqlite3_exec(other, first, NULL, NULL, NULL));
    pcf_imodel *copy = bim_open(PCF_OPEN_COPY);
    assert_ok(pcf_db_exec(copy, diags, "PRAGMA shrink_memory"));
    ck_assert(
        !sqlite3_exec(other, "UPDATE bis_Element SET UserLabel = 'changed'; PRAGMA wal_checkpoint", NULL, NULL, NULL));
    sqlite3_close(other);
    ck_assert_int_eq(changed_elements(copy), _i);
    pcf_imodel_close(copy);
    ck_assert_str_eq(bim_folder(), BIM);
    ck_assert_str_eq(sql(BIM, "SELECT count(*) FROM bis_Element WHERE UserLabel = 'changed'"), "3");
}
END_TEST

START_TEST(a_copy_locks_the_file_only_for_reading)
{
    bim_create();
    pcf_imodel *copy = bim_open(PCF_OPEN_COPY);
    assert_ok(write_much(copy));
    sqlite3 *other = NULL;
    ck_assert(!sqlite3_open(BIM, &other) && !sqlite3_exec(other, "BEGIN IMMEDIATE", NULL, NULL, NULL));
    ck_assert(!sqlite3_exec(other, "UPDATE bis_Element SET UserLabel = 'theirs'", NULL, NULL, NULL));
    ck_assert_int_eq(sqlite3_exec(other, "COMMIT", NULL, NULL, NULL), SQLITE_BUSY);
    pcf_imodel_close(copy);
    ck_assert_int_eq(sqlite3_exec(other, "COMMIT", NULL, NULL, NULL), SQLITE_OK);
    sqlite3_close(other);
}
END_TEST

START_TEST(a_copy_may_find_the_disk_full)
{
    bim_create();
    bim_bytes before = bim_snapshot();
    sqlite3_vfs *vfs = sqlite3_vfs_find(NULL);
    pcf_imodel *copy = bim_open(PCF_OPEN_COPY);
    ck_assert_int_eq(vfs->xSetSystemCall(vfs, "pwrite64", (sqlite3_syscall_ptr)failing_write), SQLITE_OK);
    writes_left = _i * 30;
    assert_status(write_much(copy), PCF_ERR_IO);
    assert_diag("disk-full");
    vfs->xSetSystemCall(vfs, "pwrite64", NULL);
    pcf_imodel_close(copy);
    ck_assert(bim_is(before));
}
END_TEST

START_TEST(counters_are_stored_and_never_lag)
{
    bim_create();
    sql(BIM, "UPDATE be_Local SET Val = 3 WHERE Name = 'bis_elementidsequence';"
             "INSERT INTO bis_ElementRefersToElements (Id, ECClassId) VALUES (100, 1), (0x20000000001, 1)");
    pcf_imodel *imodel = bim_open(PCF_OPEN_WRITE);
    ck_assert_int_eq(pcf_imodel_new_element_id(imodel), 17);
    ck_assert_int_eq(pcf_imodel_new_instance_id(imodel), 101);
    assert_ok(pcf_imodel_commit(imodel, diags));
    pcf_imodel_close(imodel);
    ck_assert_str_eq(sql(BIM, "SELECT Val FROM be_Local WHERE Name LIKE '%%sequence' ORDER BY Name"), "17\n101");
}
END_TEST

static const char *const hostile_sql[] = {
    "SELECT * FROM huge",
    "UPDATE dgn_Domain SET Version = 2",
    "PRAGMA writable_schema = ON; DELETE FROM sqlite_master",
};

START_TEST(the_sql_in_a_file_reaches_nothing)
{
    bim_create();
    sql(BIM, "CREATE VIEW huge AS SELECT count(*) FROM ec_PropertyMap a, ec_PropertyMap b, ec_PropertyMap c;"
             "CREATE TRIGGER load AFTER UPDATE ON dgn_Domain BEGIN SELECT load_extension('none'); END");
    pcf_imodel *imodel = bim_open(PCF_OPEN_WRITE);
    assert_status(pcf_db_exec(imodel, diags, "%s", hostile_sql[_i]), PCF_ERR_IMODEL);
    assert_contains(diag_text(), ((const char *[]){"prohibited", "unsafe use", "may not be modified"})[_i]);
    pcf_imodel_close(imodel);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("imodel file");
    TCase *fresh = test_case(suite, "new");
    tcase_add_test(fresh, a_new_file_appears_only_on_commit);
    tcase_add_test(fresh, an_abandoned_new_file_leaves_nothing);
    tcase_add_test(fresh, the_next_writer_removes_a_dead_draft_and_no_live_one);
    tcase_add_loop_test(fresh, what_an_earlier_file_left_is_cleared, 0, 2);
    tcase_add_test(fresh, racing_first_syncs_do_not_overwrite);
    tcase_add_test(fresh, a_full_disk_leaves_no_new_file);
    tcase_add_loop_test(fresh, any_path_is_only_a_path, 0, PCF_COUNT(odd_paths));
    TCase *existing = test_case(suite, "existing");
    tcase_add_loop_test(existing, a_rollback_keeps_the_content_and_an_idle_commit_every_byte, 0, 2);
    tcase_add_loop_test(existing, a_commit_keeps_the_journal_mode, 0, 2);
    tcase_add_loop_test(existing, reading_and_working_on_a_copy_create_nothing, 0, 2);
    tcase_add_loop_test(existing, a_crash_is_recovered, 0, 6);
    tcase_add_test(existing, a_journal_that_was_never_finished_is_removed);
    tcase_add_loop_test(existing, a_second_writer_is_told_in_use, 0, 2);
    tcase_add_loop_test(existing, a_reader_sees_one_state, 0, 2);
    tcase_add_loop_test(existing, each_write_may_fail, 0, 2);
    tcase_add_test(existing, a_journal_is_written_in_large_pieces);
    tcase_add_test(existing, counters_are_stored_and_never_lag);
    tcase_add_loop_test(existing, the_sql_in_a_file_reaches_nothing, 0, PCF_COUNT(hostile_sql));
    TCase *copy = test_case(suite, "copy");
    tcase_add_loop_test(copy, a_copy_writes_no_more_for_a_larger_file, 0, 2);
    tcase_add_loop_test(copy, a_copy_grows_and_shrinks_as_a_file_does, 0, PCF_COUNT(layouts));
    tcase_add_loop_test(copy, a_copy_keeps_the_state_that_it_began_with, 0, 2);
    tcase_add_test(copy, a_copy_locks_the_file_only_for_reading);
    tcase_add_loop_test(copy, a_copy_may_find_the_disk_full, 0, 2);
    return suite;
}
