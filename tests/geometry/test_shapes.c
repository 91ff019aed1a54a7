/* What a row's placement and shapes become, and which rows are bad. */
#include <string.h>

#include "shapes/shapes.h"

#include "geometry/things.h"

#define SQUARE "'points': [[0,0],[4,0],[4,4],[0,4]]"
#define EXTRUSION "'shape': 'extrusion', 'height': 1, "
#define TUBE "'shape': 'tube', 'radius': 1, "
#define MESH "'shape': 'mesh', 'points': [[0,0,0],[1,0,0],[0,1,0],[2,0,0],[9,9,9]], "

static const char *thing(const char *attributes)
{
    return test_format("{'id': 'it', %s}", attributes);
}

/* One row through the shaper alone, which is far quicker than a sync: its box, "none", or why it is bad. */
static const char *shape_of(const char *attributes)
{
    write_rows("thing", thing(attributes));
    pcf_connector *connector = NULL;
    assert_ok(pcf_connector_compile(&connector, project_path("tests/geometry/shapes.yaml"), diags));
    pcf_source_settings settings = {0};
    const pcf_dmo *dmo = NULL;
    for (size_t i = 0; i < connector->nodes.count; i++) {
        const pcf_node *node = connector->nodes.at[i];
        if (node->kind == PCF_NODE_LOADER)
            settings = node->source;
        else if (strcmp(node->key, "thing") == 0)
            dmo = &node->dmo;
    }
    ck_assert_ptr_nonnull(dmo);
    settings.base_file = NULL;

    pcf_source *source = NULL;
    pcf_entity *entity = NULL;
    pcf_scan *scan = NULL;
    const pcf_row *row = NULL;
    assert_ok(pcf_source_open(&source, &settings, NULL, diags));
    assert_ok(pcf_source_entity(&entity, source, "thing", diags));
    assert_ok(pcf_scan_open(&scan, entity, dmo->values.at, dmo->values.count, -1, diags));
    assert_ok(pcf_scan_next(&row, scan, diags));

    pcf_shaper *shaper = pcf_shaper_new(connector, dmo);
    pcf_value leaves[PCF_GEOMETRY_COLUMNS];
    pcf_flaw flaw;
    assert_ok(pcf_shaper_build(leaves, &flaw, shaper, scan, row->values));
    for (size_t i = 0; i < PCF_GEOMETRY_COLUMNS; i++)
        ck_assert_int_eq(leaves[i].type == PCF_NULL, leaves[0].type == PCF_NULL);
    const pcf_value *box = &leaves[6];
    const char *result = test_format("%s", flaw.why ? flaw.why : "none");
    if (box->type != PCF_NULL)
        result = test_format("%g %g %g, %g %g %g", box[0].real, box[1].real, box[2].real, box[3].real, box[4].real,
                             box[5].real);
    pcf_shaper_free(shaper);
    pcf_scan_close(scan);
    pcf_source_close(source);
    pcf_connector_free(connector);
    return result;
}

