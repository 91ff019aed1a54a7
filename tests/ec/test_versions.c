/* ECXML other than 3.2: converting 3.1, the part of 2.0 that we read, and reading a newer one with defaults. */
#include "ec/ecxml.h"

#include "ec/rules/rules.h"
#include "ec/write/ecxml.h"

static const struct {
    const char *persistence, *presentation, *unit, *formats;
} old_quantities[] = {
    {"M", "FT(real4u);MM", "u:M", "f:DefaultRealU(4)[u:FT] f:DefaultReal[u:MM] "},
    {"M(real2u)", "", "u:M", "f:DefaultRealU(2)[u:M] "},
    {"CUB.M/SEC", "LITRE/MIN(realu)", "u:CUB_M_PER_SEC", "f:DefaultRealU[u:LITRE_PER_MIN] "},
    {"W/(M*K)", "", "u:W_PER_M_K", ""},
    {"M^4", "IN^4(Real2)", "u:M_TO_THE_FOURTH", "f:DefaultReal(2)[u:IN_TO_THE_FOURTH] "},
    {"RAD", "ARC_DEG(dms)", "u:RAD", "f:AngleDMS "},
    {"MU", "FT(feet4u)", "u:UM", "f:DefaultRealUNS(4)[u:FT|'] "},
};

static const pcf_ec_kind_of_quantity *old_quantity(const char *persistence, const char *presentation)
{
    const char *body = test_format("<KindOfQuantity typeName='Q' relativeError='.1' persistenceUnit='%s' "
                                   "presentationUnits='%s'/>",
                                   persistence, presentation);
    return ecxml_item(ecxml_load("3.1", body), PCF_EC_ITEM_KIND_OF_QUANTITY, "Q");
}

START_TEST(old_units_and_formats_are_converted)
{
    const pcf_ec_kind_of_quantity *quantity =
        old_quantity(old_quantities[_i].persistence, old_quantities[_i].presentation);
    const char *formats = "";
    for (size_t i = 0; i < quantity->presentation_formats.count; i++)
        formats = test_format("%s%s ", formats, quantity->presentation_formats.at[i]);
    ck_assert_str_eq(quantity->persistence_unit, old_quantities[_i].unit);
    ck_assert_str_eq(formats, old_quantities[_i].formats);
    ck_assert_uint_eq(quantity->item.schema->references.count, *formats ? 2 : 1);
}
END_TEST

START_TEST(an_old_format_without_a_successor_is_dropped)
{
    ck_assert_uint_eq(old_quantity("M", "M(sci);KG(real);FT")->presentation_formats.count, 1);
    assert_diag("schema-format-dropped");
    ck_assert_uint_eq(pcf_diags_count(diags), 2);
}
END_TEST

static const struct {
    const char *type, *value, *name;
} old_enumerators[] = {
    {"int", "3", "Kind3"},
    {"int", "-1", "Kind__x002D__1"},
    {"string", "Open_2", "Open_2"},
    {"string", "2 m\xC2\xB2", "__x0032____x0020__m__x00B2__"},
};

START_TEST(old_enumerators_get_the_names_that_the_engine_gives_them)
{
    const char *body = test_format("<ECEnumeration typeName='Kind' backingTypeName='%s'><ECEnumerator value='%s'/>"
                                   "</ECEnumeration>",
                                   old_enumerators[_i].type, old_enumerators[_i].value);
    const pcf_ec_enumeration *kind = ecxml_item(ecxml_load("3.1", body), PCF_EC_ITEM_ENUMERATION, "Kind");
    ck_assert_str_eq(kind->enumerators.at[0].name, old_enumerators[_i].name);
}
END_TEST

static const pcf_ec_schema *try_version2(const char *body)
{
    return ecxml_load_text(test_format("<ECSchema schemaName='Old' nameSpacePrefix='o' version='1.4' "
                                       "xmlns='http://www.bentley.com/schemas/Bentley.ECXML.2.0'>\n%s</ECSchema>",
                                       body));
}

START_TEST(attribute_classes_of_version_2_are_read)
{
    const pcf_ec_schema *schema =
        try_version2("<ECClass typeName='Flag' isDomainClass='False' "
                     "isCustomAttributeClass='True'>" ECXML_PROPERTY("X", "string") "</ECClass>");
    ck_assert_str_eq(diag_text(), "");
    ck_assert(schema->version.write == 0 && schema->version.minor == 4);
    ck_assert_int_eq(ecxml_property(schema, "Flag", "X")->owner->type, PCF_EC_ATTRIBUTE_CLASS);
}
END_TEST

static const char *const version2_items[] = {"<ECClass typeName='Pump' isDomainClass='True'/>",
                                             "<ECRelationshipClass typeName='Feeds'/>"};

START_TEST(the_rest_of_version_2_is_refused)
{
    ck_assert_ptr_null(try_version2(version2_items[_i]));
    assert_contains(diag_text(), ":2:1: error[ecxml-unsupported]: this <EC");
    assert_contains(diag_text(), "is not a custom attribute class, and pcf reads only those classes from ECXML 2.0");
}
END_TEST

static const char *const unreadable_versions[] = {"3.0", "4.0", "1.0"};

START_TEST(other_versions_are_refused_by_name)
{
    ck_assert_ptr_null(ecxml_try(unreadable_versions[_i], ""));
    assert_contains(diag_text(), test_format("error[ecxml-unsupported]: ECXML %s", unreadable_versions[_i]));
}
END_TEST

static bool x_is_a_string(const pcf_ec_schema *schema)
{
    const pcf_ec_property *x = ecxml_property(schema, "A", "X");
    return x->kind == PCF_EC_PRIMITIVE && x->type == PCF_EC_STRING && !x->struct_class;
}

