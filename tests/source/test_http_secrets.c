/* Credentials go to the loader's own origin and nowhere else. Another host is a second server on loopback. */
#include <stdlib.h>

#include "source/formats/http/client.h"
#include "source/rendering.h"
#include "source/rows.h"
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

START_TEST(a_link_keeps_what_only_has_the_name_of_a_secret)
{
    settings.url = test_format("%s/api?keyword=hydrants&key=k3y-of-ours", server_url(home));
    server_add(home, (test_route){"/api?keyword=hydrants&key=k3y-of-ours", "", 302,
                                  test_format("Location: %s/hydrants?k=k3y-of-ours&q=hydrants&h=" SECRET "\r\n",
                                              server_url(other))});
    server_add(other, (test_route){"/hydrants?q=hydrants", "[{\"id\":1}]"});
    assert_rows(rows_of(&settings, "t", "id"), "1\n");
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

static const char *const quotes[][2] = {
    {" no\r\n\tsuch \x1B[1m layer\xFF\n", "no such [1m layer?"},
    {"Bearer tok/en+0123456789abcdef==, or tok/en+0123456789abcdef==", "***, or ***"},
    {"tok%2fen%2B0123456789abcdef%3D%3D tok%252Fen%252B0123456789abcdef%253D%253D", "*** ***"},
    {"tok\\/en\\u002B0123456789abcdef&#61;&#x3D; tok/en 0123456789abcdef==", "*** ***"},
    {"the token tok/en+0123456789a... is bad", "the token ***... is bad"},
    {"pa55/word, Basic am9lOnBhNTUvd29yZA==", "***, Basic ***=="},
    {"/in-path/?v=200&api_key=a%26b%2541c&w=plant7 a&amp;b%41c", "/***/?v=200&api_key=***&w=*** ***"},
    {"sid=c00kie is not application/json", "sid=*** is not application/json"},
    {"joe enjoes", "*** enjoes"},
};

START_TEST(a_server_is_quoted_without_secrets)
{
    pcf_setting sent[] = {{"Authorization", "Bearer tok/en+0123456789abcdef=="},
                          {"Cookie", "a=1; sid=c00kie"},
                          {"Accept", "application/json"}};
    ck_assert_int_eq(setenv("PART", "in-path", 1), 0);
    settings.url = "http://joe:pa55%2Fword@127.0.0.1/${PART}?v=200&api_key=a%26b%2541c&w=${SITE:-plant7}";
    settings.headers.at = sent;
    const pcf_source_address connection = {
        .settings = &settings,
        .url = "http://joe:pa55%2Fword@127.0.0.1/in-path?v=200&api_key=a%26b%2541c&w=plant7",
        .headers = sent,
        .header_count = PCF_COUNT(sent)};
    pcf_http_client *client = NULL;
    pcf_buf quote = {0};
    assert_ok(pcf_http_client_open(&client, &connection, diags));
    for (size_t i = 0; i < PCF_COUNT(quotes); i++) {
        pcf_buf_clear(&quote);
        pcf_http_quote(&quote, client, quotes[i][0], strlen(quotes[i][0]));
        ck_assert_str_eq(pcf_buf_text(&quote), quotes[i][1]);
    }
    const char *long_text = repeated("", "x", 297, "pa55/word and more");
    pcf_buf_clear(&quote);
    pcf_http_quote(&quote, client, long_text, strlen(long_text));
    ck_assert_str_eq(pcf_buf_text(&quote), repeated("", "x", 297, "***..."));
    pcf_buf_free(&quote);
    pcf_http_client_close(client);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("http secrets");
    TCase *tests = test_case(suite, "secrets");
    tcase_add_checked_fixture(tests, start, stop);
    tcase_add_test(tests, credentials_follow_links_within_the_origin);
    tcase_add_loop_test(tests, credentials_do_not_follow_a_link_to_another_origin, 0, 2 * PCF_COUNT(departures));
    tcase_add_test(tests, a_link_keeps_what_only_has_the_name_of_a_secret);
    tcase_add_loop_test(tests, no_message_holds_a_secret, 0, PCF_COUNT(echoes));
    tcase_add_test(tests, the_location_holds_no_secret);
    tcase_add_test(tests, a_variable_cannot_add_a_header);
    tcase_add_test(tests, a_server_is_quoted_without_secrets);
    return suite;
}
