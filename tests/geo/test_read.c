/* Reading features from each of their forms. */
#include "base/bytes.h"
#include "base/value.h"
#include "geo/read.h"
#include "support/support.h"

static pcf_feature feature;
static pcf_feature_notes notes;

static void free_feature(void)
{
    pcf_feature_free(&feature);
    pcf_feature_notes_free(&notes);
}

static void print_ring(pcf_buf *out, pcf_ring ring)
{
    for (size_t i = 0; i < ring.count; i++) {
        pcf_buf_printf(out, "%s%g %g", i ? "," : "(", ring.at[i].x, ring.at[i].y);
        if (!isnan(ring.at[i].z))
            pcf_buf_printf(out, " %g", ring.at[i].z);
    }
    pcf_buf_putc(out, ')');
}

/* Each part as P, L or A and its rings, then the system that it names after @, or suggests after ~. Or its fault. */
static const char *read_value(pcf_value value)
{
    pcf_status status = pcf_feature_read(&feature, &notes, &value);
    if (status == PCF_ERR_SOURCE)
        return test_format("%s", pcf_buf_text(&notes.fault));
    assert_ok(status);
    pcf_buf out = {0};
    for (size_t i = 0; i < pcf_feature_part_count(&feature); i++) {
        pcf_part part = pcf_feature_part(&feature, i);
        pcf_buf_putc(&out, "PLA"[part.kind]);
        for (size_t ring = 0; ring < part.ring_count; ring++)
            print_ring(&out, pcf_feature_ring(&feature, part.first_ring + ring));
    }
    if (notes.crs.size > 0)
        pcf_buf_printf(&out, "@%s", pcf_buf_text(&notes.crs));
    else if (notes.likely_crs.size > 0)
        pcf_buf_printf(&out, "~%s", pcf_buf_text(&notes.likely_crs));
    const char *text = test_format("%s", pcf_buf_text(&out));
    pcf_buf_free(&out);
    return text;
}

/* ' stands for ". */
static const char *read_text(const char *text)
{
    char *copy = (char *)test_format("%s", text);
    for (char *quote = strchr(copy, '\''); quote; quote = strchr(quote, '\''))
        *quote = '"';
    return read_value(pcf_text(copy));
}

#define ONE "000000000000F03F"
#define TWO "0000000000000040"
#define THREE "0000000000000840"
#define NOT_A_NUMBER "000000000000F87F"
#define POINT "0101000000" ONE TWO
#define OUTLINE "[[0,0],[0,9],[9,9],[9,0]]"
#define ISLAND "[[20,0],[20,9],[29,0]]"
#define HOLE "[[1,1],[2,1],[2,2]]"

