/* Reading an API: which request answers for an entity, paging, retries and failures. */
#include <stdlib.h>

#include "source/formats/http/link.h"
#include "source/rendering.h"
#include "source/server.h"
#include "support/support.h"

#define ONE "[{\"id\":1}]"
#define TWO "[{\"id\":2}]"
#define BOTH "[{\"id\":1},{\"id\":2}]"
#define NEXT(target) "Link: <" target ">; rel=\"next\"\r\n"

enum { MAX_ROUTES = 5 };

/* The loader's `url` is /api on the server, and the entity is `pumps`. */
typedef struct scenario {
    test_route routes[MAX_ROUTES];
    const char *expected; /* The requests that are made, or the error. */
    pcf_paging paging;
    const char *from, *query;
    bool optional, keyed;
} scenario;

static pcf_status run(const char **rows, const char **targets, const scenario *s, int retries)
{
    test_server *server = server_start();
    for (size_t i = 0; i < MAX_ROUTES && s->routes[i].target; i++)
        server_add(server, s->routes[i]);
    pcf_entity_settings entity = {.name = "pumps", .from = s->from, .optional = s->optional, .keyed = s->keyed};
    const pcf_source_settings settings = {.url = test_format("%s/api%s", server_url(server), s->query ? s->query : ""),
                                          .paging = s->paging,
                                          .has_retries = true,
                                          .retries = retries,
                                          .entities = {&entity, 1}};
    pcf_status status = render_source(rows, &settings, NULL, "pumps");
    *targets = server_targets(server);
    server_stop(server);
    return status;
}

#define BY_ID "{\"a\":{\"id\":1},\"b\":{\"id\":2}}"

static const scenario keyed[] = {
    {{{"/api", BY_ID}}, "/api /api/pumps ", .keyed = true},
    {{{"/api", "{\"pumps\":" BY_ID "}"}}, "/api ", .keyed = true},
    {{{"/api/pumps", BY_ID}}, "/api /api/pumps ", .keyed = true},
};

START_TEST(a_reply_may_be_keyed_by_id)
{
    const char *rows = NULL;
    const char *targets = NULL;
    assert_ok(run(&rows, &targets, &keyed[_i], 0));
    ck_assert_str_eq(rows, "key|id|index\n'a'|1|0\n'b'|2|1\n");
    ck_assert_str_eq(targets, keyed[_i].expected);
}
END_TEST

