/* Links, aspects and navigation values follow their rows. */
#include "sync/jobs.h"

#define THINGS                                                                                          \
    "  thing: {kind: element, model: Site, dmo: {irEntity: thing, ecElement: {name: Thing, baseClass: " \
    "BisCore:PhysicalElement}}}\n"
#define LINKS(relationship, more)                                                                                \
    THINGS                                                                                                       \
    "  feeds: {kind: relationship, source: thing, target: thing, dmo: {irEntity: feeds, fromAttr: a, toAttr: b," \
    " ecRelationship: {name: Feeds, baseClass: BisCore:ElementRefersToElements" relationship "}" more "}}\n"
#define ASPECTS(base)                                                                                          \
    THINGS "  note: {kind: aspect, element: thing, dmo: {irEntity: note, elementAttr: thing, ecElementAspect:" \
           " {name: Note, baseClass: BisCore:" base ", properties: {Text: string}}}}\n"
#define TYPES                                                                                                    \
    THINGS "  Defs: {kind: model, modelClass: BisCore:DefinitionModel}\n"                                        \
           "  type: {kind: element, model: Defs, dmo: {irEntity: type, ecElement: Generic:PhysicalType}}\n"      \
           "  typed: {kind: relatedElement, source: type, target: thing, dmo: {irEntity: typed, fromAttr: type," \
           " toAttr: thing, ecProperty: typeDefinition, ecRelationship: BisCore:PhysicalElementIsOfType}}\n"

static const char links[] =
    "SELECT s.UserLabel || '>' || t.UserLabel FROM t.Feeds f JOIN bis.Element s ON s.ECInstanceId = "
    "f.SourceECInstanceId JOIN bis.Element t ON t.ECInstanceId = f.TargetECInstanceId ORDER BY f.ECInstanceId";
static const char notes[] = "SELECT e.UserLabel, n.Text FROM t.Note n JOIN bis.Element e ON e.ECInstanceId = "
                            "n.Element.Id ORDER BY n.ECInstanceId";
static const char types[] = "SELECT e.UserLabel, t.UserLabel FROM t.Thing e LEFT JOIN bis.Element t ON t.ECInstanceId "
                            "= e.TypeDefinition.Id ORDER BY 1";

/* A source with the things x, y and z, and one more entity. */
static const char *with(const char *entity, const char *rows)
{
    return test_format(
        "{'thing': [{'id': 'x'}, {'id': 'y'}, {'id': 'z'}], 'type': [{'id': 'T'}, {'id': 'U'}], '%s': [%s]}", entity,
        rows);
}

START_TEST(links_keep_their_ids_when_they_exchange_ends)
{
    given_nodes(LINKS("", ""));
    synced(with("feeds", "{'id': 1, 'a': 'x', 'b': 'y'}, {'id': 2, 'a': 'x', 'b': 'z'}"));
    const char *ids = ask("SELECT ECInstanceId FROM t.Feeds ORDER BY 1");
    ck_assert_str_eq(synced(with("feeds", "{'id': 1, 'a': 'x', 'b': 'z'}, {'id': 2, 'a': 'x', 'b': 'y'}")),
                     "updated 2, unchanged 3");
    ck_assert_str_eq(ask(links), "x>z x>y");
    ck_assert_str_eq(ask("SELECT ECInstanceId FROM t.Feeds ORDER BY 1"), ids);
}
END_TEST

START_TEST(rows_with_the_same_ends_share_a_link)
{
    given_nodes(LINKS(", properties: {Flow: int}", ""));
    ck_assert_str_eq(
        synced(with("feeds", "{'id': 1, 'a': 'x', 'b': 'y', 'flow': 1}, {'id': 2, 'a': 'x', 'b': 'y', 'flow': 2}")),
        "inserted 4, unchanged 1");
    assert_diag("shared-instance");
    ck_assert_str_eq(ask("SELECT Flow FROM t.Feeds"), "1");
    pruned(with("feeds", "{'id': 2, 'a': 'x', 'b': 'y', 'flow': 2}"));
    ck_assert_str_eq(ask("SELECT Flow FROM t.Feeds"), "2");
    pruned(with("feeds", "{'id': 3, 'a': 'x', 'b': 'y', 'flow': 3}, {'id': 2, 'a': 'x', 'b': 'y', 'flow': 2}"));
    ck_assert_str_eq(ask("SELECT Flow FROM t.Feeds"), "3");
    pruned(with("feeds", "{'id': 3, 'a': 'x', 'b': 'y', 'flow': 3}, {'id': 2, 'a': 'y', 'b': 'z', 'flow': 2}"));
    ck_assert_str_eq(ask(links), "x>y y>z");
}
END_TEST

