/* Reading ECXML 3.2: what a sound schema gives, and where each mistake is reported. */
#include "ec/ecxml.h"

#include "base/buf.h"
#include "ec/custom_attribute.h"
#include "ec/words.h"

static const pcf_ec_schema *sampler(void)
{
    const pcf_ec_schema *schema = ecxml_load_text(read_file(project_path("tests/ec/Sampler.ecschema.xml"), NULL));
    ck_assert_str_eq(diag_text(), "");
    return schema;
}

START_TEST(header_and_references_are_read)
{
    const pcf_ec_schema *schema = sampler();
    ck_assert_str_eq(schema->label, "Caf\xC3\xA9 sampler");
    ck_assert_str_eq(schema->description, "Tea & \"cake\"");
    ck_assert_int_eq(pcf_ec_version_compare(schema->version, (pcf_ec_version){1, 2, 3}), 0);
    ck_assert_uint_eq(schema->references.count, 4);
    ck_assert_uint_eq(pcf_ec_declared_version(schema, schema->references.at[0]).minor, 16);
    ck_assert_str_eq(pcf_ec_xml_text(pcf_ec_find_attribute(&schema->attributes, "Sampler:Note"), "Text"), "a < b");
    ck_assert_uint_eq(ecxml_class(schema, "Note")->applies_to, PCF_EC_ON_SCHEMA | PCF_EC_ON_ANY_PROPERTY);
}
END_TEST

START_TEST(properties_are_read)
{
    const pcf_ec_schema *schema = sampler();
    const pcf_ec_property *volume = ecxml_property(schema, "Pot", "volume");
    ck_assert_int_eq(volume->type, PCF_EC_DOUBLE);
    ck_assert(volume->min_value.given && volume->max_value.value == 2.5 && volume->priority.value == 7);
    ck_assert_uint_eq(volume->category->priority, 20);
    ck_assert_int_eq(volume->place.line, 48);

    const pcf_ec_property *leaf = ecxml_property(schema, "Pot", "Leaf");
    ck_assert(leaf->read_only && leaf->type == PCF_EC_INT && !leaf->enumeration->strict);
    ck_assert_int_eq(leaf->enumeration->enumerators.at[1].integer, -2);

    const pcf_ec_property *glazes = ecxml_property(schema, "Pot", "Glazes");
    ck_assert(glazes->kind == PCF_EC_PRIMITIVE_ARRAY && glazes->min_occurs == 1);
    ck_assert_int_eq(glazes->max_occurs, PCF_EC_UNBOUNDED);
    ck_assert_ptr_eq(ecxml_property(schema, "Pot", "Chips")->struct_class, ecxml_class(schema, "Mark"));
    ck_assert_int_eq(ecxml_property(schema, "Pot", "Tray")->direction, PCF_EC_BACKWARD);
}
END_TEST

START_TEST(classes_answer_questions)
{
    const pcf_ec_schema *schema = sampler();
    const pcf_ec_class *pot = pcf_ec_find_class(schema->set, "SMP.pot");
    const pcf_ec_class *carries = ecxml_class(schema, "TrayCarriesPots");
    ck_assert(pcf_ec_is_named(pot, "BisCore:Element") && !pcf_ec_is_named(pot, "BisCore:Model"));
    ck_assert(pcf_ec_is_mixin(pot->bases.at[1]) && !pcf_ec_is_mixin(pot));
    ck_assert_str_eq(pcf_ec_root(pot)->item.name, "Element");
    ck_assert(pcf_ec_end_accepts(carries, PCF_EC_SOURCE, pot));
    ck_assert(!pcf_ec_end_accepts(carries, PCF_EC_TARGET, pot->bases.at[0]));
    ck_assert_ptr_eq(pcf_ec_counterpart(schema->set, ecxml_class(sampler(), "Pot")), pot);
}
END_TEST

