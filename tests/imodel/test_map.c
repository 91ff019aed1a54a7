/* Where an import puts classes and properties. */
#include "base/buf.h"
#include "imodel/bims.h"

#define SOLID "bis_GeometricElement3d"

#define INDEXED(name, index, property)                                                                         \
    EC_ELEMENT(                                                                                                \
        name,                                                                                                  \
        "<ECCustomAttributes><DbIndexList xmlns='ECDbMap.02.00.00'><Indexes><DbIndex><Name>" index             \
        "</Name><IsUnique>true</IsUnique><Where>IndexedColumnsAreNotNull</Where><Properties><string>" property \
        "</string></Properties></DbIndex></Indexes></DbIndexList></ECCustomAttributes>" EC_PROPERTY("Tag", "string"))

static const char *const yard[] = {
    "<ECStructClass typeName='Size'>" EC_PROPERTY("Width", "double") EC_PROPERTY("At", "point2d") "</ECStructClass>",
    EC_MIXIN("IPainted", EC_PROPERTY("Colour", "string")),
    EC_ELEMENT("Tree", EC_PROPERTY("Age", "int") "<ECStructProperty propertyName='Crown' typeName='Size'/>"
                                                 "<ECArrayProperty propertyName='Notes' typeName='string'/>"),
    EC_ENTITY("Oak", "Tree", "<BaseClass>IPainted</BaseClass>" EC_PROPERTY("Age", "int") EC_PROPERTY("Acorns", "long")),
    EC_ELEMENT("Bench", "<BaseClass>IPainted</BaseClass>" EC_NAVIGATION("Shade", "TreeShadesBenches")
                            EC_NAVIGATION("View", "TreeIsSeenFromBenches")),
    EC_ONE_TO_MANY("TreeShadesBenches", "None", "Tree", "Bench"),
    EC_ONE_TO_MANY("TreeIsSeenFromBenches", "Sealed", "Tree", "Bench"),
    EC_ENTITY("Survey", "bis:ElementMultiAspect", EC_PROPERTY("Day", "dateTime")),
    "<ECRelationshipClass typeName='TreeFeedsTrees' modifier='Sealed' strength='referencing'>"
    "<BaseClass>bis:ElementRefersToElements</BaseClass>"
    "<Source multiplicity='(0..*)' roleLabel='feeds' polymorphic='true'><Class class='Tree'/></Source>"
    "<Target multiplicity='(0..*)' roleLabel='is fed by' polymorphic='true'><Class class='Tree'/></Target>"
    "<ECProperty propertyName='Rate' typeName='double'/></ECRelationshipClass>",
};

static const char *const places[][3] = {
    {"Yard:Tree", "CodeValue", "bis_Element.CodeValue"},
    {"Yard:Tree", "Origin.Z", SOLID ".Origin_Z"},
    {"Yard:Tree", "Model.RelECClassId", "(bis_Element.ModelRelECClassId)"},
    {"Yard:Tree", "PhysicalMaterial.Id", SOLID ".js1"},
    {"Yard:Tree", "Age", SOLID ".js2"},
    {"Yard:Tree", "Crown.Width", SOLID ".js3"},
    {"Yard:Tree", "Crown.At.Y", SOLID ".js5"},
    {"Yard:Tree", "Notes", SOLID ".js6"},
    {"Yard:Oak", "Age", SOLID ".js2"},
    {"Yard:Oak", "Colour", SOLID ".js7"},
    {"Yard:Oak", "Acorns", SOLID ".js8"},
    {"Yard:IPainted", "Colour", "(Yard_IPainted.Colour)"},
    {"Yard:Bench", "Colour", SOLID ".js2"},
    {"Yard:Bench", "Shade.Id", SOLID ".js3"},
    {"Yard:Bench", "Shade.RelECClassId", SOLID ".js4"},
    {"Yard:Bench", "View.Id", SOLID ".js5"},
    {"Yard:Bench", "View.RelECClassId", "(" SOLID ".ViewRelECClassId)"},
    {"Yard:TreeShadesBenches", "SourceECInstanceId", "(Yard_TreeShadesBenches.SourceECInstanceId)"},
    {"Yard:Survey", "Day", "bis_ElementMultiAspect.ps1"},
    {"Yard:TreeFeedsTrees", "TargetECInstanceId", "bis_ElementRefersToElements.TargetId"},
    {"Yard:TreeFeedsTrees", "TargetECClassId", "bis_Element.ECClassId"},
    {"Yard:TreeFeedsTrees", "Rate", "bis_ElementRefersToElements.ps1"},
    {"Yard:Size", "Width", ""},
};

START_TEST(each_kind_of_property_has_its_place)
{
    const char *body = "";
    for (size_t i = 0; i < PCF_COUNT(yard); i++)
        body = test_format("%s%s", body, yard[i]);
    assert_ok(bim_import(bim_schema("Yard", "1.0.0", body)));
    for (size_t i = 0; i < PCF_COUNT(places); i++)
        ck_assert_str_eq(test_format("%s %s", places[i][1], bim_column(places[i][0], places[i][1])),
                         test_format("%s %s", places[i][1], places[i][2]));
}
END_TEST