static bool a_is_plain(const pcf_ec_schema *schema)
{
    const pcf_ec_class *a = ecxml_class(schema, "A");
    return schema->items.count == 1 && a->modifier == PCF_EC_CONCRETE && a->properties.count == 0;
}

static bool e_is_of_strings(const pcf_ec_schema *schema)
{
    const pcf_ec_enumeration *e = ecxml_item(schema, PCF_EC_ITEM_ENUMERATION, "E");
    return e->type == PCF_EC_STRING && strcmp(e->enumerators.at[0].string, "1.5") == 0;
}

static bool r_references_forward(const pcf_ec_schema *schema)
{
    const pcf_ec_class *r = ecxml_class(schema, "R");
    return r->strength == PCF_EC_REFERENCING && r->direction == PCF_EC_FORWARD;
}

#define RELATIONSHIP(attribute) \
    ECXML_CLASS("A", "")        \
    "<ECRelationshipClass typeName='R' modifier='None' " attribute ">" ECXML_ENDS("A") "</ECRelationshipClass>"

static const struct {
    const char *body, *code;
    bool (*has_default)(const pcf_ec_schema *schema);
} novelties[] = {
    {"<ECStructClass typeName='S'/>" ECXML_CLASS("A", ECXML_PROPERTY("X", "S")), "schema-unknown-type", x_is_a_string},
    {ECXML_CLASS("A", "<ECStructProperty propertyName='X' typeName='int'/>"), "schema-unknown-type", x_is_a_string},
    {"<ECEntityClass typeName='A' modifier='Frozen'/>", "schema-unknown-value", a_is_plain},
    {ECXML_CLASS("A", "<ECCustomAttributes><ClassMap xmlns='ECDbMap.02.00.00'><MapStrategy>Sharded</MapStrategy>"
                      "</ClassMap></ECCustomAttributes>"),
     "schema-unknown-value", a_is_plain},
    {"<ECTrait typeName='T'/>" ECXML_CLASS("A", ""), "schema-unknown-element", a_is_plain},
    {ECXML_CLASS("A", ECXML_PROPERTY("X", "decimal128")), "schema-unknown-type", x_is_a_string},
    {ECXML_CLASS("A", "<ECMapProperty propertyName='X' typeName='int'/>"), "schema-unknown-element", a_is_plain},
    {"<ECEnumeration typeName='E' backingTypeName='double'><ECEnumerator name='N' value='1.5'/></ECEnumeration>",
     "schema-unknown-value", e_is_of_strings},
    {RELATIONSHIP("strength='binding'"), "schema-unknown-value", r_references_forward},
    {RELATIONSHIP("strengthDirection='Both'"), "schema-unknown-value", r_references_forward},
};

START_TEST(a_newer_schema_loads_with_the_default_and_a_warning)
{
    const pcf_ec_schema *schema = ecxml_load("3.9", novelties[_i].body);
    ck_assert(novelties[_i].has_default(schema) && schema->reduced);
    assert_diag("ecxml-newer");
    assert_contains(diag_text(), test_format("warning[%s]", novelties[_i].code));
    assert_ok(pcf_ec_check(schema, PCF_EC_STRICT, diags));
}
END_TEST

START_TEST(the_same_in_a_known_version_is_an_error)
{
    for (int minor = 1; minor <= 2; minor++) {
        clear_diags();
        ck_assert_ptr_null(ecxml_try(test_format("3.%d", minor), novelties[_i].body));
        assert_contains(diag_text(), test_format("error[%s]", novelties[_i].code));
    }
}
END_TEST

static const char *const readable_versions[] = {"3.1", "3.2", "3.3"};

START_TEST(an_unknown_attribute_is_ignored_in_every_version)
{
    ck_assert(a_is_plain(ecxml_load(readable_versions[_i], "<ECEntityClass typeName='A' colour='red'/>")));
    assert_contains(diag_text(), "warning[schema-unknown-attribute]");
}
END_TEST

START_TEST(a_newer_schema_is_neither_imported_nor_exported)
{
    const pcf_ec_schema *schema = ecxml_load("3.3", "");
    assert_status(pcf_ec_check(schema, PCF_EC_AS_IMPORT, diags), PCF_ERR_CONFIG);
    assert_contains(diag_text(), "error[ecxml-newer]: schema 'Test' uses ECXML 3.3, so it cannot be imported");
    pcf_buf text = {0};
    assert_status(pcf_ec_write_xml(&text, schema, diags), PCF_ERR_CONFIG);
    ck_assert_uint_eq(text.size, 0);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("versions");
    TCase *tcase = ecxml_case(suite, "versions");
    tcase_add_loop_test(tcase, old_units_and_formats_are_converted, 0, PCF_COUNT(old_quantities));
    tcase_add_test(tcase, an_old_format_without_a_successor_is_dropped);
    tcase_add_loop_test(tcase, old_enumerators_get_the_names_that_the_engine_gives_them, 0, PCF_COUNT(old_enumerators));
    tcase_add_test(tcase, attribute_classes_of_version_2_are_read);
    tcase_add_loop_test(tcase, the_rest_of_version_2_is_refused, 0, PCF_COUNT(version2_items));
    tcase_add_loop_test(tcase, other_versions_are_refused_by_name, 0, PCF_COUNT(unreadable_versions));
    tcase_add_loop_test(tcase, a_newer_schema_loads_with_the_default_and_a_warning, 0, PCF_COUNT(novelties));
    tcase_add_loop_test(tcase, the_same_in_a_known_version_is_an_error, 0, PCF_COUNT(novelties));
    tcase_add_loop_test(tcase, an_unknown_attribute_is_ignored_in_every_version, 0, PCF_COUNT(readable_versions));
    tcase_add_test(tcase, a_newer_schema_is_neither_imported_nor_exported);
    return suite;
}
