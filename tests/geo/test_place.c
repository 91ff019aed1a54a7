/* Placing by longitude and latitude, which needs no PROJ: this suite is linked as a build without it is. */
#include "geo/mapped.h"
#include "geo/middle.h"

#define FEATURE "feature: shape"
#define POINT(id, position) "{'id': '" id "', 'shape': {'type': 'Point', 'coordinates': [" position "]}}"
#define A POINT("a", "10, 50")
#define B POINT("b", "10.4, 50.2")
#define FAR_AWAY "location: {latitude: 48, longitude: 2, height: 35}"

static const pcf_geolocation at_a = {50, 10, 0}, at_b = {50.2, 10.4, 0};

static const char *code_of(const char *id)
{
    return test_format("thing-%s", id);
}

START_TEST(the_first_sync_places_the_imodel_and_later_ones_leave_it)
{
    given_map("map", "", FEATURE, "");
    ck_assert_str_eq(synced(map_rows(A "," B)), "inserted 2");
    ck_assert_str_eq(diag_text(), "");
    pcf_location first = location_of(IMODEL);
    assert_near(first.earth.origin, (pcf_geolocation){50.1, 10.2, 0}, 0.001);
    assert_upright_at(code_of("a"), at_a);
    assert_upright_at(code_of("b"), at_b);

    ck_assert_str_eq(pruned(map_rows(B "," POINT("c", "11, 51"))), "inserted 1, unchanged 1, deleted 1");
    ck_assert_str_eq(location_of(IMODEL).json, first.json);
    assert_upright_at(code_of("c"), (pcf_geolocation){51, 11, 0});
}
END_TEST

START_TEST(only_rows_that_are_placed_place_the_imodel)
{
    given_map("map", "", FEATURE, "onBadRow: skip, where: \"id <> 'b'\"");
    write_json("data.json", map_rows(B ", {'id': 'c', 'shape': null}, {'id': 'd', 'shape': 'POINT EMPTY'}, "
                                       "{'id': 'e', 'shape': 'POINT(1'}"));
    assert_ok(run_job(NULL, (pcf_sync_options){0}));
    ck_assert_int_eq(location_of(IMODEL).kind, PCF_UNPLACED);
    ck_assert_str_eq(sql(IMODEL, "SELECT count(*), count(Origin_X) FROM bis_GeometricElement3d"), "2|0");

    const char *content = restorable_content(IMODEL);
    const char *file = fingerprint(IMODEL);
    write_json("data.json", map_rows(A "," B));
    assert_ok(run_job(NULL, (pcf_sync_options){.job.plan = true}));
    ck_assert_str_eq(fingerprint(IMODEL), file);
    assert_ok(run_job(NULL, (pcf_sync_options){0}));
    assert_near(location_of(IMODEL).earth.origin, at_a, 0.001);
    assert_undone_to(content);
    ck_assert_int_eq(location_of(IMODEL).kind, PCF_UNPLACED);
}
END_TEST

START_TEST(height_is_z_or_else_the_key_or_else_the_locations)
{
    given_map("map", FAR_AWAY, FEATURE ", height: -depth", "");
    synced(map_rows("{'id': 'a', 'shape': 'SRID=4326;POINT(10 50 7)', 'depth': 2},"
                    "{'id': 'b', 'shape': 'SRID=4326;LINESTRING(10 50, 11 51)', 'depth': 2}," POINT("c", "10, 50")));
    assert_upright_at(code_of("a"), (pcf_geolocation){50, 10, 7});
    assert_upright_at(code_of("b"), (pcf_geolocation){50, 10, -2});
    assert_upright_at(code_of("c"), (pcf_geolocation){50, 10, 35});
}
END_TEST

START_TEST(a_measure_is_no_height)
{
    static const char *const flags[] = {"'hasM': true", "'hasM': true, 'hasZ': true"};
    given_map("map", "", FEATURE ", crs: 4326", "");
    const char *rows = map_rows("{'id': 'a', 'shape': {'paths': [[[10, 50, 7], [11, 51, 8]]]}}");
    synced(test_format("{%s, %s", flags[_i], rows + 1));
    assert_upright_at(code_of("a"), (pcf_geolocation){50, 10, _i ? 7 : 0});
}
END_TEST

