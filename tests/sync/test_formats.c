/* An iModel that an earlier release wrote opens whole, is recognised row for row, and can be carried on. */
#include "sync/changes.h"
#include "sync/provenance/tables.h"

static void unpack(int format)
{
    unpack_format(format);
    copy_file(project_path("tests/sync/formats/connector.yaml"), "job.yaml");
    copy_file(project_path("tests/sync/formats/source.json"), "source.json");
}

START_TEST(every_format_is_read_and_carried_on)
{
    static const char guids[] = "SELECT CodeValue, FederationGuid FROM bis.PhysicalElement ORDER BY 1";
    const char *summary = NULL;
    unpack(_i);
    assert_sound(IMODEL);
    ck_assert_str_eq(ask("SELECT UserLabel, Power FROM f1.Pump ORDER BY 1"), "R1|P\\|1|7.5 R2|2|11");
    assert_contains(run_pcf("trace", IMODEL, "room-R1").out, "data");

    assert_ok(run_job(&summary, (pcf_sync_options){.enable_delete = PCF_YES}));
    ck_assert_str_eq(summary, "unchanged 14");
    assert_ok(run_job(NULL, (pcf_sync_options){.job.imodel = "fresh.bim"}));
    ck_assert_str_eq(ask(guids), ask_file("fresh.bim", guids));

    write_json("source.json",
               "{'type': [{'id': 'centrifugal'}], 'room': [{'id': 'R1', 'adjoins': null, 'floor': 'oak'}],"
               " 'pump': [{'room': 'R1', 'id': 'P|1', 'type': 'centrifugal', 'power': 9, 'fitted': null}],"
               " 'note': [{'id': 1, 'room': 'R1', 'text': 'Keep locked'}]}");
    assert_ok(run_job(&summary, (pcf_sync_options){.enable_delete = PCF_YES}));
    ck_assert_str_eq(summary, "updated 2, unchanged 4, deleted 8");
    assert_sound(IMODEL);
}
END_TEST

static void change_a_pump(const char *digit)
{
    const char *source = read_file(project_path("tests/sync/formats/source.json"), NULL);
    const char *power = strstr(source, "7.5");
    const char *summary = NULL;
    write_file("source.json", test_format("%.*s%s%s", (int)(power - source), source, digit, power + 1));
    assert_ok(run_job(&summary, (pcf_sync_options){0}));
    ck_assert_str_eq(summary, "updated 1, unchanged 13");
}

START_TEST(only_a_job_that_changes_something_migrates_a_file)
{
    static const char ids[] = "SELECT origin, key, id FROM pcf_row ORDER BY 1, 2";
    unpack(1);
    const char *bytes = fingerprint(IMODEL);
    const char *before = sql(IMODEL, "%s", ids);
    assert_ok(run_job(NULL, (pcf_sync_options){.enable_delete = PCF_YES}));
    ck_assert_str_eq(fingerprint(IMODEL), bytes);

    change_a_pump("8");
    ck_assert_str_eq(sql(IMODEL, "SELECT version FROM pcf_format"), test_format("%d", PCF_PROVENANCE_VERSION));
    ck_assert_str_eq(sql(IMODEL, "%s", ids), before);
    assert_contains(logged_changes(2), "updated Power 7.5>8.5");
}
END_TEST

START_TEST(a_stored_history_is_listed_and_undone)
{
    const char *summary = NULL;
    unpack(_i);
    assert_contains(logged_changes(2), "updated Power 5>7.5");
    assert_ok(run_undo(&summary, (pcf_undo_options){0}));
    ck_assert_str_eq(ask("SELECT UserLabel, Power FROM f1.Pump ORDER BY 1"), "R1|P\\|1|5 R3|old|2");
    assert_sound(IMODEL);
}
END_TEST

