/* What other connectors and programs wrote outlasts our jobs. */
#include "sync/jobs.h"

#define LOCATOR(cls, label) "\"json_object('ECClassId', '" cls "', 'UserLabel', " label ")\""
#define LINK(name)                                                                                            \
    "  " name                                                                                                 \
    ": {kind: relationship, dmo: {irEntity: feeds, fromType: ECEntity, toType: ECEntity, fromAttr: " LOCATOR( \
        "bis.PhysicalElement",                                                                                \
        "a") ", toAttr: " LOCATOR("bis.PhysicalElement",                                                      \
                                  "b") ", ecRelationship: {name: Feeds,"                                      \
                                       " baseClass: BisCore:ElementRefersToElements, properties: {Flow: int}}}}\n"
#define ASPECT(base)                                                                                \
    "  theirs: {kind: aspect, dmo: {irEntity: feeds, elementType: ECEntity, elementAttr: " LOCATOR( \
        "bis.PhysicalElement", "a") ", ecElementAspect: {name: Note, baseClass: BisCore:" base "}}}\n"
#define TYPED                                                                                        \
    "  theirs: {kind: relatedElement, dmo: {irEntity: feeds, fromType: ECEntity, toType: ECEntity, " \
    "fromAttr: " LOCATOR("bis.PhysicalType", "type") ", toAttr: " LOCATOR(                           \
        "bis.PhysicalElement", "a") ", ecProperty: TypeDefinition,"                                  \
                                    " ecRelationship: BisCore:PhysicalElementIsOfType}}\n"
#define PARTS                                                                                          \
    "  part: {kind: element, model: Site, dmo: {irEntity: part, ecElement: Generic:PhysicalObject}}\n" \
    "  Defs: {kind: model, modelClass: BisCore:DefinitionModel}\n"                                     \
    "  type: {kind: element, model: Defs, dmo: {irEntity: type, ecElement: Generic:PhysicalType}}\n"
#define ALL_PARTS "'part': [{'id': 'x'}, {'id': 'y'}, {'id': 'z'}]"
#define ALL_TYPES "'type': [{'id': 'T'}, {'id': 'U'}, {'id': 'V'}]"

static const char everything[] = "{" ALL_PARTS ", " ALL_TYPES "}";
static const char one_feed[] = "{'feeds': [{'id': 1, 'a': 'x', 'b': 'y', 'type': 'T', 'flow': 2}]}";

static void given_other_connector(const char *nodes)
{
    write_file("job.yaml", test_format("connector: {name: other}\ndynamicSchema: {name: Test, alias: t}\nnodes:\n"
                                       "  sheet: {kind: loader, path: data.json, defaultPrimaryKey: id,"
                                       " entities: {feeds: {optional: true}}}\n%s",
                                       nodes));
}

static const char *unmapped(const char *loader)
{
    pcf_result *result = NULL;
    clear_diags();
    assert_ok(pcf_unmap(&result, &(pcf_unmap_options){.job.imodel = IMODEL, .loader = loader}, diags));
    const char *summary = summary_of(&result->total);
    pcf_result_free(result);
    assert_sound(IMODEL);
    return summary;
}

static const struct {
    const char *nodes, *after, *unmapped;
} needs[] = {
    {LINK("theirs"), "{'part': [{'id': 'y'}, {'id': 'z'}], " ALL_TYPES "}", "deleted 4, stale 2"},
    {ASPECT("ElementMultiAspect"), "{'part': [{'id': 'y'}, {'id': 'z'}], " ALL_TYPES "}", "deleted 5, stale 1"},
    {ASPECT("ElementUniqueAspect"), "{'part': [{'id': 'y'}, {'id': 'z'}], " ALL_TYPES "}", "deleted 5, stale 1"},
    {TYPED, "{'part': [{'id': 'y'}, {'id': 'z'}], " ALL_TYPES "}", "deleted 4, stale 2"},
    {TYPED, "{" ALL_PARTS ", 'type': [{'id': 'U'}, {'id': 'V'}]}", "deleted 4, stale 2"},
};