static const struct {
    const char *attributes, *box;
} good[] = {
    {"'shape': 'box', 'a': [2,3,4], 'x': 7, 'yaw': 45", "0 0 0, 2 3 4"},
    {"'shape': 'box', 'a': ' [ 2, 3e0,\\n4.0 ] ', 'color': ' #A0b1C2 ', 'alpha': '0.5'", "0 0 0, 2 3 4"},
    {"'shape': 'box', 'a': ['2','3','4']", "0 0 0, 2 3 4"},
    {"'shape': 'cube', 'height': '1.5'", "0 0 0, 1.5 1.5 1.5"},
    {"'shape': 'corners', 'a': [-1,-2], 'b': [1,2,3]", "-1 -2 0, 1 2 3"},
    {"'shape': 'post', 'radius': 2, 'height': 5", "-2 -2 0, 2 2 5"},
    {"'shape': 'pipe', 'radius': 5, 'a': [0,0,0], 'b': [30,40,0]", "-4 -3 -5, 34 43 5"},
    {"'shape': 'sphere', 'radius': 2, 'a': [1,1,1]", "-1 -1 -1, 3 3 3"},
    {"'shape': 'lollipop', 'radius': 1, 'height': 5, 'a': [0,0,6]", "-1 -1 0, 1 1 7"},
    {EXTRUSION SQUARE ", 'holes': []", "0 0 0, 4 4 1"},
    {EXTRUSION SQUARE ", 'holes': [[[1,1],[2,1],[2,2]], [[3,3],[3,2.5],[2.5,3]]]", "0 0 0, 4 4 1"},
    {EXTRUSION "'points': [[0,0,2],[0,4,2],[0,4,2],[2,4,2],[4,4,2],[0,0,2]]", "0 0 2, 4 4 3"},
    /* A spike, a hole that touches, one that oversteps by a hair, and one that is a sliver. */
    {EXTRUSION "'points': [[0,0],[4,0],[6,0],[5,0],[4,4]]", "0 0 0, 6 4 1"},
    {EXTRUSION SQUARE ", 'holes': [[[0,0],[2,1],[1,2]], [[4,2],[3,2],[3,3]]]", "0 0 0, 4 4 1"},
    {EXTRUSION SQUARE ", 'holes': [[[4.001,2],[3,2],[3,3]]]", "0 0 0, 4.001 4 1"},
    {EXTRUSION SQUARE ", 'holes': [[[1,1],[2,2],[3,3],[1,1]]]", "0 0 0, 4 4 1"},
    {TUBE "'points': [[0,0],[0,0],[5,0],[5,0],[5,5]]", "0 -1 -1, 6 5 1"},
    {TUBE "'points': [[0,0],[5,0],[2,0]]", "0 -1 -1, 6 1 1"},
    {TUBE "'points': [[0,0,0],[0,0,3],[0,0,1]]", "-1 -1 0, 1 1 4"},
    {TUBE "'points': [[0,0],[3,4],[6,0]]", "-0.8 -0.6 -1, 6.8 5 1"},
    {TUBE "'points': [[0,0],[3,4],[3,-4],[0,0]]", "-1 -5 -1, 4 5 1"},
    {"'shape': 'line', 'points': [[0,0],[3,0]]", "0 0 0, 3 0 0"},
    {"'shape': 'points', 'points': [[1,2,3]]", "1 2 3, 1 2 3"},
    {MESH "'faces': [[0,1,2], [0,1,3]]", "0 0 0, 2 1 0"},
    /* Null leaves out a shape, and only that one. */
    {"'shape': null", "none"},
    {"'shape': 'box'", "none"},
    {"'shape': 'box', 'a': [1,null,1]", "none"},
    {"'shape': 'post', 'radius': '', 'height': 5", "none"},
    {"'shape': 'extrusion', 'height': 1", "none"},
    {"'shape': 'mesh', 'faces': [[0,1,2]]", "none"},
    {"'shape': 'lollipop', 'radius': 1, 'a': [0,0,6]", "-1 -1 5, 1 1 7"},
};

START_TEST(a_sound_shape_has_its_tight_box)
{
    ck_assert_str_eq(shape_of(good[_i].attributes), good[_i].box);
}
END_TEST

