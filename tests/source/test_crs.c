/* What a source says of the coordinate reference system of its shapes. */
#include "source/replies.h"
#include "source/rows.h"

static const char *crs_of(const pcf_source_settings *settings, const char *name, const char *value)
{
    pcf_source *source = NULL;
    pcf_entity *entity = NULL;
    pcf_scan *scan = NULL;
    assert_ok(pcf_source_open(&source, settings, NULL, diags));
    assert_ok(pcf_source_entity(&entity, source, name, diags));
    const pcf_expr expr = {.text = value};
    assert_ok(pcf_scan_open(&scan, entity, &expr, 1, -1, diags));
    const char *crs = test_format("%s", pcf_scan_crs(scan, 0) ? pcf_scan_crs(scan, 0) : "unsaid");
    pcf_scan_close(scan);
    pcf_source_close(source);
    return crs;
}

#define FEATURES "\"features\":[{\"id\":1,\"geometry\":{\"x\":1,\"y\":2},\"parts\":[{\"n\":1}]}]"

static const char *const members[][2] = {
    {"\"crs\":{\"type\":\"name\",\"properties\":{\"name\":\"urn:ogc:def:crs:EPSG::27700\"}}",
     "urn:ogc:def:crs:EPSG::27700"},
    {"\"crs\":{\"type\":\"EPSG\",\"properties\":{\"code\":2263}}", "EPSG:2263"},
    {"\"crs\":\"EPSG:2154\"", "EPSG:2154"},
    {"\"crs\":null", "unsaid"},
    {"\"name\":\"mains\"", "unsaid"},
    {"\"spatialReference\":{\"wkid\":102100,\"latestWkid\":3857}", "EPSG:3857"},
    {"\"spatialReference\":{\"wkid\":102718,\"latestWkid\":null}", "ESRI:102718"},
    {"\"spatialReference\":{\"wkid\":900913}", "EPSG:900913"},
    {"\"spatialReference\":{\"wkid\":\"27700abc\"}", "27700abc"},
    {"\"spatialReference\":{\"wkid\":0,\"wkt\":\"PROJCS[]\"}", "PROJCS[]"}};

START_TEST(json_says_it_beside_its_features)
{
    write_file("before.json", test_format("{%s," FEATURES "}", members[_i][0]));
    write_file("deep.json", test_format("{\"crs\":\"other\",\"a\":{" FEATURES ",%s}}", members[_i][0]));
    ck_assert_str_eq(crs_of(&(pcf_source_settings){.path = "before.json"}, "features", "geometry"), members[_i][1]);
    ck_assert_str_eq(crs_of(&(pcf_source_settings){.path = "."}, "before", "geometry"), members[_i][1]);
    ck_assert_str_eq(crs_of(&(pcf_source_settings){.path = "deep.json"}, "/a/features", "geometry"), members[_i][1]);
}
END_TEST

START_TEST(a_reply_says_it_in_its_body_or_a_header)
{
    test_server *server = server_start();
    server_add(server, (test_route){"/esri", "{\"spatialReference\":{\"wkid\":2263}," FEATURES "}"});
    server_add(server, (test_route){"/ogc", "{" FEATURES "}", .headers = "Content-Crs: <urn:x:27700>\r\n"});
    pcf_source_settings settings = {.url = test_format("%s/esri", server_url(server)), .paging = {PCF_PAGING_NONE}};
    ck_assert_str_eq(crs_of(&settings, "features", "geometry"), "EPSG:2263");
    settings.url = test_format("%s/ogc", server_url(server));
    ck_assert_str_eq(crs_of(&settings, "features", "geometry"), "urn:x:27700");
    ck_assert_str_eq(diag_text(), "");
    server_add(server,
               (test_route){"/swapped", "{" FEATURES "}", .headers = "Content-Crs: </def/crs/EPSG/0/4258>\r\n"});
    settings.url = test_format("%s/swapped", server_url(server));
    crs_of(&settings, "features", "geometry");
    assert_contains(diag_text(), "start with latitude");
    server_stop(server);
}
END_TEST