START_TEST(another_connectors_data_keeps_an_element)
{
    given_nodes(PARTS);
    synced(everything);
    given_other_connector(needs[_i].nodes);
    ck_assert_str_eq(synced(one_feed), "inserted 1");
    given_nodes(PARTS);
    ck_assert_str_eq(pruned(needs[_i].after), "unchanged 5, stale 1");
    assert_diag("kept-element");
    assert_contains(diag_text(), "from node 'theirs' of connector 'other'");
    ck_assert_str_eq(unmapped("data"), needs[_i].unmapped);
    given_other_connector(needs[_i].nodes);
    ck_assert_str_eq(synced(one_feed), "unchanged 1");
    ck_assert_str_eq(unmapped("sheet"), "deleted 1");
    unmapped("data");
    ck_assert_str_eq(ask("SELECT count(*) FROM bis.PhysicalElement"), "0");
}
END_TEST

START_TEST(a_link_that_two_connectors_give_goes_with_the_last)
{
    const char *with_link = "{" ALL_PARTS ", " ALL_TYPES ", 'feeds': [{'id': 1, 'a': 'x', 'b': 'y', 'flow': 2}]}";
    given_nodes(PARTS LINK("ours"));
    synced(with_link);
    given_other_connector(LINK("theirs"));
    ck_assert_str_eq(synced(one_feed), "unchanged 1");
    given_loader_and_nodes("    entities: {feeds: {optional: true}}\n", PARTS LINK("ours"));
    ck_assert_str_eq(pruned("{'part': [{'id': 'z'}], " ALL_TYPES "}"), "unchanged 4, stale 2");
    ck_assert_str_eq(ask("SELECT Flow FROM t.Feeds"), "2");
    ck_assert_str_eq(unmapped("sheet"), "deleted 1");
    ck_assert_str_eq(ask("SELECT Flow FROM t.Feeds"), "");
}
END_TEST

START_TEST(unmap_takes_along_what_other_subjects_of_the_connector_attached)
{
    write_file(
        "job.yaml",
        "connector: {name: test}\ndynamicSchema: {name: Test, alias: t}\nnodes:\n"
        "  East: {kind: subject}\n  West: {kind: subject}\n"
        "  A: {kind: model, subject: East, modelClass: BisCore:PhysicalModel}\n"
        "  data: {kind: loader, subject: East, path: data.json, defaultPrimaryKey: id}\n"
        "  more: {kind: loader, subject: West, path: data.json, defaultPrimaryKey: id}\n"
        "  part: {kind: element, model: A, dmo: {irEntity: part, ecElement: Generic:PhysicalObject}}\n"
        "  feeds: {kind: relationship, subject: West, source: part, target: part, dmo: {irEntity: part,"
        " fromAttr: id, toAttr: id, ecRelationship: {name: Feeds, baseClass: BisCore:ElementRefersToElements}}}\n");
    synced(everything);
    ck_assert_str_eq(unmapped("data"), "deleted 6");
}
END_TEST

START_TEST(another_connectors_default_category_is_not_pruned)
{
    const char *node =
        "  Yard: {kind: model, modelClass: BisCore:PhysicalModel}\n"
        "  Looks: {kind: model, modelClass: BisCore:DefinitionModel}\n"
        "  look: {kind: element, model: Looks, dmo: {irEntity: look, ecElement: BisCore:SpatialCategory}}\n"
        "  tree: {kind: element, model: Yard, category: look, dmo: {irEntity: tree, categoryAttr: look,"
        " ecElement: Generic:PhysicalObject}}\n";
    const char *find = "SELECT count(*) FROM bis.Category WHERE CodeValue = 'tree'";
    given_other_connector(node);
    synced("{'look': [{'id': 'L'}], 'tree': [{'id': 1, 'look': null}]}");
    synced("{'look': [{'id': 'L'}], 'tree': [{'id': 1, 'look': 'L'}]}");
    given_nodes(PARTS);
    pruned(everything);
    ck_assert_str_eq(ask(find), "1");
    given_other_connector(node);
    pruned("{'look': [{'id': 'L'}], 'tree': [{'id': 1, 'look': 'L'}]}");
    ck_assert_str_eq(ask(find), "0");
}
END_TEST