static const char *const sound[][2] = {
    {"{'type':'Point','coordinates':[1,2]}", "P(1 2)~OGC:CRS84"},
    {" {'coordinates': [1, 2, 3, 4], 'bbox': [0], 'type': 'Point'} ", "P(1 2 3)~OGC:CRS84"},
    {"{'type':'MultiPoint','coordinates':[['1','2',null],[],[3,4]]}", "P(1 2)P(3 4)~OGC:CRS84"},
    {"{'type':'MultiLineString','coordinates':[[[1,2],[3,4,5]],[],[[5,6]]]}", "L(1 2,3 4 5)L(5 6)~OGC:CRS84"},
    {"{'type':'MultiPolygon','coordinates':[[" ISLAND "," HOLE "],[" HOLE "]]}",
     "A(20 0,20 9,29 0)(1 1,2 1,2 2)A(1 1,2 1,2 2)~OGC:CRS84"},
    {"{'type':'FeatureCollection','features':[{'type':'Feature','geometry':null},{'properties':{'x':1},'geometry':"
     "{'type':'GeometryCollection','geometries':[{'type':'Point','coordinates':[1,2]},null,{'type':'LineString',"
     "'coordinates':[[1,2],[3,4]]}]},'type':'Feature'}]}",
     "P(1 2)L(1 2,3 4)~OGC:CRS84"},
    {"{'type':'Point','crs':{'type':'name','properties':{'name':'EPSG:27700'}},'coordinates':[1,2]}",
     "P(1 2)@EPSG:27700"},
    {"{'type':'Polygon','coordinates':[]}", "~OGC:CRS84"},
    {"{'type':'GeometryCollection','geometries':[]}", ""},
    {"{'type':'Point','coordinates':null}", ""},
    {"null", ""},
    {" ", ""},

    {"{'x':1,'y':2,'z':3,'m':4,'spatialReference':{'wkid':102100,'latestWkid':3857}}", "P(1 2 3)@EPSG:3857"},
    {"{'attributes':{},'geometry':{'points':[[1,2],[3,4]],'spatialReference':{'wkid':102718}}}",
     "P(1 2)P(3 4)@ESRI:102718"},
    {"{'paths':[[[1,2,3],[4,5,6]]],'hasM':true,'spatialReference':{'wkt':'PROJCS[]'}}", "L(1 2,4 5)@PROJCS[]"},
    {"{'hasZ':true,'hasM':true,'paths':[[[1,2,3,9]],[[4,5,6,null]]]}", "L(1 2 3)L(4 5 6)"},
    {"{'type':'point','x':1,'y':2}", "P(1 2)"},
    {"{'rings':[" HOLE "," ISLAND "," OUTLINE "]}", "A(20 0,20 9,29 0)A(0 0,0 9,9 9,9 0)(1 1,2 1,2 2)"},
    {"{'rings':[" ISLAND "," HOLE "]}", "A(20 0,20 9,29 0)A(1 1,2 1,2 2)"},
    {"{'rings':[[[0,0],[9,0],[9,9],[0,9]],[[1,1],[2,2],[2,1]]]}", "A(0 0,9 0,9 9,0 9)(1 1,2 2,2 1)"},
    {"{'rings':[" OUTLINE ",[[1,1],[8,1],[8,8],[1,8]],[[2,2],[2,7],[7,7],[7,2]],[[3,3],[4,3],[4,4]]]}",
     "A(0 0,0 9,9 9,9 0)(1 1,8 1,8 8,1 8)A(2 2,2 7,7 7,7 2)(3 3,4 3,4 4)"},
    {"{'xmin':1,'ymin':2,'xmax':3,'ymax':4}", "A(1 2,1 4,3 4,3 2,1 2)"},
    {"{'x':'NaN','y':'NaN'}", ""},
    {"{'x':null}", ""},
    {"{'rings':[]}", ""},
    {"{}", ""},

    {"POINT(1 2)", "P(1 2)"},
    {"srid=27700; point z ( 1 2 3 )", "P(1 2 3)@EPSG:27700"},
    {"SRID=0;POINTM(1 2 3)", "P(1 2)"},
    {"LINESTRING ZM (1 2 3 4, -5e0 .5 +7 8)", "L(1 2 3,-5 0.5 7)"},
    {"MULTILINESTRING M ((1 2 3,4 5 6),EMPTY)", "L(1 2,4 5)"},
    {"MULTIPOINT(1 2,(3 4),EMPTY)", "P(1 2)P(3 4)"},
    {"MULTIPOLYGON(((0 0,9 0,0 9),(1 1,2 1,1 2)),((5 5,6 5,5 6)))", "A(0 0,9 0,0 9)(1 1,2 1,1 2)A(5 5,6 5,5 6)"},
    {"GEOMETRYCOLLECTION(POINT EMPTY,GEOMETRYCOLLECTION(POINT(1 2 3)),TIN(((0 0,1 0,0 1))))", "P(1 2 3)A(0 0,1 0,0 1)"},
    {"CURVEPOLYGON(COMPOUNDCURVE((0 0,1 0),CIRCULARSTRING(1 0,2 0,3 0)),(1 1,2 1))", "A(0 0,1 0,1 0,2 0,3 0)(1 1,2 1)"},
    {"POLYGON Z EMPTY", ""},

    {POINT, "P(1 2)"},
    {"\\x" POINT, "P(1 2)"},
    {"0x00000000013ff00000000000004000000000000000", "P(1 2)"},
    {"01E9030000" ONE TWO THREE, "P(1 2 3)"},
    {"01D1070000" ONE TWO THREE, "P(1 2)"},
    {"01B90B0000" ONE TWO THREE ONE, "P(1 2 3)"},
    {"01010000E0346C0000" ONE TWO THREE ONE, "P(1 2 3)@EPSG:27700"},
    {"0101000040" ONE TWO THREE, "P(1 2)"},
    {"0101000000" NOT_A_NUMBER NOT_A_NUMBER, ""},
    {"01030000000200000002000000" ONE TWO TWO ONE "01000000" THREE THREE, "A(1 2,2 1)(3 3)"},
    {"000000000700000002" POINT "010200000001000000" TWO THREE, "P(1 2)L(2 3)"},
    {"47500003346C0000" ONE ONE TWO TWO POINT, "P(1 2)~EPSG:27700"},
    {"4750000000006C34" POINT, "P(1 2)~EPSG:27700"},
    {"47500011FFFFFFFF010600000000000000", ""},
};

