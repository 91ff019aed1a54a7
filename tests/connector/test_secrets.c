/* Secrets in the lines that a diagnostic shows. */
#include "connector/compiling.h"

/* Each has a mistake on the line of the secret, and something that the excerpt must still show. */
static const char *const secrets[][2] = {
    {"l: {kind: loader, url: \"odbc:Driver=none;Passwd=hush hush\", bogus: 1}", "bogus: 1}"},
    {"l: {kind: loader, url: u, headers: {key: hush}, defaultPrimaryKey: Tag, bogus: 1}", "defaultPrimaryKey: Tag"},
    {"l: {kind: loader, url: u, headers: {Authorization:Bearer hush}}", "'Authorization:***********' is read as"},
    {"l: {kind: loader, url: u, header: {Authorization: Bearer hush}}", "Authorization: *"},
    {"l: {kind: loader, url: u, headers: \"Authorization: Bearer hush\"}", "not 'Authorization: *"},
    {"l:\n  kind: loader\n  url: u\n  headers:\n    Authorization: Bearer hush: hush", "Authorization: *"},
    {"l:\n  kind: loader\n  url: u\n  headers:\n    Accept: a\n\n    sessionId: [hush]", "sessionId: *"},
    {"l:\n  kind: loader\n  url: u\n  headers:\n    key: hush\n      hush: hush", "  **********"},
    {"l:\n  kind: loader\n  url: u\n  headers:\n    key: hush\n  key: Tag", "key: Tag"},
};

START_TEST(an_excerpt_shows_no_secret)
{
    mistakes_in(connector_with(secrets[_i][0]), 0);
    assert_contains(diag_text(), secrets[_i][1]);
    ck_assert_msg(!strstr(diag_text(), "hush"), "%s", diag_text());
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("connector: secrets");
    TCase *tests = test_case(suite, "secrets");
    tcase_add_loop_test(tests, an_excerpt_shows_no_secret, 0, PCF_COUNT(secrets));
    return suite;
}