START_TEST(a_link_without_a_key_goes_by_its_ends)
{
    given_nodes(LINKS("", ""));
    ck_assert_str_eq(synced(with("feeds", "{'a': 'x', 'b': 'y'}, {'a': 'X', 'b': 'y'}, {'a': 'y', 'b': ''}")),
                     "inserted 4, unchanged 1");
    ck_assert_str_eq(synced(with("feeds", "{'a': 'x', 'b': 'z'}")), "inserted 1, unchanged 3, stale 1");
    ck_assert_str_eq(pruned(with("feeds", "{'a': 'x', 'b': 'z'}")), "unchanged 4, deleted 1");
    ck_assert_str_eq(ask(links), "x>z");
}
END_TEST

START_TEST(an_end_may_be_a_list)
{
    const char *things = "'thing': [{'id': 'x'}, {'id': 'y'}, {'id': 'p, q'}]";
    given_nodes(LINKS("", ", split: ',', onBadRow: skip"));
    synced(test_format("{%s, 'feeds': [{'id': 1, 'a': 'x', 'b': 'p, q'}]}", things));
    ck_assert_str_eq(ask(links), "x>p, q");
    ck_assert_str_eq(pruned(test_format("{%s, 'feeds': [{'id': 1, 'a': 'x', 'b': 'y, p, q,nobody,'}]}", things)),
                     "inserted 1, unchanged 4, skipped 1");
    ck_assert_str_eq(ask(links), "x>p, q x>y");
    assert_contains(diag_text(), "this key; this link is skipped, but the valid links of the row are still written\n");
    synced(test_format("{%s, 'feeds': [{'id': 1, 'a': 'x', 'b': ['y', 'nobody']}]}", things));
    assert_contains(diag_text(), "this key; this link is skipped, but the valid links of the row are still written\n");
    synced(test_format("{%s, 'feeds': [{'id': 1, 'a': 'x', 'b': 'nobody'}]}", things));
    assert_contains(diag_text(), "this key; the row is skipped\n");
    ck_assert_str_eq(pruned(test_format("{%s, 'feeds': [{'id': 1, 'a': ['x', 'y'], 'b': ['y']}]}", things)),
                     "inserted 1, unchanged 4, deleted 1");
    ck_assert_str_eq(ask(links), "x>y y>y");
}
END_TEST

START_TEST(two_nodes_may_make_links_of_one_class_from_one_row)
{
    given_nodes(
        LINKS("", "") "  also: {kind: relationship, source: thing, target: thing, dmo: {irEntity: feeds, fromAttr: a,"
                      " toAttr: c, ecRelationship: t.Feeds}}\n");
    synced(with("feeds", "{'id': 1, 'a': 'x', 'b': 'y', 'c': 'z'}"));
    ck_assert_str_eq(ask(links), "x>y x>z");
    const char *find = "SELECT max(ECInstanceId) FROM t.Feeds";
    const char *second = ask(find);
    ck_assert_str_eq(pruned(with("feeds", "{'id': 1, 'a': 'x', 'b': '', 'c': 'z'}")), "unchanged 4, deleted 1");
    ck_assert_str_eq(ask(links), "x>z");
    ck_assert_str_eq(ask(find), second);
    ck_assert_str_eq(synced(with("feeds", "{'id': 1, 'a': 'x', 'b': 'y', 'c': 'z'}")), "inserted 1, unchanged 4");
    ck_assert_str_eq(ask(links), "x>z x>y");
}
END_TEST

