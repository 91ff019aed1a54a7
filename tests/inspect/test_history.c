/* pcf log and pcf trace tell what jobs did, and where each thing came from. */
#include <string.h>

#include "inspect/farm.h"

static const char *trace(const char *what)
{
    run_result result = run_pcf("trace", FARM, what, "--json");
    ck_assert_msg(result.exit_code == 0, "%.2000s", result.err);
    return result.out;
}

/* Ids of different kinds overlap, so a trace may have several matches. */
static const char *match_of_kind(const char *json, const char *kind)
{
    for (int i = 0; i < 3; i++)
        if (strcmp(json_at(json, test_format("matches.%d.kind", i)), kind) == 0)
            return json_at(json, test_format("matches.%d", i));
    ck_abort_msg("no %s in %.2000s", kind, json);
}

START_TEST(log_lists_jobs_that_changed_something_newest_first)
{
    farm_sync();
    farm_update();
    farm_update();
    const char *json = run_pcf("log", FARM, "--json").out;
    ck_assert_str_eq(json_at(json, "jobs.0.message"), "second");
    ck_assert_str_eq(json_at(json, "jobs.0.time"), sql(FARM, "SELECT time FROM pcf_job WHERE id = 2"));
    ck_assert_str_eq(json_at(json, "jobs.0.total"),
                     "{\"inserted\":0,\"updated\":1,\"unchanged\":9,\"deleted\":0,\"stale\":0,\"skipped\":0}");
    ck_assert_str_eq(json_at(json, "jobs.0.sources.0.loader"), "census");
    ck_assert_str_eq(json_at(json, "jobs.1.total.inserted"), "10");
    ck_assert_str_eq(json_at(json, "jobs.2"), "(absent)");

    const char *text = run_pcf("log", FARM).out;
    assert_contains(text, "  sync farm 1.2.0\n  message: second\n  loader census of Farm: json ");
    assert_contains(text, "farm.json\n  0 inserted, 1 updated, 9 unchanged, 0 deleted, 0 stale, 0 skipped\n\njob 1  ");
}
END_TEST

START_TEST(element_is_traced_with_its_aspects_and_navigation_values)
{
    farm_sync();
    farm_update();
    const char *bess = json_at(trace("COW-bess"), "matches.0");
    ck_assert_str_eq(json_at(bess, "id"), farm_id(ELEMENT("cow-Bess")));
    ck_assert_str_eq(json_at(bess, "class"), "Farm:Cow");
    assert_contains(bess, "\"origins\":[{\"subject\":\"Farm\",\"loader\":\"census\",\"node\":\"cows\","
                          "\"entity\":\"cow\",\"key\":\"Bess\",\"borrowed\":false,");
    ck_assert_str_eq(json_at(bess, "origins.0.job.message"), "second");
    ck_assert_str_eq(json_at(bess, "origins.1"), "(absent)");
    ck_assert_str_eq(json_at(bess, "parts.0.class"), "Farm:Tag");
    ck_assert_str_eq(json_at(bess, "parts.0.origins.0.key"), "T7");
    ck_assert_str_eq(json_at(bess, "parts.0.origins.0.job.message"), "first");
    ck_assert_str_eq(json_at(bess, "parts.1.property"), "TypeDefinition");
    ck_assert_str_eq(json_at(bess, "parts.1.target"), farm_id(ELEMENT("breed-Jersey")));
    ck_assert_str_eq(json_at(bess, "parts.1.origins.0.node"), "pedigree");
    ck_assert_str_eq(json_at(trace("cow-Dot"), "matches.0.origins.0.job.message"), "first");

    const char *text = run_pcf("trace", FARM, "cow-Bess").out;
    assert_contains(text, "  Farm:Cow, code cow-Bess, label Bess, in model north\n"
                          "  from loader census, entity cow, key Bess (node cows of subject Farm)\n"
                          "  last changed by job 2 at ");
}
END_TEST

START_TEST(element_is_found_by_hex_decimal_or_label)
{
    farm_sync();
    const char *names[] = {farm_id(ELEMENT("calf-Pip")), sql(FARM, "SELECT " ELEMENT("calf-Pip")), "Pip"};
    for (size_t i = 0; i < PCF_COUNT(names); i++)
        ck_assert_str_eq(json_at(trace(names[i]), "matches.0.code"), "calf-Pip");
}
END_TEST

START_TEST(one_id_may_name_an_element_an_aspect_and_a_link)
{
    farm_sync();
    sql(FARM,
        "UPDATE pcf_row SET id = " ELEMENT(
            "cow-Nell") " WHERE key IN ('T7', 'F1');"
                        "DELETE FROM bis_ElementMultiAspect;"
                        "DELETE FROM bis_ElementRefersToElements WHERE ECClassId <> " CLASS(
                            "CowFollowsCow") ";"
                                             "UPDATE bis_ElementUniqueAspect SET Id = " ELEMENT(
                                                 "cow-Nell") ";"
                                                             "UPDATE bis_ElementRefersToElements SET Id = " ELEMENT(
                                                                 "cow-Nell"));
    const char *json = trace(farm_id(ELEMENT("cow-Nell")));
    ck_assert_str_eq(json_at(match_of_kind(json, "element"), "origins.0.key"), "Nell");
    ck_assert_str_eq(json_at(match_of_kind(json, "aspect"), "origins.0.key"), "T7");
    ck_assert_str_eq(json_at(match_of_kind(json, "aspect"), "element"), farm_id(ELEMENT("cow-Bess")));
    ck_assert_str_eq(json_at(match_of_kind(json, "link"), "origins.0.key"), "F1");
    ck_assert_str_eq(json_at(match_of_kind(json, "link"), "source"), farm_id(ELEMENT("cow-Dot")));
}
END_TEST

START_TEST(without_our_tables_the_external_source_aspect_is_told)
{
    farm_sync();
    sql(FARM, "DROP TABLE pcf_format; DROP TABLE pcf_row; DROP TABLE pcf_origin; DROP TABLE pcf_job");
    const char *json = trace("calf-Pip");
    ck_assert_str_eq(json_at(json, "matches.0.origins"), "[]");
    ck_assert_str_eq(json_at(json, "matches.0.externalSources.0.identifier"), "calf-Pip");
    ck_assert_str_eq(json_at(run_pcf("log", FARM, "--json").out, "jobs"), "[]");
    assert_contains(run_pcf("log", FARM).out, "no pcf job");
}
END_TEST

START_TEST(unknown_code_suggests_the_near_one)
{
    farm_sync();
    run_result result = run_pcf("trace", FARM, "cow-Bes");
    ck_assert_int_eq(result.exit_code, 2);
    assert_contains(result.err, "error[nothing-to-trace]");
    assert_contains(result.err, "did you mean 'cow-Bess'?");
    ck_assert_int_eq(run_pcf("trace", FARM, "' OR '%s' = '%s").exit_code, 2);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("history");
    TCase *tcase = test_case(suite, "history");
    tcase_add_test(tcase, log_lists_jobs_that_changed_something_newest_first);
    tcase_add_test(tcase, element_is_traced_with_its_aspects_and_navigation_values);
    tcase_add_test(tcase, element_is_found_by_hex_decimal_or_label);
    tcase_add_test(tcase, one_id_may_name_an_element_an_aspect_and_a_link);
    tcase_add_test(tcase, without_our_tables_the_external_source_aspect_is_told);
    tcase_add_test(tcase, unknown_code_suggests_the_near_one);
    return suite;
}
