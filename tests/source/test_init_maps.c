/* `pcf init` on maps. Every connector that it writes here is synced, and must draw every row. */
#include <stdlib.h>

#include "support/support.h"

static const char *init_and_draw(const char *source, const char *drawn)
{
    run_result init = run_pcf("init", source);
    ck_assert_msg(init.exit_code == 0, "%.2000s", init.err);
    write_file("connector.yaml", init.out);
    run_result sync = run_pcf("sync", "connector.yaml", "out.bim");
    ck_assert_msg(sync.exit_code == 0, "%.1500s\n%.2000s", sync.err, strstr(init.out, "entities:"));
    ck_assert_str_eq(sql("out.bim", "SELECT count(*) || '/' || count(GeometryStream) FROM bis_GeometricElement3d"),
                     drawn);
    return init.out;
}

#define MAINS                                                                    \
    "name,diameter,WKT\na,150,\"LINESTRING (500000 5000000, 500010 5000000)\"\n" \
    "b,150,\"LINESTRING (500010 5000000, 500010 5000020)\"\n"
#define UTM "-a_srs EPSG:32631 "
#define PIPE "- pipe: {radius: diameter / 2000.0}"

static const struct {
    const char *options, *path, *key, *has, *lacks;
} files[] = {{UTM, "t.shp", "name", PIPE, "Fid"},
             {UTM "-lco GEOMETRY_NAME=geom", "t.gpkg", "name", PIPE, "Geom:"},
             {UTM "-f OpenFileGDB", "t.gdb", "name", PIPE, "crs:"},
             {"-a_srs 'LOCAL_CS[\"site\",UNIT[\"metre\",1]]'", "t.fgb", "name", "names no coordinate system", "Fid"},
             {UTM, "t.gml", "name", PIPE, "Geometry:"},
             {UTM, "t.kml", "Name", PIPE, "essellate"},
             {"-select name", "t.dxf", "EntityHandle", "crs: +proj=tmerc +datum=WGS84 +x_0=500000 ", "SubClasses"}};

START_TEST(a_map_file_is_drawn_as_it_stands)
{
    write_file("in.csv", MAINS);
    const char *command =
        test_format("ogr2ogr --config CPL_LOG /dev/null -oo KEEP_GEOM_COLUMNS=NO -oo AUTODETECT_TYPE=YES "
                    "-nlt LINESTRING -nln t %s %s in.csv",
                    files[_i].options, files[_i].path);
    ck_assert_int_eq(system(command), 0); /* NOLINT(cert-env33-c): the command is the test's own. */
    const char *connector = init_and_draw(files[_i].path, "2/2");
    assert_contains(connector, test_format("primaryKey: %s\n", files[_i].key));
    assert_contains(connector, files[_i].has);
    ck_assert_ptr_null(strstr(connector, files[_i].lacks));
}
END_TEST

#define FEATURE(id, type, coordinates)                                                      \
    "{'type':'Feature','properties':{'tag':'" id "','height':12},'geometry':{'type':'" type \
    "','coordinates':" coordinates "}}"
#define SQUARE FEATURE("c", "Polygon", "[[[4,52],[4.001,52],[4.001,52.001],[4,52]]]")

static const struct {
    const char *text, *drawn, *has;
} texts[] = {{"{'features':[" FEATURE("a", "Point", "[4,52]") "," FEATURE("b", "LineString",
                                                                          "[[4,52],[4,52.001]]") "," SQUARE "]}",
              "3/3", "- extrusion: {height: height}"},
             {"{'features':[" FEATURE("a", "Point", "[400000,90000]") "]}", "1/1", "names no coordinate system"},
             {"{'features':[" SQUARE "," FEATURE("d", "Polygon", "'none'") "]}", "1/1", "onBadRow: skip"},
             {"{'spatialReference':{'wkid':4326},'fields':[{'name':'tag'}],"
              "'features':[{'attributes':{'tag':'a'},'geometry':{'paths':[[[4,52],[4,52.001]]]}}]}",
              "1/1", "- line: {weight: 3}"},
             {"[{'tag':'a','geom':'0101000020E6100000000000000000F03F0000000000000040'}]", "1/1", "feature: geom\n"},
             {"[{'tag':'a','spot':'POINT (1 2)'}]", "1/0", "Spot: string"}};

START_TEST(features_in_json_get_a_shape_for_each_kind)
{
    char *text = (char *)test_format("%s", texts[_i].text);
    for (char *quote = strchr(text, '\''); quote; quote = strchr(quote, '\''))
        *quote = '"';
    write_file("t.json", text);
    const char *connector = init_and_draw("t.json", texts[_i].drawn);
    assert_contains(connector, "primaryKey: tag\n");
    assert_contains(connector, texts[_i].has);
}
END_TEST

START_TEST(a_diameter_is_found_and_the_comments_say_what_to_do)
{
    write_file("t.json",
               "{\"features\":[{\"type\":\"Feature\",\"properties\":{\"tag\":\"a\",\"DN_mm\":50},\"geometry\":"
               "{\"type\":\"LineString\",\"coordinates\":[[400000,90000],[400010,90000]]}}]}");
    const char *connector = init_and_draw("t.json", "1/1");
    assert_contains(connector, "{radius: DN_mm / 2000.0}  # in meters (check that DN_mm is in millimeters)");
    assert_contains(connector, "If you have already synced, delete the .bim file and sync again.");
    assert_contains(connector, "onBadRow: skip  # skips a row with a bad value or");
    assert_contains(connector, "a wider type, for example, from int to double");
    assert_contains(connector, "On the left is the name in the iModel, and on the right is your column.");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("source: init on maps");
    TCase *tests = test_case(suite, "maps");
    tcase_add_loop_test(tests, a_map_file_is_drawn_as_it_stands, 0, is_soak() ? PCF_COUNT(files) : 3);
    tcase_add_loop_test(tests, features_in_json_get_a_shape_for_each_kind, 0, PCF_COUNT(texts));
    tcase_add_test(tests, a_diameter_is_found_and_the_comments_say_what_to_do);
    return suite;
}
