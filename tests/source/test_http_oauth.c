/* OAuth 2 client credentials. The tokens come from one server on loopback, and the rows from another. */
#include <stdlib.h>

#include "source/formats/http/client.h"
#include "source/rows.h"
#include "source/server.h"

#define SECRET "s3cr3t+/=& x"
#define SECRET_IN_FORM "s3cr3t%2B%2F%3D%26%20x"
#define LOGIN_IN_BASIC "YXBwJTdDMTpzM2NyM3QlMkIlMkYlM0QlMjYlMjB4"
#define FIRST "first-token"
#define SECOND "second-token"
#define TOKEN(text, more) "{\"access_token\":\"" text "\",\"token_type\":\"bearer\"" more "}"
#define GRANT "\r\n\r\ngrant_type=client_credentials&scope=read%20api%3A%2F%2Fx"

static test_server *issuer, *api, *other;
static pcf_source_settings settings;

static void start(void)
{
    issuer = server_start();
    api = server_start();
    other = server_start();
    ck_assert_int_eq(setenv("SECRET", SECRET, 1), 0);
    settings = (pcf_source_settings){
        .url = test_format("%s/1", server_url(api)),
        .auth = {test_format("%s/token", server_url(issuer)), "app|1", "${SECRET}", "read api://x"},
        .has_retries = true};
}

static void stop(void)
{
    server_stop(issuer);
    server_stop(api);
    server_stop(other);
}

static void add_tokens(const char *more)
{
    server_add(issuer, (test_route){"/token", test_format(TOKEN(FIRST, "%s"), more)});
    server_add(issuer, (test_route){"/token", TOKEN(SECOND, "")});
}

static void add_pages(void)
{
    server_add(api, (test_route){"/1", "[{\"id\":1}]", .headers = "Link: </2>; rel=next\r\n"});
    server_add(api, (test_route){"/2", "[{\"id\":2}]"});
}

/* The token of each request to the API, followed by a space. */
static const char *tokens_sent(void)
{
    static const char start[] = "Authorization: Bearer ";
    const char *tokens = "";
    for (const char *at = strstr(server_requests(api), start); at; at = strstr(at, start)) {
        at += strlen(start);
        tokens = test_format("%s%.*s ", tokens, (int)strcspn(at, "\r"), at);
    }
    return tokens;
}

static void assert_no_secret(const char *text)
{
    ck_assert_msg(!strstr(text, "s3cr3t") && !strstr(text, LOGIN_IN_BASIC) && !strstr(text, FIRST) &&
                      !strstr(text, SECOND),
                  "a secret is in:\n%s", text);
}

static const struct {
    const char *expiry, *tokens;
} lives[] = {
    {",\"expires_in\":3600", FIRST " " FIRST " "},     {",\"expires_in\":\"3599\"", FIRST " " FIRST " "},
    {",\"expires_in\":null", FIRST " " FIRST " "},     {"", FIRST " " FIRST " "},
    {",\"expires_in\":0.00001", FIRST " " SECOND " "}, {",\"expires_in\":\"0.00001\"", FIRST " " SECOND " "},
};

START_TEST(a_token_is_used_until_it_expires)
{
    pcf_setting key = {"X-Api-Key", "for-the-api"};
    settings.headers.at = &key;
    settings.headers.count = 1;
    add_tokens(lives[_i].expiry);
    add_pages();
    assert_rows(rows_of(&settings, "t", "id"), "1\n2\n");
    ck_assert_str_eq(tokens_sent(), lives[_i].tokens);
    const char *asked = server_requests(issuer);
    assert_contains(asked, "POST /token ");
    assert_contains(asked, "Authorization: Basic " LOGIN_IN_BASIC "\r\n");
    assert_contains(asked, "Content-Type: application/x-www-form-urlencoded\r\n");
    assert_contains(asked, GRANT);
    ck_assert(!strstr(asked, "client_secret") && !strstr(asked, key.value));
    ck_assert(!strstr(server_requests(api), "s3cr3t") && !strstr(server_requests(api), "Basic"));
}
END_TEST

START_TEST(a_token_is_renewed_during_the_wait_for_a_retry)
{
    settings.retries = 1;
    add_tokens(",\"expires_in\":1");
    server_add(api, (test_route){"/1", "", 503});
    add_pages();
    assert_rows(rows_of(&settings, "t", "id"), "1\n2\n");
    ck_assert_str_eq(tokens_sent(), FIRST " " SECOND " " SECOND " ");
}
END_TEST

START_TEST(a_token_is_renewed_after_a_401)
{
    add_tokens("");
    server_add(api, (test_route){"/2", "", 401});
    add_pages();
    assert_rows(rows_of(&settings, "t", "id"), "1\n2\n");
    ck_assert_str_eq(tokens_sent(), FIRST " " FIRST " " SECOND " ");
}
END_TEST

