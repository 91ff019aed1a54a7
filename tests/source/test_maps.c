/* The formats that GDAL reads. Its ogr2ogr writes the files. */
#include <dirent.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "source/layout.h"
#include "source/rows.h"
#include "source/server.h"
#include "source/workbook.h"

#define POINT_1_2 "0101000000000000000000F03F0000000000000040"
#define ROWS "a|Zoë|7|1.5|" POINT_1_2 "\nb|007|8||" POINT_1_2 "\nc|x|9|2.25|" POINT_1_2 "\n"
#define VALUES "tag ; owner ; int:size ; real:depth ; hex(geometry)"

static void shell(const char *command)
{
    ck_assert_msg(system(command) == 0, "%s", command); /* NOLINT(cert-env33-c): the commands are the test's own. */
}

static void convert(const char *arguments)
{
    write_file("in.csv", "tag,owner,size,depth,laid,WKT\na,Zoë,7,1.5,2020-02-29,POINT (1 2)\n"
                         "b,007,8,,,POINT (1 2)\nc,x,9,2.25,,POINT (1 2)\n");
    write_file("in.csvt", "String(8),String(8),Integer,Real,Date,WKT");
    shell(test_format(
        "ogr2ogr --config CPL_LOG /dev/null -oo KEEP_GEOM_COLUMNS=NO -nln t -nlt POINT %s in.csv && rm in.csv in.csvt",
        arguments));
}

static const char *rows_at(const char *path, const char *entity, const char *values)
{
    return rows_of(&(pcf_source_settings){.path = path}, entity, values);
}

static void zip_up(const char *archive, const char *files)
{
    shell(test_format("python3 -S -m zipfile -c %s %s", archive, files));
}

static size_t count_files(const char *path)
{
    size_t count = 0;
    DIR *folder = opendir(path);
    while (readdir(folder))
        count++;
    closedir(folder);
    return count - 2;
}

/* No shorter file, nor a missing one, may read as other rows. */
static void cut_everywhere(const char *file, const char *path, const char *entity, const char *values)
{
    size_t size = 0;
    const char *bytes = read_file(file, &size);
    const char *whole = rows_at(path, entity, values);
    ck_assert_int_ne(whole[0], '!');
    size_t step = is_soak() ? size / 2000 + 1 : size / 9 + 1;
    for (size_t cut = 1; cut <= size; cut += cut < 3 ? 1 : step) {
        write_bytes(file, bytes, size - cut);
        const char *rows = rows_at(path, entity, values);
        ck_assert_msg(rows[0] == '!' || strcmp(rows, whole) == 0, "%s less %zu bytes gives\n%s", file, cut, rows);
        clear_diags();
    }
    unlink(file);
    ck_assert_int_eq(rows_at(path, entity, values)[0], '!');
    write_bytes(file, bytes, size);
}

static const struct {
    const char *path, *options, *crs;
    const char *parts[5];
} formats[] = {
    {"t.shp", "-a_srs EPSG:27700", "EPSG:27700", {"t.shp", "t.shx", "t.dbf"}},
    {"t.gdb",
     "-f OpenFileGDB -a_srs EPSG:2263 -lco XORIGIN=0 -lco YORIGIN=0 -lco XYSCALE=1024",
     "EPSG:2263",
     {"t.gdb/a00000009.gdbtable", "t.gdb/a00000009.gdbtablx", "t.gdb/a00000001.gdbtable", "t.gdb/a00000004.gdbtable"}},
    {"t.kml", "-a_srs EPSG:4326", "EPSG:4326", {"t.kml"}},
    {"t.gml", "-a_srs EPSG:4326", "EPSG:4326", {"t.gml"}},
    {"t.fgb", "-a_srs EPSG:27700 -lco SPATIAL_INDEX=NO", "EPSG:27700", {"t.fgb"}}};

static void assert_crs(const char *path, const char *expected)
{
    pcf_source *source = NULL;
    pcf_entity *entity = NULL;
    const pcf_source_settings settings = {.path = path};
    assert_ok(pcf_source_open(&source, &settings, NULL, diags));
    assert_ok(pcf_source_entity(&entity, source, "t", diags));
    ck_assert_pstr_eq(pcf_entity_crs(entity, "geometry"), expected);
    pcf_source_close(source);
}