START_TEST(units_and_formats_are_kept_as_an_imodel_stores_them)
{
    const pcf_ec_schema *schema = sampler();
    const pcf_ec_kind_of_quantity *volume = ecxml_item(schema, PCF_EC_ITEM_KIND_OF_QUANTITY, "VOLUME");
    ck_assert_str_eq(volume->persistence_unit, "u:CUB_M");
    ck_assert_uint_eq(volume->presentation_formats.count, 2);
    ck_assert_str_eq(volume->presentation_formats.at[0], "Cups");
    ck_assert_str_eq(volume->presentation_formats.at[1], "f:DefaultRealU(2)[u:LITRE|l;]");

    const pcf_ec_format *cups = ecxml_item(schema, PCF_EC_ITEM_FORMAT, "Cups");
    ck_assert_str_eq(cups->numeric_spec, "{\"formatTraits\":[\"keepSingleZero\",\"showUnitLabel\"],\"precision\":4,"
                                         "\"type\":\"Fractional\",\"uomSeparator\":\"\"}");
    ck_assert_str_eq(((const pcf_ec_unit *)ecxml_item(schema, PCF_EC_ITEM_UNIT, "CUP"))->definition, "u:LITRE");
    ck_assert_str_eq(cups->composite_spec, "{\"includeZero\":false,\"spacer\":\"-\"}");
    const pcf_ec_unit *run = ecxml_item(schema, PCF_EC_ITEM_UNIT, "RUN");
    ck_assert_str_eq(run->phenomenon->item.name, "SLOPE");
}
END_TEST

START_TEST(a_rounding_factor_is_a_number)
{
    const pcf_ec_schema *schema =
        ecxml_load("3.2", "<Format typeName='F' type='decimal' precision='1' roundFactor='5e-1'/>");
    const pcf_ec_format *format = ecxml_item(schema, PCF_EC_ITEM_FORMAT, "F");
    ck_assert_str_eq(format->numeric_spec, "{\"precision\":1,\"roundFactor\":0.5,\"type\":\"Decimal\"}");
}
END_TEST

START_TEST(properties_are_listed_bases_first_and_once)
{
    const pcf_ec_schema *schema = ecxml_load(
        "3.2",
        ECXML_CLASS("Top", ECXML_PROPERTY("A", "int") ECXML_PROPERTY("B", "int"))
            ECXML_CLASS("Left", "<BaseClass>Top</BaseClass>" ECXML_PROPERTY("C", "int"))
                ECXML_CLASS("Right", "<BaseClass>Top</BaseClass>" ECXML_PROPERTY("D", "int") ECXML_PROPERTY("C", "int"))
                    ECXML_CLASS("Foot",
                                "<BaseClass>Left</BaseClass><BaseClass>Right</BaseClass>" ECXML_PROPERTY("A", "int")));
    pcf_ec_properties all = {0};
    ck_assert(pcf_ec_all_properties(&all, &schema->set->arena, ecxml_class(schema, "Foot")));
    const char *names = "";
    for (size_t i = 0; i < all.count; i++)
        names = test_format("%s%s.%s ", names, all.at[i]->owner->item.name, all.at[i]->name);
    ck_assert_str_eq(names, "Top.B Left.C Right.D Foot.A ");
}
END_TEST

START_TEST(a_mixin_names_its_host_by_the_alias_that_an_imodel_knows)
{
    const pcf_ec_schema *schema = ecxml_load(
        "3.2", ECXML_REFERENCE("BisCore", "01.00.00", "b") ECXML_CLASS(
                   "I", "<ECCustomAttributes><IsMixin xmlns='CoreCustomAttributes.01.00'>"
                        "<AppliesToEntityClass>b:Element</AppliesToEntityClass></IsMixin></ECCustomAttributes>"));
    ck_assert_str_eq(ecxml_class(schema, "I")->attributes.at[0].body->children.at[0]->text, "bis:Element");
    ck_assert_str_eq(schema->references.at[1]->name, "CoreCustomAttributes");
}
END_TEST

#define QUANTITY(units) ECXML_UNITS "\n<KindOfQuantity typeName='Q' relativeError='1' " units "/>"
#define RELATIONSHIP(ends) \
    ECXML_CLASS("A", "") "\n<ECRelationshipClass typeName='R' modifier='None'>" ends "</ECRelationshipClass>"
#define ENUMERATION(values) "<ECEnumeration typeName='E' backingTypeName='int'>\n" values "</ECEnumeration>"