static const char *looks(const char *path)
{
    return test_format("%s\n%s\n%s\n%s", ask_file(path, "SELECT Origin, Extents FROM bis.SpatialViewDefinition"),
                       ask_file(path, "SELECT JsonProperties FROM bis.DisplayStyle"),
                       ask_file(path, "SELECT CodeValue, Properties FROM bis.SubCategory ORDER BY 1"),
                       ask_file(path, "SELECT p.CodeValue FROM bis.ElementHasLinks l"
                                      " JOIN bis.Element p ON p.ECInstanceId = l.SourceECInstanceId ORDER BY 1"));
}

START_TEST(a_job_that_changes_something_brings_the_looks_up_to_date)
{
    unpack(2);
    const char *bytes = fingerprint(IMODEL);
    assert_ok(run_job(NULL, (pcf_sync_options){.enable_delete = PCF_YES}));
    ck_assert_str_eq(fingerprint(IMODEL), bytes);
    change_a_pump("8");
    assert_ok(run_job(NULL, (pcf_sync_options){.job.imodel = "fresh.bim"}));
    ck_assert_str_eq(looks(IMODEL), looks("fresh.bim"));
    assert_contains(looks(IMODEL), "\"visEdges\":true,\"backgroundMap\":true");
    assert_contains(looks(IMODEL), "\"weight\":3}\nSite Types");

    assert_ok(run_undo(NULL, (pcf_undo_options){0}));
    assert_ok(run_undo(NULL, (pcf_undo_options){0}));
    assert_sound(IMODEL);
    ck_assert_int_eq(run_pcf("unmap", IMODEL, "--loader", "data").exit_code, 0);
    ck_assert_str_eq(ask("SELECT count(*) FROM bis.RepositoryLink"), "0");
}
END_TEST

START_TEST(a_weight_is_given_once)
{
    static const char weighted[] = "SELECT count(*) FROM bis.SubCategory WHERE Properties LIKE '%weight%'";
    unpack(2);
    sql(IMODEL, "DELETE FROM be_Prop WHERE Name IN ('View', 'DefaultView')");
    change_a_pump("8");
    ck_assert_str_eq(ask(weighted), "2");
    const char *column =
        sql(IMODEL, "SELECT c.Name FROM ec_PropertyMap m JOIN ec_Column c ON c.Id = m.ColumnId"
                    " JOIN ec_PropertyPath p ON p.Id = m.PropertyPathId WHERE p.AccessString ="
                    " 'Properties' AND m.ClassId = (SELECT Id FROM ec_Class WHERE Name = 'SubCategory')");
    sql(IMODEL, "UPDATE bis_DefinitionElement SET %s = '{\"color\":1}' WHERE %s LIKE '%%weight%%'", column, column);
    change_a_pump("9");
    ck_assert_str_eq(ask(weighted), "0");
}
END_TEST

START_TEST(the_looks_stay_where_the_view_is_a_users)
{
    unpack(2);
    sql(IMODEL, "UPDATE bis_Element SET LastMod = LastMod + 1"
                " WHERE ECClassId = (SELECT Id FROM ec_Class WHERE Name = 'DisplayStyle3d')");
    const char *before = looks(IMODEL);
    change_a_pump("8");
    ck_assert_str_eq(looks(IMODEL), test_format("%sSite Types", before));
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("formats");
    TCase *tcase = test_case(suite, "formats");
    tcase_add_loop_test(tcase, every_format_is_read_and_carried_on, 1, PCF_PROVENANCE_VERSION + 1);
    tcase_add_test(tcase, only_a_job_that_changes_something_migrates_a_file);
    tcase_add_loop_test(tcase, a_stored_history_is_listed_and_undone, 2, PCF_PROVENANCE_VERSION + 1);
    tcase_add_test(tcase, a_job_that_changes_something_brings_the_looks_up_to_date);
    tcase_add_test(tcase, a_weight_is_given_once);
    tcase_add_test(tcase, the_looks_stay_where_the_view_is_a_users);
    return suite;
}
