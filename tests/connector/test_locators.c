/* Locators written as {class, match, sourceId}. */
#include "connector/compiling.h"
#include "sync/jobs.h"

/* Two IFC GUIDs that differ only in letter case, and a third spelling that nothing has. */
#define LOWER "2O2Fr$t4X7Zf8NOew3FLoh"
#define UPPER "2O2Fr$t4X7Zf8NOew3FLOH"
#define MIXED "2O2Fr$t4X7Zf8NOew3FLOh"

static const struct {
    const char *locator, *expected;
} mistakes[] = {
    {"{class: bis.PhysicalElment, sourceId: a}",
     "1:9 unknown-class: schema 'BisCore' has no class 'PhysicalElment'\n  did you mean 'BisCore:PhysicalElement'?\n"},
    {"{class: BisCroe:Element, sourceId: a}",
     "1:9 unknown-schema: schema 'BisCroe' was not found\n  did you mean 'BisCore:Element'?\n"},
    {"{class: t.Noet, sourceId: a}",
     "1:9 unknown-class: schema 'Test' has no class 'Noet'\n  did you mean 'Test:Note'?\n"},
    {"{class: bis.ExternalSourceAspect, match: {Identifier: a}}",
     "1:9 wrong-class: BisCore:ExternalSourceAspect is not an element class\n"
     "  to match the Identifier of an element's source aspect, write {sourceId: ...}\n"},
    {"{match: {CodeValeu: a}}",
     "1:10 unknown-property: BisCore:Element has no property 'CodeValeu'\n  did you mean 'CodeValue'?\n"},
    {"{match: {GlobalId: a}}",
     "1:10 unknown-property: BisCore:Element has no property 'GlobalId'\n"
     "  write {PROPERTY: VALUE} with the element's property first, and add the 'class' that has this property\n"},
    {"{class: Design:Pump, mach: {Tag: a}}", "1:22 unknown-key: unknown key 'mach'\n  did you mean 'match'?\n"},
    {"{class: Design:Pump, match: {}}", "0:5 missing-key: a locator needs 'match' or 'sourceId'\n"
                                        "  describe the element to find, for example 'match: {CodeValue: Tag}'\n"},
    {"{sourceId: a}, elementType: IREntity",
     "1:16 conflicting-keys: 'elementType' is for matching by key, but 'elementAttr' is a locator\n"
     "  remove 'elementType', because a locator searches the whole iModel\n"},
    {"{sourceId: a}, props: {Text: {sourceId: a}}",
     "1:24 wrong-form: 'Text' is not a navigation property, so its value cannot be a locator\n"
     "  give an attribute, or write {value: ...} around the mapping to use it as a fixed value\n"},
};

START_TEST(a_mistake_is_located_and_explained)
{
    const char *yaml = test_format(
        "%s  a: {kind: aspect, dmo: {irEntity: a,\n"
        "    ecElementAspect: {name: Note, baseClass: bis.ElementMultiAspect, properties: {Text: string}},\n"
        "    elementAttr:\n%s}}\n",
        connector_with(""), mistakes[_i].locator);
    ck_assert_str_eq(mistakes_in(yaml, CONNECTOR_PRELUDE_LINES + 3), mistakes[_i].expected);
}
END_TEST

/* Another connector's pumps, labelled by their tags. The source aspect of P1 says `pump-` and its GUID. */
static void given_design(void)
{
    write_file(
        "job.yaml",
        "connector: {name: design}\n"
        "dynamicSchema: {name: Design, alias: d}\n"
        "nodes:\n"
        "  Plant: {kind: model, modelClass: BisCore:PhysicalModel}\n"
        "  data: {kind: loader, path: data.json, entities: {pump: {primaryKey: guid, keyCase: sensitive}}}\n"
        "  pump: {kind: element, model: Plant, dmo: {irEntity: pump, props: {UserLabel: Tag}, ecElement:\n"
        "    {name: Pump, baseClass: bis.PhysicalElement, properties: {Guid: string, Tag: string, Floor: int}}}}\n");
    write_json("data.json", "{'pump': [{'guid': '" LOWER "', 'Tag': 'P1', 'Floor': 1},"
                            "          {'guid': '" UPPER "', 'Tag': 'P2', 'Floor': 1},"
                            "          {'guid': 'x', 'Tag': 'P3,4', 'Floor': 2}]}");
    assert_ok(run_job(NULL, (pcf_sync_options){0}));
}