static const struct {
    const char *body, *error, *hint;
} mistakes[] = {
    {"<ECEntityClass/>", ":2:1: error[schema-missing-attribute]", "typeName"},
    {"<ECEntityClass typeName='2 big'/>", ":2:16: error[schema-bad-name]", "displayLabel"},
    {"<ECEntityClass description='\xC3\xA9'\n   typeName='a-b'/>", ":3:4: error[schema-bad-name]", "'a-b'"},
    {ECXML_CLASS("A", "") "\n<ECStructClass typeName='a'/>", ":3:16: error[schema-duplicate]", "on line 2"},
    {ECXML_CLASS("A", ECXML_PROPERTY("X", "int") "\n" ECXML_PROPERTY("x", "int")), ":3:13: error[schema-duplicate]",
     "A.x"},
    {ECXML_CLASS("A", "\n" ECXML_PROPERTY("X", "duble")), ":3:30: error[schema-unknown-type]", "'double'?"},
    {"<ECEntityKlass typeName='A'/>", ":2:1: error[schema-unknown-element]", "'ECEntityClass'?"},
    {ECXML_BIS ECXML_CLASS("A", "\n<BaseClass>bis:PhysicalElemnt</BaseClass>"), ":3:1: error[schema-unknown-item]",
     "'PhysicalElement'?"},
    {ECXML_BIS ECXML_CLASS("A", "\n<BaseClass>PhysicalElement</BaseClass>"), ":3:1: error[schema-unknown-item]",
     "'bis:PhysicalElement'?"},
    {ECXML_BIS ECXML_CLASS("A", "\n<BaseClass>BisCore:Element</BaseClass>"), ":3:1: error[schema-unknown-alias]",
     "use the alias"},
    {ECXML_CLASS("A", "\n<BaseClass>bis:Element</BaseClass>"), ":3:1: error[schema-unknown-alias]",
     "ECSchemaReference"},
    {ECXML_BIS "\n" ECXML_REFERENCE("Units", "1.0.0", "bis"), ":3:49: error[schema-duplicate]",
     "is already used for schema 'BisCore'"},
    {ECXML_REFERENCE("Units", "one", "u"), ":2:33: error[schema-bad-value]", "01.00.03"},
    {ECXML_CLASS("A", "<ECCustomAttributes>\n<IsMixen xmlns='CoreCustomAttributes.01.00.00'/></ECCustomAttributes>"),
     ":3:1: error[schema-unknown-item]", "'IsMixin'?"},
    {ECXML_CLASS("A", "\n<ECNavigationProperty propertyName='N' relationshipName='A' direction='Forward'/>"),
     ":3:40: error[schema-unknown-item]", "not a relationship"},
    {ECXML_CLASS("A", "\n<ECArrayProperty propertyName='N' typeName='int' minOccurs='3' maxOccurs='2'/>"),
     ":3:64: error[schema-bad-value]", "from 3"},
    {RELATIONSHIP(ECXML_END("Source", "(0..1)", "A")), ":3:1: error[schema-missing-element]", "<Target>"},
    {RELATIONSHIP(ECXML_ENDS("A") "\n" ECXML_END("Source", "(0..1)", "A")), ":4:1: error[schema-duplicate]",
     "<Source>"},
    {RELATIONSHIP(ECXML_END("Source", "(0..1)", "A") "\n" ECXML_END("Target", "0..1", "A")),
     ":4:9: error[schema-bad-value]", "(lower..upper)"},
    {RELATIONSHIP(ECXML_END("Source", "(0..1)", "A") "\n" ECXML_END("Target", "(*..*)", "A")),
     ":4:9: error[schema-bad-value]", "(lower..upper)"},
    {ENUMERATION("<ECEnumerator name='A' value='x'/>"), ":3:24: error[schema-bad-value]", "whole number"},
    {ENUMERATION("<ECEnumerator name='A' value='1'/>\n<ECEnumerator name='B' value='01'/>"),
     ":4:24: error[schema-duplicate]", "value '1'"},
    {ENUMERATION("<ECEnumerator value='1'/>"), ":3:1: error[schema-missing-attribute]", "name"},
    {QUANTITY("persistenceUnit='u:METER'"), ":3:48: error[schema-unknown-item]", "no unit 'METER'"},
    {QUANTITY("persistenceUnit='u:M' presentationUnits='f:DefaultReal[u:KG]'"), ":3:70: error[schema-unit-mismatch]",
     "KG"},
    {QUANTITY("persistenceUnit='u:M' presentationUnits='f:DefaultReal(2[u:M]'"), ":3:70: error[schema-bad-value]",
     "not a format"},
    {"<Phenomenon typeName='P' definition='P*Q(-2)'/>", ":2:26: error[schema-unknown-item]", "no phenomenon 'Q'"},
    {"<Format typeName='F' type='fractional' precision='3'/>", ":2:40: error[schema-bad-value]", "power of two"},
};

