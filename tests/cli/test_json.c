/* A command that was asked for JSON prints one JSON object, however it fails. */
#include <cjson/cJSON.h>
#include <stdlib.h>
#include <sys/wait.h>

#include "sync/jobs.h"

static void assert_outcome(const char *out, const char *code)
{
    cJSON *outcome = cJSON_ParseWithOpts(out, NULL, true);
    ck_assert_msg(cJSON_IsObject(outcome), "not one JSON object: %.500s", out);
    ck_assert_pstr_eq(cJSON_GetStringValue(cJSON_GetObjectItem(outcome, "status")), "error");
    const cJSON *diagnostics = cJSON_GetObjectItem(outcome, "diagnostics");
    ck_assert_int_eq(cJSON_GetArraySize(diagnostics), 1);
    ck_assert_pstr_eq(cJSON_GetStringValue(cJSON_GetObjectItem(diagnostics->child, "code")), code);
    ck_assert(cJSON_IsString(cJSON_GetObjectItem(diagnostics->child, "message")));
    cJSON_Delete(outcome);
}

static void given_an_imodel(void)
{
    given_nodes("  part: {kind: element, model: Site, dmo: {irEntity: part, ecElement: Generic:PhysicalObject}}\n");
    write_json("data.json", "{'part': [{'id': 'a'}]}");
    assert_ok(run_job(NULL, (pcf_sync_options){0}));
}

#define FAILS_AFTER_MEGABYTES \
    "SELECT printf('%9000000s', ''), json(iif(ECInstanceId > 1, '{', 1)) FROM bis.Element ORDER BY ECInstanceId"
#define FAILS_ON_ITS_SECOND_ROW "SELECT json('1') UNION ALL SELECT json('{')"

static const struct {
    const char *words[6];
    int exit_code;
    const char *code;
} failures[] = {
    {{"validate", "absent.yaml", "--json"}, 3, "connector-unreadable"},
    {{"graph", "absent.yaml", "--json"}, 3, "connector-unreadable"},
    {{"graph", "job.yaml", "--format", "dot", "--json"}, 2, "bad-option"},
    {{"graph", "job.yaml", "--format", "png", "--json"}, 2, "bad-option"},
    {{"plan", "absent.yaml", "--json"}, 3, "connector-unreadable"},
    {{"sync", "job.yaml", "--json", "--quiet"}, 2, "no-imodel"},
    {{"unmap", IMODEL, "--node=a", "--node=b", "--json"}, 2, "bad-option"},
    {{"query", "absent.bim", "SELECT 1", "--json"}, 1, "imodel-missing"},
    {{"query", "absent.bim", "SELECT 1", "--format", "json"}, 1, "imodel-missing"},
    {{"query", IMODEL, "SELECT json('{')", "--format=json"}, 2, "ecsql-failed"},
    {{"query", IMODEL, FAILS_ON_ITS_SECOND_ROW, "--json"}, 2, "ecsql-failed"},
    {{"query", IMODEL, FAILS_AFTER_MEGABYTES, "--json"}, 2, "ecsql-failed"},
    {{"query", IMODEL, "SELECT 1", "--format=csv", "--json"}, 2, "bad-option"},
    {{"query", IMODEL, "--format", "json"}, 2, "bad-option"},
    {{"query", "--bad", "--format=json"}, 2, "bad-option"},
    {{"tree", "absent.bim", "--json"}, 1, "imodel-missing"},
    {{"trace", IMODEL, "nothing", "--json"}, 2, "nothing-to-trace"},
    {{"log", "absent.bim", "--json"}, 1, "imodel-missing"},
    {{"check", "absent.bim", "--json"}, 1, "imodel-missing"},
    {{"schema", "check", "absent.xml", "--json"}, 3, "schema-unreadable"},
    {{"schema", "show", "absent.xml", "--json"}, 3, "schema-unreadable"},
    {{"schema", "show", "absent.bim", "--json"}, 1, "imodel-missing"},
    {{"schema", "--json"}, 2, "bad-option"},
    {{"snyc", "job.yaml", "--json"}, 2, "bad-option"},
};

START_TEST(a_failure_is_told_in_json_and_in_words)
{
    given_an_imodel();
    for (size_t i = 0; i < PCF_COUNT(failures); i++) {
        const char *const *words = failures[i].words;
        run_result run = run_pcf(words[0], words[1], words[2], words[3], words[4], words[5]);
        ck_assert_msg(run.exit_code == failures[i].exit_code, "case %zu: exit %d\n%s", i, run.exit_code, run.err);
        assert_outcome(run.out, failures[i].code);
        ck_assert_str_ne(run.err, "");
    }
}
END_TEST

static const char *const commands[][2] = {
    {"validate"}, {"graph"}, {"plan"}, {"sync"},  {"unmap"},           {"query"},
    {"tree"},     {"trace"}, {"log"},  {"check"}, {"schema", "check"}, {"schema", "show"},
};

START_TEST(missing_operands_are_told_in_json)
{
    const char *const *name = commands[_i];
    run_result run = name[1] ? run_pcf(name[0], name[1], "--json") : run_pcf(name[0], "--json");
    ck_assert_int_eq(run.exit_code, 2);
    assert_outcome(run.out, "bad-option");
}
END_TEST

START_TEST(a_failure_of_the_system_is_told_in_json)
{
    const char *command = test_format("'%s' query a.bim - --json <. >out.json 2>err.txt", pcf_program());
    int status = system(command); // NOLINT(cert-env33-c): the shell makes a folder the standard input.
    ck_assert_int_eq(WEXITSTATUS(status), 1);
    assert_outcome(read_file("out.json", NULL), "system-failed");
}
END_TEST

START_TEST(json_is_printed_only_where_it_is_asked_for)
{
    ck_assert_str_eq(run_pcf("init", "absent.txt", "--format", "json").out, "");
    ck_assert_str_eq(run_pcf("sync", "absent.yaml", "--message", "--json").out, "");
    ck_assert_str_eq(run_pcf("query", "absent.bim", "SELECT 1", "--format=json", "--format=csv").out, "");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("cli: JSON on failure");
    TCase *tcase = test_case(suite, "json");
    tcase_add_test(tcase, a_failure_is_told_in_json_and_in_words);
    tcase_add_loop_test(tcase, missing_operands_are_told_in_json, 0, PCF_COUNT(commands));
    tcase_add_test(tcase, a_failure_of_the_system_is_told_in_json);
    tcase_add_test(tcase, json_is_printed_only_where_it_is_asked_for);
    return suite;
}
