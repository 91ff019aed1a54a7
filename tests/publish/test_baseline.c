/* The file that is uploaded, the files that are not, and what happens to the user's own. */
#include <fcntl.h>
#include <glob.h>
#include <signal.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "publish/mock.h"

#define UPLOADED "hub/uploaded.bim"
#define ELEMENTS "SELECT Id, hex(FederationGuid), CodeValue, UserLabel, LastMod FROM bis_Element"

static pcf_status publish(const pcf_publish_options *options, pcf_hub_state state)
{
    pcf_publication *result = NULL;
    pcf_status status = pcf_publish(&result, options, diags);
    ck_assert_msg(result && result->state == state, "%s", diag_text());
    ck_assert_pstr_eq(result->id, state > PCF_HUB_UNKNOWN ? MOCK_ID : NULL);
    pcf_publication_free(result);
    return status;
}

static bool has_bytes(const char *path, const char *text)
{
    size_t size = 0;
    const char *bytes = read_file(path, &size);
    return memmem(bytes, size, text, strlen(text)) != NULL;
}

static const char *all_of_imodel(void)
{
    return test_format("%s %s %s %s", folder_listing(), fingerprint(IMODEL), fingerprint(IMODEL "-wal"),
                       fingerprint(IMODEL "-journal"));
}

typedef struct seen {
    pcf_buf phases;
    const char *phase;
    int64_t uploaded, total;
} seen;

static bool watch(void *arg, const pcf_progress *progress)
{
    seen *s = arg;
    if (strcmp(s->phase, progress->phase) != 0) {
        pcf_buf_printf(&s->phases, "%s ", s->phase = progress->phase);
        if (strcmp(s->phase, "create") == 0)
            assert_tmpdir_is_empty();
    }
    if (strcmp(s->phase, "upload") == 0 && progress->total > 0) {
        ck_assert_int_ge(progress->rows, s->uploaded);
        s->uploaded = progress->rows;
        s->total = progress->total;
    }
    glob_t found = {0};
    glob("tmp/{*,*/*}", GLOB_BRACE, NULL, &found);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        struct stat info;
        ck_assert(stat(found.gl_pathv[i], &info) == 0 && (info.st_mode & (S_IRWXG | S_IRWXO)) == 0);
    }
    ck_assert_int_eq(found.gl_pathc > 0, strstr("copy check clean", s->phase) != NULL);
    globfree(&found);
    return true;
}

START_TEST(the_hub_gets_the_content_and_nothing_private)
{
    static const char *const private[] = {"Deleted-label", "Private-note", "data.json", "Freed-value",
                                          "Local-value",   "Txn-value",    "pcf_"};
    given_parts();
    write_json("data.json", "{'part': [{'id': 'a', 'label': 'Kept-label'}]}");
    assert_ok(run_job(NULL, (pcf_sync_options){.enable_delete = PCF_YES}));
    sql(IMODEL,
        "PRAGMA secure_delete = OFF;"
        "INSERT INTO be_Local VALUES ('ParentChangeSetId', 'Local-value'), ('StandaloneEdit', '{}');"
        "UPDATE be_Local SET Val = x'0100000000000000' WHERE Name = 'be_repositoryid';"
        "INSERT INTO dgn_Txns (Id, Deleted, Grouped, Operation, IsSchemaChange) VALUES (1, 0, 0, 'Txn-value', 0);"
        "INSERT INTO be_Prop VALUES ('be_Db', 'ProjectGuid', 0, 0, 0, NULL, NULL, zeroblob(16));"
        "INSERT INTO be_Prop VALUES ('x', 'x', 0, 0, 0, hex(zeroblob(9000)) || 'Freed-value', NULL, NULL);"
        "DELETE FROM be_Prop WHERE Namespace = 'x'");
    for (size_t i = 0; i < PCF_COUNT(private); i++)
        ck_assert_msg(has_bytes(IMODEL, private[i]), "%s was never there", private[i]);

    seen s = {.phase = ""};
    pcf_publish_options options = mock_hub("hub", "");
    options.block_size = 500000;
    options.progress = watch;
    options.progress_arg = &s;
    given_private_tmpdir();
    umask(0);
    ck_assert_int_eq(chmod(IMODEL, 0444), 0);
    const char *before = all_of_imodel();
    assert_ok(publish(&options, PCF_HUB_READY));
    ck_assert_str_eq(all_of_imodel(), before);
    ck_assert_str_eq(diag_text(), "");
    ck_assert_str_eq(mock_steps("hub"), "token create block block block list complete wait ");
    ck_assert_str_eq(pcf_buf_text(&s.phases), "copy check clean create upload wait ");
    pcf_buf_free(&s.phases);

    size_t size = 0;
    read_file(UPLOADED, &size);
    ck_assert(s.uploaded == (int64_t)size && s.total == (int64_t)size);
    for (size_t i = 0; i < PCF_COUNT(private); i++)
        ck_assert_msg(!has_bytes(UPLOADED, private[i]), "%s was uploaded", private[i]);
    ck_assert(has_bytes(UPLOADED, "Kept-label"));
    ck_assert_str_eq(sql(UPLOADED, ELEMENTS), sql(IMODEL, ELEMENTS));
    ck_assert_str_eq(sql(UPLOADED, "SELECT hex(Data) FROM be_Prop WHERE Namespace = 'be_Db' AND Name = 'ProjectGuid'"),
                     "3FA85F6457174562B3FC2C963F66AFA6");
    ck_assert_str_eq(sql(UPLOADED, "SELECT Name, quote(Val) FROM be_Local WHERE Name NOT LIKE '%%sequence'"),
                     "be_repositoryid|X'0000000000000000'");
    assert_sound(UPLOADED);
}
END_TEST