START_TEST(each_form_is_read)
{
    for (size_t i = 0; i < PCF_COUNT(sound); i++)
        ck_assert_str_eq(read_text(sound[i][0]), sound[i][1]);
    ck_assert_str_eq(read_value(pcf_null()), "");
    ck_assert_str_eq(read_value(pcf_bytes(PCF_BLOB, "POINT(1 2)", 10)), "P(1 2)");
}
END_TEST

START_TEST(bytes_are_read_as_their_hex_is_and_refused_when_cut_off)
{
    size_t tried = 0;
    for (size_t i = 0; i < PCF_COUNT(sound); i++) {
        unsigned char bytes[300];
        size_t size = 0;
        if (!pcf_hex_parse(bytes, &size, sound[i][0], strlen(sound[i][0]), ""))
            continue;
        ck_assert_str_eq(read_value(pcf_bytes(PCF_BLOB, bytes, size)), sound[i][1]);
        while (--size > 1)
            assert_contains(read_value(pcf_bytes(PCF_BLOB, bytes, size)),
                            test_format("byte %zu, the data is incomplete", size + 1));
        tried++;
    }
    ck_assert_uint_eq(tried, 12);
}
END_TEST

static const char *const malformed[][2] = {
    {"{'type':'Point','coordinates':[1,2}", "as GeoJSON or Esri JSON: at character 35, the JSON is not valid"},
    {"{'type':'Point','coordinates':[1]}", "at character 31, a position has no y coordinate"},
    {"{'type':'Point','coordinates':[1,'a']}", "at character 34, a number is expected"},
    {"{'type':'Point','coordinates':[1,null]}", "at character 31, a coordinate is not a finite number"},
    {"{'type':'Point','coordinates':[1,1e999]}", "at character 34, a number is expected"},
    {"{'type':'Polygon','coordinates':[[1,2]]}", "at character 35, a list is expected"},
    {"{'type':'Circle','coordinates':[1,2]}", "at character 1, a geometry is expected"},
    {"{'lat':1,'lon':2}", "at character 1, a geometry is expected"},
    {"[1,2]", "at character 1, an object is expected"},
    {"{'x':1}", "at character 6, a coordinate is not a finite number"},
    {"{'x':1,'y':2} 3", "at character 15, the JSON is not valid"},
    {"{'curvePaths':[[[0,0],{'a':[[1,1],[0,1],0,0]}]]}", "at character 23, a curve is not a circular arc"},
    {"{'curvePaths':[[[0,0],{'c':[[1,1]]}]]}", "at character 23, a curve has the wrong number of points"},
    {"Main Street", "as GeoJSON, Esri JSON, WKT or WKB: at character 1, a geometry type is expected"},
    {"POINT(1)", "as WKT: at character 8, a number is expected"},
    {"POINT(1,5 2,5)", "at character 8, a number is expected"},
    {"POINT(1 2,3 4)", "at character 10, ')' is expected"},
    {"POINT 1 2", "at character 7, '(' or EMPTY is expected"},
    {"LINESTRING(1 2,3 4", "at character 19, ')' is expected"},
    {"POINT(1 2) POINT(3 4)", "at character 12, there is more text after the geometry"},
    {"POLYGON(POINT(1 2))", "at character 9, a line is expected"},
    {"CIRCULARSTRING(0 0,1 1)", "at character 23, the last point of an arc is missing"},
    {"SRID=x;POINT(1 2)", "at character 6, a whole number is expected"},
    {"0101z0", "as WKB in hex: at character 5, a hex digit is expected"},
    {"0163000000", "as WKB: at byte 2, a geometry type is expected"},
    {"0102000000FFFFFFFF", "at byte 10, the data is incomplete"},
    {"0104000000010000000701000000", "at byte 10, a byte order of 0 or 1 is expected"},
    {POINT "00", "at byte 22, there is more data after the geometry"},
    {"0101000000" ONE NOT_A_NUMBER, "at byte 6, a coordinate is not a finite number"},
    {"4750000F00000000" POINT, "as a GeoPackage geometry: at byte 4, the flags in the header are not standard"},
};

