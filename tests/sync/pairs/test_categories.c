/* A table of pairs that gives elements their categories. */
#include "sync/changes.h"

#define LOOKS(cls)                                                 \
    "  Defs: {kind: model, modelClass: BisCore:DefinitionModel}\n" \
    "  look: {kind: element, model: Defs, dmo: {irEntity: look, ecElement: BisCore:" cls "}}\n"
#define PARTS                                                                                        \
    "  part: {kind: element, model: Site, category: look, dmo: {irEntity: part, categoryAttr: look," \
    " ecElement: Generic:PhysicalObject, geometry: [{sphere: {radius: 1}}]}}\n"
#define SHOWS                                                                                             \
    "  shows: {kind: relatedElement, source: look, target: part, dmo: {irEntity: shows, fromAttr: look, " \
    "toAttr: part, ecProperty: category}}\n"
#define KEYLESS "    entities: {shows: {primaryKey: [], optional: true}}\n"
#define PAIR(look, part) "{'look': '" look "', 'part': '" part "'}"

/* `look` is what the row of part `a` says itself. */
static const char *with(const char *look, const char *pairs)
{
    return test_format("{'look': [{'id': 'X'}, {'id': 'Y'}], 'part': [{'id': 'a', 'look': '%s'}, {'id': 'b'}],"
                       " 'sheet': [{'id': 'S'}], 'shows': [%s]}",
                       look, pairs);
}

static const char *categories_of(const char *cls)
{
    return ask(test_format("SELECT c.CodeValue FROM %s e JOIN bis.Category c ON c.ECInstanceId = e.Category.Id"
                           " ORDER BY e.UserLabel",
                           cls));
}

static const char *categories(void)
{
    return categories_of("bis.GeometricElement3d");
}

START_TEST(a_category_follows_its_pair)
{
    static const char geometry_guids[] = "SELECT GeometryGuid FROM bis.PhysicalModel";
    given_loader_and_nodes(KEYLESS, LOOKS("SpatialCategory") PARTS SHOWS);
    ck_assert_str_eq(synced(with("", PAIR("X", "a") "," PAIR("Y", "b"))), "inserted 6");
    ck_assert_str_eq(categories(), "look-X look-Y");
    ck_assert_str_eq(ask("SELECT count(*) FROM bis.Category"), "2");
    const char *first = restorable_content(IMODEL);
    const char *drawn = ask(geometry_guids);

    ck_assert_str_eq(synced(with("", PAIR("Y", "a"))), "updated 1, unchanged 4, stale 1");
    ck_assert_str_eq(logged_changes(2), "shows a updated Category X>Y\nshows b stale\n");
    ck_assert_str_ne(ask(geometry_guids), drawn);
    assert_undone_to(first);

    refused(with("", PAIR("X", "a") "," PAIR("Y", "a")), PCF_ERR_SOURCE, "place-taken");
    refused(with("Y", PAIR("X", "a")), PCF_ERR_SOURCE, "place-taken");
    ck_assert_str_eq(pruned(with("Y", "")), "updated 1, unchanged 3, deleted 1");
    ck_assert_str_eq(categories(), "look-Y part");
    ck_assert_str_eq(pruned(with("Y", PAIR("X", "b"))), "inserted 1, unchanged 4");
    ck_assert_str_eq(ask("SELECT count(*) FROM bis.Category"), "2");

    pcf_result *result = NULL;
    assert_ok(pcf_unmap(&result, &(pcf_unmap_options){.job.imodel = IMODEL, .node = "look"}, diags));
    ck_assert_str_eq(summary_of(&result->total), "stale 2");
    pcf_result_free(result);
    assert_ok(pcf_unmap(&result, &(pcf_unmap_options){.job.imodel = IMODEL, .node = "shows"}, diags));
    pcf_result_free(result);
    ck_assert_str_eq(categories(), "look-Y part");
    assert_sound(IMODEL);
}
END_TEST

START_TEST(pairs_may_be_all_that_gives_2d_elements_a_category)
{
    given_loader_and_nodes(
        KEYLESS, LOOKS("DrawingCategory") SHOWS
        "  Papers: {kind: model, modelClass: BisCore:DocumentListModel}\n"
        "  sheet: {kind: modeledElement, model: Papers, modelClass: BisCore:DrawingModel, dmo: {irEntity: sheet,"
        " ecElement: BisCore:Drawing}}\n"
        "  part: {kind: element, parent: sheet, dmo: {irEntity: part, parentAttr: {value: S},"
        " ecElement: BisCore:DrawingGraphic}}\n");
    synced(with("", PAIR("Y", "a")));
    ck_assert_str_eq(categories_of("bis.GeometricElement2d"), "look-Y part");
}
END_TEST

START_TEST(the_category_of_another_connectors_element_is_put_back)
{
    given_nodes(LOOKS("SpatialCategory") PARTS);
    synced(with("X", ""));
    write_file("job.yaml", test_format("connector: {name: other}\nnodes:\n"
                                       "  list: {kind: loader, path: data.json, entities: {shows: {optional: true}}}\n"
                                       "  shows: {kind: relatedElement, dmo: {irEntity: shows, ecProperty: Category,\n"
                                       "    fromAttr: look, fromType: ECEntity, toAttr: %s, toType: ECEntity}}\n",
                                       id_of("part-a")));
    ck_assert_str_eq(synced(test_format("{'shows': [{'look': %s}]}", id_of("look-Y"))), "updated 1");
    assert_diag("overwritten-value");
    ck_assert_str_eq(categories(), "look-Y part");
    ck_assert_str_eq(pruned("{'shows': []}"), "deleted 1");
    ck_assert_str_eq(categories(), "look-X part");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("categories");
    TCase *tcase = test_case(suite, "categories");
    tcase_add_test(tcase, a_category_follows_its_pair);
    tcase_add_test(tcase, pairs_may_be_all_that_gives_2d_elements_a_category);
    if (is_soak())
        tcase_add_test(tcase, the_category_of_another_connectors_element_is_put_back);
    return suite;
}