START_TEST(a_reference_resolves_against_what_will_remain)
{
    const char *without_y = "{'thing': [{'id': 'x'}], 'feeds': [{'id': 1, 'a': 'x', 'b': 'y'}]}";
    given_nodes(LINKS("", ""));
    refused(without_y, PCF_ERR_SOURCE, "dangling-reference");
    assert_contains(diag_text(), "at entity 'feeds', row 1, attribute 'b', value 'y'");
    synced(with("feeds", "{'id': 1, 'a': 'x', 'b': 'y'}"));
    ck_assert_str_eq(synced(without_y), "unchanged 2, stale 2");
    refused(without_y, PCF_ERR_SOURCE, "dangling-reference");
    given_nodes(LINKS("", ", onBadRow: skip"));
    ck_assert_str_eq(pruned(without_y), "unchanged 1, deleted 3, skipped 1");
    ck_assert_str_eq(ask(links), "");
}
END_TEST

START_TEST(an_end_may_be_an_id_or_a_locator)
{
    given_nodes(
        THINGS
        "  feeds: {kind: relationship, source: thing, dmo: {irEntity: feeds, fromAttr: a, toAttr: b, toType: ECEntity,"
        " ecRelationship: {name: Feeds, baseClass: BisCore:ElementRefersToElements}}}\n");
    synced(with("feeds", "{'id': 1, 'a': 'x', 'b': {'ECClassId': 'bis.PhysicalElement', 'CodeValue': 'THING-Y'}}, "
                         "{'id': 2, 'a': 'x', 'b': '0x1'}"));
    ck_assert_str_eq(ask("SELECT e.CodeValue FROM t.Feeds f JOIN bis.Element e ON e.ECInstanceId = "
                         "f.TargetECInstanceId WHERE e.ECInstanceId > 1"),
                     "thing-y");
    const char *const dangling[] = {"{'ECClassId': 't.Thing'}",
                                    "{'ECClassId': 't.Thing', 'UserLabel': 'w'}",
                                    "{'UserLabel': 'y'}",
                                    "{'ECClassId': 't.Thing', 'Size': 1}",
                                    "'0xffff'",
                                    "'y'"};
    for (size_t i = 0; i < PCF_COUNT(dangling); i++)
        refused(with("feeds", test_format("{'id': 1, 'a': 'x', 'b': %s}", dangling[i])), PCF_ERR_SOURCE,
                "dangling-reference");
}
END_TEST

START_TEST(an_end_must_be_of_the_constraint_class)
{
    given_nodes(
        THINGS
        "  feeds: {kind: relationship, source: thing, dmo: {irEntity: feeds, fromAttr: a, toAttr: b, toType: ECEntity,"
        " ecRelationship: {name: Feeds, baseClass: BisCore:ElementRefersToElements, target: {class: t.Thing}}}}\n");
    refused(with("feeds", "{'id': 1, 'a': 'x', 'b': '0x1'}"), PCF_ERR_SOURCE, "constraint-class");
}
END_TEST

START_TEST(an_upper_bound_holds_for_the_result_and_not_on_the_way)
{
    given_nodes(LINKS(", target: {multiplicity: (0..1)}", ""));
    refused(with("feeds", "{'id': 1, 'a': 'x', 'b': 'y'}, {'id': 2, 'a': 'x', 'b': 'z'}"), PCF_ERR_SOURCE,
            "too-many-related");
    synced(with("feeds", "{'id': 1, 'a': 'x', 'b': 'y'}, {'id': 2, 'a': 'y', 'b': 'z'}"));
    pruned(with("feeds", "{'id': 3, 'a': 'x', 'b': 'x'}, {'id': 1, 'a': 'y', 'b': 'y'}"));
    ck_assert_str_eq(ask(links), "y>y x>x");
}
END_TEST

START_TEST(a_lower_bound_must_be_met_by_the_jobs_own_elements)
{
    given_nodes(LINKS(", target: {multiplicity: (1..*)}", ""));
    refused(with("feeds", "{'a': 'x', 'b': 'y'}, {'a': 'y', 'b': 'z'}"), PCF_ERR_SOURCE, "too-few-related");
    assert_contains(diag_text(), "entity 'thing', value 'z'");
    ck_assert_str_eq(synced(with("feeds", "{'a': 'x', 'b': 'y'}, {'a': 'y', 'b': 'z'}, {'a': 'z', 'b': 'z'}")),
                     "inserted 6");
}
END_TEST

