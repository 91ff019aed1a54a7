/* Inline enumerations, and what is said of a value that an enumeration lacks. */
#include "connector/compiling.h"
#include "sync/jobs.h"

static const struct {
    const char *property, *expected;
} mistakes[] = {
    {"{enum: []}",
     "1:2 wrong-form: 'enum' has no values\n  list the allowed values, for example {enum: [In service, Retired]}\n"},
    {"{enum: [Old, ' Old']}", "1:14 duplicate-yaml-key: the value 'Old' is listed twice\n  remove one of them\n"},
    {"{enum: [Old, ' ']}", "1:14 wrong-form: a value of 'enum' cannot be blank\n  remove the blank value, because an "
                           "empty cell is always allowed\n"},
    {"{type: int, enum: [Old]}", "1:13 conflicting-keys: a property of type int cannot have the key 'enum'\n  remove "
                                 "this key, or change the type\n"},
    {"{label: State}",
     "0:71 missing-key: property 'State' needs 'type'\n"
     "  add a type such as {type: string}, or list the allowed values such as {enum: [In service, Retired]}\n"},
    {"{enum: [Olds]}",
     "2:27 bad-literal: 'State' must be one of the values of its enumeration, not 'Old'\n  did you mean 'Olds'?\n"},
};

START_TEST(a_mistake_is_located_and_explained)
{
    const char *yaml = test_format("%s"
                                   "  a: {kind: element, model: Phys, dmo: {irEntity: a,\n"
                                   "    ecElement: {name: A, baseClass: bis.PhysicalElement, properties: {State:\n"
                                   "%s}},\n"
                                   "   props: {State: {value: Old}}}}\n",
                                   connector_with(""), mistakes[_i].property);
    ck_assert_str_eq(mistakes_in(yaml, CONNECTOR_PRELUDE_LINES + 2), mistakes[_i].expected);
}
END_TEST

static void given_states(const char *values)
{
    given_nodes(test_format("  pump: {kind: element, model: Site, dmo: {irEntity: pump, ecElement:\n"
                            "    {name: Pump, baseClass: bis.PhysicalElement,\n"
                            "     properties: {State: {enum: &all [%s]}, Past: {enum: *all, array: true}}}}}\n",
                            values));
}

static const char *stored_values(void)
{
    return sql(IMODEL, "SELECT IsStrict, group_concat((value ->> 'Name') || '=' || (value ->> 'StringValue'))"
                       " FROM ec_Enumeration, json_each(EnumValues) WHERE Name = 'Pump_State'");
}

START_TEST(an_inline_enumeration_is_checked_and_grows)
{
    static const char source[] = "{'pump': [{'id': 1, 'State': ' in service', 'Past': ['MW', 'mW', '停止', 2]},"
                                 "          {'id': 2, 'State': ' ', 'Past': 'Außer Betrieb'}]}";
    given_states("In service, InService, 2, 停止, Außer Betrieb, mW, MW");
    synced(source);
    ck_assert_str_eq(ask("SELECT State, Past FROM t.Pump ORDER BY UserLabel"),
                     "In service|[\"MW\",\"mW\",\"停止\",\"2\"] |[\"Außer Betrieb\"]");
    const char *first = stored_values();
    ck_assert_str_eq(first,
                     "0|InService=In service,InService_2=InService,Value2=2,Value=停止,AusserBetrieb=Außer Betrieb");

    refused("{'pump': [{'id': 1, 'State': 'In servce', 'Past': ['mw']}]}", PCF_ERR_SOURCE, "bad-value");
    assert_contains(
        diag_text(),
        "the value for State is not one of the values in the property's 'enum': 'In service', 'InService', '2', ");
    assert_contains(diag_text(), "did you mean 'In service'?");
    assert_contains(diag_text(), "did you mean 'mW'?");

    given_states("Retired, In service, IN SERVICE");
    refused(source, PCF_ERR_SOURCE, "bad-value");
    synced("{'pump': [{'id': 1, 'State': 'IN SERVICE', 'Past': null}, {'id': 2, 'State': 'Retired'}]}");
    ck_assert_str_eq(ask("SELECT State FROM t.Pump ORDER BY UserLabel"), "IN SERVICE Retired");
    ck_assert_str_eq(stored_values(), test_format("%s,Retired=Retired", first));
    ck_assert_str_eq(sql(IMODEL, "SELECT VersionDigit3 FROM ec_Schema WHERE Name = 'Test'"), "1");
}
END_TEST

START_TEST(an_enumeration_of_a_schema_suggests_too_and_takes_any_value_unless_strict)
{
    write_file("Kinds.ecschema.xml", "<ECSchema schemaName='Kinds' alias='k' version='01.00.00' "
                                     "xmlns='http://www.bentley.com/schemas/Bentley.ECXML.3.2'>"
                                     "<ECEnumeration typeName='Grade' backingTypeName='int' isStrict='true'>"
                                     "<ECEnumerator name='High' value='2' displayLabel='Very high'/></ECEnumeration>"
                                     "<ECEnumeration typeName='Paint' backingTypeName='string' isStrict='false'>"
                                     "<ECEnumerator name='Green' value='green'/></ECEnumeration></ECSchema>");
    given_nodes("  pump: {kind: element, model: Site, dmo: {irEntity: pump, onBadValue: clear, ecElement:\n"
                "    {name: Pump, baseClass: bis.PhysicalElement, properties: {Grade: k.Grade, Paint: k.Paint}}}}\n"
                "schemas: Kinds.ecschema.xml\n");
    synced("{'pump': [{'id': 1, 'Grade': 'Vrey high', 'Paint': 'greens'}]}");
    assert_contains(diag_text(), "did you mean 'Very high'?");
    ck_assert_str_eq(ask("SELECT Grade, Paint FROM t.Pump"), "|greens");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("connector: enumerations");
    tcase_add_loop_test(test_case(suite, "mistakes"), a_mistake_is_located_and_explained, 0, PCF_COUNT(mistakes));
    TCase *jobs = test_case(suite, "jobs");
    tcase_add_test(jobs, an_inline_enumeration_is_checked_and_grows);
    tcase_add_test(jobs, an_enumeration_of_a_schema_suggests_too_and_takes_any_value_unless_strict);
    return suite;
}
