/* Whatever goes wrong, and whenever, the iModel is the old one or the new one, and the next run succeeds. */
#include <fcntl.h>
#include <signal.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/file.h"
#include "sync/faulty_vfs.h"
#include "sync/jobs.h"

/* The update also changes the schema, which has to be part of the same transaction. */
static const char nodes[] = "  part: {kind: element, model: Site, dmo: {irEntity: part, ecElement: {name: Part, "
                            "baseClass: BisCore:PhysicalElement,"
                            " properties: {%s}}}}\n";
static const char first[] = "{'part': [{'id': 'a'}, {'id': 'b'}]}";
static const char second[] = "{'part': [{'id': 'b', 'size': 1}, {'id': 'c', 'size': 2}]}";
static const char old_state[] = "a,b/0/1";
static const char new_state[] = "b,c/1/2";
static const char no_state[] = "no file";

typedef enum start { FIRST_SYNC, UPDATE, UPDATE_IN_WAL_MODE, STARTS } start;

static const pcf_sync_options deleting = {.enable_delete = PCF_YES};

/* Reading it lets SQLite recover a journal, as any program that opens the file would. */
static const char *state(void)
{
    if (!file_exists(IMODEL))
        return no_state;
    ck_assert_str_eq(sql(IMODEL, "PRAGMA integrity_check"), "ok");
    return sql(IMODEL, "SELECT (SELECT group_concat(UserLabel) FROM (SELECT UserLabel FROM bis_Element WHERE CodeValue "
                       "LIKE 'part-%%' ORDER BY 1))"
                       " || '/' || (SELECT VersionDigit3 FROM ec_Schema WHERE Name = 'Test') || '/' || (SELECT "
                       "count(*) FROM pcf_job)");
}

static void prepare(start from)
{
    given_nodes(test_format(nodes, ""));
    write_json("data.json", first);
    if (from == FIRST_SYNC)
        return;
    assert_ok(run_job(NULL, deleting));
    if (from == UPDATE_IN_WAL_MODE)
        sql(IMODEL, "PRAGMA journal_mode = WAL");
    copy_file(IMODEL, "start.bim");
    given_nodes(test_format(nodes, "Size: int"));
    write_json("data.json", second);
}

static void rewind_to(start from)
{
    if (from == FIRST_SYNC)
        (void)remove(IMODEL);
    else
        copy_file("start.bim", IMODEL);
}

static const char *state_before(start from)
{
    return from == FIRST_SYNC ? no_state : old_state;
}

static const char *state_after(start from)
{
    return from == FIRST_SYNC ? old_state : new_state;
}

static void assert_next_run_succeeds(start from)
{
    assert_ok(run_job(NULL, deleting));
    ck_assert_str_eq(folder_listing(),
                     from == FIRST_SYNC ? "data.json job.yaml out.bim" : "data.json job.yaml out.bim start.bim");
    ck_assert_str_eq(state(), state_after(from));
}

/* A job makes hundreds of calls. A soak fails each of them in turn; otherwise, and for the other faults, the first few
 * are taken and then a sample. */
static int next_call(fault_kind kind, int call)
{
    enum { FIRST_FEW = 3, SOAK_STRIDE = 23, STRIDE = 53 };
    if (call < FIRST_FEW || (kind == FAULT_ONCE && is_soak()))
        return call + 1;
    return call + (is_soak() ? SOAK_STRIDE : STRIDE);
}

static void fail_each_call(start from, fault_kind kind)
{
    int failures = 0;
    prepare(from);
    for (int call = 0;; call = next_call(kind, call)) {
        rewind_to(from);
        fault_arm(kind, call);
        pcf_status status = run_job(NULL, deleting);
        if (!fault_disarm())
            break;
        ck_assert_msg(status == PCF_OK || status == PCF_ERR_IO, "call %d: status %d\n%s", call, status, diag_text());
        ck_assert_int_eq(pcf_diags_errors(diags) > 0, status != PCF_OK);
        const char *found = state();
        ck_assert_msg(strcmp(found, status == PCF_OK ? state_after(from) : state_before(from)) == 0 ||
                          (kind == FAULT_ONCE && from != FIRST_SYNC && strcmp(found, state_after(from)) == 0),
                      "call %d gave status %d and left %s", call, status, found);
        failures += status != PCF_OK;
        if (from == FIRST_SYNC && status != PCF_OK)
            ck_assert_str_eq(folder_listing(), "data.json job.yaml");
        else
            assert_next_run_succeeds(from);
    }
    ck_assert_int_gt(failures, 4);
    ck_assert_str_eq(state(), state_after(from));
}

