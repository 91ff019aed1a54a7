/* Importing into a file that has the schema, or what it references, in another version. */
#include <string.h>

#include "imodel/bims.h"

#define AGE EC_PROPERTY("Age", "int")
#define KINDS(more) \
    "<ECEnumeration typeName='Kind' backingTypeName='int'><ECEnumerator name='A' value='1'/>" more "</ECEnumeration>"
#define REFERENCE(name, version) "<ECSchemaReference name='" name "' version='" version "' alias='" name "'/>"

/* Everything that must survive an upgrade, as text. `limits` are the highest ids from before it. */
static const char *identities(const char *limits)
{
    return sql(BIM,
               "WITH old(class, property, leaf) AS (VALUES (%s)) SELECT group_concat(x) FROM ("
               "SELECT Id || Name x FROM ec_Class, old WHERE Id <= class UNION ALL "
               "SELECT Id || Name || ClassId FROM ec_Property, old WHERE Id <= property UNION ALL "
               "SELECT ClassId || '.' || PropertyPathId || '.' || ColumnId FROM ec_PropertyMap, old WHERE Id <= leaf)",
               limits);
}

static void upgrade(const char *body)
{
    const char *limits = sql(BIM, "SELECT (SELECT max(Id) FROM ec_Class) || ',' || (SELECT max(Id) FROM ec_Property)"
                                  " || ',' || max(Id) FROM ec_PropertyMap");
    const char *before = identities(limits);
    assert_ok(bim_import(bim_schema("S", "1.0.1", body)));
    ck_assert(strcmp(identities(limits), before) == 0);
    ck_assert_str_eq(sql(BIM, "PRAGMA foreign_key_check"), "");
    ck_assert_str_eq(sql(BIM, "SELECT ClassId FROM ec_PropertyMap GROUP BY ClassId, ColumnId HAVING count(*) > 2 OR"
                              " count(*) > 1 AND ColumnId IN (SELECT Id FROM ec_Column WHERE ColumnKind <> 2)"),
                     "");
}

START_TEST(additions_keep_every_value_and_id)
{
    assert_ok(bim_import(bim_schema("S", "1.0.0", KINDS("") EC_ELEMENT("Tree", AGE))));
    int64_t tree = bim_insert("S:Tree", "Age", 40);
    upgrade(KINDS("<ECEnumerator name='B' value='2'/>") EC_ENTITY("Oak", "Tree", "")
                EC_ELEMENT("Tree", EC_PROPERTY("First", "Kind") "<ECProperty propertyName='Age' typeName='int' "
                                                                "displayLabel='Years'/>"));
    assert_contains(bim_changes(), "upgrade schema S from 1.0.0 to 1.0.1\n");
    assert_contains(bim_changes(), "add property S:Tree.First\n");
    ck_assert_str_eq(bim_value("S:Tree", tree, "Age"), "40");
    ck_assert_str_eq(bim_value("S:Tree", tree, "First"), "NULL");
    ck_assert_str_eq(bim_column("S:Oak", "First"), bim_column("S:Tree", "First"));
    ck_assert_str_eq(sql(BIM, "SELECT DisplayLabel FROM ec_Property WHERE Name = 'Age'"), "Years");
    ck_assert_str_eq(sql(BIM, "SELECT EnumValues FROM ec_Enumeration WHERE Name = 'Kind'"),
                     "[{\"Name\":\"A\",\"IntValue\":1},{\"Name\":\"B\",\"IntValue\":2}]");
}
END_TEST

/* A few fit beside the subclass's columns; many overflow, and then old instances need rows there. */
static const int growths[] = {1, 40};

