/* What each kind of property stores for a source's value, and what it refuses. */
#include "sync/jobs.h"

static const char schema[] =
    "<ECSchema schemaName='Kinds' alias='k' version='01.00.00' "
    "xmlns='http://www.bentley.com/schemas/Bentley.ECXML.3.2'>"
    "<ECSchemaReference name='BisCore' version='01.00.00' alias='bis'/>"
    "<ECSchemaReference name='CoreCustomAttributes' version='01.00.00' alias='CoreCA'/>"
    "<ECEnumeration typeName='Grade' backingTypeName='int' isStrict='true'>"
    "<ECEnumerator name='Low' value='1'/><ECEnumerator name='High' value='2' displayLabel='Very high'/></ECEnumeration>"
    "<ECStructClass typeName='Size'><ECProperty propertyName='Width' typeName='double'/>"
    "<ECProperty propertyName='Corner' typeName='point2d'/><ECArrayProperty propertyName='Marks' "
    "typeName='string'/></ECStructClass>"
    "<ECEntityClass typeName='Thing'><BaseClass>bis:PhysicalElement</BaseClass>"
    "<ECProperty propertyName='Int' typeName='int'/><ECProperty propertyName='Long' typeName='long'/>"
    "<ECProperty propertyName='Real' typeName='double'/><ECProperty propertyName='Flag' typeName='boolean'/>"
    "<ECProperty propertyName='Text' typeName='string'/><ECProperty propertyName='Moment' typeName='dateTime'/>"
    "<ECProperty propertyName='Day' typeName='dateTime'><ECCustomAttributes><DateTimeInfo "
    "xmlns='CoreCustomAttributes.01.00.00'>"
    "<DateTimeComponent>Date</DateTimeComponent></DateTimeInfo></ECCustomAttributes></ECProperty>"
    "<ECProperty propertyName='Clock' typeName='dateTime'><ECCustomAttributes><DateTimeInfo "
    "xmlns='CoreCustomAttributes.01.00.00'>"
    "<DateTimeComponent>TimeOfDay</DateTimeComponent></DateTimeInfo></ECCustomAttributes></ECProperty>"
    "<ECProperty propertyName='Bytes' typeName='binary'/><ECProperty propertyName='Guid' typeName='binary' "
    "extendedTypeName='BeGuid'/>"
    "<ECProperty propertyName='Spot' typeName='point3d'/><ECProperty propertyName='Grade' typeName='Grade'/>"
    "<ECArrayProperty propertyName='Longs' typeName='long' maxOccurs='2'/><ECArrayProperty propertyName='Blobs' "
    "typeName='binary'/>"
    "<ECStructProperty propertyName='Size' typeName='Size'/><ECStructArrayProperty propertyName='Sizes' "
    "typeName='Size'/>"
    "</ECEntityClass></ECSchema>";

static void given_mapping(const char *property, const char *policy)
{
    write_file("Kinds.ecschema.xml", schema);
    given_nodes(test_format(
        "  thing: {kind: element, model: Site, dmo: {irEntity: thing, ecElement: k.Thing, props: {%s: v}%s}}\n"
        "schemas: [Kinds.ecschema.xml]\n",
        property, policy));
}

/* What a leaf holds, as an SQL literal. */
static const char *stored(const char *access)
{
    const char *column = sql(
        IMODEL,
        "SELECT 'quote(' || c.Name || ') FROM ' || t.Name FROM ec_PropertyMap m JOIN ec_Class k ON k.Id = m.ClassId "
        "JOIN ec_PropertyPath p ON p.Id = m.PropertyPathId JOIN ec_Column c ON c.Id = m.ColumnId "
        "JOIN ec_Table t ON t.Id = c.TableId WHERE k.Name = 'Thing' AND p.AccessString = '%s'",
        access);
    return sql(IMODEL, "SELECT %s WHERE rowid = %s", column, id_of("thing-1"));
}

static const struct {
    const char *property, *json, *access, *stored;
} good[] = {
    {"Int", "'-12'", "Int", "-12"},
    {"Long", "9007199254740993", "Long", "9007199254740993"},
    {"Real", "2", "Real", "2.0"},
    {"Flag", "'yes'", "Flag", "1"},
    {"Text", "1.5", "Text", "'1.5'"},
    {"Text", "{'a':1}", "Text", "'{\"a\":1}'"},
    {"Moment", "'2000-01-01T13:00:00+01:00'", "Moment", "2451545.0"},
    {"Day", "'2000-01-01'", "Day", "2451544.5"},
    {"Clock", "'18:00'", "Clock", "2451545.25"},
    {"Bytes", "'AAH/'", "Bytes", "X'0001FF'"},
    {"Guid", "'00112233-4455-6677-8899-AABBCCDDEEFF'", "Guid", "X'00112233445566778899AABBCCDDEEFF'"},
    {"Spot", "[1, 2, 3]", "Spot.Z", "3.0"},
    {"Spot", "{'z': 3, 'y': 2, 'x': 1}", "Spot.X", "1.0"},
    {"Grade", "'very high'", "Grade", "2"},
    {"Longs", "[9007199254740993, '2']", "Longs", "'[9007199254740993,2]'"},
    {"Longs", "7", "Longs", "'[7]'"},
    {"Longs", "[]", "Longs", "NULL"},
    {"Blobs", "['AA==', 'AAE=']", "Blobs", "'[\"AA==\",\"AAE=\"]'"},
    {"Size", "{'corner': [4, 5]}", "Size.Corner.Y", "5.0"},
    {"Sizes", "[{'width': 1, 'marks': ['a'], 'corner': [4, 5]}, {}]", "Sizes",
     "'[{\"Width\":1.0,\"Corner\":{\"x\":4.0,\"y\":5.0},\"Marks\":[\"a\"]},{}]'"},
    {"JsonProperties", "{'a':1}", "JsonProperties", "'{\"a\":1}'"},
};

