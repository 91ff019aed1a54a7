/* Which changes to a stored schema pass, and how the others are named. */
#include "ec/ecxml.h"

#include <string.h>

#include "ec/rules/evolve.h"

static const char *changes_made;

/* Compare the sampler with a copy in which `old` is replaced. */
static pcf_status evolve(const char *old, const char *replacement)
{
    const char *text = read_file(project_path("tests/ec/Sampler.ecschema.xml"), NULL);
    const char *at = strstr(text, old);
    ck_assert_msg(at, "the sampler has no %s", old);
    const pcf_ec_schema *stored = ecxml_load_text(text);
    const pcf_ec_schema *next =
        ecxml_load_text(test_format("%.*s%s%s", (int)(at - text), text, replacement, at + strlen(old)));
    ck_assert_msg(stored && next, "%s", diag_text());

    pcf_ec_changes changes = {0};
    pcf_status status = pcf_ec_evolve(&changes, stored, next, diags);
    changes_made = "";
    for (size_t i = 0; i < changes.list.count; i++)
        changes_made = test_format("%s%s%s", changes_made, i ? "; " : "", changes.list.at[i]);
    pcf_arena_free(&changes.arena);
    return status;
}

typedef struct edit {
    const char *old, *replacement, *words;
} edit;

#define BEFORE(anchor, addition) anchor, addition anchor
#define THING_BASE "<BaseClass>core:PhysicalElement</BaseClass>"

static const edit accepted[] = {
    {"01.02.03\" displayLabel", "01.02.04\" displayLabel", ""},
    {"modifier=\"sealed\"", "modifier=\"Sealed\"", ""},
    {BEFORE("</ECSchema>", ECXML_CLASS("Mug", THING_BASE ECXML_PROPERTY("X", "int"))), "add class Sampler:Mug"},
    {BEFORE(THING_BASE, ECXML_PROPERTY("Weight", "double")), "add property Sampler:PhysicalThing.Weight"},
    {BEFORE(THING_BASE, ECXML_PROPERTY("UserLabel", "string")), "add property Sampler:PhysicalThing.UserLabel"},
    {BEFORE("</ECStructClass>", ECXML_PROPERTY("Depth", "int")), "add property Sampler:Mark.Depth"},
    {BEFORE("</ECEnumeration>", "<ECEnumerator name='White' value='3'/>"), "add enumerator Sampler:Leaf.White"},
    {BEFORE("</ECSchema>", "<KindOfQuantity typeName='L' persistenceUnit='un:M' relativeError='1'/>"),
     "add kind of quantity Sampler:L"},
    {BEFORE("</ECSchema>", ECXML_REFERENCE("Generic", "1.0.0", "g")), "add reference from Sampler to Generic"},
    {THING_BASE, THING_BASE "<BaseClass>core:IParentElement</BaseClass>",
     "add mixin BisCore:IParentElement to class Sampler:PhysicalThing"},
    {"Tea pot", "Tea Pot", "change the label of class Sampler:Pot"},
    {" displayLabel=\"Green tea\"", "", "change the label of enumerator Sampler:Leaf.Green"},
    {BEFORE("priority=\"7\"", "description='d' "), "change the description of property Sampler:Pot.Volume"},
    {"Tea &amp;", "Coffee &amp;", "change the description of schema Sampler"},
    {"stands on", "sits on", "change the role label of the target of class Sampler:TrayCarriesPots"},
};

START_TEST(additions_and_new_wording_pass)
{
    assert_ok(evolve(accepted[_i].old, accepted[_i].replacement));
    ck_assert_str_eq(changes_made, accepted[_i].words);
}
END_TEST