static const scenario readable[] = {
    {{{"/api", BOTH}}, "/api "},
    {{{"/api", "{\"valves\":[],\"Pumps\":" BOTH "}"}}, "/api "},
    {{{"/api", "{\"value\":" BOTH ",\"links\":[{\"rel\":\"self\"}],\"total\":2}"}}, "/api "},
    {{{"/api", "{\"plant\":{\"all\":" BOTH "}}"}}, "/api ", .from = "/plant/all"},
    {{{"/api", "{\"a\":[],\"b\":" BOTH "}"}}, "/api ", {.items = "/b"}},
    {{{"/api/pumps", BOTH}}, "/api /api/pumps "},
    {{{"/api", "<html>"}, {"/api/pumps", "{\"a\":[],\"pumps\":" BOTH "}"}}, "/api /api/pumps "},
    {{{"/api", "", 403}, {"/api/pumps", "{\"list\":" BOTH "}"}}, "/api /api/pumps "},
    {{{"/api/v1/my%20pumps?a=1&b=2", BOTH}},
     "/api/?b=2 /api/v1/my%20pumps?a=1&b=2 ",
     .from = "v1/my pumps?a=1",
     .query = "/?b=2"},
    {{{"/api", ONE}, {"/api/pumps", BOTH}}, "/api /api/pumps ", .from = "./pumps"},
    {{{"/api", "", 301, "Location: v2/api\r\n"}, {"/v2/api", ONE, 200, NEXT("?p=2")}, {"/v2/api?p=2", TWO}},
     "/api /v2/api /v2/api?p=2 "},
    {{{"/api", ONE, 200, "Link: </0>; rel=prev\r\n" NEXT("/2")}, {"/2", "[]", 200, NEXT("/3")}, {"/3", TWO}},
     "/api /2 /3 ",
     {PCF_PAGING_LINK}},
    {{{"/api", BOTH, 200, NEXT("/2")}}, "/api ", {PCF_PAGING_NONE}},
    {{{"/api", "{\"results\":" ONE ",\"next\":\"/2\"}"}, {"/2", "{\"results\":" TWO ",\"next\":null}"}}, "/api /2 "},
    {{{"/api", "{\"valves\":[]}", 200, NEXT("/2")}, {"/2", "{\"pumps\":" BOTH "}"}}, "/api /api/pumps /2 "},
    {{{"/api", "{\"data\":" ONE ",\"go\":{\"on\":\"two\"}}"}, {"/two", "{\"data\":" TWO "}"}},
     "/api /two ",
     {PCF_PAGING_NEXT, .next = "/go/on"}},
    {{{"/api", "{\"data\":" ONE ",\"c\":\"a&b=/+\"}"}, {"/api?after=a%26b%3D%2F%2B", "{\"data\":" TWO ",\"c\":\"\"}"}},
     "/api /api?after=a%26b%3D%2F%2B ",
     {PCF_PAGING_CURSOR, .next = "/c", .param = "after"}},
    {{{"/api", "{\"data\":" BOTH ",\"next\":7}"}, {"/api?cursor=7", "{\"data\":[],\"next\":7}"}},
     "/api /api?cursor=7 ",
     {PCF_PAGING_CURSOR}},
    {{{"/api?page=1&n=9", ONE}, {"/api?page=2&n=9", TWO}, {"/api?page=3&n=9", "[]"}},
     "/api?page=1&n=9 /api?page=2&n=9 /api?page=3&n=9 ",
     {PCF_PAGING_PAGE, .size = 9, .size_param = "n"},
     .query = "?page=5"},
    {{{"/api?page=0", BOTH}, {"/api?page=1", "", 204}},
     "/api?page=0 /api?page=1 ",
     {PCF_PAGING_PAGE, .has_start = true}},
    {{{"/api?offset=0&limit=5", "{\"data\":" ONE ",\"n\":2}", 206},
      {"/api?offset=1&limit=5", "{\"data\":" TWO ",\"n\":2}"}},
     "/api?offset=0&limit=5 /api?offset=1&limit=5 ",
     {PCF_PAGING_OFFSET, .size = 5, .total = "/n"}},
    {{{"/api", "", 429, "Retry-After: 1\r\n"}, {"/api", BOTH}}, "/api /api "},
    {{{"/api", ONE, 200, NEXT("/2")}, {"/2", "", 503, "Retry-After: Wed, 21 Oct 2015 07:28:00 GMT\r\n"}, {"/2", TWO}},
     "/api /2 /2 "},
    {{{"/api", ONE, 200, "Content-Length: 99\r\n"}, {"/api", BOTH}}, "/api /api "},
};

START_TEST(every_row_is_read_once)
{
    const char *rows = NULL;
    const char *targets = NULL;
    assert_ok(run(&rows, &targets, &readable[_i], 1));
    ck_assert_str_eq(rows, "id\n1\n2\n");
    ck_assert_str_eq(targets, readable[_i].expected);
}
END_TEST