enum { LOG_OF_A_CRASH, LOG_IN_USE, JOURNAL_OF_A_CRASH, COMPANIONS };

/* The file is in a folder that cannot be written, which matters only if the tests do not run as root. */
START_TEST(a_log_or_journal_counts_and_is_left_alone)
{
    const char *suffix = _i == JOURNAL_OF_A_CRASH ? "-journal" : "-wal";
    const char *path = _i == LOG_IN_USE ? IMODEL : "live.bim";
    sqlite3 *db = NULL;
    given_parts();
    ck_assert(rename(IMODEL, path) == 0 && sqlite3_open(path, &db) == SQLITE_OK);
    const char *edit = _i == JOURNAL_OF_A_CRASH ? "UPDATE be_Prop SET StrData = 'committed' WHERE Name = 'Client';"
                                                  "BEGIN; UPDATE be_Prop SET StrData = 'torn' WHERE Name = 'Client'"
                                                : "PRAGMA journal_mode = WAL;"
                                                  "UPDATE be_Prop SET StrData = 'committed' WHERE Name = 'Client'";
    ck_assert(sqlite3_exec(db, edit, NULL, NULL, NULL) == SQLITE_OK && sqlite3_db_cacheflush(db) == SQLITE_OK);
    if (_i != LOG_IN_USE) {
        copy_file(path, IMODEL);
        copy_file(test_format("%s%s", path, suffix), test_format(IMODEL "%s", suffix));
    }
    ck_assert(has_bytes(test_format(IMODEL "%s", suffix), "committed") && !has_bytes(IMODEL, "committed"));

    const pcf_publish_options options = mock_hub("hub", "");
    given_private_tmpdir();
    const char *before = all_of_imodel();
    ck_assert_int_eq(chmod(".", 0500), 0);
    pcf_status status = publish(&options, PCF_HUB_READY);
    ck_assert_int_eq(chmod(".", 0700), 0);
    assert_ok(status);
    ck_assert_str_eq(all_of_imodel(), before);
    assert_tmpdir_is_empty();
    ck_assert_str_eq(sql(UPLOADED, "SELECT StrData FROM be_Prop WHERE Name = 'Client'"), "committed");
    ck_assert_str_eq(sql(UPLOADED, "PRAGMA journal_mode"), "delete");
    sqlite3_close(db);
}
END_TEST

static void assert_not_sent(const pcf_publish_options *options, pcf_status status, const char *said)
{
    const char *before = all_of_imodel();
    clear_diags();
    assert_status(publish(options, PCF_HUB_NOTHING), status);
    assert_contains(diag_text(), said);
    assert_contains(diag_text(), "[publish-hub-state]: 'Site' was not published, and nothing was created on the hub");
    ck_assert_str_eq(mock_steps("hub"), "");
    ck_assert_str_eq(all_of_imodel(), before);
    assert_tmpdir_is_empty();
}

