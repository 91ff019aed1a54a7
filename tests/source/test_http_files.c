/* A URL that answers with a file: which format it has, and whether all of it came. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <zlib.h>

#include "source/rows.h"
#include "source/server.h"
#include "source/workbook.h"

#define CSV "id,v\n1,a\n2,b\n"
#define LINES "{\"id\":1,\"v\":\"a\"}\n{\"id\":2,\"v\":\"b\"}\n"
#define JSON "[{\"id\":1,\"v\":\"a\"},{\"id\":2,\"v\":\"b\"}]"
#define COLUMN "v\na\nb\n"
#define TYPE(type) "Content-Type: " type "\r\n"
#define GZIPPED "Content-Encoding: gzip\r\n"
#define CHUNKED "Transfer-Encoding: chunked\r\n"
#define LOGIN "<!DOCTYPE html>\n<html><body>id,v\n1,a\n</body></html>\n"

enum { MANY = 60000 };

static test_server *server;

static void start(void)
{
    server = server_start();
    ck_assert_int_eq(mkdir("tmp", 0700), 0);
    ck_assert_int_eq(setenv("TMPDIR", "tmp", 1), 0);
}

static void stop(void)
{
    server_stop(server);
    ck_assert_msg(remove("tmp") == 0, "a temporary file is left");
}

static const char *url_of(const char *target)
{
    return test_format("%s%s", server_url(server), target);
}

static const char *rows_at(test_route route, pcf_source_settings settings)
{
    server_add(server, route);
    settings.url = url_of(route.target);
    settings.has_retries = true;
    return rows_of(&settings, "t", "v");
}

static test_route route_of_file(const char *target, const char *path, const char *headers)
{
    test_route route = {.target = target, .headers = headers};
    route.body = read_file(path, &route.size);
    return route;
}

/* Add a member to a gzip file. Level 0 keeps it as long as its text. */
static void gzip_onto(const char *path, int level, const char *bytes, size_t size)
{
    gzFile file = gzopen(path, test_format("ab%d", level));
    ck_assert_int_eq(gzwrite(file, bytes, (unsigned)size), (int)size);
    ck_assert_int_eq(gzclose(file), Z_OK);
}

static const struct {
    test_route route;
    pcf_source_settings settings;
    const char *expected; /* NULL for the usual two rows. */
} texts[] = {
    {{"/t.csv?x=1", COLUMN}},
    {{"/get", COLUMN, .headers = TYPE("Text/CSV; charset=utf-8")}},
    {{"/get", COLUMN, .headers = "Content-Disposition: attachment; filename=\"a; b.CSV\"\r\n"}},
    {{"/get", COLUMN, .headers = "Content-Disposition: attachment; filename*=UTF-8''%C3%A4.csv\r\n"}},
    {{"/get", COLUMN}, {.format = "csv"}},
    {{"/get", CSV, .headers = TYPE("application/vnd.ms-excel")}},
    {{"/get", CSV, .headers = TYPE("application/json")}},
    {{"/get", "\xEF\xBB\xBFPumps\r\n\r\nid;v\r\n\"1\n;\";a\r\n2;b", .headers = TYPE("text/html")}},
    {{"/get",
      "\xFF\xFEi\0\t\0v\0\n\0"
      "1\0\t\0a\0\n\0"
      "2\0\t\0b\0\n\0",
      .size = 26}},
    {{"/t.csv", "{3F25},v\n1,a\n2,b\n"}},
    {{"/t.csv", "<id>,v\n1,a\n2,b\n"}},
    {{"/t.csv", "id,v\n<html></html>,a\n2,b\n"}},
    {{"/t.csv", CSV}, {.entities = ENTITIES({.name = "t", .from = "Sheet 1"})}},
    {{"/t.csv", CSV}, {.format = "xlsx", .verbatim = true}},
    {{"/t.csv", CSV, .has_no_length = true}},
    {{"/t.csv", "9\r\nid,v\n1,a\n\r\n3\r\n2,b\r\n0\r\n\r\n", .headers = CHUNKED, .has_no_length = true}},
    {{"/t.csv", CSV, .headers = "X-Total-Count: 2\r\n"}},
    {{"/t.csv", CSV, .headers = "Link: </2>; rel=next\r\n"}, {.paging.kind = PCF_PAGING_NONE}},
    {{"/get", LINES, .headers = TYPE("application/json")}},
    {{"/get", "{\"v\":\"a\"}\n", .headers = TYPE("application/x-ndjson")}, .expected = "a\n"},
    {{"/t.jsonl", "{\"v\":\"a\",\"parts\":[{\"v\":0}]}"}, .expected = "a\n"},
    {{"/t.jsonl", ""}, .expected = ""},
    /* JSON is JSON, whatever it is called. */
    {{"/t.csv", JSON, .headers = TYPE("text/csv")}, {.format = "csv"}},
    {{"/get", "{\"data\":" JSON "}\n", .headers = TYPE("application/json")}, {.format = "jsonl"}},
    {{"/t.jsonl", "{\n\"data\":" JSON "\n}\n"}},
};