START_TEST(a_locator_with_a_blank_value_names_nothing)
{
    const char *blank = "{'feeds': [{'id': 1, 'a': null, 'b': 'y', 'type': 'T', 'flow': 2}]}";
    given_nodes(PARTS);
    synced(everything);
    sql(IMODEL, "UPDATE bis_Element SET UserLabel = NULL WHERE UserLabel = 'z'");
    given_other_connector(LINK("theirs"));
    ck_assert_str_eq(synced(blank), "");
    given_other_connector(TYPED);
    ck_assert_str_eq(synced(blank), "");
    given_other_connector(ASPECT("ElementMultiAspect"));
    refused(blank, PCF_ERR_SOURCE, "empty-reference");
    given_other_connector(
        "  Yard: {kind: model, modelClass: BisCore:PhysicalModel}\n"
        "  tree: {kind: element, model: Yard, dmo: {irEntity: tree, ecElement: Generic:PhysicalObject,"
        " props: {PhysicalMaterial: type}}}\n");
    ck_assert_str_eq(synced("{'tree': [{'id': 1, 'type': {'ECClassId': 'bis.PhysicalType', 'UserLabel': ' '}},"
                            " {'id': 2, 'type': {'ECClassId': 'bis.PhysicalType', 'ECInstanceId': null}}]}"),
                     "inserted 2");
    ck_assert_str_eq(ask("SELECT count(PhysicalMaterial.Id) FROM bis.PhysicalElement"), "0");
}
END_TEST

/* The other connector sets it as a property of its elements, so that no row stands for it. */
static const char materials[] =
    "  Defs: {kind: model, modelClass: BisCore:DefinitionModel}\n"
    "  type: {kind: element, model: Defs, dmo: {irEntity: type, ecElement: Generic:PhysicalMaterial}}\n"
    "  part: {kind: element, model: Site, dmo: {irEntity: part, ecElement: Generic:PhysicalObject,"
    " props: {PhysicalMaterial: " LOCATOR("bis.PhysicalMaterial", "of") "}}}\n";
static const char made_of[] = "SELECT e.UserLabel || m.UserLabel FROM bis.PhysicalElement e JOIN bis.Element m ON "
                              "m.ECInstanceId = e.PhysicalMaterial.Id ORDER BY 1";

static const char *feed(const char *part, const char *type)
{
    return test_format("{'feeds': [{'id': 1, 'a': '%s', 'type': '%s'}]}", part, type);
}

static void given_overwritten_material(void)
{
    given_nodes(materials);
    synced("{'part': [{'id': 'x', 'of': 'T'}, {'id': 'y', 'of': 'U'}, {'id': 'z'}], " ALL_TYPES "}");
    given_other_connector(
        "  theirs: {kind: relatedElement, dmo: {irEntity: feeds, fromType: ECEntity, toType: ECEntity, "
        "fromAttr: " LOCATOR("bis.PhysicalMaterial", "type") ", toAttr: " LOCATOR(
            "bis.PhysicalElement",
            "a") ", ecProperty: PhysicalMaterial, ecRelationship: BisCore:PhysicalElementIsOfPhysicalMaterial}}\n");
    ck_assert_str_eq(synced(feed("x", "U")), "updated 1");
    assert_diag("overwritten-value");
}

START_TEST(an_overwritten_value_is_put_back)
{
    given_overwritten_material();
    ck_assert_int_eq(run_pcf("undo", IMODEL).exit_code, 0);
    ck_assert_str_eq(ask(made_of), "xT yU");
    synced(feed("x", "U"));
    synced(feed("x", "V"));
    ck_assert_str_eq(diag_text(), "");
    ck_assert_str_eq(ask(made_of), "xV yU");
    synced(feed("y", "V"));
    ck_assert_str_eq(ask(made_of), "xT yV");
    synced(feed("y", ""));
    ck_assert_str_eq(ask(made_of), "xT yU");
    synced(feed("x", "V"));
    ck_assert_str_eq(synced("{}"), "stale 1");
    ck_assert_str_eq(pruned("{}"), "deleted 1");
    ck_assert_str_eq(ask(made_of), "xT yU");
    ck_assert_str_eq(synced(feed("x", "T")), "unchanged 1");
    unmapped("sheet");
    ck_assert_str_eq(ask(made_of), "xT yU");
    synced(feed("x", "V"));
    ck_assert_str_eq(unmapped("sheet"), "deleted 1");
    ck_assert_str_eq(ask(made_of), "xT yU");
    run_pcf("undo", IMODEL);
    ck_assert_str_eq(ask(made_of), "xV yU");
    unmapped("sheet");
    ck_assert_str_eq(ask(made_of), "xT yU");
}
END_TEST

