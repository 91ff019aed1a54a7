/* Frames, the ellipsoid and the spatial index's SQL functions. */
#include "imodel/geometry/scene.h"
#include "support/support.h"

static void assert_near(pcf_xyz got, pcf_xyz expected, double tolerance)
{
    for (int axis = 0; axis < 3; axis++)
        ck_assert_double_eq_tol(got.at[axis], expected.at[axis], tolerance);
}

static const struct {
    pcf_xyz angles, expected;
} turns[] = {
    {{{0, 0, 0}}, {{11, 22, 33}}},  {{{90, 0, 0}}, {{8, 21, 33}}},    {{{0, 90, 0}}, {{7, 22, 31}}},
    {{{0, 0, 90}}, {{11, 17, 32}}}, {{{90, 90, 90}}, {{13, 18, 31}}},
};

START_TEST(a_frame_turns_by_roll_then_pitch_then_yaw)
{
    pcf_frame frame = pcf_frame_of(pcf_xyz_of(10, 20, 30), turns[_i].angles);
    assert_near(pcf_frame_apply(&frame, pcf_xyz_of(1, 2, 3)), turns[_i].expected, 1e-12);
    assert_near(pcf_frame_undo(&frame, turns[_i].expected), pcf_xyz_of(1, 2, 3), 1e-12);
}
END_TEST

START_TEST(composed_frames_apply_the_inner_one_first)
{
    pcf_frame outer = pcf_frame_of(pcf_xyz_of(1, 2, 3), pcf_xyz_of(10, 20, 30));
    pcf_frame inner = pcf_frame_of(pcf_xyz_of(-4, 5, 6), pcf_xyz_of(70, -15, 5));
    pcf_frame both = pcf_frame_compose(&outer, &inner);
    pcf_xyz point = pcf_xyz_of(7, 8, 9);
    assert_near(pcf_frame_apply(&both, point), pcf_frame_apply(&outer, pcf_frame_apply(&inner, point)), 1e-12);
}
END_TEST

static const struct {
    pcf_geolocation place;
    pcf_xyz expected;
} places[] = {
    {{0, 0, 0}, {{6378137, 0, 0}}},
    {{90, 0, 0}, {{0, 0, 6356752.3142}}},
    {{40, -75, 100}, {{1266345.7357, -4726066.6256, 4078049.8510}}},
};

START_TEST(a_place_has_its_earth_centred_point_and_z_points_up_there)
{
    pcf_geolocation place = places[_i].place;
    assert_near(pcf_earth_point(&place), places[_i].expected, 1e-3);
    pcf_frame frame = pcf_frame_of(pcf_earth_point(&place), pcf_earth_angles(&place));
    place.height += 50;
    assert_near(pcf_frame_undo(&frame, pcf_earth_point(&place)), pcf_xyz_of(0, 0, 50), 1e-6);
}
END_TEST

#define WORLD(angles, box) \
    "DGN_placement_aabb(DGN_placement(DGN_point(10,20,30),DGN_angles(" angles "),DGN_bbox(" box ")))"

static const struct {
    const char *range;
    int index;
    const char *expected;
} calls[] = {
    {WORLD("0,0,0", "0,0,0,2,3,4"), 4, "23.0"},    {WORLD("90,0,0", "0,0,0,2,3,4"), 0, "7.0"},
    {WORLD("0,0,0", "0,0,0,2,3,0"), 2, "29.9995"}, {WORLD("0,0,0", "0,0,0,2,3,0"), 5, "30.0005"},
    {WORLD("0,0,0", "0,0,0,2,3,4"), 6, "null"},    {WORLD("0,0,0", "0,0,0,2,3,4"), -1, "null"},
    {"DGN_placement_aabb(x'00')", 0, "null"},      {"DGN_placement_aabb(DGN_placement(NULL,'a',1))", 0, "null"},
};

START_TEST(the_sql_functions_give_the_world_range)
{
    sqlite3 *db = NULL;
    sqlite3_stmt *statement = NULL;
    ck_assert_int_eq(sqlite3_open(":memory:", &db), SQLITE_OK);
    ck_assert_int_eq(pcf_spatial_register(db), SQLITE_OK);
    const char *query = test_format("SELECT coalesce(DGN_bbox_value(%s,%d),'null')", calls[_i].range, calls[_i].index);
    ck_assert_int_eq(sqlite3_prepare_v2(db, query, -1, &statement, NULL), SQLITE_OK);
    ck_assert_int_eq(sqlite3_step(statement), SQLITE_ROW);
    ck_assert_str_eq((const char *)sqlite3_column_text(statement, 0), calls[_i].expected);
    sqlite3_finalize(statement);
    sqlite3_close(db);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("space");
    TCase *tcase = test_case(suite, "space");
    tcase_add_loop_test(tcase, a_frame_turns_by_roll_then_pitch_then_yaw, 0, PCF_COUNT(turns));
    tcase_add_test(tcase, composed_frames_apply_the_inner_one_first);
    tcase_add_loop_test(tcase, a_place_has_its_earth_centred_point_and_z_points_up_there, 0, PCF_COUNT(places));
    tcase_add_loop_test(tcase, the_sql_functions_give_the_world_range, 0, PCF_COUNT(calls));
    return suite;
}