static const struct {
    const char *attributes, *why;
} bad[] = {
    {"'shape': 'box', 'a': [2,0,4]", "three sizes that are greater than zero"},
    {"'shape': 'box', 'a': [2,3]", "three sizes that are greater than zero"},
    {"'shape': 'box', 'a': [1,2,3,4]", "is not a valid point"},
    {"'shape': 'box', 'a': 5", "is not a valid point"},
    {"'shape': 'box', 'a': '[1,2,3] 4'", "is not a valid point"},
    {"'shape': 'box', 'a': '[1,2,'", "is not a valid point"},
    {"'shape': 'box', 'a': '[1,2,1e999]'", "is not a valid point"},
    {"'shape': 'box', 'a': [1,2,'tall']", "number"},
    {"'shape': 'box', 'a': [1,2,3], 'x': 'NaN'", "number"},
    {"'shape': 'box', 'a': [1,2,3], 'yaw': 'Infinity'", "number"},
    {"'shape': 'box', 'a': [1,2,3], 'x': 1e300", "more than 40,000 km"},
    {"'shape': 'box', 'a': [1,2,3], 'color': 'red'", "#rrggbb"},
    {"'shape': 'box', 'a': [1,2,3], 'color': '#12345g'", "#rrggbb"},
    {"'shape': 'box', 'a': [1,2,3], 'alpha': 50", "transparency"},
    {"'shape': 'cube', 'height': -1", "is not greater than zero"},
    {"'shape': 'corners', 'a': [0,5,0], 'b': [1,2,3]", "'low' corner"},
    {"'shape': 'post', 'radius': 0, 'height': 5", "is not greater than zero"},
    {"'shape': 'post', 'radius': 1, 'height': 1e-9", "micrometer"},
    {"'shape': 'pipe', 'radius': 1, 'a': [1,1,1], 'b': [1,1,1]", "starts and ends at the same point"},
    {"'shape': 'sphere', 'radius': -2, 'a': [0,0,0]", "is not greater than zero"},
    {"'shape': 'sphere', 'radius': 3e7, 'a': [0,0,0]", "more than 40,000 km"},
    {"'shape': 'extrusion', 'height': 0, " SQUARE, "is not greater than zero"},
    {EXTRUSION "'points': []", "encloses no area"},
    {EXTRUSION "'points': [[0,0],[1,1],[0,0]]", "encloses no area"},
    {EXTRUSION "'points': [[0.1,0.1],[0.2,0.4],[0.3,0.7]]", "encloses no area"},
    {EXTRUSION "'points': [[0,0],[4,4],[4,0],[0,4]]",
     "crosses itself: the edge from vertex 3 crosses the edge from vertex 1"},
    {EXTRUSION "'points': [[0,0],[0,0],[4,4],[4,0],[0,4]]", "from vertex 4 crosses the edge from vertex 1"},
    {EXTRUSION "'points': [[0,0],[2,2],[4,4],[4,0],[2,2],[0,4]]", "crosses itself at a corner"},
    {EXTRUSION "'points': [[0,0],[4,0],[4,4],[0,0],[4,0],[4,4]]", "goes around an area twice"},
    {EXTRUSION "'points': [[0,0,0],[4,0,0],[4,4,1]]", "is not level"},
    {EXTRUSION "'points': [0,0,4,0,4,4]", "is not a valid list of points"},
    {EXTRUSION SQUARE ", 'holes': [[1,1],[2,1],[2,2]]", "is not a list of outlines"},
    {EXTRUSION SQUARE ", 'holes': [[[1,1],[2,2]]]", "hole that encloses no area"},
    {EXTRUSION SQUARE ", 'holes': [[[1,1],[9,1],[2,2]]]",
     "hole that crosses an edge: the edge from ring 2, vertex 2 crosses the edge from ring 1, vertex 2"},
    {EXTRUSION SQUARE ", 'holes': [[[5,5],[6,5],[6,6]]]", "outside the outline"},
    {EXTRUSION SQUARE ", 'holes': [[[1,1],[3,1],[3,3]], [[2,1.2],[2.8,1.2],[2.8,2]]]",
     "inside another hole: see the edge from ring 3"},
    {TUBE "'points': [[1,1],[1,1]]", "a length of zero"},
    {"'shape': 'tube', 'radius': 0, 'points': [[0,0],[1,1]]", "is not greater than zero"},
    {"'shape': 'line', 'points': [[0,0],[1,1]], 'weight': -1", "a width in pixels must be zero or more"},
    {"'shape': 'line', 'points': [[1,1],[1,1]]", "a length of zero"},
    {"'shape': 'points', 'points': []", "no points"},
    {MESH "'faces': [[0,1,5]]", "point number that does not exist"},
    {MESH "'faces': [[-1,1,2]]", "point number that does not exist"},
    {MESH "'faces': [[0,1,2.5]]", "whole point numbers"},
    {MESH "'faces': [[0,1,2], [0,1]]", "fewer than three"},
    {MESH "'faces': [[0,1,3], [0,0,2]]", "no face with an area"},
    {MESH "'faces': []", "no face with an area"},
};

START_TEST(an_unsound_shape_is_a_flaw)
{
    assert_contains(shape_of(bad[_i].attributes), bad[_i].why);
}
END_TEST

