/* Writing ECXML, and describing a schema as text and as JSON. */
#include "ec/ecxml.h"

#include <cjson/cJSON.h>
#include <glob.h>

#include "ec/rules/evolve.h"
#include "ec/rules/rules.h"
#include "ec/write/describe.h"
#include "ec/write/ecxml.h"

static const char *taken(pcf_buf *buf)
{
    ck_assert(!buf->failed);
    const char *text = test_format("%s", pcf_buf_text(buf));
    pcf_buf_free(buf);
    return text;
}

static const char *written(const pcf_ec_schema *schema)
{
    pcf_buf text = {0};
    assert_ok(pcf_ec_write_xml(&text, schema, diags));
    return taken(&text);
}

static const char *described(void (*describe)(pcf_buf *, const pcf_ec_schema *), const pcf_ec_schema *schema)
{
    pcf_buf text = {0};
    describe(&text, schema);
    return taken(&text);
}

static void assert_reads_back_the_same(const pcf_ec_schema *schema, const char *folder)
{
    write_file("copy.xml", written(schema));
    pcf_ec_set *set = pcf_ec_set_new();
    pcf_ec_schema *copy = NULL;
    assert_ok(
        pcf_ec_load_file(&copy, set, "copy.xml", &(pcf_ec_search){.paths = &folder, .count = folder ? 1 : 0}, diags));
    pcf_ec_changes changes = {0};
    assert_ok(pcf_ec_evolve(&changes, schema, copy, diags));
    ck_assert_msg(changes.list.count == 0, "%s changed", schema->name);
    pcf_ec_set_free(set);
}

START_TEST(every_member_is_written)
{
    static const char *const parts[] = {
        "version=\"01.02.03\" alias=\"smp\" displayLabel=\"Caf\xC3\xA9 sampler\"",
        "description=\"Tea &amp; &quot;cake&quot;\"",
        "        <BaseClass>bis:PhysicalElement</BaseClass>\n",
        "appliesTo=\"Schema, AnyProperty\"",
        "unitSystem=\"KITCHEN\" phenomenon=\"u:VOLUME\" definition=\"u:LITRE\" numerator=\"1\" denominator=\"4\"",
        "offset=\"300.5\"",
        "<InvertedUnit typeName=\"RUN\" unitSystem=\"KITCHEN\" invertsUnit=\"u:M_PER_M\"/>",
        "<Composite includeZero=\"false\" spacer=\"-\">",
        "kindOfQuantity=\"VOLUME\" category=\"Brewing\" priority=\"7\" minimumValue=\"0\" maximumValue=\"2.5\"",
        "extendedTypeName=\"Json\" minimumLength=\"2\" maximumLength=\"200\"",
        "typeName=\"Leaf\" readOnly=\"true\"",
        "polymorphic=\"true\" roleLabel=\"carries\" abstractConstraint=\"bis:PhysicalElement\"",
    };
    const pcf_ec_schema *schema = ecxml_load_text(read_file(project_path("tests/ec/Sampler.ecschema.xml"), NULL));
    for (size_t i = 0; i < PCF_COUNT(parts); i++)
        assert_contains(written(schema), parts[i]);
    assert_reads_back_the_same(schema, NULL);
    ck_assert_str_eq(diag_text(), "");
}
END_TEST

static const pcf_ec_schema *small_schema(void)
{
    return ecxml_load(
        "3.2", "<ECEnumeration typeName='E' backingTypeName='int'><ECEnumerator name='On' value='1'/></ECEnumeration>"
               "<ECEntityClass typeName='A' modifier='Abstract' displayLabel='two&#10;lines&#x9b;'/>" ECXML_CLASS(
                   "B", "<BaseClass>A</BaseClass>" ECXML_PROPERTY(
                            "State", "E") "<ECArrayProperty propertyName='X' typeName='int'/>"));
}

START_TEST(line_ends_in_a_label_survive)
{
    assert_reads_back_the_same(small_schema(), NULL);
}
END_TEST

START_TEST(the_xml_has_no_raw_control_character)
{
    assert_contains(written(small_schema()), "displayLabel=\"two&#10;lines&#155;\"");
}
END_TEST

START_TEST(the_text_is_an_outline_without_control_characters)
{
    const char *text = described(pcf_ec_describe_text, small_schema());
    assert_contains(text, "Test 01.00.00, ECXML 3.2  (alias: test)\n"
                          "  enumeration E  (backingTypeName: int, isStrict: true)\n"
                          "    On = 1\n"
                          "  entity class A  (modifier: Abstract, displayLabel: two\\");
    assert_contains(text, "  entity class B : Test:A\n"
                          "    State  Test:E\n"
                          "    X      int[]\n");
    ck_assert_ptr_null(strstr(text, "\xC2\x9B"));
}
END_TEST

START_TEST(the_json_has_typed_members)
{
    const char *text = described(pcf_ec_describe_json, small_schema());
    assert_contains(
        text, "{\"name\":\"Test\",\"version\":\"01.00.00\",\"alias\":\"test\",\"ecxml\":\"3.2\",\"reduced\":false,");
    assert_contains(text, "\"isStrict\":true,\"enumerators\":[{\"name\":\"On\",\"value\":1}]");
    assert_contains(text, "\"baseClasses\":[\"Test:A\"],\"properties\":[{\"name\":\"State\",\"kind\":\"ECProperty\","
                          "\"typeName\":\"Test:E\"}");
    cJSON *json = cJSON_Parse(text);
    ck_assert_int_eq(cJSON_GetArraySize(cJSON_GetObjectItem(json, "items")), 3);
    cJSON_Delete(json);
}
END_TEST

static void check_released(const char *path, const char *folder)
{
    pcf_ec_set *set = pcf_ec_set_new();
    pcf_ec_schema *schema = NULL;
    clear_diags();
    /* The engine refuses this one too: it has the units of ECXML 3.1 in a file of 3.2. */
    bool is_faulty = strstr(path, "OpenBridgeModelerCE") != NULL;
    assert_status(pcf_ec_load_file(&schema, set, path, NULL, diags), is_faulty ? PCF_ERR_CONFIG : PCF_OK);
    if (schema) {
        assert_ok(pcf_ec_check(schema, PCF_EC_AS_IMPORT, diags));
        assert_reads_back_the_same(schema, folder);
    }
    pcf_ec_set_free(set);
}

START_TEST(released_schemas_load_pass_and_read_back)
{
    const char *folder = real_data("schemas");
    glob_t files;
    ck_assert_int_eq(glob(test_format("%s/*.ecschema.xml", folder), 0, NULL, &files), 0);
    for (size_t i = 0; i < files.gl_pathc; i++)
        check_released(files.gl_pathv[i], folder);
    globfree(&files);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("write");
    TCase *tcase = ecxml_case(suite, "write");
    tcase_add_test(tcase, every_member_is_written);
    tcase_add_test(tcase, line_ends_in_a_label_survive);
    tcase_add_test(tcase, the_xml_has_no_raw_control_character);
    tcase_add_test(tcase, the_text_is_an_outline_without_control_characters);
    tcase_add_test(tcase, the_json_has_typed_members);
    tcase_add_test(tcase, released_schemas_load_pass_and_read_back);
    return suite;
}