START_TEST(an_overwritten_value_whose_target_has_gone_is_forgotten)
{
    given_overwritten_material();
    sql(IMODEL, "PRAGMA foreign_keys = ON; DELETE FROM bis_Element WHERE CodeValue = 'type-T';"
                "DELETE FROM pcf_row WHERE key = 'T'");
    ck_assert_str_eq(unmapped("sheet"), "deleted 1");
    ck_assert_str_eq(ask(made_of), "yU");
    ck_assert_str_eq(sql(IMODEL, "SELECT count(*) FROM pcf_overwritten"), "0");
}
END_TEST

START_TEST(another_connectors_value_is_not_overwritten)
{
    given_nodes(PARTS TYPED);
    synced("{" ALL_PARTS ", " ALL_TYPES ", 'feeds': [{'id': 1, 'a': 'x', 'type': 'U'}]}");
    given_other_connector(TYPED);
    refused(one_feed, PCF_ERR_SOURCE, "place-taken");
    assert_contains(diag_text(), "another connector already sets the TypeDefinition of this element");
}
END_TEST

START_TEST(the_first_connector_gives_a_shared_link_its_properties)
{
    given_nodes(PARTS LINK("ours"));
    synced("{" ALL_PARTS ", " ALL_TYPES ", 'feeds': [{'id': 1, 'a': 'x', 'b': 'y', 'flow': 1}]}");
    given_other_connector(LINK("theirs"));
    ck_assert_str_eq(synced(one_feed), "unchanged 1");
    assert_contains(diag_text(), "another connector gives the same link");
    ck_assert_str_eq(unmapped("sheet"), "");
    ck_assert_str_eq(ask("SELECT Flow FROM t.Feeds"), "1");
}
END_TEST

static void resync_materials(const char *of_z)
{
    const char *ours = read_file("job.yaml", NULL);
    given_nodes(materials);
    synced(test_format(
        "{'part': [{'id': 'x', 'of': 'T'}, {'id': 'y', 'of': 'U'}, {'id': 'z', 'of': '%s'}], " ALL_TYPES "}", of_z));
    write_file("job.yaml", ours);
}

START_TEST(a_value_that_someone_sets_after_us_is_theirs)
{
    given_overwritten_material();
    synced(feed("z", "V"));
    resync_materials("T");
    ck_assert_str_eq(synced(feed("z", "V")), "updated 1");
    assert_diag("overwritten-value");
    ck_assert_str_eq(pruned("{}"), "deleted 1");
    ck_assert_str_eq(ask(made_of), "xT yU zT");
    synced(feed("z", "V"));
    resync_materials("U");
    ck_assert_str_eq(unmapped("sheet"), "");
    ck_assert_str_eq(ask(made_of), "xT yU zU");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("ownership");
    TCase *tcase = test_case(suite, "ownership");
    tcase_add_loop_test(tcase, another_connectors_data_keeps_an_element, 0, PCF_COUNT(needs));
    tcase_add_test(tcase, a_link_that_two_connectors_give_goes_with_the_last);
    tcase_add_test(tcase, unmap_takes_along_what_other_subjects_of_the_connector_attached);
    tcase_add_test(tcase, another_connectors_default_category_is_not_pruned);
    tcase_add_test(tcase, a_locator_with_a_blank_value_names_nothing);
    tcase_add_test(tcase, an_overwritten_value_is_put_back);
    tcase_add_test(tcase, an_overwritten_value_whose_target_has_gone_is_forgotten);
    tcase_add_test(tcase, another_connectors_value_is_not_overwritten);
    tcase_add_test(tcase, the_first_connector_gives_a_shared_link_its_properties);
    tcase_add_test(tcase, a_value_that_someone_sets_after_us_is_theirs);
    return suite;
}
