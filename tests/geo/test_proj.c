/* Changing coordinates through PROJ. The right values are from cs2cs, with the grids of Debian's proj-data. */
#include "geo/crs.h"
#include "geo/mapped.h"

static pcf_crs_set systems;

static void free_systems(void)
{
    pcf_crs_set_free(&systems);
}

static pcf_crs *crs_named(const char *name)
{
    pcf_crs *crs = NULL;
    systems.diags = diags;
    assert_ok(pcf_crs_find(&crs, &systems, name, NULL));
    return crs;
}

#define AT(x, y, z)       \
    {                     \
        .at = { x, y, z } \
    }

static const struct {
    const char *crs;
    pcf_xyz point;
    pcf_geolocation place;
    const char *warning;
} places[] = {
    {"27700", AT(530000, 180000, 12), {51.503990828, -0.128353940, 12}, "OSTN15"},
    {"urn:ogc:def:crs:EPSG::3547", AT(4971350, 3905604, 100), {38.049062827, -85.576008643, 30.48006}, NULL},
    {"EPSG:2263+6360",
     AT(987000, 210000, 100),
     {40.743077627, -73.990075844, 30.48006},
     "may be wrong by 100 m or more"},
    {"EPSG:32632+5773", AT(500000, 5800000, 10), {52.350293349, 9, 53.49942}, NULL},
    {"EPSG:31467", AT(3500000, 5800000, 0), {52.333392895, 8.998936455, 0}, NULL},
    {"EPSG:4807", AT(0.1, 54, 5), {48.599932800, 2.426512874, 5}, NULL},
    {"EPSG:4978", AT(3980000, -10000, 4967000), {51.482781255, -0.143958942, -216.85237}, NULL},
    {"+init=epsg:3857", AT(1000000, 6000000, 0), {47.353704702, 8.983152841, 0}, NULL},
    {"+proj=utm +zone=32 +ellps=intl", AT(500000, 5800000, 0), {52.349203504, 9, 0}, "may be wrong by 100 m or more"},
};

START_TEST(a_point_is_where_cs2cs_puts_it)
{
    pcf_geolocation found;
    pcf_crs *crs = crs_named(places[_i].crs);
    ck_assert_pstr_eq(crs->fault, NULL);
    ck_assert(pcf_crs_locate(&found, crs, places[_i].point));
    assert_near(pcf_earth_point(&found), places[_i].place, 0.001);
    pcf_crs_set_review(&systems);
    if (places[_i].warning)
        assert_contains(diag_text(), places[_i].warning);
    else
        ck_assert_str_eq(diag_text(), "");
}
END_TEST

START_TEST(a_point_far_outside_a_system_is_nowhere)
{
    pcf_geolocation found;
    ck_assert(!pcf_crs_locate(&found, crs_named("EPSG:32633"), pcf_xyz_of(9e7, 5e6, 0)));
    ck_assert(!pcf_crs_locate(&found, crs_named("EPSG:32633"), pcf_xyz_of(5.8e6, 5e5, 0)));
    ck_assert(!pcf_crs_locate(&found, crs_named("EPSG:3857"), pcf_xyz_of(5e7, 0, 0)));
    ck_assert(!pcf_crs_locate(&found, crs_named("EPSG:4258"), pcf_xyz_of(400, 50, 0)));
    /* Norway is mapped in one zone, out to Vardo. */
    ck_assert(pcf_crs_locate(&found, crs_named("EPSG:32633"), pcf_xyz_of(1097000, 7887000, NAN)));
    ck_assert(isnan(found.height));
}
END_TEST

START_TEST(a_system_that_places_nothing_has_a_fault)
{
    assert_contains(crs_named("EPSG:999999")->fault, "PROJ does not know this system");
    assert_contains(crs_named("foo")->fault, "PROJ does not know this system");
    ck_assert_pstr_eq(crs_named("wgs84")->fault, NULL);
    assert_contains(crs_named("EPSG:5773")->fault, "this system does not define where x and y are on the earth");
    assert_contains(crs_named("LOCAL_CS[\"site\",UNIT[\"metre\",1]]")->fault,
                    "this system does not define where x and y are on the earth");
}
END_TEST

