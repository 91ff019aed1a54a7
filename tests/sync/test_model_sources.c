/* The links from partitions to the repository links of their loaders. */
#include "sync/changes.h"

#define NODES                                                                                          \
    "  more: {kind: loader, path: more.json, defaultPrimaryKey: id}\n"                                 \
    "  Types: {kind: model, modelClass: BisCore:DefinitionModel}\n"                                    \
    "  part: {kind: element, model: Site, dmo: {irEntity: part, ecElement: Generic:PhysicalObject}}\n" \
    "  type: {kind: element, model: Types, dmo: {irEntity: type, ecElement: Generic:PhysicalType}}\n"
#define ONE_PART "'part': [{'id': 'a'}]"
#define TWO_PARTS "'part': [{'id': 'a'}, {'id': 'b'}]"
#define ONE_TYPE "'type': [{'id': 't'}]"

static void start(void)
{
    given_nodes(NODES);
    write_json("more.json", "{" ONE_TYPE "}");
    ck_assert_str_eq(synced("{" ONE_PART "}"), "inserted 2");
}

static const char *sources(void)
{
    return ask("SELECT p.CodeValue, r.CodeValue FROM bis.ElementHasLinks l"
               " JOIN bis.InformationPartitionElement p ON p.ECInstanceId = l.SourceECInstanceId"
               " JOIN bis.RepositoryLink r ON r.ECInstanceId = l.TargetECInstanceId ORDER BY 1, 2");
}

static void unmap(pcf_unmap_options options)
{
    pcf_result *result = NULL;
    options.job.imodel = IMODEL;
    assert_ok(pcf_unmap(&result, &options, diags));
    ck_assert_str_eq(summary_of(&result->total), "deleted 1");
    pcf_result_free(result);
    assert_sound(IMODEL);
}

START_TEST(a_link_comes_with_its_loader_and_goes_with_it)
{
    start();
    ck_assert_str_eq(sources(), "Site|data Types|more");
    const char *before = restorable_content(IMODEL);
    unmap((pcf_unmap_options){.loader = "more"});
    ck_assert_str_eq(sources(), "Site|data");
    ck_assert_str_eq(ask("SELECT CodeValue FROM bis.RepositoryLink"), "data");
    ck_assert_str_eq(sql(IMODEL, "SELECT count(*) FROM be_Prop WHERE Name = 'SourceLink'"), "1");
    assert_undone_to(before);
    unmap((pcf_unmap_options){.entity = "part"});
    ck_assert_str_eq(sources(), "Types|more");
}
END_TEST

START_TEST(a_model_without_rows_has_its_link_until_the_loader_goes)
{
    given_nodes(NODES);
    write_json("more.json", "{" ONE_PART ", 'type': []}");
    pruned("{'other': []}");
    ck_assert_str_eq(sources(), "Site|more Types|more");
    unmap((pcf_unmap_options){.loader = "more"});
    ck_assert_str_eq(ask("SELECT count(*) FROM bis.RepositoryLink WHERE CodeValue = 'more'"), "0");
}
END_TEST

START_TEST(only_a_job_that_may_delete_removes_a_link)
{
    start();
    write_json("more.json", "{" ONE_PART "," ONE_TYPE "}");
    synced("{'other': []}");
    ck_assert_str_eq(sources(), "Site|data Site|more Types|more");
    write_json("more.json", "{" TWO_PARTS "," ONE_TYPE "}");
    pruned("{'other': []}");
    ck_assert_str_eq(sources(), "Site|more Types|more");
}
END_TEST

START_TEST(a_link_that_someone_else_made_is_not_doubled_and_keeps_its_target)
{
    start();
    sql(IMODEL, "UPDATE bis_ElementRefersToElements SET Id = Id + (1 << 41)");
    synced("{" TWO_PARTS "}");
    unmap((pcf_unmap_options){.loader = "more"});
    ck_assert_str_eq(sources(), "Site|data Types|more");
}
END_TEST

/* An unmap has no connector to say which loader feeds the subject. */
START_TEST(a_loader_is_linked_from_the_subjects_below_its_own)
{
    write_file("job.yaml",
               "connector: {name: test}\nnodes:\n"
               "  Top: {kind: subject}\n"
               "  Wing: {kind: subject, parent: Top}\n"
               "  data: {kind: loader, subject: Top, path: data.json, defaultPrimaryKey: id}\n"
               "  Site: {kind: model, subject: Wing, modelClass: BisCore:PhysicalModel}\n"
               "  part: {kind: element, model: Site, dmo: {irEntity: part, ecElement: Generic:PhysicalObject}}\n"
               "  spare: {kind: element, model: Site, dmo: {irEntity: spare, ecElement: Generic:PhysicalObject}}\n");
    synced("{" ONE_PART ", 'spare': [{'id': 's'}]}");
    ck_assert_str_eq(sources(), "Site|data");
    sql(IMODEL, "DELETE FROM bis_ElementRefersToElements");
    unmap((pcf_unmap_options){.entity = "spare"});
    ck_assert_str_eq(sources(), "Site|data");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("model_sources");
    TCase *tcase = test_case(suite, "model_sources");
    tcase_add_test(tcase, a_link_comes_with_its_loader_and_goes_with_it);
    tcase_add_test(tcase, a_model_without_rows_has_its_link_until_the_loader_goes);
    tcase_add_test(tcase, only_a_job_that_may_delete_removes_a_link);
    tcase_add_test(tcase, a_link_that_someone_else_made_is_not_doubled_and_keeps_its_target);
    tcase_add_test(tcase, a_loader_is_linked_from_the_subjects_below_its_own);
    return suite;
}