START_TEST(a_fault_says_where_it_is)
{
    for (size_t i = 0; i < PCF_COUNT(malformed); i++)
        assert_contains(read_text(malformed[i][0]), malformed[i][1]);
    ck_assert_str_eq(read_value(pcf_int(7)), "is not GeoJSON, Esri JSON, WKT or WKB");
}
END_TEST

START_TEST(nesting_has_a_limit)
{
    static const char *const levels[][2] = {
        {"GEOMETRYCOLLECTION(", ")"}, {"010700000001000000", ""}, {"{'geometries':[", "]}"}};
    const char *text = "";
    for (int i = 0; i < 40; i++)
        text = test_format("%s%s%s", levels[_i][0], text, levels[_i][1]);
    assert_contains(read_text(text), "collections are nested too deeply");
}
END_TEST

/* All on the circle of radius 10 about (100, 200). */
static const struct {
    const char *text;
    double degrees;
} arcs[] = {
    {"CIRCULARSTRING(110 200,100 210,90 200)", 180},
    {"CIRCULARSTRING(110 200,100 190,100 210)", -270},
    {"CIRCULARSTRING(110 200,90 200,110 200)", 360},
    {"CIRCULARSTRING(110 200,106 208,100 210,90 200,100 190)", 270},
    {"{'curvePaths':[[[110,200],{'c':[[90,200],[100,190]]}]]}", -180},
};

START_TEST(an_arc_becomes_short_steps)
{
    read_text(arcs[_i].text);
    ck_assert_uint_eq(pcf_feature_ring_count(&feature), 1);
    pcf_ring ring = pcf_feature_ring(&feature, 0);
    double degrees = 0;
    for (size_t i = 1; i < ring.count; i++) {
        pcf_xyz a = pcf_xyz_of(ring.at[i - 1].x - 100, ring.at[i - 1].y - 200, 0);
        pcf_xyz b = pcf_xyz_of(ring.at[i].x - 100, ring.at[i].y - 200, 0);
        double step = atan2(pcf_xyz_cross(a, b).z, pcf_xyz_dot(a, b)) / pcf_radians(1);
        ck_assert_double_eq_tol(pcf_xyz_length(b), 10, 1e-9);
        ck_assert_double_le(fabs(step), 4.001);
        degrees += step;
    }
    ck_assert_double_eq_tol(degrees, arcs[_i].degrees, 1e-6);
}
END_TEST

START_TEST(a_bezier_curve_passes_through_its_middle)
{
    const char *text = read_text("{'curvePaths':[[[0,0,2],{'b':[[8,0,4],[0,8],[8,8]]},[9,0,4]]]}");
    assert_contains(text, ",4 6 3,");
    assert_contains(text, ",8 0 4,9 0 4)");
}
END_TEST

START_TEST(a_vertex_is_named_by_what_sets_it_apart)
{
    static const char *const cases[][2] = {
        {"LINESTRING(0 0,1 1,2 2,3 3)", "vertex 4"},
        {"MULTILINESTRING((0 0,1 1),(2 2,3 3))", "part 2, vertex 2"},
        {"POLYGON((0 0,1 1,2 2),(3 3))", "ring 2, vertex 1"},
        {"MULTIPOLYGON(((0 0)),((1 1),(2 2,3 3)))", "part 2, ring 2, vertex 2"},
    };
    read_text(cases[_i][0]);
    pcf_feature_name_vertex(&notes.fault, &feature, 3);
    ck_assert_str_eq(pcf_buf_text(&notes.fault), cases[_i][1]);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("geo_read");
    TCase *tests = test_case(suite, "read");
    tcase_add_checked_fixture(tests, NULL, free_feature);
    tcase_add_test(tests, each_form_is_read);
    tcase_add_test(tests, bytes_are_read_as_their_hex_is_and_refused_when_cut_off);
    tcase_add_test(tests, a_fault_says_where_it_is);
    tcase_add_loop_test(tests, nesting_has_a_limit, 0, 3);
    tcase_add_loop_test(tests, an_arc_becomes_short_steps, 0, PCF_COUNT(arcs));
    tcase_add_test(tests, a_bezier_curve_passes_through_its_middle);
    tcase_add_loop_test(tests, a_vertex_is_named_by_what_sets_it_apart, 0, 4);
    return suite;
}