START_TEST(a_value_is_stored_as_the_engine_stores_it)
{
    given_mapping(good[_i].property, "");
    synced(test_format("{'thing': [{'id': 1, 'v': %s}]}", good[_i].json));
    ck_assert_str_eq(stored(good[_i].access), good[_i].stored);
}
END_TEST

static const struct {
    const char *property, *json;
} bad[] = {
    {"Int", "3.7"},
    {"Int", "2147483648"},
    {"Real", "'abc'"},
    {"Flag", "2"},
    {"Text", "'a\\u0000b'"},
    {"Moment", "'2021-02-31'"},
    {"Day", "'2000-01-01T08:00'"},
    {"Bytes", "'not base64'"},
    {"Guid", "'0011'"},
    {"Spot", "[1, 2]"},
    {"Spot", "[1, 2, null]"},
    {"Grade", "3"},
    {"Longs", "[1, 2, 3]"},
    {"Longs", "'[1,'"},
    {"Longs", "[1.5]"},
    {"Size", "{'depth': 1}"},
    {"Size", "5"},
    {"JsonProperties", "[1]"},
};

START_TEST(a_value_that_would_lose_something_is_a_bad_row)
{
    given_mapping(bad[_i].property, "");
    refused(test_format("{'thing': [{'id': 1, 'v': null}, {'id': 2, 'v': %s}]}", bad[_i].json), PCF_ERR_SOURCE,
            "bad-value");
    assert_contains(diag_text(), "at entity 'thing', row 2, attribute 'v', value '");
}
END_TEST

START_TEST(a_bad_value_can_be_cleared)
{
    given_mapping("Int", ", onBadValue: clear");
    synced("{'thing': [{'id': 1, 'v': 4}]}");
    ck_assert_str_eq(synced("{'thing': [{'id': 1, 'v': 'four'}]}"), "updated 1");
    assert_diag("bad-value");
    ck_assert_str_eq(stored("Int"), "NULL");
}
END_TEST

START_TEST(a_skipped_row_keeps_its_element)
{
    given_mapping("Int", ", onBadRow: skip");
    synced("{'thing': [{'id': 1, 'v': 4}]}");
    ck_assert_str_eq(pruned("{'thing': [{'id': 1, 'v': 'four'}, {'id': 2, 'v': 'five'}, {'id': '', 'v': 6}]}"),
                     "skipped 3");
    ck_assert_str_eq(ask("SELECT UserLabel, [Int] FROM k.Thing"), "1|4");
}
END_TEST

START_TEST(an_ambiguous_value_is_never_cleared_or_skipped)
{
    given_mapping("Moment", ", onBadValue: clear, onBadRow: skip");
    refused("{'thing': [{'id': 1, 'v': '03/04/2020'}]}", PCF_ERR_SOURCE, "ambiguous-value");
    assert_contains(diag_text(), "dateOrder");
}
END_TEST

START_TEST(one_run_reports_every_bad_row)
{
    given_mapping("Int", "");
    refused("{'thing': [{'id': 1, 'v': 'a'}, {'id': 2, 'v': 2}, {'id': 3, 'v': 'c'}]}", PCF_ERR_SOURCE, "bad-value");
    ck_assert_uint_eq(pcf_diags_errors(diags), 2);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("values");
    TCase *tcase = test_case(suite, "values");
    tcase_add_loop_test(tcase, a_value_is_stored_as_the_engine_stores_it, 0, PCF_COUNT(good));
    tcase_add_loop_test(tcase, a_value_that_would_lose_something_is_a_bad_row, 0, PCF_COUNT(bad));
    tcase_add_test(tcase, a_bad_value_can_be_cleared);
    tcase_add_test(tcase, a_skipped_row_keeps_its_element);
    tcase_add_test(tcase, an_ambiguous_value_is_never_cleared_or_skipped);
    tcase_add_test(tcase, one_run_reports_every_bad_row);
    return suite;
}
