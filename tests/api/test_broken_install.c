/* A library that was built without its schemas, and whose libcurl does not start. The linker takes the definitions
 * here in place of the real ones. */
#include <curl/curl.h>

#include "ec/builtin/builtin.h"
#include "imodel/bims.h"
#include "source/rendering.h"
#include "source/server.h"

const pcf_ec_builtin pcf_ec_builtins[1] = {{0}};
const size_t pcf_ec_builtin_count = 0;

CURLcode curl_global_init(long flags)
{
    (void)flags;
    return CURLE_FAILED_INIT;
}

START_TEST(no_imodel_is_made_without_the_core_schemas)
{
    assert_status(bim_try_open(PCF_OPEN_WRITE), PCF_ERR_CONFIG);
    assert_diag("schema-not-built-in");
    ck_assert_str_eq(bim_folder(), "");
}
END_TEST

START_TEST(no_request_is_made_without_libcurl)
{
    const char *rows = NULL;
    test_server *server = server_start();
    assert_status(render_source(&rows, &(pcf_source_settings){.url = server_url(server)}, NULL, "pumps"), PCF_ERR_IO);
    assert_diag("http-unavailable");
    ck_assert_str_eq(server_targets(server), "");
    server_stop(server);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("broken install");
    TCase *tcase = test_case(suite, "broken install");
    tcase_add_test(tcase, no_imodel_is_made_without_the_core_schemas);
    tcase_add_test(tcase, no_request_is_made_without_libcurl);
    return suite;
}