START_TEST(a_property_overflows_whole)
{
    assert_ok(bim_import(
        bim_schema("S", "1.0.0",
                   test_format(EC_ELEMENT("Wide", "%s" EC_PROPERTY("At", "point3d") EC_PROPERTY("Small", "int")),
                               bim_properties("P", 29)))));
    ck_assert_str_eq(bim_column("S:Wide", "P29"), SOLID ".js30");
    ck_assert_str_eq(bim_column("S:Wide", "At.X"), SOLID "_Overflow.os1");
    ck_assert_str_eq(bim_column("S:Wide", "Small"), SOLID ".js31");
    ck_assert_str_eq(bim_value("S:Wide", bim_insert("S:Wide", "At.Z", 7), "At.Z"), "7");
}
END_TEST

START_TEST(a_subclass_renews_the_filter_of_an_index)
{
    assert_ok(bim_import(bim_schema("S", "1.0.0",
                                    EC_ENTITY("Origin", "bis:ExternalSourceAspect", "")
                                        EC_ENTITY("Note", "bis:ElementMultiAspect", ""))));
    ck_assert_str_eq(sql(BIM, "SELECT substr(sql, instr(sql, 'WHERE')) FROM sqlite_master WHERE name = "
                              "'ix_bis_ExternalSourceAspect_Source'"),
                     sql(BIM,
                         "SELECT 'WHERE ' || group_concat('ECClassId=' || Id, ' OR ') FROM"
                         " (SELECT Id FROM ec_Class WHERE Name IN ('ExternalSourceAspect', 'Origin') ORDER BY Id)"));
}
END_TEST

START_TEST(a_declared_index_binds_its_class_alone)
{
    assert_ok(bim_import(bim_schema("S", "1.0.0", INDEXED("Pump", "ix]\"; DROP TABLE be_Prop", "tag"))));
    ck_assert_str_eq(sql(BIM, "SELECT sql FROM sqlite_master WHERE name LIKE 'ix]%%'"),
                     test_format("CREATE UNIQUE INDEX \"ix]\"\"; DROP TABLE be_Prop\" ON [" SOLID "]([js2]) "
                                 "WHERE ([js2] IS NOT NULL) AND (ECClassId=%s)",
                                 sql(BIM, "SELECT Id FROM ec_Class WHERE Name = 'Pump'")));
}
END_TEST

START_TEST(an_index_may_span_thousands_of_classes)
{
    pcf_buf body = {0};
    pcf_buf_puts(&body, INDEXED("Pump", "ix_pump", "Tag"));
    for (int i = 0; i < 1050; i++)
        pcf_buf_printf(&body, EC_ENTITY("In%d", "Pump", "") EC_ELEMENT("Out%d", ""), i, i);
    assert_ok(bim_import(bim_schema("S", "1.0.0", pcf_buf_text(&body))));
    pcf_buf_free(&body);
    assert_contains(sql(BIM, "SELECT substr(sql, 1, 200) FROM sqlite_master WHERE name = 'ix_pump'"), "ECClassId IN (");
}
END_TEST

static const struct {
    const char *name, *body, *code;
} unmappable[] = {
    {"S", INDEXED("Pump", "ix_pump", "UserLabel"), "schema-bad-index"},
    {"S", INDEXED("Pump", "bis_Element", "Tag"), "schema-bad-index"},
    {"S", INDEXED("Pump", "ix_same", "Tag") INDEXED("Fan", "IX_SAME", "Tag"), "schema-bad-index"},
    {"ec", EC_MIXIN("Class", ""), "schema-cannot-map"},
};

START_TEST(what_cannot_be_mapped_is_refused_where_it_stands)
{
    bim_create();
    bim_bytes before = bim_snapshot();
    assert_status(bim_import(bim_schema(unmappable[_i].name, "1.0.0", unmappable[_i].body)), PCF_ERR_CONFIG);
    assert_diag(unmappable[_i].code);
    ck_assert_str_eq(pcf_diags_at(diags, 0)->place.file, "input.xml");
    ck_assert_int_gt(pcf_diags_at(diags, 0)->place.line, 0);
    ck_assert(bim_is(before));
}
END_TEST

START_TEST(an_alias_is_unique_in_the_file)
{
    assert_ok(bim_import(bim_schema("S", "1.0.0", "")));
    assert_status(bim_import("<ECSchema schemaName='T' alias='s' version='1.0.0' "
                             "xmlns='http://www.bentley.com/schemas/Bentley.ECXML.3.2'/>"),
                  PCF_ERR_CONFIG);
    assert_diag("schema-alias-taken");
}
END_TEST

START_TEST(a_class_is_as_wide_as_sqlite_allows)
{
    assert_ok(bim_import(bim_schema("S", "1.0.0", test_format(EC_ELEMENT("Wide", "%s"), bim_properties("P", 1900)))));
    assert_status(
        bim_import(bim_schema("T", "1.0.0", test_format(EC_ELEMENT("Wide", "%s"), bim_properties("P", 1990)))),
        PCF_ERR_CONFIG);
    assert_diag("schema-too-wide");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("class map");
    TCase *tests = test_case(suite, "mapping");
    tcase_add_test(tests, each_kind_of_property_has_its_place);
    tcase_add_test(tests, a_property_overflows_whole);
    tcase_add_test(tests, a_subclass_renews_the_filter_of_an_index);
    tcase_add_test(tests, a_declared_index_binds_its_class_alone);
    tcase_add_test(tests, an_index_may_span_thousands_of_classes);
    tcase_add_loop_test(tests, what_cannot_be_mapped_is_refused_where_it_stands, 0, PCF_COUNT(unmappable));
    tcase_add_test(tests, an_alias_is_unique_in_the_file);
    tcase_add_test(tests, a_class_is_as_wide_as_sqlite_allows);
    return suite;
}