START_TEST(each_write_and_sync_may_fail)
{
    fail_each_call((start)_i, FAULT_ONCE);
}
END_TEST

START_TEST(the_disk_may_fill_up_at_any_write)
{
    fail_each_call((start)_i, FAULT_DISK_FULL);
}
END_TEST

START_TEST(the_process_may_be_killed_at_any_write)
{
    const start from = (start)_i;
    int kills = 0;
    prepare(from);
    for (int call = 0;; call = next_call(FAULT_KILL, call), kills++) {
        rewind_to(from);
        pid_t child = fork();
        if (child == 0) {
            fault_arm(FAULT_KILL, call);
            _exit(run_job(NULL, deleting));
        }
        int status = 0;
        ck_assert_int_eq(waitpid(child, &status, 0), child);
        if (!WIFSIGNALED(status))
            break;
        /* Every other time it is our own next run that meets the journal. */
        const char *found = call % 2 ? state_before(from) : state();
        ck_assert_msg(strcmp(found, state_before(from)) == 0 || strcmp(found, state_after(from)) == 0,
                      "call %d left %s", call, found);
        assert_next_run_succeeds(from);
    }
    ck_assert_int_gt(kills, 4);
}
END_TEST

START_TEST(a_real_limit_on_file_size_is_survived)
{
    const start from = (start)_i;
    struct rlimit limit;
    prepare(from);
    ck_assert_int_eq(getrlimit(RLIMIT_FSIZE, &limit), 0);
    ck_assert_int_eq(setrlimit(RLIMIT_FSIZE, &(struct rlimit){40000, limit.rlim_max}), 0);
    run_result result = run_pcf("sync", "job.yaml", IMODEL, "--enable-delete");
    ck_assert_int_eq(setrlimit(RLIMIT_FSIZE, &limit), 0);
    ck_assert_msg(result.exit_code == 1, "exit %d: %s", result.exit_code, result.err);
    ck_assert_str_eq(state(), state_before(from));
    assert_next_run_succeeds(from);
}
END_TEST

static bool count_down(void *calls_left, const pcf_progress *progress)
{
    (void)progress;
    return --*(int *)calls_left >= 0;
}

START_TEST(a_job_may_be_cancelled_at_any_report_of_progress)
{
    const start from = (start)_i;
    prepare(from);
    const char *before = fingerprint(IMODEL);
    const char *folder = folder_listing();
    int calls = 0;
    for (;; calls++) {
        int left = calls;
        pcf_status status = run_job(
            NULL, (pcf_sync_options){.job = {.progress = count_down, .progress_arg = &left}, .enable_delete = PCF_YES});
        if (left >= 0)
            break;
        ck_assert_int_eq(status, PCF_ERR_CANCELLED);
        ck_assert_str_eq(fingerprint(IMODEL), before);
        ck_assert_str_eq(folder_listing(), folder);
    }
    ck_assert_int_ge(calls, 2);
    ck_assert_str_eq(state(), state_after(from));
}
END_TEST

/* Start a sync that reads standard input, and return once it is reading: by then it has set up its signals. */
static pid_t start_reading(int *input)
{
    char padding[1 << 17];
    int ends[2];
    ck_assert_int_eq(pipe2(ends, O_CLOEXEC), 0);
    pid_t child = fork();
    if (child == 0) {
        dup2(ends[0], STDIN_FILENO);
        execl(pcf_program(), "pcf", "sync", "job.yaml", IMODEL, "--enable-delete", "--quiet", "--source", "-",
              (char *)NULL);
        _exit(EXIT_FAILURE);
    }
    close(ends[0]);
    memset(padding, ' ', sizeof padding); /* More than a pipe holds. */
    padding[0] = '{';
    ck_assert_int_eq(pcf_file_write(ends[1], padding, sizeof padding), 0);
    *input = ends[1];
    return child;
}