START_TEST(text_is_told_by_name_type_setting_or_looks)
{
    assert_rows(rows_at(texts[_i].route, texts[_i].settings), texts[_i].expected ? texts[_i].expected : "a\nb\n");
    ck_assert_str_eq(diag_text(), "");
    ck_assert_str_eq(server_targets(server), test_format("%s ", texts[_i].route.target));
}
END_TEST

static const char *const binaries[] = {"t.xlsx", "t.db", "t.zip", "t.gz"};

static test_route route_of_binary(const char *target, const char *path)
{
    write_workbook("t.xlsx", (test_part[]){{"t", sheet_data("id|v\n1|a\n2|b\n")}, {NULL}}, NULL);
    write_zip("t.zip", (test_part[]){{"in/t.csv", CSV}, {NULL}});
    gzip_onto("t.gz", 6, CSV, strlen(CSV));
    write_file("t.db", "");
    sql("t.db", "CREATE TABLE t(id, v); INSERT INTO t VALUES (1, 'a'), (2, 'b')");
    return route_of_file(target, path, TYPE("application/octet-stream"));
}

START_TEST(a_binary_file_is_told_by_its_first_bytes)
{
    server_add(server, route_of_binary("/blob?sig=1", binaries[_i]));
    assert_rows(rows_at((test_route){"/get", "", 302, "Location: /blob?sig=1\r\n"}, (pcf_source_settings){0}),
                "a\nb\n");
}
END_TEST

START_TEST(a_binary_file_that_is_cut_short_fails_without_a_length)
{
    test_route route = route_of_binary("/get", binaries[_i]);
    route.size = route.size * 3 / 4;
    route.has_no_length = true;
    ck_assert_int_eq(rows_at(route, (pcf_source_settings){0})[0], '!');
}
END_TEST

START_TEST(the_path_of_an_entity_may_be_a_file)
{
    pcf_source_settings settings = {.entities = ENTITIES({.name = "t", .from = "latest"})};
    server_add(server, _i < (int)PCF_COUNT(binaries) ? route_of_binary("/in/latest", binaries[_i])
                                                     : (test_route){"/in/latest", LINES});
    assert_rows(rows_at((test_route){"/in", LOGIN}, settings), "a\nb\n");
}
END_TEST

static const struct {
    const char *body, *from, *format;
} bases[] = {
    {"OK\n"},
    {"Welcome to the API, version 2.\nSee the manual.\n"},
    {"GET /t, all rows\nGET /u, the others\n", "t"},
    {"GET /t, all rows\nGET /u, the others\n", .format = "http"},
    {"OK\n", "t", "csv"},
    {LINES, "./t"},
};

START_TEST(a_base_of_paths_may_answer_any_text)
{
    pcf_source_settings settings = {.format = bases[_i].format,
                                    .entities = ENTITIES({.name = "t", .from = bases[_i].from})};
    server_add(server, (test_route){"/api/t", JSON});
    assert_rows(rows_at((test_route){"/api", bases[_i].body, .headers = TYPE("text/plain")}, settings), "a\nb\n");
}
END_TEST

