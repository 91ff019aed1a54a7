/* Finding referenced schemas by name and compatible version. */
#include "ec/ecxml.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ec/rules/rules.h"

static void put(const char *path, const char *name, const char *version, const char *body)
{
    for (const char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/'))
        mkdir(test_format("%.*s", (int)(slash - path), path), S_IRWXU);
    write_file(path, ecxml_schema(name, version, "3.2", body));
}

/* Load a schema with that body, searching `path`; NULL if it is refused. */
static const pcf_ec_schema *load_top(const char *body, const char *path)
{
    put("top/Top.ecschema.xml", "Top", "1.0.0", body);
    pcf_ec_schema *top = NULL;
    pcf_ec_search search = {.paths = &path, .count = path ? 1 : 0};
    pcf_status status = pcf_ec_load_file(&top, ecxml_set(), "top/Top.ecschema.xml", &search, diags);
    ck_assert_int_eq(status, top ? PCF_OK : PCF_ERR_CONFIG);
    return top;
}

static const char *file_of_first_reference(const char *body, const char *path)
{
    const pcf_ec_schema *top = load_top(body, path);
    ck_assert_msg(top, "%s", diag_text());
    return top->references.at[0]->place.file;
}

static void put_releases(void)
{
    put("lib/a/Base.01.00.02.ecschema.xml", "Base", "01.00.02", "");
    put("lib/b/Released/Base.01.00.10.ecschema.xml", "Base", "01.00.10", "");
    put("lib/b/Base.ecschema.xml", "Base", "02.01.00", "");
    put("lib/b/BaseExtras.ecschema.xml", "BaseExtras", "01.00.99", "");
    ck_assert_int_eq(symlink("..", "lib/b/loop"), 0);
}

static const struct {
    const char *version, *path, *file;
} choices[] = {
    {"01.00.01", "lib", "lib/b/Released/Base.01.00.10.ecschema.xml"},
    {"1.10", "lib/", "lib/b/Released/Base.01.00.10.ecschema.xml"},
    {"02.00.07", "lib", "lib/b/Base.ecschema.xml"},
    {"01.00.01", "lib/a/Base.01.00.02.ecschema.xml", "lib/a/Base.01.00.02.ecschema.xml"},
};

START_TEST(the_newest_compatible_version_wins)
{
    put_releases();
    const char *body = test_format(ECXML_REFERENCE("Base", "%s", "b"), choices[_i].version);
    ck_assert_str_eq(file_of_first_reference(body, choices[_i].path), choices[_i].file);
}
END_TEST

START_TEST(a_file_beside_it_is_found_whatever_it_is_called)
{
    put("top/shared.xml", "Base", "1.0.0", "");
    write_file("top/notes.xml", "not XML");
    ck_assert_str_eq(file_of_first_reference(ECXML_REFERENCE("Base", "1.0.0", "b"), NULL), "top/shared.xml");
    ck_assert_str_eq(diag_text(), "");
}
END_TEST

START_TEST(a_built_in_schema_yields_only_to_a_newer_or_a_named_file)
{
    const char *body = ECXML_REFERENCE("Units", "1.0.0", "u");
    put("old/Units.ecschema.xml", "Units", "1.0.1", "");
    put("new/Units.ecschema.xml", "Units", "1.0.900", "");
    ck_assert_str_eq(file_of_first_reference(body, "old"), "<built-in Units>");
    ck_assert_str_eq(file_of_first_reference(body, "new"), "new/Units.ecschema.xml");
    ck_assert_str_eq(file_of_first_reference(body, "old/Units.ecschema.xml"), "old/Units.ecschema.xml");
}
END_TEST

START_TEST(a_reference_may_come_from_an_imodel_even_if_newer)
{
    const pcf_ec_schema *stored = ecxml_load("3.3", ECXML_CLASS("A", ECXML_PROPERTY("X", "long")));
    put("Top.xml", "Top", "1.0.0",
        ECXML_REFERENCE("Test", "1.0.0", "t") ECXML_CLASS("B", "<BaseClass>t:A</BaseClass>"));
    pcf_ec_schema *top = NULL;
    assert_ok(pcf_ec_load_file(&top, ecxml_set(), "Top.xml", &(pcf_ec_search){.stored = stored->set}, diags));
    ck_assert_ptr_eq(ecxml_property(top, "B", "X")->owner->item.schema->set, top->set);
}
END_TEST

static const struct {
    const char *body, *path, *message;
} failures[] = {
    {ECXML_REFERENCE("Base", "1.0.11", "b"), "lib",
     ":2:32: error[schema-missing-reference]: cannot find Base 01.00.11"},
    {ECXML_REFERENCE("Base", "3.0.0", "b"), "lib", "the newest version found is 02.01.00"},
    {ECXML_REFERENCE("Base", "1.0.0", "b"), NULL, "--schema-path"},
    {ECXML_REFERENCE("Base", "1.0.0", "b"), "libs", "'libs', which does not exist"},
    {ECXML_REFERENCE("BisCor", "1.0.0", "b"), NULL, "did you mean 'BisCore'?"},
    {ECXML_REFERENCE("Base", "2.0.0", "b") ECXML_REFERENCE("Mid", "1.0.0", "m"), "lib",
     "error[schema-version-conflict]: Mid needs Base 01.00.00, but 02.01.00"},
    {ECXML_REFERENCE("Top", "1.0.0", "t"), NULL,
     "error[schema-reference-cycle]: schema 'Top' references itself: Top -> Top"},
    {ECXML_REFERENCE("Back", "1.0.0", "b"), "lib",
     "Back.xml:2:20: error[schema-reference-cycle]: schema 'Top' references itself: Top -> Back -> Top"},
    {ECXML_REFERENCE("Torn", "1.0.0", "t") ECXML_REFERENCE("Torn", "1.0.0", "u"), "lib",
     "lib/Torn.ecschema.xml:1:1: error[xml-malformed]"},
};

START_TEST(a_bad_reference_is_one_located_error)
{
    put_releases();
    put("lib/Mid.xml", "Mid", "1.0.0", ECXML_REFERENCE("Base", "1.0.0", "b"));
    put("lib/Back.xml", "Back", "1.0.0", ECXML_REFERENCE("Top", "1.0.0", "t"));
    write_file("lib/Torn.ecschema.xml", "<ECSchema schemaName=");
    const char *body = test_format("%s%s", failures[_i].body, ECXML_CLASS("A", "<BaseClass>b:A</BaseClass>"));
    ck_assert_ptr_null(load_top(body, failures[_i].path));
    assert_contains(diag_text(), failures[_i].message);
    ck_assert_uint_eq(pcf_diags_errors(diags), 1);
}
END_TEST

START_TEST(an_endless_chain_of_references_is_refused)
{
    for (int i = 0; i < 100; i++)
        put(test_format("top/S%d.xml", i), test_format("S%d", i), "1.0.0",
            test_format(ECXML_REFERENCE("S%d", "1.0.0", "next"), i + 1));
    ck_assert_ptr_null(load_top(ECXML_REFERENCE("S0", "1.0.0", "s"), NULL));
    assert_diag("schema-too-deep");
}
END_TEST

START_TEST(a_set_holds_one_version_of_a_schema)
{
    put("one.xml", "Base", "1.0.1", "");
    put("twin.xml", "Base", "1.0.1", ECXML_CLASS("A", ""));
    put("two.xml", "Base", "1.0.2", "");
    pcf_ec_set *set = ecxml_set();
    pcf_ec_schema *first = NULL;
    pcf_ec_schema *again = NULL;
    assert_ok(pcf_ec_load_file(&first, set, "one.xml", NULL, diags));
    assert_ok(pcf_ec_load_file(&again, set, "./one.xml", NULL, diags));
    ck_assert(first == again && pcf_diags_count(diags) == 0);
    assert_ok(pcf_ec_load_file(&again, set, "twin.xml", NULL, diags));
    assert_contains(diag_text(), "warning[schema-version-conflict]");
    assert_status(pcf_ec_load_file(&again, set, "two.xml", NULL, diags), PCF_ERR_CONFIG);
    assert_contains(diag_text(), "error[schema-version-conflict]");
}
END_TEST

START_TEST(every_built_in_schema_loads_and_is_valid)
{
    pcf_ec_set *set = ecxml_set();
    pcf_ec_schema *schema = NULL;
    assert_ok(pcf_ec_load_named(&schema, set, "func", NULL, diags));
    ck_assert_str_eq(schema->name, "Functional");
    for (size_t i = 0; pcf_ec_builtin_name(i); i++) {
        assert_ok(pcf_ec_load_named(&schema, set, pcf_ec_builtin_name(i), NULL, diags));
        ck_assert(schema->builtin);
        assert_ok(pcf_ec_check(schema, PCF_EC_STRICT, diags));
    }
    ck_assert_ptr_nonnull(pcf_ec_find_class(set, "ECDbSystem:PointECSqlSystemProperties"));
    assert_ok(pcf_ec_load_named(&schema, set, "Nothing", NULL, diags));
    ck_assert_ptr_null(schema);
    ck_assert_str_eq(diag_text(), "");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("references");
    TCase *tcase = ecxml_case(suite, "references");
    tcase_add_loop_test(tcase, the_newest_compatible_version_wins, 0, PCF_COUNT(choices));
    tcase_add_test(tcase, a_file_beside_it_is_found_whatever_it_is_called);
    tcase_add_test(tcase, a_built_in_schema_yields_only_to_a_newer_or_a_named_file);
    tcase_add_test(tcase, a_reference_may_come_from_an_imodel_even_if_newer);
    tcase_add_loop_test(tcase, a_bad_reference_is_one_located_error, 0, PCF_COUNT(failures));
    tcase_add_test(tcase, an_endless_chain_of_references_is_refused);
    tcase_add_test(tcase, a_set_holds_one_version_of_a_schema);
    tcase_add_test(tcase, every_built_in_schema_loads_and_is_valid);
    return suite;
}
