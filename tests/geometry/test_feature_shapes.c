/* Shapes that take their points from a feature. */
#include "geometry/things.h"

#define SQUARE "(0 0,4 0,4 4,0 4,0 0)"
#define MIXED "GEOMETRYCOLLECTION(POINT(0 0),LINESTRING(10 0,20 0),POLYGON((0 10,4 10,4 14,0 10)),POINT(-5 -5))"

static run_result draw(const char *rows)
{
    write_rows("thing", rows);
    return run_pcf("sync", project_path("tests/geometry/feature_shapes.yaml"), THINGS, "--source", "things.json");
}

static const struct {
    const char *shape, *wkt, *box;
} good[] = {
    {"pipe", "LINESTRING(0 0,0 0,5 0,5 5)", "0 -1 -1, 6 5 1"},
    {"pipe", "MULTILINESTRING((0 0,5 0),(9 9,9 9),(0 3,7 3))", "0 -1 -1, 7 4 1"},
    {"pipe", "LINESTRING Z(0 0 1,0 0 4)", "-1 -1 0, 1 1 3"},
    {"pipe", "POLYGON((0 0,4 0,4 4,0 4))", "-1 -1 -1, 5 5 1"},
    {"line", "POLYGON(" SQUARE ")", "0 0 0, 4 4 0"},
    {"slab", "POLYGON(" SQUARE ",(0 2,1 1,1 3,0 2),(2 2,3 3,2 2))", "0 0 0, 4 4 2"},
    {"slab", "MULTIPOLYGON((" SQUARE "),((9 9,8 8,9 9)),((4 4,6 4,6 6,4 4)))", "0 0 0, 6 6 2"},
    {"slab", "POLYGON Z((0 0 10,4 0 7,4 4 12,0 0 10))", "0 0 -3, 4 4 -1"},
    {"dots", "MULTIPOINT(1 1,4 5)", "0 0 0, 3 4 0"},
    {"box", "MULTIPOINT(1 1,4 5)", "0 0 0, 4 6 3"},
    {"post ball", "MULTIPOINT(1 1,4 5)", "-1 -1 0, 4 5 7"},
    {"post", "LINESTRING(1 1,9 9)", "-1 -1 0, 1 1 5"},
    {"dots", "POLYGON(" SQUARE ")", "0 0 0, 0 0 0"},
    {"dots", MIXED, "-5 -5 0, 0 0 0"},
    {"line", MIXED, "0 0 0, 20 14 0"},
    {"slab", MIXED, "0 10 0, 4 14 2"},
    {"pipe line slab box", "POINT(1 1)", "0 0 0, 1 2 3"},
    {"slab", "LINESTRING(1 1,9 9)", "none"},
};

START_TEST(a_shape_takes_the_parts_that_suit_it)
{
    const char *rows = "";
    for (size_t i = 0; i < PCF_COUNT(good); i++)
        rows = test_format("%s%s{'id': %zu, 'shape': '%s', 'wkt': '%s'}", rows, i ? "," : "", i, good[i].shape,
                           good[i].wkt);
    run_result run = draw(rows);
    ck_assert_msg(run.exit_code == 0, "%s", run.err);
    static const char box[] =
        "SELECT iif(GeometryStream IS NULL, 'none', printf('%g %g %g, %g %g %g', round(BBoxLow_X,3)+0,"
        " round(BBoxLow_Y,3)+0, round(BBoxLow_Z,3)+0, round(BBoxHigh_X,3)+0, round(BBoxHigh_Y,3)+0,"
        " round(BBoxHigh_Z,3)+0)) FROM bis_GeometricElement3d JOIN bis_Element ON Id=ElementId";
    for (size_t i = 0; i < PCF_COUNT(good); i++)
        ck_assert_str_eq(sql(THINGS, "%s WHERE UserLabel='%zu'", box, i), good[i].box);
}
END_TEST

/* The placement's angles turn the element's frame, and leave the feature where it is. */
START_TEST(a_polygon_stays_level_in_a_pitched_frame)
{
    ck_assert_int_eq(draw("{'id': 1, 'shape': 'slab', 'pitch': 90, 'wkt': 'POLYGON(" SQUARE ")'}").exit_code, 0);
    ck_assert_str_eq(sql(THINGS, "SELECT round(MaxX-MinX,3), round(MaxY-MinY,3), round(MaxZ-MinZ,3)"
                                 " FROM dgn_SpatialIndex"),
                     "4.0|4.0|2.0");
}
END_TEST

static const struct {
    const char *shape, *wkt, *why;
} bad[] = {
    {"pipe", "MULTILINESTRING((1 1,1 1),(2 2,2 2))", "gives a line with a length of zero"},
    {"slab", "POLYGON((0 0,4 4,4 4,0 0))", "encloses no area"},
    {"slab", "MULTIPOLYGON((" SQUARE "),((5 0,5 0,9 4,9 0,5 4,5 0)))",
     "crosses itself: the edge from part 2, ring 1, vertex 4 crosses the edge from part 2, ring 1, vertex 1"},
    {"slab", "POLYGON(" SQUARE ",(2 2,3 3,2 2),(5 5,6 5,6 6,5 5))",
     "outside the outline or inside another hole: see the edge from ring 3, vertex"},
};

START_TEST(an_invalid_feature_is_a_bad_row_that_says_where)
{
    run_result run = draw(test_format("{'id': 1, 'shape': '%s', 'wkt': '%s'}", bad[_i].shape, bad[_i].wkt));
    ck_assert_int_eq(run.exit_code, 4);
    assert_contains(run.err, bad[_i].why);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("feature_shapes");
    TCase *tcase = test_case(suite, "feature_shapes");
    tcase_add_test(tcase, a_shape_takes_the_parts_that_suit_it);
    tcase_add_test(tcase, a_polygon_stays_level_in_a_pitched_frame);
    tcase_add_loop_test(tcase, an_invalid_feature_is_a_bad_row_that_says_where, 0, PCF_COUNT(bad));
    return suite;
}
