/* --rejects, and what the command says of rows that were not used. */
#include <sys/stat.h>
#include <unistd.h>

#include "sync/jobs.h"

#define HEADER "loader,entity,row,key,reason,attribute,value,message\n"
#define NODES                                                                                                          \
    "  part: {kind: element, model: Site, dmo: {irEntity: part, where: id <> 'c', ecElement: {name: Part, baseClass: " \
    "BisCore:PhysicalElement, properties: {Size: int}}}}\n"

static void given_bad_rows(void)
{
    given_nodes(NODES);
    write_json("data.json", "{'part': [{'id': 'a', 'size': 1}, {'id': '-b', 'size': '=1,2'}, {'id': 'c'}]}");
}

START_TEST(a_failed_job_writes_csv_that_stays_text)
{
    given_bad_rows();
    ck_assert_int_eq(run_pcf("sync", "job.yaml", IMODEL, "--rejects", "r.csv").exit_code, 4);
    ck_assert_str_eq(read_file("r.csv", NULL),
                     HEADER "data,part,2,'-b,skipped,size,\"'=1,2\",node 'part': the value for Size is not a number\n"
                            "data,part,3,c,unused,,,the 'where' of every node skips the row\n");
    ck_assert_ptr_null(strstr(folder_listing(), ".pcf-"));
}
END_TEST

START_TEST(a_plan_writes_json_lines_and_counts)
{
    given_bad_rows();
    run_result result = run_pcf("plan", "job.yaml", IMODEL, "--skip-bad-rows", "--rejects=r.jsonl");
    assert_contains(result.out, "\nentity 'part' of loader 'data': 3 read, 1 used, 1 unused, 1 skipped\n");
    assert_contains(read_file("r.jsonl", NULL), "}\n{\"loader\":\"data\",\"entity\":\"part\",\"row\":3,\"key\":\"c\","
                                                "\"reason\":\"unused\",\"attribute\":null,\"value\":null,\"message\":");
    assert_contains(run_pcf("plan", "job.yaml", IMODEL, "--skip-bad-rows", "--json").out,
                    "\"entities\":[{\"loader\":\"data\",\"entity\":\"part\",\"read\":3,\"used\":1,\"unused\":1,"
                    "\"duplicate\":0,\"skipped\":1}]");
}
END_TEST

START_TEST(a_failed_job_counts_its_rows_and_no_changes)
{
    given_bad_rows();
    run_result result = run_pcf("sync", "job.yaml", IMODEL, "--json");
    ck_assert_int_eq(result.exit_code, 4);
    assert_contains(result.out,
                    "\"nodes\":{},\"entities\":[{\"loader\":\"data\",\"entity\":\"part\",\"read\":3,\"used\":1,"
                    "\"unused\":1,\"duplicate\":0,\"skipped\":1}],\"schemaChanges\":[],\"changed\":false}");
    ck_assert_str_eq(run_pcf("sync", "job.yaml", IMODEL).out, "");
}
END_TEST

START_TEST(a_schema_of_the_connector_is_not_overwritten)
{
    static const char schema[] = "<ECSchema schemaName='S' alias='s' version='01.00.00'"
                                 " xmlns='http://www.bentley.com/schemas/Bentley.ECXML.3.2'/>";
    given_bad_rows();
    write_file("S.ecschema.xml", schema);
    write_file("job.yaml", test_format("schemas: [S.ecschema.xml]\n%s", read_file("job.yaml", NULL)));
    ck_assert_int_eq(run_pcf("plan", "job.yaml", IMODEL, "--rejects", "./S.ecschema.xml").exit_code, 2);
    ck_assert_str_eq(read_file("S.ecschema.xml", NULL), schema);
}
END_TEST

