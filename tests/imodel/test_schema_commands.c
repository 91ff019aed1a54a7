/* pcf schema show, import and export, as a user runs them. */
#include <sys/stat.h>

#include "imodel/bims.h"
#include "pcf/schema.h"

static const char *succeeds(run_result result)
{
    ck_assert_msg(result.exit_code == 0, "exit code %d: %s", result.exit_code, result.err);
    return result.out;
}

static void write_schemas(void)
{
    ck_assert_int_eq(mkdir("mine", 0700) | mkdir("theirs", 0700), 0);
    write_file("theirs/Flora.ecschema.xml",
               bim_schema("Flora", "1.0.0", EC_ELEMENT("Tree", EC_PROPERTY("Age", "int"))));
    write_file("mine/park.xml", bim_schema("Park", "1.0.0",
                                           "<ECSchemaReference name='Flora' version='1.0.0' alias='f'/>" EC_ENTITY(
                                               "Oak", "f:Tree", EC_PROPERTY("Acorns", "long"))));
}

START_TEST(references_come_from_a_path_another_file_or_the_imodel)
{
    write_schemas();
    ck_assert_int_eq(run_pcf("schema", "import", BIM, "mine/park.xml").exit_code, 3);
    ck_assert(!file_exists(BIM));
    static const char both[] = "add schema Flora 1.0.0\nadd schema Park 1.0.0\n";
    ck_assert_str_eq(succeeds(run_pcf("schema", "import", "a.bim", "mine/park.xml", "--schema-path", "theirs")), both);
    ck_assert_str_eq(succeeds(run_pcf("schema", "import", "b.bim", "mine/park.xml", "theirs/Flora.ecschema.xml")),
                     both);
    succeeds(run_pcf("schema", "import", BIM, "theirs/Flora.ecschema.xml"));
    ck_assert_str_eq(succeeds(run_pcf("schema", "import", BIM, "mine/park.xml")), "add schema Park 1.0.0\n");
}
END_TEST

START_TEST(a_stored_schema_is_the_same_as_its_file)
{
    write_schemas();
    succeeds(run_pcf("schema", "import", "no-suffix", "mine/park.xml", "--schema-path", "theirs"));
    assert_contains(succeeds(run_pcf("schema", "show", "no-suffix")), "\nPark 1.0.0 (Park): 1 class\n");
    const char *shown = succeeds(run_pcf("schema", "show", "mine/park.xml", "--schema-path", "theirs", "--json"));
    assert_contains(shown, "Acorns");
    ck_assert_str_eq(succeeds(run_pcf("schema", "show", "no-suffix", "park", "--json")), shown);

    write_file("again.xml", succeeds(run_pcf("schema", "export", "no-suffix", "Park")));
    ck_assert_str_eq(succeeds(run_pcf("schema", "show", "again.xml", "--schema-path", "theirs", "--json")), shown);
    run_result again = run_pcf("schema", "import", "no-suffix", "again.xml");
    assert_contains(succeeds(again), "nothing to import");
    ck_assert_str_eq(again.err, "");
}
END_TEST

START_TEST(a_wrong_name_gets_the_near_one)
{
    bim_create();
    run_result result = run_pcf("schema", "export", BIM, "BisCor");
    ck_assert_int_eq(result.exit_code, 2);
    assert_contains(result.err, "did you mean 'BisCore'?");
    ck_assert_int_eq(run_pcf("schema", "show", "absent.bim").exit_code, 1);
}
END_TEST

START_TEST(null_arguments_are_refused)
{
    const char *const files[] = {"mine/park.xml", NULL};
    char *text = NULL;
    assert_status(pcf_schema_check(NULL, NULL, diags), PCF_ERR_USAGE);
    assert_contains(diag_text(), "pcf_schema_check() was given NULL for 'path'");
    assert_status(pcf_schema_check(files[0], NULL, NULL), PCF_ERR_USAGE);
    assert_status(pcf_schemas_show(NULL, files[0], NULL, false, NULL, diags), PCF_ERR_USAGE);
    assert_status(pcf_schemas_show(&text, NULL, NULL, false, NULL, diags), PCF_ERR_USAGE);
    assert_status(pcf_schemas_import(NULL, BIM, files, NULL, diags), PCF_ERR_USAGE);
    assert_status(pcf_schemas_import(&text, NULL, files, NULL, diags), PCF_ERR_USAGE);
    assert_status(pcf_schemas_import(&text, BIM, NULL, NULL, diags), PCF_ERR_USAGE);
    ck_assert(!file_exists(BIM));
    bim_create();
    assert_status(pcf_schemas_export(NULL, BIM, "BisCore", diags), PCF_ERR_USAGE);
    assert_status(pcf_schemas_export(&text, NULL, "BisCore", diags), PCF_ERR_USAGE);
    assert_status(pcf_schemas_export(&text, BIM, NULL, diags), PCF_ERR_USAGE);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("schema commands");
    TCase *tests = test_case(suite, "commands");
    tcase_add_test(tests, references_come_from_a_path_another_file_or_the_imodel);
    tcase_add_test(tests, a_stored_schema_is_the_same_as_its_file);
    tcase_add_test(tests, a_wrong_name_gets_the_near_one);
    tcase_add_test(tests, null_arguments_are_refused);
    return suite;
}
