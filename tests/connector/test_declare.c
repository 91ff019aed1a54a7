/* Inline classes against the dynamic schema that an iModel has already. */
#include "connector/compiling.h"
#include "ec/read/load.h"

/** Stands in for an iModel's schemas. */
static pcf_ec_set *stored;

static void load_bis(void)
{
    pcf_ec_schema *generic = NULL;
    stored = pcf_ec_set_new();
    assert_ok(pcf_ec_load_named(&generic, stored, "Generic", NULL, diags));
}

static void free_stored(void)
{
    pcf_ec_set_free(stored);
}

/** Declare a class `A` and a relationship `R` with these keys. Gives the new version, "unchanged" or the mistakes. */
static const char *declare(const char *element, const char *relationship)
{
    pcf_connector *connector = compile_valid(connector_with(
        test_format("a: {kind: element, model: Phys, dmo: {irEntity: a, ecElement:\n"
                    "  {name: A, %s}}}\n"
                    "r: {kind: relationship, source: a, target: thing, dmo: {irEntity: r, fromAttr: f, toAttr: t,\n"
                    "  ecRelationship: {name: R, %s}}}",
                    element, relationship)));
    const pcf_ec_schema *grown = NULL;
    pcf_status status = pcf_connector_declare(&grown, connector, stored, diags);
    pcf_connector_free(connector);
    if (status != PCF_OK) {
        ck_assert(status == PCF_ERR_CONFIG && !grown);
        return diag_list(CONNECTOR_PRELUDE_LINES);
    }
    return grown ? test_format("%u.%u.%u", grown->version.read, grown->version.write, grown->version.minor)
                 : "unchanged";
}

#define BASE "baseClass: bis.PhysicalElement"
#define NEW_NAME "  rename the class (the sync moves its data to the new class), or sync into a new iModel\n"

static const char first_class[] = BASE ", label: Asset, properties: {Tag: {type: string, label: Tag}}";
static const char first_relationship[] = "baseClass: bis.ElementGroupsMembers, source: {roleLabel: holds}, "
                                         "target: {multiplicity: (0..1)}";

static const struct {
    const char *element, *relationship, *expected;
} changes[] = {
    {first_class, first_relationship, "unchanged"},
    {BASE, "", "unchanged"},
    {BASE ", properties: {TAG: string}", "strength: referencing, target: {class: generic.PhysicalObject}", "unchanged"},
    {BASE ", properties: {Size: int}", "", "1.0.1"},
    {BASE ", label: Machine", "", "1.0.1"},
    {BASE ", properties: {Tag: {type: string, description: Stamped on it}}", "", "1.0.1"},
    {BASE ", mixins: bis.IParentElement", "", "1.0.1"},
    {BASE, "source: {roleLabel: carries}", "1.0.1"},
    {BASE ", properties: {Tag: {type: string, array: true}}", "",
     "2:60 inline-class-changed: the type of Test:A.Tag is string in the iModel, and cannot change to array of string\n"
     "  declare and map a property with a new name, or sync into a new iModel\n"},
    {"baseClass: bis.SpatialLocationElement", "",
     "2:26 inline-class-changed: Test:A derives from PhysicalElement in the iModel, and its base class cannot change "
     "to BisCore:SpatialLocationElement\n" NEW_NAME},
    {BASE, "target: {multiplicity: (0..*)}",
     "4:54 inline-class-changed: Test:R has a different multiplicity in the iModel, and this cannot be "
     "changed\n" NEW_NAME},
    {BASE, "target: {class: bis.Element}",
     "4:47 inline-class-changed: Test:R has a different class in the iModel, and this cannot be changed\n" NEW_NAME},
};

START_TEST(a_schema_only_grows)
{
    ck_assert_str_eq(declare(first_class, first_relationship), "1.0.0");
    ck_assert_str_eq(declare(changes[_i].element, changes[_i].relationship), changes[_i].expected);
}
END_TEST