START_TEST(angles_turn_from_upright)
{
    given_map("map", FAR_AWAY, "x: lon, y: lat, height: 0, crs: 4326, yaw: 90", "");
    synced(map_rows("{'id': 'a', 'lon': 10, 'lat': 50}"));
    pcf_frame own = frame_on_earth(code_of("a"));
    pcf_frame upright = pcf_earth_frame(&at_a);
    pcf_xyz seen = pcf_frame_undo(&upright, pcf_frame_apply(&own, pcf_xyz_of(1, 0, 2)));
    ck_assert_double_le(pcf_xyz_length(pcf_xyz_sub(seen, pcf_xyz_of(0, 1, 2))), 1e-6);
}
END_TEST

START_TEST(a_feature_stays_where_it_is_however_its_element_is_turned)
{
    given_map("map", FAR_AWAY, FEATURE ", yaw: 90", "geometry: [{line: {}}]");
    synced(map_rows("{'id': 'a', 'shape': 'SRID=4326;LINESTRING(10 50 0, 9.999 50.001 20)'}"));
    const char *text = sql(IMODEL, "SELECT BBoxHigh_X, BBoxHigh_Y, BBoxHigh_Z FROM bis_GeometricElement3d");
    pcf_frame own = frame_on_earth(code_of("a"));
    assert_near(pcf_frame_apply(&own, take_triple(&text)), (pcf_geolocation){50.001, 9.999, 20}, 0.001);
}
END_TEST

START_TEST(connectors_share_an_imodel_in_either_order)
{
    for (int turn = 0; turn < 4; turn++) {
        bool has_location = (turn + _i) % 2;
        given_map(has_location ? "sited" : "map", has_location ? FAR_AWAY : "", FEATURE, "");
        ck_assert_str_eq(synced(map_rows(has_location ? B : A)), turn < 2 ? "inserted 1" : "unchanged 1");
    }
    assert_near(location_of(IMODEL).earth.origin, _i ? (pcf_geolocation){48, 2, 35} : at_a, 0.001);
    assert_upright_at(code_of("a"), at_a);
    assert_upright_at(code_of("b"), (pcf_geolocation){50.2, 10.4, 35});
}
END_TEST

START_TEST(a_new_location_moves_the_imodel_but_no_feature)
{
    given_map("map", "", FEATURE ", height: 0", "");
    synced(map_rows(A "," B));
    given_map("map", FAR_AWAY, FEATURE ", height: 0", "");
    ck_assert_str_eq(synced(map_rows(A)), "updated 1, stale 1");
    assert_near(location_of(IMODEL).earth.origin, (pcf_geolocation){48, 2, 35}, 0.001);
    assert_upright_at(code_of("a"), at_a);
    assert_upright_at(code_of("b"), at_b);
}
END_TEST

START_TEST(another_programs_location_is_used_as_it_is)
{
    given_map("map", "", FEATURE, "");
    synced(map_rows(A "," B));
    sql(IMODEL, "UPDATE be_Prop SET StrData = json_set(StrData, '$.ecefLocation.origin[0]',"
                " (StrData ->> '$.ecefLocation.origin[0]') + 1e-7) WHERE Name = 'Units'");
    ck_assert_str_eq(synced(map_rows(A "," B)), "unchanged 2");

    sql(IMODEL, "UPDATE be_Prop SET StrData = json_set(StrData, '$.ecefLocation.xVector', json('[0, 1.01, 0]'),"
                " '$.ecefLocation.yVector', json('[0, 0, 1.01]')) WHERE Name = 'Units'");
    ck_assert_str_eq(synced(map_rows(A "," B)), "updated 2");
    assert_near(frame_on_earth(code_of("b")).origin, at_b, 0.001);

    sql(IMODEL, "UPDATE be_Prop SET StrData = 'no JSON' WHERE Name = 'Units'");
    refused(map_rows(A), PCF_ERR_IMODEL, "location-unreadable");
    assert_contains(diag_text(), "remove 'feature' and 'crs'");
}
END_TEST