START_TEST(a_base_grows_past_the_columns_of_its_subclasses)
{
    assert_ok(bim_import(bim_schema("S", "1.0.0", EC_ELEMENT("Tree", AGE) EC_ELEMENT("Bench", AGE))));
    assert_ok(bim_import(
        bim_schema("T", "1.0.0", REFERENCE("S", "1.0.0") EC_ENTITY("Oak", "S:Tree", EC_PROPERTY("Acorns", "int")))));
    int64_t tree = bim_insert("S:Tree", "Age", 40);
    int64_t oak = bim_insert("T:Oak", "Acorns", 900);
    bim_insert("S:Bench", "Age", 2);
    upgrade(test_format(EC_ELEMENT("Tree", AGE "%s") EC_ELEMENT("Bench", AGE), bim_properties("P", growths[_i])));
    const char *last = test_format("P%d", growths[_i]);
    ck_assert_str_eq(bim_value("S:Tree", tree, "Age"), "40");
    ck_assert_str_eq(bim_value("T:Oak", oak, "Acorns"), "900");
    ck_assert_str_eq(bim_value("T:Oak", oak, "P1"), "NULL");
    ck_assert_str_eq(bim_value("T:Oak", oak, last), "NULL");
    ck_assert_str_eq(bim_column("T:Oak", last), bim_column("S:Tree", last));
    if (_i)
        ck_assert_str_eq(sql(BIM, "SELECT count(*) FROM bis_GeometricElement3d_Overflow"), "2");
}
END_TEST

#define COLOUR EC_PROPERTY("Colour", "int")
#define BENCH EC_ELEMENT("Bench", "<BaseClass>IPainted</BaseClass>" AGE)

START_TEST(a_mixin_grows_in_every_class_that_has_it)
{
    assert_ok(bim_import(bim_schema("S", "1.0.0", EC_MIXIN("IPainted", COLOUR) BENCH)));
    int64_t bench = bim_insert("S:Bench", "Age", 2);
    upgrade(EC_MIXIN("IPainted", COLOUR EC_PROPERTY("Gloss", "int")) BENCH);
    ck_assert_str_eq(bim_value("S:Bench", bench, "Age"), "2");
    ck_assert_str_eq(bim_value("S:Bench", bench, "Gloss"), "NULL");
}
END_TEST

#define SIZED                                                                   \
    "<ECStructClass typeName='Size'>%s</ECStructClass>" EC_ELEMENT(             \
        "Tree", "<ECStructProperty propertyName='Crown' typeName='Size'/>" AGE) \
        EC_ENTITY("Oak", "Tree", EC_PROPERTY("Acorns", "int"))

START_TEST(a_struct_grows_within_its_table)
{
    assert_ok(bim_import(bim_schema("S", "1.0.0", test_format(SIZED, bim_properties("M", 2)))));
    int64_t oak = bim_insert("S:Oak", "Crown.M2", 5);
    upgrade(test_format(SIZED, bim_properties("M", 40)));
    ck_assert_str_eq(bim_value("S:Oak", oak, "Crown.M2"), "5");
    ck_assert_str_eq(bim_column("S:Oak", "Crown.M40"), "bis_GeometricElement3d.js43");
}
END_TEST

#define TREE EC_ELEMENT("Tree", AGE)

/* The file has S 1.2.3, which is TREE. */
static const struct {
    const char *version, *body;
    pcf_status status;
    const char *code;
} unwritten[] = {
    {"1.2.3", TREE, PCF_OK, NULL},
    {"1.2.3", EC_ELEMENT("Tree", "<ECProperty propertyName='Age' typeName='int' displayLabel='Years'/>"), PCF_OK,
     "schema-version-reused"},
    {"1.2.3", EC_ELEMENT("Tree", AGE EC_PROPERTY("Height", "int")), PCF_ERR_CONFIG, "schema-version-reused"},
    {"1.2.3", EC_ELEMENT("Tree", EC_PROPERTY("Age", "string")), PCF_ERR_CONFIG, "schema-version-reused"},
    {"1.2.3", EC_ENTITY("Tree", "bis:SpatialLocationElement", AGE), PCF_ERR_CONFIG, "schema-version-reused"},
    {"1.2.2", EC_ELEMENT("Tree", ""), PCF_OK, "schema-kept"},
    {"1.2.2", TREE EC_ELEMENT("Bush", ""), PCF_ERR_CONFIG, "schema-incompatible"},
    {"1.2.2", EC_ENTITY("Tree", "bis:SpatialLocationElement", AGE), PCF_ERR_CONFIG, "schema-incompatible"},
    {"1.1.9", TREE, PCF_ERR_CONFIG, "schema-incompatible"},
    {"2.0.0", TREE, PCF_ERR_CONFIG, "schema-incompatible"},
    {"1.2.4", EC_ELEMENT("Tree", ""), PCF_ERR_CONFIG, "schema-change-refused"},
    {"1.2.4", EC_ELEMENT("Tree", EC_PROPERTY("Age", "double")), PCF_ERR_CONFIG, "schema-change-refused"},
};