START_TEST(a_format_reads_alike_from_anywhere_and_never_in_part)
{
    const char *path = formats[_i].path;
    mkdir("private", S_IRWXU);
    setenv("TMPDIR", "private", 1);
    convert(test_format("%s %s", formats[_i].options, path));
    zip_up("all.zip", "t.*");
    size_t files = count_files(".");
    const char *const places[] = {path, ".", "all.zip"};
    for (size_t i = 0; i < PCF_COUNT(places); i++) {
        assert_rows(rows_at(places[i], "t", VALUES), ROWS);
        ck_assert_str_eq(diag_text(), "");
    }
    assert_crs("all.zip", formats[_i].crs);
    for (const char *const *part = formats[_i].parts; *part; part++)
        cut_everywhere(*part, path, "t", VALUES);
    ck_assert_uint_eq(count_files("."), files);
    ck_assert_uint_eq(count_files("private"), 0);
}
END_TEST

START_TEST(a_geopackage_is_never_read_in_part)
{
    convert("-lco SPATIAL_INDEX=NO -lco GEOMETRY_NAME=geom t.gpkg");
    sql("t.gpkg", "VACUUM; CREATE TABLE last AS SELECT * FROM t");
    zip_up("all.zip", "t.gpkg");
    assert_rows(rows_at("all.zip", "last", "tag"), "a\nb\nc\n");
    cut_everywhere("t.gpkg", "t.gpkg", "last", "fid ; tag ; owner ; size ; depth ; hex(laid) ; hex(geom)");
}
END_TEST

static void patch(const char *path, const char *from, const char *to)
{
    size_t size = 0;
    char *bytes = (char *)read_file(path, &size);
    char *at = memmem(bytes, size, from, strlen(from));
    ck_assert_ptr_nonnull(at);
    memcpy(at, to, strlen(from));
    write_bytes(path, bytes, size);
}

START_TEST(a_shapefile_has_types_encodings_and_deleted_records)
{
    convert("-lco ENCODING=CP850 t.shp");
    assert_rows(rows_at("t.shp", "any", "owner ; laid ; type:size ; fid ; where:tag = 'a'"), "Zoë|2020-02-29|int|0\n");
    write_file("t.cpg", "ANSI 1251\r\n");
    assert_rows(rows_at("t.dbf", "t", "owner"), "Zo‰\n007\nx\n");
    write_file("t.cpg", "UTF-8");
    assert_rows(rows_at("t.shp", "t", "owner"), "!bad-encoding");
    patch("t.dbf", "Zo\x89", "Zo\xC3");
    assert_rows(rows_at("t.shp", "t", "owner"), "Zo\n007\nx\n");
    unlink("t.cpg");
    assert_rows(rows_of(&(pcf_source_settings){.path = "t.shp", .encoding = "CP1251"}, "t", "owner"), "ZoГ\n007\nx\n");
    patch("t.dbf", " b    ", "*b    ");
    assert_rows(rows_at("t.shp", "t", "owner"), "ZoÃ\nx\n");
    assert_diag("assumed-encoding");

    write_file("t.csv", "tag\nplain\n");
    assert_rows(rows_at(".", "t", "tag"), "plain\n");
    assert_rows(rows_of(&(pcf_source_settings){.path = ".", .format = "shapefile"}, "t", "tag"), "a\nc\n");
    patch("t.dbf", " c", "\0\0");
    assert_rows(rows_at("t.shp", "t", "tag"), "!map-damaged");
}
END_TEST

#define GML(root, shape)                                                                                        \
    "<c:FeatureCollection xmlns:c='c' xmlns:gml='http://www.opengis.net/gml' " root "><gml:featureMember><c:t>" \
    "<c:tag>a</c:tag><c:shape>" shape "</c:shape></c:t></gml:featureMember></c:FeatureCollection>"
#define GML_POINT "<gml:Point><gml:pos>1 2</gml:pos></gml:Point>"

START_TEST(curves_and_meshes_become_lines_and_polygons)
{
    write_file("t.gml", GML("", "<gml:Curve><gml:segments><gml:Arc><gml:posList>0 0 1 1 2 0</gml:posList></gml:Arc>"
                                "</gml:segments></gml:Curve>"));
    assert_rows(rows_at("t.gml", "t", "hex(substr(geometry, 1, 5)) ; length(geometry) > 40 * 16"), "0102000000|1\n");
    write_file("t.gml", GML("", "<gml:TriangulatedSurface><gml:patches><gml:Triangle><gml:exterior><gml:LinearRing>"
                                "<gml:posList srsDimension='3'>0 0 1 1 0 1 0 1 1 0 0 1</gml:posList></gml:LinearRing>"
                                "</gml:exterior></gml:Triangle></gml:patches></gml:TriangulatedSurface>"));
    assert_rows(rows_at("t.gml", "t", "hex(substr(geometry, 1, 14))"), "01EE0300000100000001EB030000\n");
    write_file("t.gml", GML("numberMatched='2' numberReturned='1'", GML_POINT));
    assert_rows(rows_at("t.gml", "t", "tag"), "a\n");
    assert_contains(diag_text(), "one page of several; missing rows are kept in the iModel");
}
END_TEST