START_TEST(a_required_navigation_property_must_be_mapped)
{
    given_nodes("  Defs: {kind: model, modelClass: BisCore:DefinitionModel}\n"
                "  view: {kind: element, model: Defs, dmo: {irEntity: view, ecElement: bis.SpatialViewDefinition}}\n");
    refused("{'view': [{'id': 1}]}", PCF_ERR_SOURCE, "too-few-related");
}
END_TEST

START_TEST(multi_aspects_are_updated_moved_and_pruned)
{
    given_nodes(ASPECTS("ElementMultiAspect"));
    synced(with("note", "{'id': 1, 'thing': 'x', 'text': 'a'}, {'id': 2, 'thing': 'x', 'text': 'b'}, {'id': 3, "
                        "'thing': 'x', 'text': 'c'}"));
    ck_assert_str_eq(pruned(with("note", "{'id': 2, 'thing': 'x', 'text': 'B'}, {'id': 1, 'thing': 'y', 'text': 'a'}")),
                     "updated 2, unchanged 3, deleted 1");
    ck_assert_str_eq(ask(notes), "y|a x|B");
}
END_TEST

START_TEST(unique_aspects_can_exchange_elements_but_not_share_one)
{
    given_nodes(ASPECTS("ElementUniqueAspect"));
    synced(with("note", "{'id': 1, 'thing': 'x', 'text': 'a'}, {'id': 2, 'thing': 'y', 'text': 'b'}"));
    synced(with("note", "{'id': 1, 'thing': 'y', 'text': 'a'}, {'id': 2, 'thing': 'x', 'text': 'b'}"));
    ck_assert_str_eq(ask(notes), "y|a x|b");
    refused(with("note", "{'id': 1, 'thing': 'x', 'text': 'a'}, {'id': 2, 'thing': 'x', 'text': 'b'}"), PCF_ERR_SOURCE,
            "place-taken");
    synced(with("note", "{'id': 3, 'thing': 'y', 'text': 'c'}, {'id': 2, 'thing': 'x', 'text': 'b'}"));
    ck_assert_str_eq(ask(notes), "y|c x|b");
    ck_assert_str_eq(ask("SELECT e.UserLabel, a.Identifier FROM bis.ExternalSourceAspect a JOIN bis.Element e ON "
                         "e.ECInstanceId = a.Element.Id "
                         "WHERE a.Kind = 'note' ORDER BY 1"),
                     "x|note-2 y|note-3");
    ck_assert_str_eq(pruned("{'thing': [{'id': 'x'}], 'note': [{'id': 2, 'thing': 'x', 'text': 'b'}]}"),
                     "unchanged 2, deleted 3");
}
END_TEST

START_TEST(navigation_values_are_set_moved_cleared_and_pruned)
{
    given_nodes(TYPES);
    synced(with("typed", "{'id': 1, 'thing': 'x', 'type': 'T'}, {'id': 2, 'thing': 'y', 'type': 'U'}"));
    ck_assert_str_eq(ask(types), "x|T y|U z|");
    ck_assert_str_eq(
        synced(with("typed", "{'id': 1, 'thing': 'y', 'type': 'T'}, {'id': 2, 'thing': 'z', 'type': 'U'}")),
        "updated 2, unchanged 5");
    ck_assert_str_eq(ask(types), "x| y|T z|U");
    ck_assert_str_eq(synced(with("typed", "{'id': 1, 'thing': 'y', 'type': ''}")), "updated 1, unchanged 5, stale 1");
    ck_assert_str_eq(ask(types), "x| y| z|U");
    ck_assert_str_eq(pruned(with("typed", "{'id': 1, 'thing': 'y', 'type': ''}")), "unchanged 5, deleted 1");
    ck_assert_str_eq(ask(types), "x| y| z|");
}
END_TEST