static void given_notes(const char *locator)
{
    given_loader_and_nodes(
        "    entities: {pump: {keyCase: sensitive}}\n",
        test_format("  note: {kind: aspect, dmo: {irEntity: pump, onBadRow: skip, elementAttr: %s, ecElementAspect:\n"
                    "    {name: Note, baseClass: bis.ElementUniqueAspect, properties: {Text: string}}}}\n",
                    locator));
}

static const char *notes(void)
{
    return ask("SELECT p.Tag, n.Text FROM t.Note n JOIN d.Pump p ON p.ECInstanceId = n.Element.Id ORDER BY 1");
}

START_TEST(an_ifc_guid_is_matched_with_its_letter_case)
{
    static const char source[] =
        "{'pump': [{'id': '" UPPER " ', 'Text': 'upper'}, {'id': '" LOWER "', 'Text': 'lower'},"
        "          {'id': '" MIXED "', 'Text': 'mixed'}]}";
    given_design();
    given_notes("{class: Design:Pump, match: {Guid: id}}");
    ck_assert_str_eq(synced(source), "inserted 2, skipped 1");
    assert_contains(diag_text(), "the reference matches no element: no Design:Pump has Guid '" MIXED
                                 "' (one element matches if letter case is ignored)");
    ck_assert_str_eq(notes(), "P1|lower P2|upper");

    given_notes("{sourceId: \"'pump-' || id\"}");
    ck_assert_str_eq(synced(source), "unchanged 2, skipped 1");

    /* P2's default code was mended, since codes ignore case. So its GUID must not find P1. */
    given_notes("{match: {CodeValue: \"'PUMP-' || id\"}}");
    ck_assert_str_eq(synced(source), "unchanged 1, skipped 2");
    ck_assert_str_eq(notes(), "P1|lower P2|upper");

    /* The source aspect of this note is also called pump-x, but lies on another element. */
    given_notes("{class: d.Pump, sourceId: \"'pump-' || [of]\", match: {Floor: floor}}");
    ck_assert_str_eq(pruned("{'pump': [{'id': 'x', 'of': '" LOWER "', 'floor': '1', 'Text': 'x'},"
                            "          {'id': 'y', 'of': 'x', 'floor': 1, 'Text': 'y'}]}"),
                     "inserted 1, deleted 2, skipped 1");
    assert_contains(diag_text(), "no Design:Pump has Floor '1' and sourceId 'pump-x'");
    ck_assert_str_eq(notes(), "P1|x");
}
END_TEST

START_TEST(what_matches_nothing_or_several_is_named)
{
    static const char source[] = "{'pump': [{'id': 1, 'Text': 'a'}, {'id': 2, 'Text': 'b'}, {'id': 'top'}]}";
    given_design();
    given_notes("{class: Design:Pmup, match: {Floor: id}}");
    refused(source, PCF_ERR_CONFIG, "class-not-in-imodel");
    assert_contains(diag_text(), "did you mean 'Design:Pump'?");
    given_notes("{class: Design:Pump, match: {Flor: id}}");
    refused(source, PCF_ERR_CONFIG, "property-not-in-imodel");
    assert_contains(diag_text(), "did you mean 'Floor'?");

    given_notes("{class: Design:Pump, match: {Floor: id}}");
    ck_assert_str_eq(synced(source), "inserted 1, skipped 2");
    assert_contains(diag_text(), test_format("more than one Design:Pump has Floor '1' (for example %s and ",
                                             ask("SELECT ECInstanceId FROM d.Pump WHERE Tag = 'P1'")));
    assert_contains(diag_text(), "the reference has a value for Floor that is not a");
    ck_assert_str_eq(notes(), "P3,4|b");
}
END_TEST

