/* The command line of sync, plan and unmap: options, output and exit codes. */
#include <cjson/cJSON.h>
#include <pty.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sync/jobs.h"

static const char nodes[] =
    "  part: {kind: element, model: Site, dmo: {irEntity: part, ecElement: Generic:PhysicalObject}}\n";

static void given_a_synced_imodel(const char *more)
{
    given_nodes(test_format("%s%s", nodes, more));
    synced("{'part': [{'id': 'a'}, {'id': 'b\\u001b[2J'}]}");
    write_json("data.json", "{'part': [{'id': 'a'}]}");
}

static const struct {
    const char *arguments[6];
    int exit_code;
    const char *said;
} endings[] = {
    {{"snyc"}, 2, "did you mean 'sync'?"},
    {{"sync"}, 2, "usage: pcf sync CONNECTOR [IMODEL]"},
    {{"sync", "job.yaml"}, 2, "no-imodel"},
    {{"sync", "job.yaml", IMODEL, "--enable-deletes"}, 2, "did you mean '--enable-delete'?"},
    {{"sync", "job.yaml", IMODEL, "--message"}, 2, "needs a value"},
    {{"sync", "job.yaml", IMODEL, "--loader=date"}, 2, "did you mean 'data'?"},
    {{"sync", "data.json", IMODEL}, 3, "data.json:1:"},
    {{"sync", "job.yaml", IMODEL, "--source", "none.json"}, 4, "none.json"},
    {{"sync", "job.yaml", IMODEL, "--enable-delete", "--max-delete=0"}, 5, "too-many-deletes"},
    {{"sync", "job.yaml", "data.json"}, 1, "data.json"},
    {{"unmap", IMODEL}, 2, "--loader KEY"},
    {{"unmap", "none.bim", "--loader", "data"}, 1, "none.bim"},
};

START_TEST(each_failure_has_its_exit_code)
{
    const char *const *words = endings[_i].arguments;
    given_a_synced_imodel("");
    const char *before = fingerprint(IMODEL);
    run_result result = run_pcf(words[0], words[1], words[2], words[3], words[4]);
    assert_contains(result.err, endings[_i].said);
    ck_assert_int_eq(result.exit_code, endings[_i].exit_code);
    ck_assert_str_eq(fingerprint(IMODEL), before);
}
END_TEST

/* The member at a path such as "total.deleted", as JSON. */
static const char *member(const char *json, const char *path)
{
    cJSON *root = cJSON_ParseWithOpts(json, NULL, true);
    const cJSON *item = root;
    for (size_t size = 0; *path; path += size + (path[size] == '.')) {
        size = strcspn(path, ".");
        item = cJSON_IsArray(item) ? item->child : item;
        item = cJSON_GetObjectItem(item, test_format("%.*s", (int)size, path));
    }
    char *printed = cJSON_PrintUnformatted(item);
    const char *text = test_format("%s", printed ? printed : "absent");
    cJSON_free(printed);
    cJSON_Delete(root);
    return text;
}

START_TEST(json_is_one_object_also_on_failure)
{
    given_a_synced_imodel("");
    const char *out = run_pcf("plan", "job.yaml", IMODEL, "--json").out;
    ck_assert_str_eq(member(out, "status"), "\"ok\"");
    ck_assert_str_eq(member(out, "nodes.part"),
                     "{\"inserted\":0,\"updated\":0,\"unchanged\":1,\"deleted\":0,\"stale\":1,\"skipped\":0}");
    out = run_pcf("sync", "job.yaml", IMODEL, "--json", "--enable-delete", "--max-delete", "10%").out;
    ck_assert_str_eq(member(out, "status"), "\"refused\"");
    ck_assert_str_eq(member(out, "total.deleted"), "1");
    write_json("data.json", "{'part': [{'id': 'a'}, {'id': ''}]}");
    out = run_pcf("sync", "job.yaml", IMODEL, "--json").out;
    ck_assert_str_eq(member(out, "status"), "\"error\"");
    ck_assert_str_eq(member(out, "diagnostics.code"), "\"empty-key\"");
    ck_assert_str_eq(member(out, "diagnostics.row"), "2");
}
END_TEST

START_TEST(options_override_the_connectors_job)
{
    given_a_synced_imodel("job: {imodel: out.bim, enableDelete: true}\n");
    ck_assert_str_eq(member(run_pcf("sync", "job.yaml", "--json", "--no-enable-delete").out, "total.stale"), "1");
    write_file("other=1.csv", "id\na\n");
    run_result result = run_pcf("sync", "job.yaml", "--source", "data=other=1.csv", "-q", "-m", "it's gone");
    ck_assert_str_eq(test_format("%d%s%s", result.exit_code, result.out, result.err), "0");
    ck_assert_str_eq(
        sql(IMODEL, "SELECT message, deleted, format FROM pcf_job JOIN pcf_job_source ON job = id WHERE id = 2"),
        "it's gone|1|csv");
}
END_TEST