static const scenario failing[] = {
    {{{NULL}}, "[http-status]: the server answered 404"},
    {{{"/api", "", 401}}, "answered 401", .optional = true},
    {{{"/api", "{\"pumps\":[{"}}, "error[", .optional = true},
    {{{"/api/pumps", "", 500}}, "answered 500", .optional = true},
    {{{"/api/pumps", BOTH, 206}}, "answered 206"},
    {{{"/api", "{\"pups\":[]}"}}, "did you mean 'pups'"},
    {{{"/api/pumps", "{\"errors\":[{\"id\":1}]}"}}, "[http-no-rows]"},
    {{{"/api/pumps", "{\"a\":[],\"b\":[]}"}}, "several arrays"},
    {{{"/api/pumps", "{\"a\":[]}"}}, "[http-no-rows]", {.items = "/b"}, .optional = true},
    {{{"/api", ONE, 200, NEXT("/2")}}, "answered 404 for page 2", .optional = true},
    {{{"/api", ONE, 200, NEXT("/2")}, {"/2", "{\"error\":\"quota\"}"}},
     "page 2 contains an error and no array of rows"},
    {{{"/api", "{\"data\":" ONE "}", 200, NEXT("/2")}, {"/2", "{\"data\":null,\"errors\":[{}]}"}},
     "page 2 contains an error and no array of rows"},
    {{{"/api", ONE, 200, NEXT("/2")}, {"/2", TWO, 200, "Content-Length: 99\r\n"}}, "[http-failed]"},
    {{{"/api", ONE, 200, NEXT("/2")}, {"/2", TWO, 200, NEXT("/api")}}, "page 3 repeats page 1"},
    {{{"/api?page=1", "{\"at\":1,\"data\":" ONE "}"}, {"/api?page=2", "{\"at\":2,\"data\":" ONE "}"}},
     "page 2 repeats page 1",
     {PCF_PAGING_PAGE}},
    {{{"/api?page=1", "{\"a\":[],\"pumps\":" ONE "}"}, {"/api?page=2", "{\"a\":[],\"pumps\":" ONE "}"}},
     "page 2 repeats page 1",
     {PCF_PAGING_PAGE}},
    {{{"/api", "{\"data\":" ONE ",\"next_cursor\":\"x\"}"}}, "/next_cursor says that there are more"},
    {{{"/api", "{\"data\":" ONE ",\"next\":\"/2\"}"}}, "[http-incomplete]", {PCF_PAGING_NEXT, .next = "/nxet"}},
    {{{"/api", "{\"data\":" ONE ",\"total\":2}"}}, "/total gives a higher total"},
    {{{"/api", ONE, 200, "X-Total-Count: 2\r\n"}}, "[http-incomplete]"},
    {{{"/api?page=1", "{\"data\":" ONE ",\"n\":2}"}, {"/api?page=2", "{\"data\":[]}"}},
     "/n gives a higher total",
     {PCF_PAGING_PAGE, .total = "/n"}},
    {{{"/api", ONE}}, "[http-bad-total]", {.total = "/n"}},
    {{{"/api", ONE, 200, NEXT("file:///rows.json")}}, "[http-bad-link]"},
    {{{"/api", "", 302, "Location: file:///rows.json\r\n"}}, "[http-bad-link]"},
    {{{"/api", "", 302, "Location: /api\r\n"}}, "[http-redirects]"},
};

START_TEST(a_read_that_may_be_partial_fails)
{
    const char *rows = NULL;
    const char *targets = NULL;
    assert_status(run(&rows, &targets, &failing[_i], 0), PCF_ERR_SOURCE);
    assert_contains(diag_text(), failing[_i].expected);
}
END_TEST

static const scenario given_up[] = {
    {{{"/api/pumps", "", 503}}, "/api /api/pumps /api/pumps /api/pumps "},
    {{{"/api/pumps", "", 400}}, "/api /api/pumps "},
    {{{"/api/pumps", "", 429, "Retry-After: 3600\r\n"}}, "/api /api/pumps "},
};

START_TEST(retries_are_bounded)
{
    const char *rows = NULL;
    const char *targets = NULL;
    assert_status(run(&rows, &targets, &given_up[_i], 2), PCF_ERR_SOURCE);
    assert_diag("http-status");
    ck_assert_str_eq(targets, given_up[_i].expected);
}
END_TEST

START_TEST(an_optional_path_may_be_missing)
{
    const char *rows = NULL;
    const char *targets = NULL;
    assert_ok(run(&rows, &targets, &(scenario){.optional = true}, 0));
    ck_assert_str_eq(rows, "");
}
END_TEST

START_TEST(a_silent_server_times_out_or_is_cancelled)
{
    const char *rows = NULL;
    test_server *server = server_start();
    server_add(server, (test_route){.target = "/"});
    pcf_source_settings settings = {.url = server_url(server), .timeout = 0.2, .has_retries = true};
    assert_status(render_source(&rows, &settings, NULL, "pumps"), PCF_ERR_SOURCE);
    assert_diag("http-timeout");
    settings.timeout = 0;
    assert_status(render_source(&rows, &settings, &cancelling_host, "pumps"), PCF_ERR_CANCELLED);
    server_stop(server);
}
END_TEST