static const edit refused[] = {
    {"alias=\"smp\"", "alias=\"s\"", "change the alias of schema Sampler from 'smp' to 's'"},
    {"\"DOZEN\"", "\"TWELVE\"", "remove unit Sampler:DOZEN"},
    {"\"Washed\"", "\"Rinsed\"", "remove property Sampler:IWashable.Washed"},
    {"\"dateTime\"", "\"string\"", "change the type of property Sampler:IWashable.Washed from 'dateTime' to 'string'"},
    {"<ECStructArrayProperty", "<ECStructProperty", "from 'Sampler:Mark[]' to 'Sampler:Mark'"},
    {"minOccurs=\"1\"", "minOccurs=\"2\"", "change the minOccurs of property Sampler:Pot.Glazes"},
    {" kindOfQuantity=\"VOLUME\"", "", "kindOfQuantity of property Sampler:Pot.Volume from 'Sampler:VOLUME' to none"},
    {THING_BASE, "<BaseClass>core:SpatialElement</BaseClass>",
     "change the base classes of class Sampler:PhysicalThing"},
    {"<BaseClass>IWashable</BaseClass>", "", "change the base classes of class Sampler:Pot"},
    {"modifier=\"sealed\"", "", "change the modifier of class Sampler:Pot from 'Sealed' to 'None'"},
    {BEFORE(THING_BASE, ECXML_PROPERTY("Volume", "double")),
     "when the subclass Sampler:Pot has a property with the same name"},
    {"name=\"Black\"", "name=\"Red\"", "remove enumerator Sampler:Leaf.Black"},
    {"matt finish", "Matt finish", "change the value of enumerator Sampler:Glaze.Matt"},
    {"isStrict=\"false\"", "", "change the isStrict of enumeration Sampler:Leaf"},
    {"un:CUB_M", "un:LITRE",
     "change the persistenceUnit of kind of quantity Sampler:VOLUME from 'u:CUB_M' to 'u:LITRE'"},
    {"denominator=\"4\"", "denominator=\"5\"", "change the denominator of unit Sampler:CUP"},
    {"label=\"l\"", "label=\"L\"", "change the unit label of format Sampler:Cups from 'l' to 'L'"},
    {"LITRE|l;]", "LITRE|L;]", "change the presentationUnits of kind of quantity Sampler:VOLUME"},
    {"<Unit>CUP</Unit>", "", "change the units of format Sampler:Cups"},
    {"\"embedding\"", "\"referencing\"", "change the strength of class Sampler:TrayCarriesPots"},
    {"(0..*)", "(0..4)", "change the multiplicity of the target of class Sampler:TrayCarriesPots"},
    {"<Class class=\"PhysicalThing\"/>", "<Class class=\"Pot\"/>", "change the classes of the source of class"},
    {"<Constant typeName=\"DOZEN\"", "<Unit unitSystem='KITCHEN' typeName=\"DOZEN\"",
     "change the kind of unit Sampler:DOZEN"},
    {"secret", "known", "change the custom attribute Sampler:Note of property Sampler:Pot.Recipe"},
    {BEFORE(THING_BASE, "<ECCustomAttributes><HiddenClass xmlns='CoreCustomAttributes.1.0.0'/></ECCustomAttributes>"),
     "add the custom attribute CoreCustomAttributes:HiddenClass to class Sampler:PhysicalThing"},
};

START_TEST(any_other_change_is_named_with_a_way_out)
{
    assert_status(evolve(refused[_i].old, refused[_i].replacement), PCF_ERR_CONFIG);
    ck_assert_uint_eq(pcf_diags_errors(diags), 1);
    const pcf_diag *error = pcf_diags_at(diags, 0);
    ck_assert_str_eq(error->code, "schema-change-refused");
    assert_contains(error->message, refused[_i].words);
    assert_contains(error->hint, "or start a new iModel");
    ck_assert_int_gt(error->place.line, 0);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("evolve");
    TCase *tcase = ecxml_case(suite, "evolve");
    tcase_add_loop_test(tcase, additions_and_new_wording_pass, 0, PCF_COUNT(accepted));
    tcase_add_loop_test(tcase, any_other_change_is_named_with_a_way_out, 0, PCF_COUNT(refused));
    return suite;
}