START_TEST(a_flaw_fails_the_job_and_names_the_value)
{
    run_result run = sync_rows(THINGS, "thing", thing("'shape': 'post', 'radius': -7, 'height': 5"));
    ck_assert_int_eq(run.exit_code, 4);
    assert_contains(run.err, "radius");
    assert_contains(run.err, "-7");
    assert_contains(run.err, "is not greater than zero");
    ck_assert(!file_exists(THINGS));
}
END_TEST

/* At 40 degrees north and 100 m up, a thousandth of a degree is 111.036 m northwards and 85.395 m eastwards. */
static const struct {
    const char *attributes, *origin;
} pins[] = {
    {"'latitude': 40.001, 'longitude': -75, 'height': 100", "0.0|111.036|-0.001|1"},
    {"'latitude': 40, 'longitude': '-74.999', 'height': 110", "85.395|0.0|9.999|1"},
    {"'longitude': -75, 'height': 100", "|||0"},
};

START_TEST(a_latitude_and_longitude_become_metres_from_the_origin)
{
    ck_assert_int_eq(sync_rows(THINGS, "pin", thing(pins[_i].attributes)).exit_code, 0);
    ck_assert_str_eq(sql(THINGS, "SELECT round(Origin_X,3)+0, round(Origin_Y,3)+0, round(Origin_Z,3)+0,"
                                 " (SELECT count(*) FROM dgn_SpatialIndex) FROM bis_GeometricElement3d"),
                     pins[_i].origin);
}
END_TEST

START_TEST(a_place_that_is_not_on_the_earth_is_a_bad_row)
{
    assert_contains(sync_rows(THINGS, "pin", thing("'latitude': 91, 'longitude': 0, 'height': 0")).err,
                    "is not a latitude");
    assert_contains(sync_rows(THINGS, "pin", thing("'latitude': 0, 'longitude': 181, 'height': 0")).err,
                    "is not a longitude");
    ck_assert(!file_exists(THINGS));
}
END_TEST

static const struct {
    const char *attributes;
    bool changes;
} revisions[] = {
    {"'shape': 'box', 'a': ['1', 2.0, 3], 'x': -0.0", false},
    {"'shape': 'box', 'a': [1,2,4]", true},
    {"'shape': 'box', 'a': [1,2,3], 'x': 1", true},
    {"'shape': 'box', 'a': [1,2,3], 'roll': 1", true},
    {"'shape': 'box', 'a': [1,2,3], 'color': '#000000'", true},
    {"'shape': 'box', 'a': [1,2,3], 'alpha': 0.1", true},
    {"'shape': null", true},
};

START_TEST(a_change_of_geometry_updates_the_element_and_its_model)
{
    static const char state[] = "SELECT e.LastMod, hex(m.ps1) FROM bis_Element e JOIN bis_Model m ON m.Id=e.ModelId"
                                " WHERE e.UserLabel='it'";
    sync_things(THINGS, thing("'shape': 'box', 'a': [1,2,3]"));
    const char *before = sql(THINGS, state);
    sync_things(THINGS, thing(revisions[_i].attributes));
    const char *after = sql(THINGS, state);
    ck_assert_int_eq(strcmp(before, after) != 0, revisions[_i].changes);
    ck_assert_int_eq(strcmp(strchr(before, '|'), strchr(after, '|')) != 0, revisions[_i].changes);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("shapes");
    TCase *tcase = test_case(suite, "shapes");
    tcase_add_loop_test(tcase, a_sound_shape_has_its_tight_box, 0, PCF_COUNT(good));
    tcase_add_loop_test(tcase, an_unsound_shape_is_a_flaw, 0, PCF_COUNT(bad));
    tcase_add_test(tcase, a_flaw_fails_the_job_and_names_the_value);
    tcase_add_loop_test(tcase, a_latitude_and_longitude_become_metres_from_the_origin, 0, PCF_COUNT(pins));
    tcase_add_test(tcase, a_place_that_is_not_on_the_earth_is_a_bad_row);
    tcase_add_loop_test(tcase, a_change_of_geometry_updates_the_element_and_its_model, 0, PCF_COUNT(revisions));
    return suite;
}