START_TEST(another_form_of_a_stored_schema_is_never_misused)
{
    assert_ok(bim_import(bim_schema("S", "1.2.3", TREE)));
    bim_bytes before = bim_snapshot();
    assert_status(bim_import(bim_schema("S", unwritten[_i].version, unwritten[_i].body)), unwritten[_i].status);
    if (unwritten[_i].code)
        assert_diag(unwritten[_i].code);
    ck_assert_uint_eq(pcf_diags_count(diags), unwritten[_i].code != NULL);
    ck_assert_str_eq(bim_changes(), "");
    ck_assert(bim_is(before));
}
END_TEST

START_TEST(a_reference_is_upgraded_only_when_asked_for)
{
    assert_ok(bim_import(bim_schema("S", "1.0.0", TREE)));
    write_file("S.ecschema.xml", bim_schema("S", "1.0.1", TREE EC_ELEMENT("Bush", "")));
    assert_ok(bim_import(bim_schema("T", "1.0.0", REFERENCE("S", "1.0.0") EC_ENTITY("Oak", "S:Tree", ""))));
    ck_assert_str_eq(bim_changes(), "add schema T 1.0.0\n");
    assert_ok(bim_import(bim_schema("U", "1.0.0", REFERENCE("S", "1.0.1") EC_ENTITY("Rose", "S:Bush", ""))));
    ck_assert_str_eq(bim_changes(), "upgrade schema S from 1.0.0 to 1.0.1\nadd class S:Bush\nadd schema U 1.0.0\n");
}
END_TEST

#define ON_CORE(version, body)                                                                                     \
    "<ECSchema schemaName='S' alias='s' version='1.0.0' xmlns='http://www.bentley.com/schemas/Bentley.ECXML.3.2'>" \
    "<ECSchemaReference name='BisCore' version='" version "' alias='bis'/>" body "</ECSchema>"

static const struct {
    const char *xml, *code;
} on_old_core[] = {
    {ON_CORE("1.0.16", TREE), NULL},
    {ON_CORE("1.0.17", TREE), "schema-needs-later"},
    {ON_CORE("1.0.16", EC_ENTITY("Page", "bis:Sheet", "")), "schema-needs-later"},
};

START_TEST(an_older_core_is_used_as_it_is)
{
    bim_create();
    sql(BIM, "UPDATE ec_Schema SET VersionDigit3 = 16 WHERE Name = 'BisCore';"
             "UPDATE ec_Class SET Name = 'NotYet' WHERE Name = 'Sheet'");
    assert_status(bim_import(on_old_core[_i].xml), on_old_core[_i].code ? PCF_ERR_CONFIG : PCF_OK);
    if (on_old_core[_i].code)
        assert_diag(on_old_core[_i].code);
    ck_assert_str_eq(sql(BIM, "SELECT VersionDigit3 FROM ec_Schema WHERE Name = 'BisCore'"), "16");
}
END_TEST