START_TEST(links_and_navigation_values_take_locators)
{
    given_design();
    given_nodes(
        "  meter: {kind: element, model: Site, dmo: {irEntity: meter,\n"
        "    props: {Pump: {class: d.Pump, match: {Floor: 1, UserLabel: pump}}, Next: {match: {UserLabel: next}}},\n"
        "    ecElement: {name: Meter, baseClass: bis.PhysicalElement, properties: {\n"
        "      Pump: {type: navigation, relationship: t.Reads}, Next: {type: navigation, relationship: t.Reads2},\n"
        "      Spare: {type: navigation, relationship: t.Reads3}}}}}\n"
        "  serves: {kind: relationship, source: meter, dmo: {irEntity: meter, ecRelationship: {name: Serves},\n"
        "    fromAttr: id, toAttr: {class: d.Pump, match: {Tag: serves}}, split: ','}}\n"
        "  spare: {kind: relatedElement, dmo: {irEntity: meter, ecRelationship: {name: Reads3}, ecProperty: Spare,\n"
        "    fromAttr: {class: d.Pump, match: {Tag: spare}}, toAttr: {class: t.Meter, match: {UserLabel: id}}}}\n"
        "  a: {kind: relatedElement, dmo: {irEntity: meter, where: false, ecRelationship: {name: Reads},\n"
        "    ecProperty: Pump, fromAttr: {sourceId: id}, toAttr: {sourceId: id}}}\n"
        "  b: {kind: relatedElement, dmo: {irEntity: meter, where: false, ecRelationship: {name: Reads2},\n"
        "    ecProperty: Next, fromAttr: {sourceId: id}, toAttr: {sourceId: id}}}\n");
    synced("{'meter': [{'id': 'M1', 'pump': 'p2', 'next': 'M2', 'serves': 'P1, P3,4', 'spare': 'P1'},"
           "           {'id': 'M2', 'pump': ' ', 'next': null, 'serves': ['P2'], 'spare': null}]}");
    ck_assert_str_eq(ask("SELECT m.UserLabel, p.UserLabel, n.UserLabel, s.UserLabel FROM t.Meter m"
                         " LEFT JOIN bis.Element p ON p.ECInstanceId = m.Pump.Id"
                         " LEFT JOIN bis.Element n ON n.ECInstanceId = m.[Next].Id"
                         " LEFT JOIN bis.Element s ON s.ECInstanceId = m.Spare.Id ORDER BY 1"),
                     "M1|P2|M2|P1 M2|||");
    ck_assert_str_eq(ask("SELECT m.UserLabel, p.Tag FROM t.Serves r JOIN t.Meter m ON m.ECInstanceId ="
                         " r.SourceECInstanceId JOIN d.Pump p ON p.ECInstanceId = r.TargetECInstanceId ORDER BY 1, 2"),
                     "M1|P1 M1|P3,4 M2|P2");
}
END_TEST

START_TEST(a_type_definition_gets_the_relationship_that_fits_its_holder)
{
    static const char source[] = "{'kind': [{'id': 'A'}], 'pump': [{'id': 1, 'of': '%s'}, {'id': 2, 'of': null}]}";
    given_nodes("  Types: {kind: model, modelClass: bis.DefinitionModel}\n"
                "  kind: {kind: element, model: Types, dmo: {irEntity: kind, ecElement: Generic:PhysicalType}}\n"
                "  pump: {kind: element, model: Site, dmo: {irEntity: pump, ecElement: Generic:PhysicalObject,\n"
                "    props: {TypeDefinition: {match: {UserLabel: of}}}}}\n");
    synced(test_format(source, "A"));
    ck_assert_str_eq(ask("SELECT p.UserLabel, k.UserLabel, ec_classname(p.TypeDefinition.RelECClassId)"
                         " FROM bis.PhysicalElement p JOIN bis.Element k ON k.ECInstanceId = p.TypeDefinition.Id"),
                     "1|A|BisCore:PhysicalElementIsOfType");
    refused(test_format(source, "2"), PCF_ERR_SOURCE, "bad-value");
    assert_contains(diag_text(), "which BisCore:PhysicalElementIsOfType does not allow");
    assert_contains(diag_text(), "fix the value or the locator, so that it finds exactly one element of a class");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("connector: locators");
    tcase_add_loop_test(test_case(suite, "mistakes"), a_mistake_is_located_and_explained, 0, PCF_COUNT(mistakes));
    TCase *jobs = test_case(suite, "jobs");
    tcase_add_test(jobs, an_ifc_guid_is_matched_with_its_letter_case);
    tcase_add_test(jobs, what_matches_nothing_or_several_is_named);
    tcase_add_test(jobs, links_and_navigation_values_take_locators);
    tcase_add_test(jobs, a_type_definition_gets_the_relationship_that_fits_its_holder);
    return suite;
}
