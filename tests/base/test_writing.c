/* Our layers under a database that is written in place, at sizes where their threads start. */
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/resource.h>

#include "base/host/early_sync.h"
#include "base/host/gather.h"
#include "support/support.h"

#define TOTAL "SELECT count(*), sum(n), sum(length(filler)) FROM t"

static pcf_vfs gathering;
static pcf_early_sync early;

static void run(sqlite3 *db, const char *statements)
{
    ck_assert_msg(sqlite3_exec(db, statements, NULL, NULL, NULL) == SQLITE_OK, "%s", sqlite3_errmsg(db));
}

/* It has 6 MB, and a cache for half of them. */
static sqlite3 *open_large(void)
{
    sqlite3 *db = NULL;
    sqlite3_file *file = NULL;
    ck_assert_int_eq(pcf_gather_register(&gathering), SQLITE_OK);
    ck_assert_int_eq(sqlite3_open_v2("a.db", &db, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, gathering.name),
                     SQLITE_OK);
    sqlite3_file_control(db, "main", SQLITE_FCNTL_FILE_POINTER, (void *)&file);
    pcf_early_sync_begin(&early, file, gathering.usual);
    run(db, "PRAGMA cache_size = -3000; PRAGMA temp_store = FILE; CREATE TABLE t(n CHECK (n < 3000), filler);"
            "WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c WHERE n < 1500) "
            "INSERT INTO t SELECT n, zeroblob(4000) FROM c");
    return db;
}

static void close_large(sqlite3 *db)
{
    ck_assert_int_eq(sqlite3_close(db), SQLITE_OK);
    pcf_vfs_unregister(&gathering);
}

static void assert_file_is(const char *before, size_t size)
{
    size_t size_now = 0;
    const char *now = read_file("a.db", &size_now);
    ck_assert(size_now == size && memcmp(now, before, size) == 0);
}

START_TEST(large_journals_roll_back_and_commit)
{
    sqlite3 *db = open_large();
    size_t size = 0;
    const char *before = read_file("a.db", &size);
    run(db, "BEGIN; UPDATE t SET n = n + 1; ROLLBACK");
    assert_file_is(before, size);
    ck_assert(!file_exists("a.db-journal"));

    /* The second statement fails on its last row but one, and is taken back from its own journal. */
    run(db, "BEGIN; UPDATE t SET n = n + 1");
    ck_assert_int_eq(sqlite3_exec(db, "UPDATE t SET n = n * 2", NULL, NULL, NULL), SQLITE_CONSTRAINT);
    run(db, "COMMIT");
    close_large(db);
    ck_assert_str_eq(sql("a.db", TOTAL), "1500|1127250|6000000");
    ck_assert_str_eq(sql("a.db", "PRAGMA integrity_check"), "ok");
}
END_TEST

START_TEST(a_write_that_fails_in_the_background_fails_the_statement)
{
    sqlite3 *db = open_large();
    size_t size = 0;
    const char *before = read_file("a.db", &size);
    struct rlimit usual;
    ck_assert(signal(SIGXFSZ, SIG_IGN) != SIG_ERR && getrlimit(RLIMIT_FSIZE, &usual) == 0);
    ck_assert_int_eq(setrlimit(RLIMIT_FSIZE, &(struct rlimit){1 << 20, usual.rlim_max}), 0);
    int result = sqlite3_exec(db, "UPDATE t SET n = n + 1", NULL, NULL, NULL);
    ck_assert_int_eq(setrlimit(RLIMIT_FSIZE, &usual), 0);
    ck_assert_int_eq(result, SQLITE_IOERR);
    close_large(db);
    assert_file_is(before, size);
}
END_TEST

static atomic_int syncs;

static int write_nothing(sqlite3_file *file, const void *bytes, int size, sqlite3_int64 offset)
{
    (void)file, (void)bytes, (void)size, (void)offset;
    return SQLITE_OK;
}

static int fail_once(sqlite3_file *file, int flags)
{
    (void)file, (void)flags;
    return syncs++ == 0 ? SQLITE_IOERR_FSYNC : SQLITE_OK;
}

static int close_nothing(sqlite3_file *file)
{
    (void)file;
    return SQLITE_OK;
}

static const sqlite3_io_methods failing = {
    .iVersion = 1, .xClose = close_nothing, .xWrite = write_nothing, .xSync = fail_once};

START_TEST(an_early_sync_that_fails_fails_every_later_one)
{
    sqlite3_file file = {&failing};
    pcf_early_sync_begin(&early, &file, sqlite3_vfs_find("unix"));
    ck_assert_int_eq(file.pMethods->xWrite(&file, "", PCF_EARLY_SYNC_BYTES, 0), SQLITE_OK);
    ck_assert_int_eq(file.pMethods->xWrite(&file, "", 1, 0), SQLITE_OK);
    ck_assert_int_eq(file.pMethods->xSync(&file, SQLITE_SYNC_FULL), SQLITE_IOERR_FSYNC);
    ck_assert_int_eq(file.pMethods->xSync(&file, SQLITE_SYNC_FULL), SQLITE_IOERR_FSYNC);
    ck_assert_int_eq(file.pMethods->xClose(&file), SQLITE_OK);
}
END_TEST

static sem_t sync_has_begun, sync_may_end;

static int sync_slowly(sqlite3_file *file, int flags)
{
    (void)file, (void)flags;
    sem_post(&sync_has_begun);
    sem_wait(&sync_may_end);
    syncs++;
    return SQLITE_OK;
}

START_TEST(what_is_written_during_a_sync_gets_another)
{
    sqlite3_file file = {&(sqlite3_io_methods){.xClose = close_nothing, .xWrite = write_nothing, .xSync = sync_slowly}};
    ck_assert(sem_init(&sync_has_begun, 0, 0) == 0 && sem_init(&sync_may_end, 0, 0) == 0);
    syncs = 0;
    pcf_early_sync_begin(&early, &file, sqlite3_vfs_find("unix"));
    file.pMethods->xWrite(&file, "", PCF_EARLY_SYNC_BYTES, 0);
    file.pMethods->xWrite(&file, "", 1, 0);
    sem_wait(&sync_has_begun);
    file.pMethods->xWrite(&file, "", PCF_EARLY_SYNC_BYTES, 0);
    sem_post(&sync_may_end);
    sem_post(&sync_may_end);
    file.pMethods->xClose(&file);
    ck_assert_int_eq(syncs, 2);
}
END_TEST

START_TEST(the_files_of_another_vfs_are_left_alone)
{
    sqlite3_file file = {&failing};
    pcf_early_sync_begin(&early, &file, &(sqlite3_vfs){.zName = "host"});
    ck_assert_ptr_eq(file.pMethods, &failing);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("writing");
    TCase *tests = test_case(suite, "writing");
    tcase_add_test(tests, large_journals_roll_back_and_commit);
    tcase_add_test(tests, a_write_that_fails_in_the_background_fails_the_statement);
    tcase_add_test(tests, an_early_sync_that_fails_fails_every_later_one);
    tcase_add_test(tests, what_is_written_during_a_sync_gets_another);
    tcase_add_test(tests, the_files_of_another_vfs_are_left_alone);
    return suite;
}