static const pcf_geolocation london = {51.503990828, -0.128353940, 0};

static void given_features(const char *path, const char *key, const char *more)
{
    write_file("job.yaml", test_format("connector: {name: map}\nnodes:\n"
                                       "  site: {kind: model, modelClass: BisCore:PhysicalModel}\n"
                                       "  data: {kind: loader, path: '%s', entities: {features: {primaryKey: %s}}}\n"
                                       "  thing: {kind: element, model: site, dmo: {irEntity: features, ecElement: "
                                       "Generic:PhysicalObject, placement: {feature: geometry}, %s}}\n",
                                       path, key, more));
}

START_TEST(the_connector_goes_before_the_value)
{
    given_map("map", "", "feature: shape, crs: EPSG:3857", "");
    synced(map_rows("{'id': 'a', 'shape': 'SRID=4326;POINT(1000000 6000000)'}"));
    assert_upright_at("thing-a", (pcf_geolocation){47.353704702, 8.983152841, 0});
}
END_TEST

START_TEST(the_value_goes_before_the_source)
{
    given_features("data.json", "id", "onBadRow: skip");
    write_json("data.json", "{'spatialReference': {'wkid': 27700}, 'features': ["
                            "{'id': 'a', 'geometry': {'x': 530000, 'y': 180000}},"
                            "{'id': 'b', 'geometry': {'x': 1, 'y': 2, 'spatialReference': {'wkid': 4326}}},"
                            "{'id': 'c', 'geometry': 'SRID=1;POINT(1 2)'},"
                            "{'id': 'd', 'geometry': 'POINT(430000 280000)'}]}");
    const char *summary = NULL;
    assert_ok(run_job(&summary, (pcf_sync_options){0}));
    ck_assert_str_eq(summary, "inserted 3, skipped 1");
    assert_contains(diag_text(), "is in the coordinate system 'EPSG:1', but PROJ does not know this system");
    const char *warning = strstr(diag_text(), "[rough-datum-shift]");
    ck_assert(warning && !strstr(warning + 1, "[rough-datum-shift]"));
    assert_upright_at("features-a", london);
    assert_upright_at("features-b", (pcf_geolocation){2, 1, 0});
}
END_TEST

START_TEST(a_wrong_crs_is_refused_or_doubted)
{
    const char *rows = map_rows("{'id': 'a', 'shape': 'LINESTRING(-0.1 51.5, -0.101 51.501)'}");
    given_map("map", "", "feature: shape, crs: EPSG:2770000", "onBadRow: skip");
    refused(rows, PCF_ERR_CONFIG, "bad-crs");
    given_map("map", "", "feature: shape, crs: EPSG:3857", "");
    assert_ok(run_job(NULL, (pcf_sync_options){0}));
    assert_diag("looks-like-degrees");
}
END_TEST

START_TEST(a_water_network_in_us_feet_stands_where_it_is)
{
    const char *summary = NULL;
    given_features(real_data("gis/ky4_pipes.geojson"), "name", "geometry: [{line: {}}]");
    assert_ok(run_job(&summary, (pcf_sync_options){0}));
    ck_assert_str_eq(summary, "inserted 1156");
    ck_assert_str_eq(diag_text(), "");
    assert_upright_at("features-P-1", (pcf_geolocation){38.049062827, -85.576008643, 0});
    const char *file = fingerprint(IMODEL);
    assert_ok(run_job(NULL, (pcf_sync_options){0}));
    ck_assert_str_eq(fingerprint(IMODEL), file);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("geo_proj");
    TCase *tests = test_case(suite, "proj");
    tcase_add_checked_fixture(tests, NULL, free_systems);
    tcase_add_loop_test(tests, a_point_is_where_cs2cs_puts_it, 0, PCF_COUNT(places));
    tcase_add_test(tests, a_point_far_outside_a_system_is_nowhere);
    tcase_add_test(tests, a_system_that_places_nothing_has_a_fault);
    tcase_add_test(tests, the_connector_goes_before_the_value);
    tcase_add_test(tests, the_value_goes_before_the_source);
    tcase_add_test(tests, a_water_network_in_us_feet_stands_where_it_is);
    tcase_add_test(tests, a_wrong_crs_is_refused_or_doubted);
    return suite;
}
