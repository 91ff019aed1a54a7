/* What pcf report draws and writes. tests/interop/report.test.js has a browser show the page. */
#include <string.h>

#include "inspect/farm.h"

static const char connector[] = "connector: {name: site, version: 1.0.0}\n"
                                "nodes:\n"
                                "  Site: {kind: subject}\n"
                                "  Things: {kind: model, modelClass: BisCore:PhysicalModel}\n"
                                "  Looks: {kind: model, modelClass: BisCore:DefinitionModel}\n"
                                "  survey:\n"
                                "    kind: loader\n"
                                "    path: site.json\n"
                                "    defaultPrimaryKey: id\n"
                                "    entities:\n"
                                "      box:\n"
                                "        query: WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n\n"
                                "          WHERE i + 1 < %d) SELECT 'b' || i AS id, %s FROM n\n"
                                "  look:\n"
                                "    kind: element\n"
                                "    model: Looks\n"
                                "    dmo: {irEntity: look, ecElement: BisCore:SpatialCategory, color: colour}\n"
                                "  box:\n"
                                "    kind: element\n"
                                "    model: Things\n"
                                "    category: look\n"
                                "    dmo:\n"
                                "      irEntity: box\n"
                                "      ecElement: Generic:PhysicalObject\n"
                                "      categoryAttr: {value: Boxes}\n"
                                "      placement: {x: x, y: y, z: z}\n"
                                "      geometry: [{box: {size: [4, 2, 1]}}]\n";

/* The report on `count` boxes, where `position` is SQL for the x, y and z of box number i. */
static const char *report_on(int count, const char *position)
{
    write_file("site.yaml", test_format(connector, count, position));
    write_file("site.json", "{\"look\": [{\"id\": \"Boxes\", \"colour\": \"#b04010\"}]}");
    run_result result = run_pcf("sync", "site.yaml", "site.bim");
    ck_assert_msg(result.exit_code == 0, "%.2000s", result.err);
    result = run_pcf("report", "site.bim");
    ck_assert_msg(result.exit_code == 0, "%.2000s", result.err);
    return result.out;
}

static int occurrences(const char *text, const char *part)
{
    int count = 0;
    for (size_t size = strlen(part); *text; text++)
        count += *text == *part && strncmp(text, part, size) == 0;
    return count;
}

START_TEST(boxes_are_drawn_to_scale_with_north_up_in_their_colour)
{
    /* The plan is 10 m wide, so a metre is 5,000 units. The second box is to the north-east of the first. */
    const char *page = report_on(2, "i * 6 AS x, i * 3 AS y, 0 AS z");
    assert_contains(page, ".c0 { color: #b04010; }");
    assert_contains(page, "<title>b0\nGeneric:PhysicalObject 0x");
    assert_contains(page, "d=\"M0 25000l20000 0l0 -10000l-20000 0z\"");
    assert_contains(page, "d=\"M30000 10000l20000 0l0 -10000l-20000 0z\"");
    assert_contains(page, "x=\"40000\" y=\"5000\">b1</text>");
    assert_contains(page, "v200h10000v-200");
    assert_contains(page, ">2 m</text>");
}
END_TEST

static const struct {
    const char *position;
    int figures;
    const char *part;
} layouts[] = {
    {"i % 10 * 4 AS x, 0 AS y, i / 10 * 3.5 AS z", 3, "Level at 7 m <span class=\"note\">10 elements"},
    /* Terraces lie beside one another, and shelves are too close to be storeys. */
    {"i * 4 AS x, 0 AS y, i / 10 * 3.5 AS z", 1, "<figure><svg"},
    {"i % 10 * 4 AS x, 0 AS y, i / 10 * 0.5 AS z", 1, "<figure><svg"},
    {"iif(i, i * 4, 1e6) AS x, 0 AS y, 0 AS z", 1, "Not drawn: 1 element far away from all other elements"},
};

START_TEST(storeys_get_a_figure_each)
{
    const char *page = report_on(30, layouts[_i].position);
    ck_assert_int_eq(occurrences(page, "<svg"), layouts[_i].figures);
    assert_contains(page, layouts[_i].part);
}
END_TEST

START_TEST(large_plan_shares_paths_and_loses_no_element)
{
    const char *page = report_on(25000, "i % 250 * 20 AS x, i / 250 * 20 AS y, 0 AS z");
    ck_assert_int_eq(occurrences(page, "h0"), 25000);
    ck_assert_int_le(occurrences(page, "<path"), 60);
}
END_TEST

START_TEST(page_has_the_tree_and_the_jobs)
{
    farm_sync();
    farm_update();
    ck_assert_str_eq(run_pcf("report", FARM, "-o", "farm.html").out, "");
    const char *page = read_file("farm.html", NULL);
    ck_assert(strcmp(page, run_pcf("report", FARM).out) == 0);
    assert_contains(page, "<b>north</b> <span class=\"note\">sub-model, BisCore:PhysicalModel, 3 elements");
    assert_contains(page, "<li>Farm:Cow <span class=\"note\">2</span>");
    assert_contains(page, "sync farm 1.2.0<br>second<br>");

    const char *bookkeeping = strstr(page, "Internal data of the iModel");
    ck_assert_ptr_nonnull(bookkeeping);
    ck_assert_ptr_null(strstr(bookkeeping, "Farm:"));
    static const char *const internals[] = {"BisCore:RepositoryModel", "BisCore:DictionaryModel",
                                            "BisCore:ExternalSourceAspect", "BisCore:ElementHasLinks"};
    for (size_t i = 0; i < PCF_COUNT(internals); i++)
        ck_assert_msg(strstr(page, internals[i]) > bookkeeping, "%s", internals[i]);
}
END_TEST

START_TEST(damaged_stream_is_drawn_as_its_box)
{
    farm_sync();
    sql(FARM, "UPDATE bis_GeometricElement3d SET GeometryStream = x'0900ff' WHERE GeometryStream IS NOT NULL");
    ck_assert_int_eq(occurrences(run_pcf("report", FARM).out, "<path class=\"c0\""), 2);
    sql(FARM, "UPDATE bis_GeometricElement3d SET GeometryStream = NULL");
    assert_contains(run_pcf("report", FARM).out, "No element has geometry.");
}
END_TEST

START_TEST(failure_harms_no_file)
{
    farm_sync();
    ck_assert_int_eq(run_pcf("report", FARM, "-o", FARM).exit_code, 2);
    ck_assert_int_eq(run_pcf("check", FARM).exit_code, 0);

    write_file("old.html", "the last report");
    ck_assert_int_eq(run_pcf("report", "absent.bim", "-o", "old.html").exit_code, 1);
    ck_assert_str_eq(read_file("old.html", NULL), "the last report");

    run_result result = run_pcf("report", FARM, "-o", "absent/farm.html");
    ck_assert_int_eq(result.exit_code, 1);
    assert_contains(result.err, "absent/farm.html");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("report");
    TCase *tcase = test_case(suite, "report");
    tcase_add_test(tcase, boxes_are_drawn_to_scale_with_north_up_in_their_colour);
    tcase_add_loop_test(tcase, storeys_get_a_figure_each, 0, PCF_COUNT(layouts));
    tcase_add_test(tcase, large_plan_shares_paths_and_loses_no_element);
    tcase_add_test(tcase, page_has_the_tree_and_the_jobs);
    tcase_add_test(tcase, damaged_stream_is_drawn_as_its_box);
    tcase_add_test(tcase, failure_harms_no_file);
    return suite;
}