START_TEST(derived_entities_keep_it)
{
    write_file("a.json", "{\"crs\":\"A\"," FEATURES "}");
    write_file("b.json", "{\"crs\":\"B\"," FEATURES "}");
    write_file("silent.json", "{" FEATURES "}");
    write_file("plain.csv", "id\n1\n");
    const pcf_source_settings settings = {
        .path = ".",
        .entities = ENTITIES({"parts", .from = "a", .each = "parts"},
                             {"joined", .query = "SELECT trim(geometry) AS g FROM a JOIN plain USING (id)"},
                             {"all", .query = "SELECT a.geometry AS x, b.geometry AS y, s.geometry AS z, "
                                              "trim(a.geometry) AS mixed FROM a, b, silent s"},
                             {"again", .query = "SELECT y FROM \"all\""})};
    ck_assert_str_eq(crs_of(&settings, "a", "coalesce(geometry, 1)"), "A");
    ck_assert_str_eq(crs_of(&settings, "parts", "parent.geometry"), "A");
    ck_assert_str_eq(crs_of(&settings, "joined", "g"), "A");
    ck_assert_str_eq(crs_of(&settings, "all", "x"), "A");
    ck_assert_str_eq(crs_of(&settings, "again", "y"), "B");
    ck_assert_str_eq(crs_of(&settings, "all", "z"), "unsaid");
    ck_assert_str_eq(crs_of(&settings, "all", "mixed"), "unsaid");
}
END_TEST

START_TEST(a_geopackage_says_it_for_each_table_and_gains_geometry)
{
    write_file("t.gpkg", "");
    sql("t.gpkg", "CREATE TABLE gpkg_contents(table_name);"
                  "CREATE TABLE gpkg_spatial_ref_sys(srs_id, organization, organization_coordsys_id, definition);"
                  "INSERT INTO gpkg_spatial_ref_sys VALUES (7, 'epsg', 27700, ''), (8, 'NONE', 8, 'PROJCS[]'),"
                  " (0, 'NONE', 0, 'undefined');"
                  "CREATE TABLE gpkg_geometry_columns(table_name, column_name, srs_id);"
                  "INSERT INTO gpkg_geometry_columns VALUES ('a', 'geom', 7), ('b', 'geometry', 8), ('c', 'shape', 0);"
                  "CREATE TABLE a AS SELECT 1 AS fid, x'4750' AS geom; CREATE TABLE b AS SELECT x'47' AS geometry;"
                  "CREATE TABLE c AS SELECT x'50' AS shape");
    const pcf_source_settings settings = {.path = "t.gpkg",
                                          .entities = ENTITIES({"renamed", .query = "SELECT *, fid AS geometry FROM a"},
                                                               {"both", .query = "SELECT * FROM a, c"},
                                                               {"some", .query = "SELECT * FROM a"})};
    ck_assert_str_eq(crs_of(&settings, "a", "geometry"), "EPSG:27700");
    ck_assert_str_eq(crs_of(&settings, "a", "geom"), "EPSG:27700");
    ck_assert_str_eq(crs_of(&settings, "b", "geometry"), "PROJCS[]");
    ck_assert_str_eq(crs_of(&settings, "c", "geometry"), "unsaid");
    assert_rows(rows_of(&settings, "some", "fid ; hex(geom) ; hex(geometry)"), "1|4750|4750\n");
    assert_rows(rows_of(&settings, "renamed", "geometry"), "1\n");
    assert_rows(rows_of(&settings, "both", "hex(geom) ; hex(shape)"), "4750|50\n");
}
END_TEST

START_TEST(a_table_may_be_named_by_its_ending)
{
    write_file("north_Pipes.geojson", "{\"fields\":[{\"name\":\"id\"}]," FEATURES "}");
    const pcf_source_settings settings = {.path = ".", .entities = ENTITIES({"t", .from = "*pipes", .optional = true})};
    assert_rows(rows_of(&settings, "t", "id"), "1\n");
    write_file("south_pipes.csv", "id\n2\n");
    assert_rows(rows_of(&settings, "t", "id"), "!repeated-table");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("source: CRS");
    TCase *said = test_case(suite, "said");
    tcase_add_loop_test(said, json_says_it_beside_its_features, 0, PCF_COUNT(members));
    tcase_add_test(said, a_reply_says_it_in_its_body_or_a_header);
    tcase_add_test(said, derived_entities_keep_it);
    tcase_add_test(said, a_geopackage_says_it_for_each_table_and_gains_geometry);
    tcase_add_test(said, a_table_may_be_named_by_its_ending);
    return suite;
}