START_TEST(the_rows_that_a_layout_leaves_out_are_listed_and_a_ragged_one_keeps_its_element)
{
    write_file(
        "job.yaml",
        "connector: {name: C}\ndynamicSchema: {name: S}\nnodes:\n"
        "  s: {kind: subject}\n  m: {kind: model, modelClass: BisCore:DefinitionModel}\n"
        "  l: {kind: loader, path: t.csv, quote: none, entities: {t: {primaryKey: Tag, header: [2, 3],\n"
        "      ragged: skip, merged: fill, fillDown: Site, where: Tag <> 'Total'}}}\n"
        "  e: {kind: element, model: m, dmo: {irEntity: t, ecElement: {name: E, baseClass: BisCore:DefinitionElement,\n"
        "      properties: {Site: string}}, props: {UserLabel: Flow l/s}}}\n");
    write_file("t.csv", "Title\nTag,Site,Flow\n,,l/s\nP-1,North,1\nP-2,,2\n");
    run_result result = run_pcf("sync", "job.yaml", IMODEL);
    ck_assert_msg(result.exit_code == 0, "%s", result.err);
    write_file("t.csv", "Title\nTag,Site,Flow\n,,l/s\nP-1,North,1\nP-2,,2,5\nTotal,,3\n");
    result = run_pcf("sync", "job.yaml", IMODEL, "--enable-delete", "--rejects", "r.csv");
    assert_contains(result.out, "4 read, 1 used, 2 unused, 1 skipped\n");
    ck_assert_str_eq(read_file("r.csv", NULL),
                     HEADER "l,t,1,,unused,,Title,this row is above the header\n"
                            "l,t,5,P-2,skipped,,,\"this row has 4 cells, but the header in row 3 has 3\"\n"
                            "l,t,6,Total,unused,,,the entity's 'where' skips the row\n");
    assert_contains(run_pcf("query", IMODEL, "SELECT UserLabel, Site FROM S.E ORDER BY 1", "--format", "csv").out,
                    "1,North\n2,North\n");
}
END_TEST

START_TEST(an_old_file_is_replaced_through_its_link_and_keeps_its_permissions)
{
    struct stat info;
    given_nodes(NODES);
    write_json("data.json", "{'part': [{'id': 'a', 'size': 1}]}");
    write_file("old.csv", "old\n");
    ck_assert(chmod("old.csv", 0640) == 0 && symlink("old.csv", "r.csv") == 0);
    ck_assert_ptr_null(strstr(run_pcf("sync", "job.yaml", IMODEL, "--rejects", "r.csv").out, "entity"));
    ck_assert_str_eq(read_file("old.csv", NULL), HEADER);
    ck_assert(stat("old.csv", &info) == 0 && (info.st_mode & 0777) == 0640);
    ck_assert_str_eq(run_pcf("sync", "job.yaml", IMODEL, "-q", "--rejects", "-").out, HEADER);
}
END_TEST

static const struct {
    const char *path, *source;
    int exit_code;
} refusals[] = {
    {"./" IMODEL, "data.json", 2}, {"job.yaml", "data.json", 2},      {"data.json", "in", 2},
    {"in/part.csv", "in", 2},      {"in/part.csv", "in/part.csv", 2}, {"none/r.csv", "data.json", 1},
    {"in", "data.json", 1},        {"/dev/full", "data.json", 1},     {"full.jsonl", "data.json", 1},
};

START_TEST(a_file_that_cannot_be_written_stops_the_job)
{
    given_bad_rows();
    ck_assert(mkdir("in", 0777) == 0 && symlink("/dev/full", "full.jsonl") == 0);
    write_file("in/part.csv", "id,size\na,1\n");
    const char *before = folder_listing();
    run_result result = run_pcf("sync", "job.yaml", IMODEL, "--skip-bad-rows", "--rejects", refusals[_i].path,
                                "--source", refusals[_i].source);
    ck_assert_int_eq(result.exit_code, refusals[_i].exit_code);
    assert_contains(result.err, refusals[_i].path);
    ck_assert_str_eq(folder_listing(), before);
}
END_TEST

START_TEST(the_file_may_lie_in_a_folder_that_is_the_source)
{
    given_nodes(NODES);
    write_file("part.csv", "id,size\na,1\n");
    for (int run = 0; run < 2; run++)
        ck_assert_int_eq(run_pcf("sync", "job.yaml", IMODEL, "--source", ".", "--rejects", "r.csv").exit_code, 0);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("rejects");
    TCase *tcase = test_case(suite, "rejects");
    tcase_add_test(tcase, a_failed_job_writes_csv_that_stays_text);
    tcase_add_test(tcase, a_plan_writes_json_lines_and_counts);
    tcase_add_test(tcase, a_failed_job_counts_its_rows_and_no_changes);
    tcase_add_test(tcase, a_schema_of_the_connector_is_not_overwritten);
    tcase_add_test(tcase, the_rows_that_a_layout_leaves_out_are_listed_and_a_ragged_one_keeps_its_element);
    tcase_add_test(tcase, an_old_file_is_replaced_through_its_link_and_keeps_its_permissions);
    tcase_add_loop_test(tcase, a_file_that_cannot_be_written_stops_the_job, 0, PCF_COUNT(refusals));
    tcase_add_test(tcase, the_file_may_lie_in_a_folder_that_is_the_source);
    return suite;
}
