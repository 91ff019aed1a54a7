/* No call drops a POSIX lock that this process holds on a database, whatever it takes the file for. */
#include <fcntl.h>
#include <sqlite3.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "pcf/pcf.h"
#include "sync/jobs.h"

static const char nodes[] = "  part: {kind: element, model: Site, dmo: {irEntity: part, ecElement: "
                            "Generic:PhysicalObject}}\n";

/* Another process asks, since closing the file here would drop the locks. */
static bool is_locked(const char *path)
{
    pid_t child = fork();
    if (child == 0) {
        struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
        int fd = open(path, O_RDONLY);
        _exit(fcntl(fd, F_GETLK, &lock) == 0 && lock.l_type != F_UNLCK && lock.l_pid == getppid());
    }
    int status = 0;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    return WIFEXITED(status) && WEXITSTATUS(status) == 1;
}

static sqlite3 *hold(const char *path, const char *statements)
{
    sqlite3 *db = NULL;
    ck_assert_int_eq(sqlite3_open(path, &db), SQLITE_OK);
    ck_assert_int_eq(sqlite3_exec(db, statements, NULL, NULL, NULL), SQLITE_OK);
    ck_assert(is_locked(path));
    return db;
}

static void assert_held_until_closed(sqlite3 *db, const char *path)
{
    ck_assert_msg(is_locked(path), "the lock on %s was dropped", path);
    ck_assert_int_eq(sqlite3_close(db), SQLITE_OK);
    ck_assert(!is_locked(path));
}

#define PARTS "CREATE TABLE part (id); INSERT INTO part VALUES ('a');"
#define READING "BEGIN; SELECT count(*) FROM sqlite_master"

static const struct {
    const char *file, *source, *statements;
} sources[] = {
    {"app.db", "app.db", PARTS READING},          {"app.db", "app.db", "PRAGMA journal_mode = WAL;" PARTS},
    {"app.csv", "app.csv", PARTS READING},        {"tables/part.db", "tables", PARTS READING},
    {"tables/part.csv", "tables", PARTS READING}, {"tables/part.xlsx", "tables", PARTS READING},
};

static pcf_status sync_from(const char **summary, const char *source)
{
    return run_job(summary, (pcf_sync_options){.sources = &(pcf_source_override){NULL, source}, .source_count = 1});
}

START_TEST(a_source_keeps_the_lock_of_its_host)
{
    const char *summary = NULL;
    char *connector = NULL;
    given_nodes(nodes);
    ck_assert_int_eq(mkdir("tables", 0777), 0);
    sqlite3 *db = hold(sources[_i].file, sources[_i].statements);
    assert_ok(sync_from(&summary, sources[_i].source));
    ck_assert_str_eq(summary, "inserted 1");
    assert_ok(pcf_init_connector(&connector, sources[_i].source, NULL, diags));
    free(connector);
    assert_held_until_closed(db, sources[_i].file);
}
END_TEST

static bool cancel_at_the_third_report(void *reports, const pcf_progress *progress)
{
    (void)progress;
    return ++*(int *)reports < 3;
}

/* Such a database has a log and no index of it, as a copy of a live one has. The job is cancelled while it waits. */
START_TEST(a_source_that_its_host_holds_alone_is_not_read_without_locks)
{
    int reports = 0;
    given_nodes(nodes);
    sqlite3 *db = hold("app.db", "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL;" PARTS);
    const pcf_sync_options options = {.job = {.progress = cancel_at_the_third_report, .progress_arg = &reports},
                                      .sources = &(pcf_source_override){NULL, "app.db"},
                                      .source_count = 1};
    ck_assert_int_ne(run_job(NULL, options), PCF_OK);
    assert_held_until_closed(db, "app.db");
}
END_TEST

static bool note_lock_and_cancel(void *is_held, const pcf_progress *progress)
{
    if (strcmp(progress->phase, "commit") != 0)
        return true;
    *(bool *)is_held = is_locked(IMODEL);
    return false;
}

START_TEST(an_imodel_that_is_its_own_source_stays_locked)
{
    bool is_held = false;
    given_nodes(nodes);
    synced("{'part': [{'id': 'a'}]}");
    sql(IMODEL, "CREATE TABLE part AS SELECT 'b' id");
    const pcf_sync_options options = {.job = {.progress = note_lock_and_cancel, .progress_arg = &is_held},
                                      .sources = &(pcf_source_override){NULL, IMODEL},
                                      .source_count = 1};
    assert_status(run_job(NULL, options), PCF_ERR_CANCELLED);
    ck_assert(is_held);
}
END_TEST

START_TEST(reading_an_imodel_or_mistaking_it_keeps_the_lock_of_its_host)
{
    static const char *const names[] = {"held.bim", "Held.ecschema.xml"};
    const char *path = names[_i];
    pcf_connector *connector = NULL;
    char *text = NULL;
    given_nodes(nodes);
    synced("{'part': [{'id': 'a'}]}");
    copy_file(IMODEL, path);
    write_file("User.ecschema.xml", "<ECSchema schemaName='User' alias='u' version='1.0.0' "
                                    "xmlns='http://www.bentley.com/schemas/Bentley.ECXML.3.2'>"
                                    "<ECSchemaReference name='Held' alias='h' version='1.0.0'/></ECSchema>");
    sqlite3 *db = hold(path, READING);
    assert_sound(path);
    ck_assert_str_eq(ask_file(path, "SELECT count(*) FROM Generic.PhysicalObject"), "1");
    assert_ok(run_job(NULL, (pcf_sync_options){.job = {.imodel = path, .plan = true}}));
    assert_ok(pcf_schemas_show(&text, path, NULL, false, NULL, diags));
    free(text);
    assert_status(pcf_connector_compile(&connector, path, diags), PCF_ERR_CONFIG);
    assert_status(pcf_schema_check(path, NULL, diags), PCF_ERR_CONFIG);
    assert_status(pcf_schema_check("User.ecschema.xml", (const char *[]){path, NULL}, diags), PCF_ERR_CONFIG);
    assert_held_until_closed(db, path);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("locks");
    TCase *tcase = test_case(suite, "locks");
    tcase_add_loop_test(tcase, a_source_keeps_the_lock_of_its_host, 0, PCF_COUNT(sources));
    tcase_add_test(tcase, a_source_that_its_host_holds_alone_is_not_read_without_locks);
    tcase_add_test(tcase, an_imodel_that_is_its_own_source_stays_locked);
    tcase_add_loop_test(tcase, reading_an_imodel_or_mistaking_it_keeps_the_lock_of_its_host, 0, 2);
    return suite;
}