static const struct {
    test_route route;
    const char *message;
    pcf_paging paging;
} failing[] = {
    {{"/t.csv", LOGIN, .headers = TYPE("text/csv")}, "[http-not-data]: the reply is a web page"},
    {{"/t.csv", "\n<br />\n<b>Warning</b>: x, y\nid,v\n"}, "[http-not-data]"},
    {{"/t.csv", "<?xml version=\"1.0\"?>\n<Error/>"}, "[http-not-data]"},
    {{"/t.csv", "Your session is over.\nPlease <a href=x>log in</a>\n", .headers = TYPE("text/html")},
     "[http-not-data]"},
    {{"/t.csv", "Access denied"}, "[http-not-data]"},
    {{"/get", COLUMN}, "set the loader's 'format'"},
    {{"/t.csv", "{\"status\":\"expired\"}"}, "[http-not-data]: the reply is a message"},
    {{"/t.jsonl", "{\"error\":\"expired\"}"}, "error[http-"},
    {{"/t.csv", "", .has_no_length = true}, "error["},
    {{"/t.csv", CSV, .headers = "Content-Length: 99\r\n"}, "the reply is incomplete"},
    {{"/t.csv", "9\r\nid,v\n1,a\n\r\n", .headers = CHUNKED, .has_no_length = true}, "the reply is incomplete"},
    {{"/t.csv", CSV, 206, "Content-Range: bytes 0-12/99\r\n"}, "answered 206"},
    {{"/t.csv", "", 404}, "answered 404 for 'url'"},
    {{"/t.csv", CSV, 202}, "answered 202"},
    {{"/t.csv", CSV, .headers = GZIPPED}, "with the method in its Content-Encoding header"},
    {{"/t.csv", CSV, .headers = "Link: </2>; rel=next\r\n"}, "[http-incomplete]"},
    {{"/t.csv", CSV, .headers = "X-Total-Count: 3\r\n"},
     "the reply has 2 rows, but an HTTP header says that the total is 3"},
    {{"/t.csv", CSV, .headers = "Content-Range: 0-1/3\r\n"}, "[http-incomplete]"},
    {{"/t.csv?page=1", CSV}, "[http-incomplete]", {PCF_PAGING_PAGE}},
    {{"/t.csv", "\3757zXZ"}, "an xz file"},
};

/* An optional entity that is wrongly missing or short would be pruned. */
START_TEST(a_page_or_a_part_is_no_table)
{
    pcf_source_settings settings = {.paging = failing[_i].paging,
                                    .entities = ENTITIES({.name = "t", .optional = true})};
    ck_assert_int_eq(rows_at(failing[_i].route, settings)[0], '!');
    assert_contains(diag_text(), failing[_i].message);
}
END_TEST

START_TEST(a_long_download_is_tried_again_from_its_start)
{
    const char *body = repeated("id,v\n", "1,a\n", MANY, "");
    server_add(server, (test_route){"/t.csv", body, .headers = "Content-Length: 999999\r\n"});
    server_add(server, (test_route){"/t.csv", body});
    assert_rows(rows_of(&(pcf_source_settings){.url = url_of("/t.csv")}, "t", "v"), repeated("", "a\n", MANY, ""));
}
END_TEST

static const struct {
    const char *start, *row, *end;
} halves[] = {{"id,v\n", "1,a\n", "2,b\n"}, {"[", "{\"v\":\"a\"},", "{\"v\":\"b\"}]"}};

/* Short and long, which is kept on disk. */
START_TEST(a_reply_may_be_encoded_in_several_members)
{
    size_t count = _i / 2 ? MANY : 1;
    const char *first = repeated(halves[_i % 2].start, halves[_i % 2].row, count, "");
    gzip_onto("body", 0, first, strlen(first));
    gzip_onto("body", 0, halves[_i % 2].end, strlen(halves[_i % 2].end));
    test_route route = route_of_file("/whole", "body", GZIPPED);
    route.has_no_length = true;
    assert_rows(rows_at(route, (pcf_source_settings){0}), repeated("", "a\n", count, "b\n"));

    gzip_onto("twice", 0, route.body, route.size);
    assert_rows(rows_at(route_of_file("/twice.gz", "twice", GZIPPED), (pcf_source_settings){0}),
                repeated("", "a\n", count, "b\n"));

    route.target = "/cut";
    route.size--;
    assert_rows(rows_at(route, (pcf_source_settings){0}), "!bad-archive");
    assert_contains(diag_text(), "it is incomplete");
}
END_TEST

START_TEST(an_encoding_that_was_not_asked_for_is_read_too)
{
    unsigned char packed[64];
    uLongf size = sizeof packed;
    ck_assert_int_eq(compress(packed, &size, (const unsigned char *)CSV, strlen(CSV)), Z_OK);
    test_route route = {"/t.csv", (const char *)packed, .headers = "Content-Encoding: deflate\r\n", .size = size};
    assert_rows(rows_at(route, (pcf_source_settings){0}), "a\nb\n");
}
END_TEST