static const struct {
    const char *placement, *row;
    pcf_status status;
    const char *code, *text;
} refusals[] = {
    {FEATURE, "'shape': 'POINT(1 2)'", PCF_ERR_CONFIG, "missing-crs", "the placement needs 'crs'"},
    {FEATURE, "'shape': {'x': 1, 'y': 2}", PCF_ERR_CONFIG, "missing-crs", "crs: EPSG:4326"},
    {FEATURE ", crs: EPSG:27700", "'shape': null", PCF_ERR_CONFIG, "library-unavailable", "needs PROJ"},
    {FEATURE, "'shape': 'POINT(1 x)'", PCF_ERR_SOURCE, "bad-geometry", "at character 9, a number is expected"},
    {FEATURE, "'shape': {'type': 'LineString', 'coordinates': [[1, 2], [530000, 180000]]}", PCF_ERR_SOURCE,
     "bad-geometry", "(530000, 180000) at vertex 2, which is outside the range of longitude and latitude"},
    {FEATURE, "'shape': 'SRID=4326;POINT(1 2 1e9)'", PCF_ERR_SOURCE, "bad-geometry",
     "is more than 40,000 km from the origin"},
    {"x: 0, y: 91, crs: EPSG:4326", "'a': 1", PCF_ERR_SOURCE, "bad-geometry", "(0, 91), which is outside"},
};

START_TEST(what_cannot_be_placed_is_refused)
{
    given_map("map", "", refusals[_i].placement, refusals[_i].status == PCF_ERR_CONFIG ? "onBadRow: skip" : "");
    refused(map_rows(test_format("{'id': 'a', %s}", refusals[_i].row)), refusals[_i].status, refusals[_i].code);
    assert_contains(diag_text(), refusals[_i].text);
}
END_TEST

static const char *const mistakes[][2] = {
    {FEATURE ", x: 1", "'feature' and 'x' cannot be used together"},
    {"crs: 4326, latitude: 1, longitude: 2", "'crs' and 'latitude' cannot be used together"},
    {"crs: 4326, x: 1, y: 2, z: 3, height: 4", "'z' and 'height' cannot be used together"},
    {"crs: 4326, x: 1", "'placement' needs 'y'"},
    {"crs: 4326", "'placement' needs 'feature'"},
};

START_TEST(a_placement_has_one_kind_of_position)
{
    pcf_connector *connector = NULL;
    given_map("map", "", mistakes[_i][0], "");
    assert_status(pcf_connector_compile(&connector, "job.yaml", diags), PCF_ERR_CONFIG);
    assert_contains(diag_text(), mistakes[_i][1]);
}
END_TEST

static const struct {
    const char *rows;
    bool warns;
} outlines[] = {
    {"{'id': 'a', 'ring': [[-0.1, 51.5], [-0.0997, 51.5], [-0.0997, 51.5002]]}", true},
    {"{'id': 'a', 'ring': [[50, 30], [51, 30], [51, 31]]}", false},
    {"{'id': 'a', 'ring': [[0, 0], [0.01, 0], [0.01, 0.01]]}", false},
    {"{'id': 'a', 'ring': [[5, 5], [5.01, 5], [5, 5.01]]}, {'id': 'b', 'ring': [[200, 0], [201, 0], [200, 1]]}", false},
};

START_TEST(metres_that_look_like_degrees_get_a_warning)
{
    given_map("map", "", "z: 0", "geometry: [{extrusion: {outline: ring, height: 3}}]");
    write_json("data.json", map_rows(outlines[_i].rows));
    assert_ok(run_job(NULL, (pcf_sync_options){0}));
    ck_assert_int_eq(has_diag("looks-like-degrees"), outlines[_i].warns);
}
END_TEST

#define AT_A "location: {latitude: 50, longitude: 10}"
#define BY_DEGREES "latitude: lat, longitude: lon"

/* The iModel is at A before these rows are synced. */
static const struct {
    const char *top, *placement, *rows, *warning;
} distances[] = {
    {"", FEATURE, POINT("a", "16, 50") "," POINT("b", "16.1, 50"), "node 'thing': the nearest row is 430 km from"},
    {"", FEATURE, POINT("a", "10, 50.85"), NULL},
    {"", FEATURE, POINT("a", "10, 51"), "is 111 km from"},
    {"", FEATURE, A "," POINT("b", "16, 50"), NULL},
    {"", FEATURE, POINT("a", "-10, 50") "," POINT("b", "30, 50"), NULL},
    {"", FEATURE, "{'id': 'a', 'shape': {'type': 'LineString', 'coordinates': [[4, 50], [16, 50]]}}", NULL},
    {AT_A, BY_DEGREES, "{'id': 'a', 'lat': 10, 'lon': 50}, {'id': 'b', 'lat': null, 'lon': 1}", "km from the location"},
    {AT_A, BY_DEGREES, "{'id': 'a', 'lat': 50, 'lon': 10}", NULL},
    {AT_A, "x: 500000, y: 0", A, NULL},
    {FAR_AWAY, FEATURE, A, "km from the location"},
};