START_TEST(a_mistake_is_reported_at_its_place)
{
    ck_assert_ptr_null(ecxml_try("3.2", mistakes[_i].body));
    assert_contains(diag_text(), mistakes[_i].error);
    assert_contains(diag_text(), mistakes[_i].hint);
    ck_assert_uint_eq(pcf_diags_errors(diags), 1);
}
END_TEST

START_TEST(one_run_reports_every_mistake)
{
    ck_assert_ptr_null(ecxml_try("3.2", ECXML_CLASS("A", ECXML_PROPERTY("X", "text") ECXML_PROPERTY("1", "int"))
                                            ECXML_CLASS("B", "<BaseClass>C</BaseClass>")));
    ck_assert_uint_eq(pcf_diags_errors(diags), 3);
}
END_TEST

static const struct {
    const char *body, *warning;
} slips[] = {
    {"<ECEntityClass typeName='A' displaylabel='x'/>", ":2:29: warning[schema-unknown-attribute]"},
    {ECXML_CLASS("A", "<ECCustomAttributes>\n<Orphan/></ECCustomAttributes>"), ":3:1: warning[schema-unknown-item]"},
    {ECXML_CLASS("A", "\n<ECProperty category='C' propertyName='X' typeName='int'/>"),
     ":3:13: warning[schema-unknown-item]"},
};

START_TEST(what_the_engine_ignores_is_a_warning)
{
    ck_assert(!ecxml_load("3.2", slips[_i].body)->reduced);
    assert_contains(diag_text(), slips[_i].warning);
}
END_TEST

START_TEST(a_custom_attribute_goes_to_text_and_back)
{
    const pcf_ec_schema *schema = sampler();
    pcf_buf text = {0};
    pcf_ec_xml_write(&text, &schema->attributes.at[0]);
    ck_assert_str_eq(pcf_buf_text(&text), "<Note xmlns=\"Sampler.01.02.03\"><Text>a &lt; b</Text></Note>");
    const pcf_ec_xml *body = NULL;
    assert_ok(pcf_ec_xml_parse(&body, &schema->set->arena, pcf_buf_text(&text)));
    ck_assert(pcf_ec_xml_equal(body, schema->attributes.at[0].body));
    assert_status(pcf_ec_xml_parse(&body, &schema->set->arena, "<Note>"), PCF_ERR_CONFIG);
    pcf_buf_free(&text);
}
END_TEST

static const struct {
    const char *a, *b;
    bool equal;
} bodies[] = {
    {"<A><B>true</B><C>1.0</C></A>", "<A>\n <C>1</C>\n <B>True</B>\n <D/>\n</A>", true},
    {"<A><B>x</B></A>", "<A><B>X</B></A>", false},
    {"<A><B>x</B></A>", "<A/>", false},
    {"<A><s>x</s><s>y</s></A>", "<A><s>y</s><s>x</s></A>", false},
};

START_TEST(custom_attributes_compare_by_meaning)
{
    pcf_arena *arena = &ecxml_set()->arena;
    const pcf_ec_xml *a = NULL;
    const pcf_ec_xml *b = NULL;
    assert_ok(pcf_ec_xml_parse(&a, arena, bodies[_i].a));
    assert_ok(pcf_ec_xml_parse(&b, arena, bodies[_i].b));
    ck_assert(pcf_ec_xml_equal(a, b) == bodies[_i].equal && pcf_ec_xml_equal(b, a) == bodies[_i].equal);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("read");
    TCase *tcase = ecxml_case(suite, "read");
    tcase_add_test(tcase, header_and_references_are_read);
    tcase_add_test(tcase, properties_are_read);
    tcase_add_test(tcase, classes_answer_questions);
    tcase_add_test(tcase, units_and_formats_are_kept_as_an_imodel_stores_them);
    tcase_add_test(tcase, a_rounding_factor_is_a_number);
    tcase_add_test(tcase, properties_are_listed_bases_first_and_once);
    tcase_add_test(tcase, a_mixin_names_its_host_by_the_alias_that_an_imodel_knows);
    tcase_add_loop_test(tcase, a_mistake_is_reported_at_its_place, 0, PCF_COUNT(mistakes));
    tcase_add_test(tcase, one_run_reports_every_mistake);
    tcase_add_loop_test(tcase, what_the_engine_ignores_is_a_warning, 0, PCF_COUNT(slips));
    tcase_add_test(tcase, a_custom_attribute_goes_to_text_and_back);
    tcase_add_loop_test(tcase, custom_attributes_compare_by_meaning, 0, PCF_COUNT(bodies));
    return suite;
}