static const struct {
    int rows;
    bool is_doubtful;
    const char *headers, *end;
    pcf_paging_kind paging;
    bool has_no_length;
} extents[] = {
    {1000, true},
    {1001, false},
    {1000, false, .paging = PCF_PAGING_NONE},
    {1000, false, "X-Total-Count: 1000\r\n"},
    {1000, false, "Accept-Ranges: bytes\r\n"},
    {5, true, .end = "6,a", .has_no_length = true},
    {5, false, .end = "6,a", .has_no_length = true, .paging = PCF_PAGING_NONE},
};

START_TEST(a_file_that_may_go_on_is_doubtful)
{
    const char *body = repeated("id,v\n", "1,a\n", (size_t)extents[_i].rows, extents[_i].end ? extents[_i].end : "");
    const pcf_source_settings settings = {.url = url_of("/t.csv"), .paging.kind = extents[_i].paging};
    pcf_source *source = NULL;
    pcf_entity *entity = NULL;
    server_add(server, (test_route){"/t.csv", body, 200, extents[_i].headers, 0, extents[_i].has_no_length});
    assert_ok(pcf_source_open(&source, &settings, NULL, diags));
    assert_ok(pcf_source_entity(&entity, source, "t", diags));
    ck_assert_int_eq(pcf_entity_doubt(entity), extents[_i].is_doubtful ? PCF_DOUBTFUL : PCF_NO_DOUBT);
    ck_assert(has_diag("http-doubtful") == extents[_i].is_doubtful);
    pcf_source_close(source);
}
END_TEST

START_TEST(a_lone_line_that_is_no_header_is_doubtful)
{
    pcf_source_settings settings = {.default_primary_key = NAMES("id"),
                                    .entities = ENTITIES({.name = "t", .optional = true})};
    assert_rows(rows_at((test_route){"/t.csv", _i ? "Quota exceeded, try later\n" : "ID,v\n"}, settings), "");
    ck_assert_int_eq(has_diag("http-doubtful"), _i);
}
END_TEST

START_TEST(init_reads_a_download)
{
    server_add(server, _i ? route_of_binary("/export?id=7", "t.xlsx") : (test_route){"/export?id=7", CSV});
    run_result result = run_pcf("init", url_of("/export?id=7"));
    ck_assert_msg(result.exit_code == 0, "%s", result.err);
    write_file("c.yaml", result.out);
    result = run_pcf("sync", "c.yaml", "t.bim");
    ck_assert_msg(result.exit_code == 0, "%s", result.err);
    assert_contains(run_pcf("query", "t.bim", "SELECT count(*) n FROM bis.PhysicalElement", "--format", "csv").out,
                    "n\n2\n");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("http files");
    TCase *tests = test_case(suite, "files");
    tcase_add_checked_fixture(tests, start, stop);
    tcase_add_loop_test(tests, text_is_told_by_name_type_setting_or_looks, 0, PCF_COUNT(texts));
    tcase_add_loop_test(tests, a_binary_file_is_told_by_its_first_bytes, 0, PCF_COUNT(binaries));
    tcase_add_loop_test(tests, a_binary_file_that_is_cut_short_fails_without_a_length, 0, PCF_COUNT(binaries));
    tcase_add_loop_test(tests, the_path_of_an_entity_may_be_a_file, 0, PCF_COUNT(binaries) + 1);
    tcase_add_loop_test(tests, a_base_of_paths_may_answer_any_text, 0, PCF_COUNT(bases));
    tcase_add_loop_test(tests, a_page_or_a_part_is_no_table, 0, PCF_COUNT(failing));
    tcase_add_test(tests, a_long_download_is_tried_again_from_its_start);
    tcase_add_loop_test(tests, a_reply_may_be_encoded_in_several_members, 0, 2 * PCF_COUNT(halves));
    tcase_add_test(tests, an_encoding_that_was_not_asked_for_is_read_too);
    tcase_add_loop_test(tests, a_file_that_may_go_on_is_doubtful, 0, PCF_COUNT(extents));
    tcase_add_loop_test(tests, a_lone_line_that_is_no_header_is_doubtful, 0, 2);
    tcase_add_loop_test(tests, init_reads_a_download, 0, 2);
    return suite;
}