START_TEST(a_second_401_fails)
{
    add_tokens("");
    server_add(api, (test_route){"/1", "[{\"id\":1}]", .headers = "Link: </2>; rel=next\r\n"});
    server_add(api, (test_route){"/2", "{\"error\":\"neither " FIRST " nor " SECOND "\"}", 401});
    assert_rows(rows_of(&settings, "t", "id"), "!http-status");
    assert_contains(
        diag_text(),
        "check 'scope' under 'auth' and the permissions of the client, because the server did not accept the token");
    ck_assert_str_eq(tokens_sent(), FIRST " " FIRST " " SECOND " ");
    assert_no_secret(diag_text());
}
END_TEST

START_TEST(a_token_is_renewed_on_request_once_for_a_page)
{
    const pcf_source_address connection = {.settings = &settings, .host = &(pcf_source_host){0}, .url = settings.url};
    pcf_http_client *client = NULL;
    pcf_http_reply reply = {0};
    add_tokens("");
    add_pages();
    assert_ok(pcf_http_client_open(&client, &connection, diags));
    for (int i = 0; i < 3; i++) {
        assert_ok(pcf_http_get(&reply, client, settings.url, NULL, diags));
        ck_assert(pcf_http_renew(client) == (i != 1));
    }
    ck_assert_str_eq(tokens_sent(), FIRST " " SECOND " " SECOND " ");
    pcf_http_reply_free(&reply);
    pcf_http_client_close(client);
}
END_TEST

/* As Auth0 and ArcGIS answer Basic authentication. */
static const test_route wants_form[] = {
    {"/token", "{\"error\":\"access_denied\",\"error_description\":\"Unauthorized\"}", 401},
    {"/token", "{\"error\":{\"code\":400,\"error\":\"invalid_request\",\"message\":\"client_id not specified\"}}"},
};

START_TEST(credentials_go_in_the_form_if_basic_is_refused)
{
    settings.auth.audience = "https://api/";
    settings.auth.resource = "urn:r";
    server_add(issuer, wants_form[_i]);
    add_tokens(",\"expires_in\":0.00001");
    add_pages();
    assert_rows(rows_of(&settings, "t", "id"), "1\n2\n");
    ck_assert_str_eq(server_targets(issuer), "/token /token /token ");
    const char *later = strstr(server_requests(issuer) + 1, "POST ");
    assert_contains(later, GRANT "&audience=https%3A%2F%2Fapi%2F&resource=urn%3Ar&client_id=app%7C1"
                                 "&client_secret=" SECRET_IN_FORM "POST ");
    ck_assert_ptr_null(strstr(later, "Authorization"));
}
END_TEST

static const struct {
    test_route route;
    const char *message;
} refusals[] = {
    {{"/token", "{\"error\":\"invalid_client\",\"error_description\":\"" SECRET " is\\r\\nwrong\"}", 401},
     "it answered 401, invalid_client: *** is wrong\n"},
    {{"/token", "{\"error\":\"invalid_scope\",\"message\":\"Basic " LOGIN_IN_BASIC ", x=" SECRET_IN_FORM "\"}", 400},
     "it answered 400, invalid_scope: Basic ***, x=***\n"},
    {{"/token", "{\"error\":{\"code\":400,\"message\":\"Invalid client_secret\"}}"}, "200, Invalid client_secret\n"},
    {{"/token", "{\"token\":\"" FIRST "\"}"}, "it answered 200\n"},
    {{"/token", "{\"access_token\":{\"v\":\"" FIRST "\"}}"}, "it answered 200\n"},
    {{"/token", TOKEN(FIRST "\\r\\nX-Other: 1", "")}, "it answered 200\n"},
    {{"/token", TOKEN(FIRST, ",\"message\":\"" FIRST "\""), 500}, "it answered 500, ***\n"},
    {{"/token", "<html>" SECRET "</html>"}, "it answered 200\n"},
    {{"/token", "", 307, "Location: %s/token\r\n"},
     "if you trust the target of the redirect, use it in 'tokenUrl' (pcf does not send the secret after a redirect)"},
};

START_TEST(no_token_fails_the_job)
{
    test_route route = refusals[_i].route;
    route.headers = route.headers ? test_format(route.headers, server_url(other)) : NULL;
    server_add(issuer, route);
    add_pages();
    assert_rows(rows_of(&settings, "t", "id"), "!http-no-token");
    assert_contains(diag_text(), refusals[_i].message);
    assert_no_secret(diag_text());
    ck_assert_str_eq(server_targets(api), "");
    ck_assert_str_eq(server_targets(other), "");
}
END_TEST