START_TEST(only_http_is_spoken)
{
    const char *rows = NULL;
    write_file("rows.json", BOTH);
    char *path = realpath("rows.json", NULL);
    const pcf_source_settings settings = {.url = test_format("file://%s", path)};
    free(path);
    assert_status(render_source(&rows, &settings, NULL, "pumps"), PCF_ERR_CONFIG);
    assert_diag("http-bad-url");
}
END_TEST

static const struct {
    const char *header, *next;
} links[] = {
    {"<a>; rel=next", "a"},
    {"<a>; rel=\"prev\", <b?x=1,2;3>;REL = \"last Next\"", "b?x=1,2;3"},
    {"<a>; title=\"<x>; rel=next, \\\"\"; rel=prev, <b>; crossorigin; rel=next", "b"},
    {"<a>; rel=\"next-archive\", <b>; title=next", ""},
    {"<a; rel=next", ""},
    {"<a>; rel=\"", ""},
};

START_TEST(the_next_link_is_found)
{
    pcf_buf next = {0};
    ck_assert(pcf_link_next(&next, links[_i].header) == (links[_i].next[0] != '\0'));
    ck_assert_str_eq(pcf_buf_text(&next), links[_i].next);
    pcf_buf_free(&next);
}
END_TEST

#define LISTED(rows) "{\"meta\":{\"view\":{\"columns\":[{\"name\":\"id\"}]}},\"data\":" rows "}"

START_TEST(rows_may_be_arrays_on_every_page)
{
    const char *expected = NULL;
    const char *rows = NULL;
    const char *targets = NULL;
    assert_ok(run(&expected, &targets, &(scenario){{{"/api", BOTH}}}, 0));
    scenario arrays = {{{"/api", LISTED("[[1]]"), .headers = NEXT("/2")}, {"/2", LISTED("[[2]]")}},
                       .paging.kind = PCF_PAGING_LINK,
                       .from = "data"};
    assert_ok(run(&rows, &targets, &arrays, 0));
    ck_assert_str_eq(rows, expected);
    arrays.routes[1].body = LISTED(TWO);
    assert_status(run(&rows, &targets, &arrays, 0), PCF_ERR_SOURCE);
    assert_diag("not-a-table");
}
END_TEST

START_TEST(empty_pages_are_not_followed_for_ever)
{
    enum { MOST_EMPTY_PAGES = 1000 };
    const char *rows = NULL;
    test_server *server = server_start();
    for (int i = 0; i <= MOST_EMPTY_PAGES; i++)
        server_add(server, (test_route){test_format("/%d", i), "[]", .headers = test_format(NEXT("/%d"), i + 1)});
    const pcf_source_settings settings = {.url = test_format("%s/0", server_url(server)),
                                          .paging.kind = PCF_PAGING_LINK};
    assert_status(render_source(&rows, &settings, NULL, "pumps"), PCF_ERR_SOURCE);
    server_stop(server);
    assert_contains(diag_text(), "[http-limit]: the last page was not reached after 1000 pages");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("http");
    TCase *tests = test_case(suite, "reading");
    tcase_add_loop_test(tests, every_row_is_read_once, 0, PCF_COUNT(readable));
    tcase_add_test(tests, rows_may_be_arrays_on_every_page);
    tcase_add_loop_test(tests, a_read_that_may_be_partial_fails, 0, PCF_COUNT(failing));
    tcase_add_loop_test(tests, retries_are_bounded, 0, PCF_COUNT(given_up));
    tcase_add_test(tests, an_optional_path_may_be_missing);
    tcase_add_test(tests, a_silent_server_times_out_or_is_cancelled);
    tcase_add_test(tests, only_http_is_spoken);
    tcase_add_loop_test(tests, the_next_link_is_found, 0, PCF_COUNT(links));
    tcase_add_test(tests, empty_pages_are_not_followed_for_ever);
    tcase_add_loop_test(tests, a_reply_may_be_keyed_by_id, 0, PCF_COUNT(keyed));
    return suite;
}
