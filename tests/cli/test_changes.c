/* --changes, log --job and undo on the command line. */
#include <glob.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sync/changes.h"

static const char nodes[] = "  part: {kind: element, model: Site, dmo: {irEntity: part, ecElement: {name: Part, "
                            "baseClass: BisCore:PhysicalElement,"
                            " properties: {Name: string, Size: double}}}}\n";

static void given_an_edited_source(void)
{
    given_nodes(nodes);
    synced("{'part': [{'id': '=a', 'name': 'plain', 'size': 1}]}");
    write_json("data.json", "{'part': [{'id': '=a', 'name': '=1+1, ok', 'size': -2.5}]}");
}

static const char *succeeded(run_result run)
{
    ck_assert_msg(run.exit_code == 0, "exit code %d: %s", run.exit_code, run.err);
    return run.out;
}

START_TEST(plan_sync_and_log_write_the_same_file)
{
    given_an_edited_source();
    const char *id = ask("SELECT ECInstanceId FROM t.Part");
    const char *expected = test_format("node,key,action,id,property,old,new\npart,'=a,updated,%s,Name,plain,\"'=1+1, "
                                       "ok\"\npart,'=a,updated,%s,Size,1,-2.5\n",
                                       id, id);
    assert_contains(succeeded(run_pcf("plan", "job.yaml", IMODEL, "--changes", "plan.csv")),
                    "  '=a': Name 'plain' -> '=1+1, ok', Size 1 -> -2.5\n");
    succeeded(run_pcf("sync", "job.yaml", IMODEL, "--changes", "sync.csv"));
    succeeded(run_pcf("log", IMODEL, "--job", "2", "--changes", "log.csv"));
    ck_assert_str_eq(read_file("plan.csv", NULL), expected);
    ck_assert_str_eq(read_file("sync.csv", NULL), expected);
    ck_assert_str_eq(read_file("log.csv", NULL), expected);
    assert_contains(succeeded(run_pcf("log", IMODEL, "--job", "2")),
                    test_format("part '=a' (%s) updated: Size 1 -> -2.5\n", id));

    const char *before = fingerprint(IMODEL);
    assert_contains(succeeded(run_pcf("undo", IMODEL, "--dry-run", "--changes", "undo.jsonl")),
                    "job 2 would be undone");
    succeeded(run_pcf("unmap", IMODEL, "--node", "part", "--dry-run", "--changes", "unmap.csv"));
    ck_assert_str_eq(fingerprint(IMODEL), before);
    assert_contains(read_file("undo.jsonl", NULL),
                    test_format("{\"node\":\"part\",\"key\":\"=a\",\"action\":\"updated\",\"id\":\"%s\",\"property\":"
                                "\"Size\",\"old\":-2.5,\"new\":1}\n",
                                id));
    assert_contains(read_file("unmap.csv", NULL), test_format("part,'=a,deleted,%s,Size,-2.5,\n", id));

    assert_contains(succeeded(run_pcf("undo", IMODEL, "--json", "-m", "too early")), "\"undoneJob\":2");
    const char *log = succeeded(run_pcf("log", IMODEL));
    assert_contains(log, "undo of job 2\n  message: too early");
    assert_contains(log, "(undone by job 3)");
    assert_contains(succeeded(run_pcf("log", IMODEL, "--json")), "\"hasChanges\":true,\"undoneBy\":3");
}
END_TEST

static const struct {
    const char *arguments[7];
    int exit_code;
    const char *said;
} endings[] = {
    {{"undo", IMODEL, "--changes", "out.csv"}, 5, "nothing-to-undo"},
    {{"undo", "none.bim"}, 1, "imodel-missing"},
    {{"undo", IMODEL, "--changes", IMODEL}, 2, IMODEL},
    {{"log", IMODEL, "--changes", "out.csv"}, 2, "can be used only together with --job"},
    {{"log", IMODEL, "--job", "last"}, 2, "number of a job"},
    {{"log", IMODEL, "--job", "7"}, 2, "no job 7"},
    {{"log", IMODEL, "--job", "1", "--changes", "out.csv"}, 2, "no-history"},
    {{"sync", "job.yaml", IMODEL, "--changes", "data.json"}, 2, "data.json"},
    {{"sync", "job.yaml", IMODEL, "--changes", "none/out.csv"}, 1, "none/out.csv"},
    {{"sync", "job.yaml", IMODEL, "--changes", "/dev/full"}, 1, "/dev/full"},
    {{"sync", "job.yaml", IMODEL, "--changes", "out.csv", "--source=none.json"}, 4, "none.json"},
};

START_TEST(a_failure_has_its_exit_code_and_leaves_no_file)
{
    const char *const *words = endings[_i].arguments;
    given_an_edited_source();
    const char *before = fingerprint(IMODEL);
    run_result run = run_pcf(words[0], words[1], words[2], words[3], words[4], words[5]);
    ck_assert_int_eq(run.exit_code, endings[_i].exit_code);
    assert_contains(run.err, endings[_i].said);
    ck_assert_str_eq(fingerprint(IMODEL), before);
    ck_assert_str_eq(folder_listing(), "data.json job.yaml out.bim");
}
END_TEST

static const struct {
    const char *option, *path;
} binary_names[] = {{"--changes", "other.xlsx"}, {"--rejects", "Other.XLS"}, {"--changes", "other.csv.gz"}};