START_TEST(what_is_no_imodel_is_not_sent)
{
    const pcf_publish_options options = mock_hub("hub", "");
    given_private_tmpdir();
    assert_not_sent(&options, PCF_ERR_IMODEL, IMODEL ": error[imodel-missing]");
    write_file(IMODEL, "id,name\n");
    assert_not_sent(&options, PCF_ERR_IMODEL, IMODEL ": error[not-an-imodel]");
    write_file(IMODEL, "");
    sql(IMODEL, "CREATE TABLE other(x)");
    assert_not_sent(&options, PCF_ERR_IMODEL, IMODEL ": error[not-an-imodel]");
}
END_TEST

static const struct {
    const char *edit, *said;
} unfit[] = {
    {"UPDATE be_Local SET Val = x'0200000000000000' WHERE Name = 'be_repositoryid'",
     IMODEL ": error[imodel-briefcase]: the file is a briefcase"},
    {"INSERT INTO be_Prop VALUES ('ec_Db', 'localDbInfo', 0, 0, 0, '{}', NULL, NULL)",
     IMODEL ": error[imodel-schema-sync]"},
    {"UPDATE be_Local SET Val = 1 WHERE Name = 'bis_elementidsequence'",
     IMODEL ": error[publish-faulty-file]: the iModel has 1 fault, so it cannot be published"},
};

START_TEST(an_unfit_imodel_is_not_sent)
{
    const pcf_publish_options options = mock_hub("hub", "");
    given_parts();
    given_private_tmpdir();
    sql(IMODEL, "%s", unfit[_i].edit);
    assert_not_sent(&options, PCF_ERR_IMODEL, unfit[_i].said);
    ck_assert_ptr_null(strstr(diag_text(), "raw.bim"));
}
END_TEST

static bool until_phase(void *phase, const pcf_progress *progress)
{
    return strcmp(progress->phase, phase) != 0;
}

static bool touch_imodel(void *arg, const pcf_progress *progress)
{
    (void)arg, (void)progress;
    return utimensat(AT_FDCWD, IMODEL, NULL, 0) == 0;
}

START_TEST(a_copy_that_is_not_finished_is_removed)
{
    static const char *const phases[] = {"copy", "check", "clean"};
    pcf_publish_options options = mock_hub("hub", "");
    given_parts();
    given_private_tmpdir();
    options.progress = until_phase;
    for (size_t i = 0; i < PCF_COUNT(phases); i++) {
        options.progress_arg = (void *)phases[i];
        assert_not_sent(&options, PCF_ERR_CANCELLED, "[cancelled]: publishing was cancelled");
    }
    options.progress = touch_imodel;
    assert_not_sent(&options, PCF_ERR_IMODEL,
                    "[imodel-in-use]: the iModel is in use: another program changed the file while pcf was copying it");

    options.progress = NULL;
    struct rlimit limit = {0};
    ck_assert(signal(SIGXFSZ, SIG_IGN) != SIG_ERR && getrlimit(RLIMIT_FSIZE, &limit) == 0);
    ck_assert_int_eq(setrlimit(RLIMIT_FSIZE, &(struct rlimit){1000000, limit.rlim_max}), 0);
    assert_not_sent(&options, PCF_ERR_IO, "[publish-no-copy]: cannot make the copy for the hub: File too large");
    ck_assert(setrlimit(RLIMIT_FSIZE, &limit) == 0 && setenv("TMPDIR", "missing", 1) == 0);
    assert_not_sent(&options, PCF_ERR_IO, "[publish-no-copy]: cannot make the copy for the hub: No such file");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("publish: the file");
    TCase *tests = mock_case(suite, "baseline");
    tcase_add_test(tests, the_hub_gets_the_content_and_nothing_private);
    tcase_add_loop_test(tests, a_log_or_journal_counts_and_is_left_alone, 0, COMPANIONS);
    tcase_add_test(tests, what_is_no_imodel_is_not_sent);
    tcase_add_loop_test(tests, an_unfit_imodel_is_not_sent, 0, PCF_COUNT(unfit));
    tcase_add_test(tests, a_copy_that_is_not_finished_is_removed);
    return suite;
}