START_TEST(an_element_holds_one_navigation_value)
{
    given_nodes(TYPES);
    refused(with("typed", "{'id': 1, 'thing': 'x', 'type': 'T'}, {'id': 2, 'thing': 'x', 'type': 'U'}"), PCF_ERR_SOURCE,
            "place-taken");
    refused(with("typed", "{'thing': 'x', 'type': 'T'}, {'thing': 'x', 'type': 'U'}"), PCF_ERR_SOURCE, "place-taken");
    synced(with("typed", "{'id': 1, 'thing': 'x', 'type': 'T'}, {'id': 2, 'thing': 'x', 'type': 'T'}"));
    pruned(with("typed", "{'id': 2, 'thing': 'x', 'type': 'T'}"));
    ck_assert_str_eq(ask(types), "x|T y| z|");
}
END_TEST

START_TEST(a_locator_in_props_names_what_the_imodel_will_hold)
{
    const char *x_and_y = "{'id': 'x', 'next': {'ECClassId': 'c.Thing', 'UserLabel': 'y'}},"
                          "{'id': 'y', 'next': {'ECClassId': 'c.Thing', 'UserLabel': 'z'}}";
    write_file("Chain.ecschema.xml",
               "<ECSchema schemaName='Chain' alias='c' version='01.00.00' "
               "xmlns='http://www.bentley.com/schemas/Bentley.ECXML.3.2'>"
               "<ECSchemaReference name='BisCore' version='01.00.00' alias='bis'/>"
               "<ECEntityClass typeName='Thing'><BaseClass>bis:PhysicalElement</BaseClass>"
               "<ECNavigationProperty propertyName='Next' relationshipName='Precedes' direction='forward'/>"
               "</ECEntityClass><ECRelationshipClass typeName='Precedes' modifier='Sealed'>"
               "<Source multiplicity='(0..*)' roleLabel='precedes' polymorphic='true'><Class class='Thing'/></Source>"
               "<Target multiplicity='(0..1)' roleLabel='follows' polymorphic='true'><Class class='Thing'/></Target>"
               "</ECRelationshipClass></ECSchema>");
    given_nodes(
        "  thing: {kind: element, model: Site, dmo: {irEntity: thing, ecElement: c.Thing, props: {Next: next}}}\n"
        "schemas: [Chain.ecschema.xml]\n");
    synced(test_format("{'thing': [%s, {'id': 'z'}]}", x_and_y));
    ck_assert_str_eq(ask("SELECT e.UserLabel, n.UserLabel FROM c.Thing e JOIN c.Thing n ON n.ECInstanceId = e.Next.Id "
                         "ORDER BY 1"),
                     "x|y y|z");
    refused(test_format("{'thing': [%s]}", x_and_y), PCF_ERR_SOURCE, "bad-value");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("attachments");
    TCase *tcase = test_case(suite, "attachments");
    tcase_add_test(tcase, links_keep_their_ids_when_they_exchange_ends);
    tcase_add_test(tcase, rows_with_the_same_ends_share_a_link);
    tcase_add_test(tcase, a_link_without_a_key_goes_by_its_ends);
    tcase_add_test(tcase, an_end_may_be_a_list);
    tcase_add_test(tcase, two_nodes_may_make_links_of_one_class_from_one_row);
    tcase_add_test(tcase, a_reference_resolves_against_what_will_remain);
    tcase_add_test(tcase, an_end_may_be_an_id_or_a_locator);
    tcase_add_test(tcase, an_end_must_be_of_the_constraint_class);
    tcase_add_test(tcase, an_upper_bound_holds_for_the_result_and_not_on_the_way);
    tcase_add_test(tcase, a_lower_bound_must_be_met_by_the_jobs_own_elements);
    tcase_add_test(tcase, a_required_navigation_property_must_be_mapped);
    tcase_add_test(tcase, multi_aspects_are_updated_moved_and_pruned);
    tcase_add_test(tcase, unique_aspects_can_exchange_elements_but_not_share_one);
    tcase_add_test(tcase, navigation_values_are_set_moved_cleared_and_pruned);
    tcase_add_test(tcase, an_element_holds_one_navigation_value);
    tcase_add_test(tcase, a_locator_in_props_names_what_the_imodel_will_hold);
    return suite;
}