START_TEST(a_name_of_a_binary_format_is_not_allowed)
{
    given_an_edited_source();
    write_file(binary_names[_i].path, "data");
    run_result run = run_pcf("plan", "job.yaml", IMODEL, binary_names[_i].option, binary_names[_i].path);
    ck_assert_int_eq(run.exit_code, 2);
    assert_contains(run.err, "use a name that ends in .csv");
    ck_assert_str_eq(read_file(binary_names[_i].path, NULL), "data");
}
END_TEST

START_TEST(a_failure_says_that_an_earlier_file_was_not_written)
{
    static const char note[] = "'out.csv' was not written";
    given_an_edited_source();
    write_file(_i ? "job.yaml" : "data.json", "{");
    ck_assert_ptr_null(strstr(run_pcf("sync", "job.yaml", IMODEL, "--changes", "out.csv").err, note));
    write_file("out.csv", "earlier");
    assert_contains(run_pcf("sync", "job.yaml", IMODEL, "--changes", "out.csv").err, note);
    ck_assert_str_eq(read_file("out.csv", NULL), "earlier");
}
END_TEST

START_TEST(an_undo_describes_its_job)
{
    given_an_edited_source();
    succeeded(run_pcf("sync", "job.yaml", IMODEL, "-m", "March"));
    const char *time = sql(IMODEL, "SELECT time FROM pcf_job WHERE id = 2");
    assert_contains(succeeded(run_pcf("undo", IMODEL)),
                    test_format("job 2 was undone\n  time: %s\n  command: sync\n  message: March\n", time));
    assert_contains(run_pcf("undo", IMODEL).err, "only job 1 is left");
}
END_TEST

static int count_lines_with(const char *text, const char *part)
{
    int count = 0;
    for (const char *end = text + strlen(text); (text = memmem(text, (size_t)(end - text), part, strlen(part))); text++)
        count++;
    return count;
}

START_TEST(felled_trees_are_listed_and_come_back_under_their_ids)
{
    const char *connector = project_path("connectors/street-trees.yaml");
    const char *next_year = real_data("trees/york-2023.csv");
    succeeded(run_pcf("sync", connector, IMODEL, "--source", real_data("trees/york-2022.csv")));
    const char *before = restorable_content(IMODEL);
    succeeded(run_pcf("plan", connector, IMODEL, "--source", next_year, "--enable-delete", "--changes", "plan.csv"));
    succeeded(run_pcf("sync", connector, IMODEL, "--source", next_year, "--enable-delete"));
    succeeded(run_pcf("log", IMODEL, "--job", "2", "--changes", "log.csv"));
    const char *plan = read_file("plan.csv", NULL);
    ck_assert(strcmp(plan, read_file("log.csv", NULL)) == 0);
    ck_assert_int_eq(count_lines_with(plan, ",CodeValue,tree-"), 508);
    ck_assert(strstr(plan, ",CommonName,\"Linden, Littleleaf\",\"Linden, littleleaf\"\n"));
    assert_contains(succeeded(run_pcf("undo", IMODEL, "--json")),
                    "\"inserted\":508,\"updated\":1689,\"unchanged\":0,\"deleted\":4");
    ck_assert_str_eq(restorable_content(IMODEL), before);
}
END_TEST

/* The command has made its draft, and waits for a reader of the pipe. Meanwhile a folder takes the file's name. */
static void *take_the_name(void *unused)
{
    glob_t found;
    while (glob(".pcf-*", 0, NULL, &found) != 0)
        usleep(1000);
    globfree(&found);
    FILE *pipe = mkdir("changes.csv", S_IRWXU) == 0 ? fopen("pipe", "r") : NULL;
    while (pipe && getc(pipe) != EOF)
        continue;
    if (pipe)
        fclose(pipe);
    return unused;
}

START_TEST(a_job_is_reported_as_done_though_its_file_cannot_be_kept)
{
    given_an_edited_source();
    pthread_t thread;
    ck_assert(mkfifo("pipe", S_IRWXU) == 0 && pthread_create(&thread, NULL, take_the_name, NULL) == 0);
    run_result run = run_pcf("sync", "job.yaml", IMODEL, "--changes", "changes.csv", "--rejects", "pipe");
    pthread_join(thread, NULL);
    ck_assert_int_ne(run.exit_code, 0);
    assert_contains(run.err, "changes.csv: Is a directory");
    assert_contains(run.out, IMODEL " was updated\n");
    ck_assert_str_eq(ask("SELECT Size FROM t.Part"), "-2.5");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("changes");
    TCase *tcase = test_case(suite, "changes");
    tcase_add_test(tcase, plan_sync_and_log_write_the_same_file);
    tcase_add_loop_test(tcase, a_failure_has_its_exit_code_and_leaves_no_file, 0, PCF_COUNT(endings));
    tcase_add_loop_test(tcase, a_name_of_a_binary_format_is_not_allowed, 0, PCF_COUNT(binary_names));
    tcase_add_loop_test(tcase, a_failure_says_that_an_earlier_file_was_not_written, 0, 2);
    tcase_add_test(tcase, a_job_is_reported_as_done_though_its_file_cannot_be_kept);
    tcase_add_test(tcase, an_undo_describes_its_job);
    tcase_add_test(tcase, felled_trees_are_listed_and_come_back_under_their_ids);
    return suite;
}