START_TEST(a_subclass_made_for_an_older_base_cannot_clash_with_the_stored_one)
{
    assert_ok(bim_import(bim_schema("S", "1.0.1", EC_ELEMENT("Tree", EC_PROPERTY("Age", "string")))));
    write_file("S.ecschema.xml", bim_schema("S", "1.0.0", EC_ELEMENT("Tree", "")));
    write_file("T.ecschema.xml", bim_schema("T", "1.0.0", REFERENCE("S", "1.0.0") EC_ENTITY("Oak", "S:Tree", AGE)));
    run_result import = run_pcf("schema", "import", BIM, "S.ecschema.xml", "T.ecschema.xml");
    ck_assert_int_eq(import.exit_code, 3);
    assert_contains(import.err, "[schema-property-clash]: T:Oak and its base class S:Tree");
    ck_assert_str_eq(sql(BIM, "SELECT Name FROM ec_Schema WHERE Name = 'T'"), "");
}
END_TEST

START_TEST(a_base_and_a_mixin_cannot_gain_different_properties_of_one_name)
{
    static const char joined[] = REFERENCE("S", "1.0.0") EC_ENTITY("Oak", "S:Tree", "<BaseClass>S:IOld</BaseClass>");
    static const char pair[] = EC_ELEMENT("Tree", "%s") EC_MIXIN("IOld", "%s");
    write_file("S.ecschema.xml", bim_schema("S", "1.0.0", test_format(pair, "", "")));
    assert_ok(bim_import(bim_schema("T", "1.0.0", joined)));
    assert_status(bim_import(bim_schema("S", "1.0.1", test_format(pair, AGE, EC_PROPERTY("Age", "string")))),
                  PCF_ERR_CONFIG);
    assert_contains(diag_text(),
                    "T:Oak would inherit the property 'Age' from both S:Tree and S:IOld, with a different type");
    assert_status(bim_import(bim_schema("S", "1.0.1", test_format(pair, AGE, EC_PROPERTY("AGE", "int")))),
                  PCF_ERR_CONFIG);
    assert_ok(bim_import(bim_schema("S", "1.0.1", test_format(pair, AGE, AGE))));
}
END_TEST

START_TEST(a_new_mixin_brings_its_properties_to_stored_instances)
{
    static const char oak[] = EC_MIXIN("IPainted", COLOUR) EC_ENTITY("Oak", "Tree", AGE) EC_ELEMENT("Tree", "%s");
    assert_ok(bim_import(bim_schema("S", "1.0.0", test_format(oak, ""))));
    int64_t id = bim_insert("S:Oak", "Age", 2);
    upgrade(test_format(oak, "<BaseClass>IPainted</BaseClass>"));
    ck_assert_str_eq(bim_value("S:Oak", id, "Age"), "2");
    ck_assert_str_eq(bim_value("S:Oak", id, "Colour"), "NULL");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("schema upgrade");
    TCase *tests = test_case(suite, "upgrade");
    tcase_add_test(tests, additions_keep_every_value_and_id);
    tcase_add_loop_test(tests, a_base_grows_past_the_columns_of_its_subclasses, 0, PCF_COUNT(growths));
    tcase_add_test(tests, a_mixin_grows_in_every_class_that_has_it);
    tcase_add_test(tests, a_struct_grows_within_its_table);
    tcase_add_loop_test(tests, another_form_of_a_stored_schema_is_never_misused, 0, PCF_COUNT(unwritten));
    tcase_add_test(tests, a_reference_is_upgraded_only_when_asked_for);
    tcase_add_loop_test(tests, an_older_core_is_used_as_it_is, 0, PCF_COUNT(on_old_core));
    tcase_add_test(tests, a_subclass_made_for_an_older_base_cannot_clash_with_the_stored_one);
    tcase_add_test(tests, a_base_and_a_mixin_cannot_gain_different_properties_of_one_name);
    tcase_add_test(tests, a_new_mixin_brings_its_properties_to_stored_instances);
    return suite;
}
