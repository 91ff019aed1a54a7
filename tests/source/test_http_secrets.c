/* Credentials go to the loader's own origin and nowhere else. Another host is a second server on loopback. */
#include <stdlib.h>

#include "source/rendering.h"
#include "source/server.h"
#include "support/support.h"

#define SECRET "s3cr3t"
#define QUERY "?v=2&api_key=" SECRET "&w=" SECRET

static test_server *home, *other;
static pcf_setting headers[] = {{"Authorization", "Bearer ${TOKEN}"}, {"X-Api-Key", "${TOKEN}"}};
static pcf_source_settings settings;

static void start(void)
{
    home = server_start();
    other = server_start();
    ck_assert_int_eq(setenv("TOKEN", SECRET, 1), 0);
    settings = (pcf_source_settings){.url = test_format("http://me:" SECRET "@%s/api?v=2&api_key=" SECRET "&w=${TOKEN}",
                                                        server_url(home) + strlen("http://")),
                                     .headers = {headers, PCF_COUNT(headers)},
                                     .has_retries = true};
}

static void stop(void)
{
    server_stop(home);
    server_stop(other);
}

static void assert_no_secret(const char *text)
{
    ck_assert_msg(!strstr(text, SECRET) && !strstr(text, "Authorization:"), "a secret is in:\n%s", text);
}

START_TEST(credentials_follow_links_within_the_origin)
{
    const char *rows = NULL;
    settings.headers.at++;
    settings.headers.count--;
    server_add(home, (test_route){"/api" QUERY, "", 302, "Location: /moved\r\n"});
    server_add(home, (test_route){"/moved", "[{\"id\":1}]"});
    assert_ok(render_source(&rows, &settings, NULL, "t"));
    const char *second = strstr(server_requests(home), "GET /moved");
    assert_contains(second, "X-Api-Key: " SECRET "\r\n");
    assert_contains(second, "Authorization: Basic bWU6czNjcjN0\r\n");
}
END_TEST

static const struct {
    int status;
    const char *headers, *body;
} departures[] = {
    {307, "Location: %s/on" QUERY "\r\n", ""},
    {200, "Link: <%s/on" QUERY ">; rel=next\r\n", "{\"data\":[]}"},
    {200, "", "{\"data\":[],\"next\":\"%s/on" QUERY "\"}"},
};

START_TEST(credentials_do_not_follow_a_link_to_another_origin)
{
    const char *rows = NULL;
    if (_i % 2)
        settings.headers.count = 0; /* Then the URL's user and password are sent. */
    server_add(home,
               (test_route){"/api" QUERY, test_format(departures[_i / 2].body, server_url(other)),
                            departures[_i / 2].status, test_format(departures[_i / 2].headers, server_url(other))});
    server_add(other, (test_route){"/on?v=2", "{\"data\":[{\"id\":1}]}", 200, "Link: </last>; rel=next\r\n"});
    server_add(other, (test_route){"/last", "{\"data\":[{\"id\":2}]}"});
    assert_ok(render_source(&rows, &settings, NULL, "t"));
    ck_assert_str_eq(rows, "id\n1\n2\n");
    assert_contains(server_requests(home), _i % 2 ? "Authorization: Basic" : "Authorization: Bearer " SECRET);
    assert_no_secret(server_requests(other));
}
END_TEST

static const test_route echoes[] = {
    {"/api" QUERY, "the token " SECRET " has expired", 401},
    {"/api" QUERY, SECRET " is not JSON"},
    {"/api" QUERY, "{\"data\":[],\"" SECRET "\":" SECRET "}"},
    {"/api" QUERY, "", 302, "Location: " SECRET "://x/\r\n"},
    {"/api" QUERY, "[]", 200, "Link: </" SECRET ">; rel=next\r\n"},
};

START_TEST(no_message_holds_a_secret)
{
    const char *rows = NULL;
    server_add(home, echoes[_i]);
    assert_status(render_source(&rows, &settings, NULL, "t"), PCF_ERR_SOURCE);
    ck_assert_msg(!strstr(diag_text(), SECRET), "%s", diag_text());
}
END_TEST

START_TEST(the_location_holds_no_secret)
{
    pcf_source *source = NULL;
    assert_ok(pcf_source_open(&source, &settings, NULL, diags));
    ck_assert_str_eq(pcf_source_location(source), test_format("%s/api", server_url(home)));
    pcf_source_close(source);
}
END_TEST

START_TEST(a_variable_cannot_add_a_header)
{
    const char *rows = NULL;
    ck_assert_int_eq(setenv("TOKEN", SECRET "\r\nX-Other: 1", 1), 0);
    assert_status(render_source(&rows, &settings, NULL, "t"), PCF_ERR_CONFIG);
    assert_diag("http-bad-header");
    assert_no_secret(diag_text());
    ck_assert_str_eq(server_targets(home), "");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("http secrets");
    TCase *tests = test_case(suite, "secrets");
    tcase_add_checked_fixture(tests, start, stop);
    tcase_add_test(tests, credentials_follow_links_within_the_origin);
    tcase_add_loop_test(tests, credentials_do_not_follow_a_link_to_another_origin, 0, 2 * PCF_COUNT(departures));
    tcase_add_loop_test(tests, no_message_holds_a_secret, 0, PCF_COUNT(echoes));
    tcase_add_test(tests, the_location_holds_no_secret);
    tcase_add_test(tests, a_variable_cannot_add_a_header);
    return suite;
}
