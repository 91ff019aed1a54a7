/* What database sources share, as far as it needs no server. */
#include "base/read/passwords.h"
#include "source/formats/server/server.h"
#include "source/registry.h"
#include "source/rows.h"

static const char *const urls[][2] = {
    {"postgresql://u:p@h/d", "postgresql://u:***@h/d"},
    {"postgresql://u@h:5433/d?user=a@b", NULL},
    {"postgresql://h:5433,i:5434/d?user=a@b&passfile=f", NULL},
    {"postgresql://[::1]:5433/d", NULL},
    {"postgresql://u:@h/d?password=", NULL},
    {"postgresql://${USER:-me}@${HOST:-h}:${PORT}/d", NULL},
    {"postgresql://me@corp:a@b/c?d@h/d", "postgresql://me@corp:***@h/d"},
    {"postgresql://u:a?b=c@h/d", "postgresql://u:***@h/d"},
    {"postgresql://u:12/34@h/d", "postgresql://u:***@h/d"},
    {"postgresql://u:${P:-p}@h/d", "postgresql://u:***@h/d"},
    {"postgresql://u:p", "postgresql://u:***"},
    {"postgresql://u:p@h?sslpassword=a&b&port=1&password=c",
     "postgresql://u:***@h?sslpassword=***&port=1&password=***"},
    {"${URL}?password=p", "${URL}?password=***"},
};

START_TEST(the_passwords_in_a_url_are_found)
{
    pcf_arena arena = {0};
    for (size_t i = 0; i < PCF_COUNT(urls); i++)
        ck_assert_str_eq(pcf_format_hide_secrets(&arena, &pcf_format_postgresql, urls[i][0]),
                         urls[i][1] ? urls[i][1] : urls[i][0]);
    pcf_arena_free(&arena);
}
END_TEST

static const char *const lines[][2] = {
    {"url: \"https://u:p@q@h/\", a: b@c", "url: \"https://u:***@h/\", a: b@c"},
    {"url: \"https://u:${P}@h:1/a\"", NULL},
    {"url: https://h/a:b@c", NULL},
    {"url: \"x://u:a b@h\", a: b@c", "url: \"x://u:***@h\", a: b@c"},
    {"url: https://h:1/a  # b@c", NULL},
    {"url: https://ab@h/", "url: https://**@h/"},
    {"url: https://${LOGIN}@h/", NULL},
    {"url: \"x://u:${P:-p}@h\"", "url: \"x://u:*******@h\""},
    {"url: \"odbc:PWD=${P};UID=u\"", NULL},
    {"odbc:PWD=***;UID=u", NULL},
    {"odbc:Pwd={a b};UID=u", "odbc:Pwd=***********"},
    {"password='a b' user=u", "password=***** user=u"},
    {"url: odbc:DSN=d;PWD=a b", "url: odbc:DSN=d;PWD=***"},
    {"{url: \"odbc:PWD=a b\", x: 1}", "{url: \"odbc:PWD=***\", x: 1}"},
    {"{url: 'odbc:PWD=a'' b', x: 1}", "{url: 'odbc:PWD=*****', x: 1}"},
    {"url: \"odbc:PWD=a\\\" b\"", "url: \"odbc:PWD=*****\""},
    {"url: \"odbc:PWD={a;b}\"", "url: \"odbc:PWD=*****\""},
    {"url: \"odbc:PWD={${P}};UID=u\"", NULL},
    {"odbc:DSN=d; PWD = ab", "odbc:DSN=d; PWD = **"},
    {"odbc:Driver=d;Passwd=ab", "odbc:Driver=d;Passwd=**"},
    {"odbc:Token=ab", "odbc:Token=**"},
    {"  UID=u;ClientSecret=ab", "  UID=u;ClientSecret=**"},
    {"odbc:DSN=d;Authentication=Sql;UID=u", NULL},
    {"postgresql://h/d?passwd=ab", "postgresql://h/d?passwd=**"},
    {"url: http://h/x?api_key=ab", "url: http://h/x?api_key=**"},
    {"url: http://h/x?v=2&sig=ab", "url: http://h/x?v=2&sig=**"},
    {"url: http://h/x?api_key=${KEY}&v=2", NULL},
    {"headers: {Authorization: Bearer x, Accept: a}", "headers: {Authorization: ********, Accept: a}"},
    {"  Authorization: Bearer x, y", "  Authorization: ***********"},
    {"  \"X-Api-Key\": \"a b\"", "  \"X-Api-Key\": \"***\""},
    {"  Cookie: a=1; b=2", "  Cookie: ********"},
    {"  clientSecret: a b", "  clientSecret: ***"},
    {"  Authorization: Bearer ${TOKEN}", NULL},
    {"  Authorization: \"Bearer ${T:-x}\"", "  Authorization: \"**************\""},
    {"where: key = 1", NULL},
    {"query: SELECT * FROM a JOIN b ON a.key=b.key WHERE token = 'x'", NULL},
    {"{primaryKey: Tag, key: id, tokenUrl: u, Bypass: boolean}", NULL},
};

START_TEST(an_echoed_line_loses_its_passwords)
{
    for (size_t i = 0; i < PCF_COUNT(lines); i++) {
        char *line = (char *)test_format("%s", lines[i][0]);
        pcf_mask_passwords(line);
        ck_assert_str_eq(line, lines[i][1] ? lines[i][1] : lines[i][0]);
    }
}
END_TEST

START_TEST(a_build_without_the_library_says_what_to_install)
{
    assert_status(pcf_server_unavailable(&(pcf_source_address){.shown = "x:db"}, "libx", "libx-dev", "x", diags),
                  PCF_ERR_SOURCE);
    assert_contains(diag_text(), "x:db: error[database-unavailable]: this pcf was built without libx\n"
                                 "  hint: install libx-dev and build pcf again with -Dx=enabled");
}
END_TEST

START_TEST(a_setting_that_needs_a_server_is_refused_without_one)
{
    write_file("t.csv", "id\n1\n");
    assert_rows(
        rows_of(&(pcf_source_settings){.path = "t.csv", .entities = ENTITIES({"t", .select = "TABLE t"})}, "t", "id"),
        "!bad-setting");
    assert_contains(diag_text(), "t.csv is not a database server");
    assert_rows(rows_of(&(pcf_source_settings){.format = "postgresql", .url = "dbname=d"}, "t", "id"),
                "!database-bad-url");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("source: databases");
    TCase *tests = test_case(suite, "databases");
    tcase_add_test(tests, the_passwords_in_a_url_are_found);
    tcase_add_test(tests, an_echoed_line_loses_its_passwords);
    tcase_add_test(tests, a_build_without_the_library_says_what_to_install);
    tcase_add_test(tests, a_setting_that_needs_a_server_is_refused_without_one);
    return suite;
}