START_TEST(a_plan_names_keys_without_their_control_characters)
{
    given_a_synced_imodel("");
    assert_contains(run_pcf("plan", "job.yaml", IMODEL, "--enable-delete").out, "part, deleted: 'b\\x1b[2J'\n");
    assert_contains(run_pcf("unmap", IMODEL, "--entity", "part", "--dry-run").out,
                    "would be updated; nothing was written");
}
END_TEST

START_TEST(a_sync_that_a_guard_stops_says_so)
{
    given_a_synced_imodel("");
    assert_contains(run_pcf("sync", "job.yaml", IMODEL, "--enable-delete", "--max-delete=0").out,
                    IMODEL " was not changed, because the job was stopped\n");
    assert_contains(run_pcf("plan", "job.yaml", IMODEL, "--enable-delete", "--max-delete=0").out,
                    IMODEL " would be updated; nothing was written\n");
}
END_TEST

/* The source arrives late, which makes the job long enough for progress. */
#define SLOW_SYNC "(sleep 1; cat data.json) | \"$0\" sync job.yaml out.bim --source - >/dev/null"

START_TEST(progress_goes_to_a_terminal_and_not_to_a_pipe)
{
    int terminal = 0;
    int status = 0;
    given_nodes(nodes);
    write_json("data.json", "{'part': [{'id': 'a'}]}");
    pid_t child = forkpty(&terminal, NULL, NULL, NULL);
    if (child == 0) {
        setenv("TERM", "xterm", 1);
        execlp("sh", "sh", "-c", SLOW_SYNC "; rm out.bim; " SLOW_SYNC " 2>piped.txt", pcf_program(), (char *)NULL);
        _exit(EXIT_FAILURE);
    }
    pcf_buf shown = {0};
    char bytes[256];
    for (ssize_t size = 0; (size = read(terminal, bytes, sizeof bytes)) > 0;)
        pcf_buf_add(&shown, bytes, (size_t)size);
    ck_assert(waitpid(child, &status, 0) == child && status == 0);
    assert_contains(pcf_buf_text(&shown), "\r\033[Kwrite ");
    ck_assert_str_eq(read_file("piped.txt", NULL), "");
    pcf_buf_free(&shown);
}
END_TEST

/* Its journals outgrow what is gathered, and what is written before an early sync. */
START_TEST(a_large_prune_is_refused_whole_or_saved_whole)
{
    enum { PARTS = 200, LABEL_SIZE = 10000 };
    given_nodes("  part: {kind: element, model: Site,\n"
                "         dmo: {irEntity: part, ecElement: Generic:PhysicalObject, props: {UserLabel: label}}}\n");
    pcf_buf json = {0};
    for (int i = 0; i < PARTS; i++)
        pcf_buf_printf(&json, "%s{'id': 'p%d', 'label': '%0*d'}", i ? ", " : "{'part': [", i, LABEL_SIZE, i);
    pcf_buf_puts(&json, "]}");
    synced(pcf_buf_text(&json));
    pcf_buf_free(&json);
    write_json("data.json", "{'part': [{'id': 'p0', 'label': 'last'}]}");

    const char *before = fingerprint(IMODEL);
    ck_assert_int_eq(run_pcf("sync", "job.yaml", IMODEL, "--enable-delete", "--max-delete=9").exit_code, 5);
    ck_assert_str_eq(fingerprint(IMODEL), before);
    ck_assert_int_eq(run_pcf("sync", "job.yaml", IMODEL, "--enable-delete").exit_code, 0);
    ck_assert_str_eq(sql(IMODEL, "SELECT UserLabel FROM bis_Element WHERE CodeValue LIKE 'part-%%'"), "last");
    ck_assert_str_eq(sql(IMODEL, "PRAGMA integrity_check"), "ok");
}
END_TEST

START_TEST(help_and_version_go_to_standard_output)
{
    ck_assert_str_eq(run_pcf("--version").out, test_format("pcf %s\n", pcf_version()));
    assert_contains(run_pcf("--help").out, "  schema export ");
    assert_contains(run_pcf("help", "plan").out, "--max-delete N|N%");
    assert_contains(run_pcf("help", "sync").out, "delete the elements and links whose rows");
    assert_contains(run_pcf("--help").out, "iModelHub or the system failed");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("jobs");
    TCase *tcase = test_case(suite, "jobs");
    tcase_add_loop_test(tcase, each_failure_has_its_exit_code, 0, PCF_COUNT(endings));
    tcase_add_test(tcase, json_is_one_object_also_on_failure);
    tcase_add_test(tcase, options_override_the_connectors_job);
    tcase_add_test(tcase, a_plan_names_keys_without_their_control_characters);
    tcase_add_test(tcase, a_sync_that_a_guard_stops_says_so);
    tcase_add_test(tcase, progress_goes_to_a_terminal_and_not_to_a_pipe);
    tcase_add_test(tcase, a_large_prune_is_refused_whole_or_saved_whole);
    tcase_add_test(tcase, help_and_version_go_to_standard_output);
    return suite;
}
