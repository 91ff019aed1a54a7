/* The rules of iModels and of BIS, case by case from rule-cases.txt, and the command that applies them. */
#include "ec/ecxml.h"

#include <stdio.h>
#include <string.h>

#include "ec/rules/rules.h"

static const char case_mark[] = "\n== ";

typedef struct rule_case {
    char verdict[16], code[64];
    const char *title, *schema;
} rule_case;

/* Read the case whose mark is at `at`, framed by the schema that `file` starts with. */
static rule_case read_case(const char *file, const char *at)
{
    const char *frame = strstr(file, "<ECSchema ");
    const char *gap = strchr(frame, '@');
    const char *frame_end = strstr(gap, case_mark);
    const char *title = at + strlen(case_mark);
    const char *body = strchr(title, '\n');
    const char *next = strstr(body, case_mark);
    const char *body_end = next ? next : body + strlen(body);

    rule_case result = {.title = test_format("%.*s", (int)(body - title), title)};
    ck_assert_int_eq(sscanf(title, "%15s %63s", result.verdict, result.code), 2);
    result.schema = test_format("%.*s%.*s%.*s", (int)(gap - frame), frame, (int)(body_end - body), body,
                                (int)(frame_end - gap - 1), gap + 1);
    return result;
}

static void expect(const rule_case *rule, pcf_ec_strictness strictness, const char *verdict)
{
    clear_diags();
    const pcf_ec_schema *schema = ecxml_load_text(rule->schema);
    bool passed = schema && pcf_ec_check(schema, strictness, diags) == PCF_OK;
    bool reported = strcmp(verdict, "ok") == 0
                        ? pcf_diags_count(diags) == 0
                        : strstr(diag_text(), test_format("%s[%s]", verdict, rule->code)) != NULL;
    ck_assert_msg(reported && passed == (strcmp(verdict, "error") != 0), "%s:\n%.2000s", rule->title, diag_text());
    for (size_t i = 0; i < pcf_diags_count(diags); i++)
        ck_assert(pcf_diags_at(diags, i)->place.line > 1 && pcf_diags_at(diags, i)->hint);
}

START_TEST(a_rule_holds_on_import_and_is_an_error_when_strict)
{
    const char *file = read_file(project_path("tests/ec/rule-cases.txt"), NULL);
    const char *at = strstr(file, case_mark);
    ck_assert_ptr_nonnull(at);
    for (; at; at = strstr(at + 1, case_mark)) {
        rule_case rule = read_case(file, at);
        expect(&rule, PCF_EC_AS_IMPORT, strcmp(rule.verdict, "crash") == 0 ? "error" : rule.verdict);
        if (strcmp(rule.verdict, "warning") == 0)
            expect(&rule, PCF_EC_STRICT, "error");
    }
}
END_TEST

static const struct {
    const char *name, *ecxml, *body, *code;
} whole_schemas[] = {
    {"Bis", "3.2", "", "alias-in-use"},
    {"U", "3.2", ECXML_REFERENCE("Units", "1.0.0", "units"), "alias-in-use"},
    {"Old", "3.1", "<UnitSystem typeName='S'/>", "ecxml-unsupported"},
};

START_TEST(a_schema_is_refused_as_a_whole)
{
    const pcf_ec_schema *schema =
        ecxml_load_text(ecxml_schema(whole_schemas[_i].name, "1.0.0", whole_schemas[_i].ecxml, whole_schemas[_i].body));
    ck_assert_ptr_nonnull(schema);
    assert_status(pcf_ec_check(schema, PCF_EC_AS_IMPORT, diags), PCF_ERR_CONFIG);
    assert_diag(whole_schemas[_i].code);
}
END_TEST

START_TEST(the_command_judges_each_file)
{
    const char *good = project_path("tests/ec/Sampler.ecschema.xml");
    write_file("bad.xml", ecxml_schema("Bad", "1.0.0", "3.2", ECXML_CLASS("A", "")));
    run_result run = run_pcf("schema", "check", "bad.xml", good, "absent.xml");
    ck_assert_int_eq(run.exit_code, 3);
    ck_assert_str_eq(run.out, test_format("bad.xml: invalid\n%s: valid\nabsent.xml: invalid\n", good));
    assert_contains(run.err, "bad.xml:2:1: error[class-needs-base]");
    assert_contains(run.err, "absent.xml: error[schema-unreadable]");

    run = run_pcf("schema", "check", "bad.xml", "--json");
    ck_assert_int_eq(run.exit_code, 3);
    assert_contains(run.out, "\"files\":[{\"file\":\"bad.xml\",\"valid\":false}]");
    assert_contains(run.out, "\"code\":\"class-needs-base\"");
}
END_TEST

START_TEST(the_command_finds_references_on_the_path_and_among_its_files)
{
    write_file("top.xml", ecxml_schema("Top", "1.0.0", "3.2", ECXML_REFERENCE("Sampler", "1.2.0", "s")));
    ck_assert_int_eq(run_pcf("schema", "check", "top.xml").exit_code, 3);
    ck_assert_int_eq(run_pcf("schema", "check", "top.xml", "--schema-path", project_path("tests/ec")).exit_code, 0);
    ck_assert_int_eq(run_pcf("schema", "check", "top.xml", project_path("tests/ec/Sampler.ecschema.xml")).exit_code, 0);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("rules");
    TCase *tcase = ecxml_case(suite, "rules");
    tcase_add_test(tcase, a_rule_holds_on_import_and_is_an_error_when_strict);
    tcase_add_loop_test(tcase, a_schema_is_refused_as_a_whole, 0, PCF_COUNT(whole_schemas));
    tcase_add_test(tcase, the_command_judges_each_file);
    tcase_add_test(tcase, the_command_finds_references_on_the_path_and_among_its_files);
    return suite;
}