static int finish_reading(pid_t child, int input)
{
    const char *source = read_file("data.json", NULL) + strlen("{");
    int status = 0;
    (void)signal(SIGPIPE, SIG_IGN);
    (void)pcf_file_write(input, source, strlen(source));
    close(input);
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert(WIFEXITED(status));
    return WEXITSTATUS(status);
}

START_TEST(sigint_leaves_nothing_behind)
{
    const start from = (start)_i;
    int input = 0;
    prepare(from);
    const char *before = fingerprint(IMODEL);
    const char *folder = folder_listing();
    pid_t child = start_reading(&input);
    ck_assert_int_eq(kill(child, SIGINT), 0);
    ck_assert_int_eq(finish_reading(child, input), 1);
    ck_assert_str_eq(fingerprint(IMODEL), before);
    ck_assert_str_eq(folder_listing(), folder);
}
END_TEST

START_TEST(two_first_syncs_do_not_overwrite_each_other)
{
    int inputs[2];
    prepare(FIRST_SYNC);
    pid_t one = start_reading(&inputs[0]);
    pid_t other = start_reading(&inputs[1]);
    int first_exit = finish_reading(one, inputs[0]);
    write_json("data.json", "{'part': [{'id': 'z'}]}");
    int second_exit = finish_reading(other, inputs[1]);
    /* Either may lose the race; if the second waited its turn, it updated the first one's file. */
    ck_assert_str_eq(state(), second_exit != 0 ? old_state : first_exit == 0 ? "z/0/2" : "z/0/1");
    ck_assert_str_eq(folder_listing(), "data.json job.yaml out.bim");
}
END_TEST

static bool read_meanwhile(void *seen, const pcf_progress *progress)
{
    if (strcmp(progress->phase, "commit") == 0)
        *(const char **)seen =
            run_pcf("query", IMODEL, "SELECT group_concat(UserLabel, '') x FROM t.Part", "--format", "csv").out;
    return true;
}

START_TEST(a_reader_sees_the_old_state_until_the_commit)
{
    const char *seen = NULL;
    prepare((start)_i);
    assert_ok(run_job(NULL, (pcf_sync_options){.job = {.progress = read_meanwhile, .progress_arg = &seen},
                                               .enable_delete = PCF_YES}));
    assert_contains(seen, "\nab");
    ck_assert_str_eq(state(), new_state);
}
END_TEST

START_TEST(a_second_writer_is_told_that_the_file_is_in_use)
{
    sqlite3 *other = NULL;
    prepare(UPDATE);
    ck_assert_int_eq(sqlite3_open(IMODEL, &other), SQLITE_OK);
    ck_assert_int_eq(sqlite3_exec(other, "BEGIN IMMEDIATE", NULL, NULL, NULL), SQLITE_OK);
    run_result result = run_pcf("sync", "job.yaml", IMODEL);
    sqlite3_close(other);
    ck_assert_int_eq(result.exit_code, 1);
    assert_contains(result.err, "in use");
    assert_next_run_succeeds(UPDATE);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("faults");
    TCase *tcase = test_case(suite, "faults");
    tcase_add_loop_test(tcase, each_write_and_sync_may_fail, 0, STARTS);
    tcase_add_loop_test(tcase, the_disk_may_fill_up_at_any_write, 0, STARTS);
    tcase_add_loop_test(tcase, the_process_may_be_killed_at_any_write, 0, STARTS);
    tcase_add_loop_test(tcase, a_real_limit_on_file_size_is_survived, 0, STARTS);
    tcase_add_loop_test(tcase, a_job_may_be_cancelled_at_any_report_of_progress, 0, STARTS);
    tcase_add_loop_test(tcase, sigint_leaves_nothing_behind, 0, STARTS);
    tcase_add_test(tcase, two_first_syncs_do_not_overwrite_each_other);
    tcase_add_loop_test(tcase, a_reader_sees_the_old_state_until_the_commit, UPDATE, STARTS);
    tcase_add_test(tcase, a_second_writer_is_told_that_the_file_is_in_use);
    return suite;
}