START_TEST(a_file_leads_nowhere_else)
{
    test_server *server = server_start();
    const char *url = server_url(server);
    const char *gml =
        test_format(GML("xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance' xsi:schemaLocation='c "
                        "%s/wfs?SERVICE=WFS&amp;VERSION=1.1.0&amp;REQUEST=DescribeFeatureType&amp;TYPENAME=t'",
                        GML_POINT),
                    url);
    server_add(server, (test_route){"/download", gml});
    assert_rows(rows_of(&(pcf_source_settings){.url = test_format("%s/download", url)}, "t", "tag"), "a\n");
    write_file("t.kml", test_format("<kml><Folder><name>t</name><NetworkLink><Link><href>%s/more.kml</href></Link>"
                                    "</NetworkLink><Placemark><name>a</name><styleUrl>%s/s.kml#s</styleUrl><Point>"
                                    "<coordinates>1,2,0</coordinates></Point></Placemark></Folder></kml>",
                                    url, url));
    zip_up("k.kmz", "t.kml");
    assert_rows(rows_at("k.kmz", "t", "name ; hex(geometry)"), "a|" POINT_1_2 "\n");
    assert_rows(rows_at(".", "k", "name"), "a\n");
    write_file("v.gml", "<OGRVRTDataSource><OGRVRTLayer name='t'><SrcDataSource>t.kml</SrcDataSource></OGRVRTLayer>"
                        "</OGRVRTDataSource>");
    assert_rows(rows_at("v.gml", "t", "name"), "!map-damaged");
    clear_diags();
    assert_rows(rows_at(test_format("/vsicurl/%s/t.kml", url), "t", "name"), "!source-not-found");
    ck_assert_str_eq(server_targets(server), "/download ");
    server_stop(server);
}
END_TEST

START_TEST(a_drawing_tells_what_it_leaves_out)
{
    write_file("t.dxf", "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1027\n9\n$DWGCODEPAGE\n3\nANSI_1252\n0\nENDSEC\n"
                        "0\nSECTION\n2\nENTITIES\n0\nPOINT\n5\nA1\n8\nZoë\n10\n1\n20\n2\n30\n0\n0\nRAY\n5\nA2\n"
                        "0\nPOINT\n5\nA3\n8\nb\n10\n1\n20\n2\n0\nENDSEC\n0\nEOF\n");
    const char *values = "EntityHandle ; Layer ; hex(geometry)";
    assert_rows(rows_at("t.dxf", "t", values), "A1|Zoë|" POINT_1_2 "\nA3|b|" POINT_1_2 "\n");
    assert_contains(diag_text(), "[map-doubtful]");
    assert_contains(diag_text(), "RAY");
    cut_everywhere("t.dxf", "t.dxf", "t", values);
}
END_TEST

#define TEXT(text) "<table:table-cell office:value-type='string'><text:p>" text "</text:p></table:table-cell>"
#define TYPED(type, value) "<table:table-cell office:value-type='" type "' office:" value "/>"
#define ROW(cells) "<table:table-row>" cells "</table:table-row>"

START_TEST(an_ods_sheet_is_a_grid)
{
    /* clang-format off */
    const char *content = "<office:document-content><office:body><office:spreadsheet><table:table table:name='t'>"
        ROW(TEXT("Register")) "<table:table-row table:number-rows-repeated='2'><table:table-cell/></table:table-row>"
        ROW(TEXT("site") TEXT("id") TEXT("value"))
        ROW("<table:table-cell table:number-rows-spanned='2' office:value-type='string'><text:p>N</text:p>"
            "</table:table-cell>" TEXT("007") TYPED("float", "value='1.234'"))
        ROW("<table:covered-table-cell/>" TEXT("1.10") TYPED("time", "time-value='PT10H30M00S'"))
        ROW(TEXT("S") TYPED("float", "value='3'") TEXT("#DIV/0!"))
        "<table:table-row table:number-rows-repeated='1048000'><table:table-cell/></table:table-row>"
        "</table:table></office:spreadsheet></office:body></office:document-content>";
    /* clang-format on */
    write_zip("t.ods", (test_part[]){{"mimetype", "application/vnd.oasis.opendocument.spreadsheet"},
                                     {"content.xml", content},
                                     {NULL}});
    const pcf_source_settings settings = {.path = "t.ods", .entities = ENTITIES({"t", .fill_merged = true})};
    assert_rows(rows_of(&settings, "t", "#row ; site ; id ; type:value ; value"),
                "5|N|007|real|1.234\n"
                "6|N|1.10|text|10:30:00\n"
                "7|S|3|<the cell contains the error #DIV/0!>|<the cell contains the error #DIV/0!>\n");
    cut_everywhere("t.ods", "t.ods", "t", "id");
}
END_TEST