START_TEST(the_token_stays_with_the_origin)
{
    add_tokens("");
    server_add(api, (test_route){"/1", "", 302,
                                 test_format("Location: %s/on?a=1&t=" FIRST "&u=%%2F%%3Ft%%3Dfirst%%2Dtoken&b=2\r\n",
                                             server_url(other))});
    server_add(other, (test_route){"/on?a=1&b=2", "[{\"id\":1}]", .headers = "Link: </2>; rel=next\r\n"});
    server_add(other, (test_route){"/2", "", 401});
    assert_rows(rows_of(&settings, "t", "id"), "!http-status");
    ck_assert_str_eq(server_targets(other), "/on?a=1&b=2 /2 ");
    ck_assert_str_eq(server_targets(issuer), "/token ");
    assert_no_secret(server_requests(other));
}
END_TEST

START_TEST(a_link_with_the_token_in_its_path_is_not_followed)
{
    add_tokens("");
    server_add(api, (test_route){"/1", "", 302, test_format("Location: %s/" FIRST "/1\r\n", server_url(other))});
    assert_rows(rows_of(&settings, "t", "id"), "!http-bad-link");
    ck_assert_str_eq(server_targets(other), "");
}
END_TEST

static run_result sync_with(const char *auth, const char *more)
{
    write_file("c.yaml", test_format("connector: {name: t}\nnodes:\n"
                                     "  api: {kind: loader, url: '%s', defaultPrimaryKey: id, auth: {%s}%s}\n"
                                     "  M: {kind: model, modelClass: BisCore:PhysicalModel}\n"
                                     "  a: {kind: element, model: M, dmo: {irEntity: t, ecElement: "
                                     "Generic:PhysicalObject}}\n",
                                     settings.url, auth, more));
    return run_pcf("sync", "c.yaml", "t.bim");
}

START_TEST(no_secret_reaches_the_imodel)
{
    size_t size = 0;
    add_tokens("");
    server_add(api, (test_route){"/1", "id,v\n1,a\n2,b\n", .headers = "Content-Type: text/csv\r\n"});
    run_result result = sync_with(
        test_format("tokenUrl: '%s', clientId: app|1, clientSecret: '${SECRET}', scope: 'read api://x', audience: a, "
                    "resource: r",
                    settings.auth.token_url),
        "");
    ck_assert_msg(result.exit_code == 0, "%s", result.err);
    assert_contains(server_requests(issuer), LOGIN_IN_BASIC);
    assert_contains(server_requests(issuer), GRANT "&audience=a&resource=r");
    ck_assert_str_eq(tokens_sent(), FIRST " ");
    assert_no_secret(result.out);
    const char *bytes = read_file("t.bim", &size);
    ck_assert(!memmem(bytes, size, "s3cr3t", strlen("s3cr3t")) && !memmem(bytes, size, FIRST, strlen(FIRST)));
}
END_TEST

static const struct {
    const char *auth, *more, *message;
} mistakes[] = {
    {"tokenUrl: '%s', clientId: a, clientSecret: s3cr3t", "", "[http-no-token]"},
    {"tokenUrl: '%s', clientId: a, client_secret: \"x, s3cr3t\"", "", "clientSecret"},
    {"tokenUrl: '%s', clientId: a, clientSecret: '${UNSET}'", "", "UNSET, which 'auth' uses, is not set"},
    {"tokenUrl: 'x%s', clientId: a, clientSecret: s3cr3t", "", "'tokenUrl' is not an http or https URL"},
    {"tokenUrl: '%s', clientId: a, clientSecret: s3cr3t", ", headers: {authorization: x}", "cannot have both"},
};

START_TEST(a_mistake_is_shown_without_the_secret)
{
    run_result result = sync_with(test_format(mistakes[_i].auth, settings.auth.token_url), mistakes[_i].more);
    ck_assert_int_ne(result.exit_code, 0);
    assert_contains(result.err, mistakes[_i].message);
    assert_no_secret(result.err);
    assert_no_secret(run_pcf("sync", "c.yaml", "t.bim", "--json").out);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("http oauth");
    TCase *tests = test_case(suite, "oauth");
    tcase_add_checked_fixture(tests, start, stop);
    tcase_add_loop_test(tests, a_token_is_used_until_it_expires, 0, PCF_COUNT(lives));
    tcase_add_test(tests, a_token_is_renewed_during_the_wait_for_a_retry);
    tcase_add_test(tests, a_token_is_renewed_after_a_401);
    tcase_add_test(tests, a_second_401_fails);
    tcase_add_test(tests, a_token_is_renewed_on_request_once_for_a_page);
    tcase_add_loop_test(tests, credentials_go_in_the_form_if_basic_is_refused, 0, PCF_COUNT(wants_form));
    tcase_add_loop_test(tests, no_token_fails_the_job, 0, PCF_COUNT(refusals));
    tcase_add_test(tests, the_token_stays_with_the_origin);
    tcase_add_test(tests, a_link_with_the_token_in_its_path_is_not_followed);
    tcase_add_test(tests, no_secret_reaches_the_imodel);
    tcase_add_loop_test(tests, a_mistake_is_shown_without_the_secret, 0, PCF_COUNT(mistakes));
    return suite;
}