START_TEST(what_is_no_longer_said_stays)
{
    declare(first_class, first_relationship);
    ck_assert_str_eq(declare(BASE ", properties: {Size: int}", ""), "1.0.1");
    const pcf_ec_class *a = pcf_ec_find_class(stored, "Test:A");
    const pcf_ec_class *r = pcf_ec_find_class(stored, "Test:R");
    ck_assert_str_eq(test_format("%s %s %s", a->item.label, a->properties.at[0]->label, a->properties.at[1]->name),
                     "Asset Tag Size");
    ck_assert_str_eq(test_format("%s %s %d", name_of_class(r->bases.at[0]), r->ends[0].role_label, r->ends[1].upper),
                     "BisCore:ElementGroupsMembers holds 1");
    ck_assert_ptr_eq(r->ends[0].classes.at[0], a);
    ck_assert_ptr_nonnull(pcf_ec_find_attribute(&a->item.schema->attributes, "CoreCustomAttributes:DynamicSchema"));
}
END_TEST

#define CLASS_A "<ECEntityClass typeName='A'><BaseClass>bis:PhysicalElement</BaseClass></ECEntityClass>"
#define NOT_DYNAMIC                                                                                              \
    "-6:23 schema-name-taken: schema 'Test' in the iModel is not a dynamic schema, so the connector cannot add " \
    "classes to it\n"                                                                                            \
    "  give the dynamic schema another name and alias\n"

static const struct {
    const char *header, *version, *items, *expected;
} occupants[] = {
    /* As PCF writes it: with no DynamicSchema attribute. */
    {"schemaName='Test' alias='t'", "3.2", CLASS_A, "1.0.5"},
    {"schemaName='Test' alias='t' description='Published'", "3.2", CLASS_A, NOT_DYNAMIC},
    {"schemaName='Test' alias='t'", "3.2", "<ECStructClass typeName='Other'/>", NOT_DYNAMIC},
    {"schemaName='Test' alias='t'", "3.9", CLASS_A,
     "-6:23 schema-name-taken: schema 'Test' in the iModel uses a newer version of ECXML, so the connector cannot add "
     "classes to it\n"
     "  give the dynamic schema another name and alias\n"},
    {"schemaName='Other' alias='t'", "3.2", "",
     "-6:36 schema-name-taken: 't' is already the name or alias of schema 'Other' in the iModel\n"
     "  give the dynamic schema another alias\n"},
    {"schemaName='Test' alias='old'", "3.2", CLASS_A,
     "-6:36 inline-class-changed: schema 'Test' has the alias 'old' in the iModel, and an alias cannot be changed\n"
     "  write 'alias: old', or sync into a new iModel\n"},
    {"schemaName='Test' alias='t'", "3.2", "<ECStructClass typeName='A'/>",
     "2:12 inline-class-changed: Test:A has a different kind in the iModel, and this cannot be changed\n" NEW_NAME},
    {"schemaName='Test' alias='t'", "3.2",
     CLASS_A "<ECRelationshipClass typeName='R' modifier='None' strength='referencing'>"
             "<BaseClass>bis:ElementRefersToElements</BaseClass>"
             "<Source multiplicity='(0..*)' polymorphic='true' roleLabel='to'><Class class='A'/></Source>"
             "<Target multiplicity='(0..*)' polymorphic='true' roleLabel='from'><Class class='A'/></Target>"
             "</ECRelationshipClass>",
     "4:28 inline-class-changed: Test:R is already in the iModel, where its target cannot be a Generic:PhysicalObject\n"
     "  give the relationship a new name, or sync into a new iModel\n"},
};

START_TEST(only_a_dynamic_schema_or_that_of_pcf_is_taken_over)
{
    write_file("stored.ecschema.xml",
               test_format("<ECSchema %s version='01.00.04' xmlns='http://www.bentley.com/schemas/Bentley.ECXML.%s'>"
                           "<ECSchemaReference name='BisCore' version='01.00.00' alias='bis'/>%s</ECSchema>",
                           occupants[_i].header, occupants[_i].version, occupants[_i].items));
    pcf_ec_schema *schema = NULL;
    assert_ok(pcf_ec_load_file(&schema, stored, "stored.ecschema.xml", NULL, diags));
    clear_diags();
    ck_assert_str_eq(declare(BASE, ""), occupants[_i].expected);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("connector: declare");
    TCase *tests = test_case(suite, "declare");
    tcase_add_checked_fixture(tests, load_bis, free_stored);
    tcase_add_loop_test(tests, a_schema_only_grows, 0, PCF_COUNT(changes));
    tcase_add_test(tests, what_is_no_longer_said_stays);
    tcase_add_loop_test(tests, only_a_dynamic_schema_or_that_of_pcf_is_taken_over, 0, PCF_COUNT(occupants));
    return suite;
}
