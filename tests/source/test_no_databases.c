/* A build without the databases' libraries: this suite links its own copies of their formats, compiled so. */
#include "source/rows.h"

static const char *const cases[][2] = {
    {"postgresql://u:zq8@127.0.0.1/d", "install libpq-dev and build pcf again with -Dpostgresql=enabled"},
    {"odbc:DSN=erp;PWD=zq8", "install unixodbc-dev and build pcf again with -Dodbc=enabled"},
};

START_TEST(the_loader_says_what_to_install)
{
    assert_rows(rows_of(&(pcf_source_settings){.url = cases[_i][0]}, "t", "id"), "!database-unavailable");
    assert_contains(diag_text(), cases[_i][1]);
    ck_assert_ptr_null(strstr(diag_text(), "zq8"));
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("source: no databases");
    tcase_add_loop_test(test_case(suite, "unavailable"), the_loader_says_what_to_install, 0, PCF_COUNT(cases));
    return suite;
}