enum { SECTOR = 512, STREAM_SECTORS = 8 };

static void set_word(char *at, uint32_t word)
{
    for (int i = 0; i < 4; i++)
        at[i] = (char)(word >> 8 * i);
}

/* After the header come the table of sectors, the directory, and the workbook's stream. */
static void write_compound_file(const char *path, const char *stream, size_t size)
{
    char file[(3 + STREAM_SECTORS) * SECTOR] = "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1";
    static const uint32_t header[] = {0x3003E, 0x9FFFE, 6, 0, 0, 1, 1, 0, 4096, ~1U, 0, ~1U, 0, 0};
    char *table = file + SECTOR;
    char *directory = table + SECTOR;
    memset(file + 80, 0xFF, 2 * SECTOR - 80);
    for (size_t i = 0; i < PCF_COUNT(header); i++)
        set_word(file + 24 + 4 * i, header[i]);
    for (size_t i = 0; i < 2 + STREAM_SECTORS; i++)
        set_word(table + 4 * i, i == 0 ? ~2U : i == 1 || i == 1 + STREAM_SECTORS ? ~1U : (uint32_t)i + 1);
    for (size_t i = 0; i < 2; i++) {
        const char *name = i ? "Workbook" : "Root Entry";
        char *entry = directory + 128 * i;
        for (size_t k = 0; name[k]; k++)
            entry[2 * k] = name[k];
        set_word(entry + 64, (uint32_t)(2 * strlen(name) + 2) | (i ? 2U : 5U) << 16);
        set_word(entry + 116, i ? 2 : ~1U);
        set_word(entry + 120, i ? STREAM_SECTORS * SECTOR : 0);
    }
    memcpy(directory + SECTOR, stream, size);
    write_bytes(path, file, sizeof file);
}

#define BEGINNING(kind) "\x09\x08\x10\0\0\x06" kind "\0\0\0\0\0\0\0\0\0\0\0\0\0"
#define END "\x0A\0\0\0"
#define LABEL(row, column, letter) "\x04\x02\x0A\0" row "\0" column "\0\0\0\1\0\0" letter
#define FORMULA(row, result) "\x06\0\x16\0" row "\0\1\0\0\0" result "\0\0\0\0\0\0\0\0"

START_TEST(an_xls_sheet_has_the_results_of_its_formulas)
{
    /* clang-format off */
    static const char stream[] = BEGINNING("\x05") "\x42\0\2\0\xB0\x04" "\x85\0\x09\0\x2B\0\0\0\0\0\1\0t" END
        BEGINNING("\x10") "\0\x02\x0E\0\0\0\0\0\5\0\0\0\0\0\2\0\0\0"
        LABEL("\0", "\0", "k") LABEL("\0", "\1", "v")
        LABEL("\1", "\0", "a") FORMULA("\1", "\0\0\0\0\0\0\xF8\x3F")
        LABEL("\2", "\0", "b") FORMULA("\2", "\0\0\0\0\0\0\xFF\xFF") "\x07\x02\5\0\2\0\0hi"
        LABEL("\3", "\0", "c") FORMULA("\3", "\2\0\x2A\0\0\0\xFF\xFF")
        LABEL("\4", "\0", "d") "\x05\x02\x08\0\4\0\1\0\0\0\1\0" END;
    /* clang-format on */
    write_compound_file("t.xlsx", stream, sizeof stream - 1);
    assert_rows(rows_at("t.xlsx", "t", "k ; v"), "a|1.5\nb|hi\nc|<the cell contains the error #N/A>\nd|true\n");
    cut_everywhere("t.xlsx", ".", "t", "k ; v");
    write_compound_file("t.xls", stream, sizeof stream - sizeof END);
    clear_diags();
    assert_rows(rows_at("t.xls", "t", "k"), "!legacy-xls");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("source: maps");
    TCase *tests = test_case(suite, "maps");
    tcase_add_loop_test(tests, a_format_reads_alike_from_anywhere_and_never_in_part, 0, PCF_COUNT(formats));
    tcase_add_test(tests, a_geopackage_is_never_read_in_part);
    tcase_add_test(tests, a_shapefile_has_types_encodings_and_deleted_records);
    tcase_add_test(tests, curves_and_meshes_become_lines_and_polygons);
    tcase_add_test(tests, a_file_leads_nowhere_else);
    tcase_add_test(tests, a_drawing_tells_what_it_leaves_out);
    tcase_add_test(tests, an_ods_sheet_is_a_grid);
    tcase_add_test(tests, an_xls_sheet_has_the_results_of_its_formulas);
    return suite;
}