START_TEST(rows_far_from_the_location_get_a_warning)
{
    given_map("map", AT_A, FEATURE, "");
    synced(map_rows(A));
    given_map("map", distances[_i].top, distances[_i].placement, "");
    write_json("data.json", map_rows(distances[_i].rows));
    assert_ok(run_job(NULL, (pcf_sync_options){0}));
    ck_assert_int_eq(has_diag("far-from-location"), distances[_i].warning != NULL);
    if (distances[_i].warning)
        assert_contains(diag_text(), distances[_i].warning);
}
END_TEST

START_TEST(nodes_are_near_the_location_together)
{
    given_map("map", _i ? AT_A : "", FEATURE, "");
    write_file("job.yaml", test_format("%s  other: {kind: element, model: map_site, dmo: {irEntity: other, ecElement: "
                                       "Generic:PhysicalObject, placement: {" FEATURE "}}}\n",
                                       read_file("job.yaml", NULL)));
    write_json("data.json", "{'thing': [" A "], 'other': [" POINT("b", "20, 50") "]}");
    for (int job = 0; job < 2; job++) {
        assert_ok(run_job(NULL, (pcf_sync_options){0}));
        ck_assert(!has_diag("far-from-location"));
    }
}
END_TEST

START_TEST(the_middle_is_that_of_the_bulk_even_across_the_antimeridian)
{
    static pcf_middle middle;
    middle = (pcf_middle){0};
    enum { COUNT = 10001 };
    for (int i = 0; i < COUNT; i++) {
        double longitude = 179.5 + 2.0 * i / COUNT;
        pcf_xyz place = i % 1000 ? pcf_xyz_of(longitude - (longitude > 180 ? 360 : 0), -17, 0) : pcf_xyz_of(0, 0, 0);
        if (pcf_middle_wants(&middle))
            pcf_middle_add(&middle, &place, 1);
    }
    pcf_geolocation found = pcf_middle_find(&middle);
    ck_assert_double_eq_tol(found.longitude, -179.5, 0.01);
    ck_assert_double_eq(found.latitude, -17);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("geo_place");
    TCase *tests = test_case(suite, "place");
    tcase_add_test(tests, the_first_sync_places_the_imodel_and_later_ones_leave_it);
    tcase_add_test(tests, only_rows_that_are_placed_place_the_imodel);
    tcase_add_test(tests, height_is_z_or_else_the_key_or_else_the_locations);
    tcase_add_loop_test(tests, a_measure_is_no_height, 0, 2);
    tcase_add_test(tests, angles_turn_from_upright);
    tcase_add_test(tests, a_feature_stays_where_it_is_however_its_element_is_turned);
    tcase_add_loop_test(tests, connectors_share_an_imodel_in_either_order, 0, 2);
    tcase_add_test(tests, a_new_location_moves_the_imodel_but_no_feature);
    tcase_add_test(tests, another_programs_location_is_used_as_it_is);
    tcase_add_loop_test(tests, what_cannot_be_placed_is_refused, 0, PCF_COUNT(refusals));
    tcase_add_loop_test(tests, a_placement_has_one_kind_of_position, 0, PCF_COUNT(mistakes));
    tcase_add_loop_test(tests, metres_that_look_like_degrees_get_a_warning, 0, PCF_COUNT(outlines));
    tcase_add_loop_test(tests, rows_far_from_the_location_get_a_warning, 0, PCF_COUNT(distances));
    tcase_add_loop_test(tests, nodes_are_near_the_location_together, 0, 2);
    tcase_add_test(tests, the_middle_is_that_of_the_bulk_even_across_the_antimeridian);
    return suite;
}
