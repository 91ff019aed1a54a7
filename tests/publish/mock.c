/* One mock serves a whole suite, and keeps the tests apart by their folders. */
#include "publish/mock.h"

#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/keeper.h"

static char address[64];
static keeper mock;

static void start(void)
{
    ck_assert_int_eq(setenv("no_proxy", "*", 1), 0);
    const char *const argv[] = {PCF_SOURCE_ROOT "/tests/publish/mock_hub.py", NULL};
    mock = keeper_start(address, sizeof address, argv);
    ck_assert_ptr_eq(strstr(address, "http://127.0.0.1:"), address);
}

static void stop(void)
{
    keeper_stop(mock);
}

TCase *mock_case(Suite *suite, const char *name)
{
    TCase *tcase = test_case(suite, name);
    tcase_add_unchecked_fixture(tcase, start, stop);
    return tcase;
}

static const char *new_folder(const char *name)
{
    char path[PATH_MAX];
    ck_assert(mkdir(name, S_IRWXU) == 0 && realpath(name, path));
    return test_format("%s", path);
}

pcf_publish_options mock_hub(const char *folder, const char *script)
{
    const char *path = new_folder(folder);
    write_file(test_format("%s/script", path), script);
    write_file(test_format("%s/steps", path), "");
    return (pcf_publish_options){.imodel = IMODEL,
                                 .itwin_id = MOCK_ITWIN,
                                 .name = "Site",
                                 .client_id = MOCK_CLIENT,
                                 .client_secret = MOCK_SECRET,
                                 .api_url = test_format("%s%s/-/imodels", address, path),
                                 .token_url = test_format("%s%s/-/token", address, path)};
}

const char *mock_steps(const char *folder)
{
    return read_file(test_format("%s/steps", folder), NULL);
}

void assert_no_secret(const char *text)
{
    static const char *const parts[] = {"s3cret", "BEARER", "SIGNED", "/blob"};
    for (size_t i = 0; i < PCF_COUNT(parts); i++)
        ck_assert_msg(!strstr(text, parts[i]), "'%s' is in:\n%.2000s", parts[i], text);
}

void given_parts(void)
{
    given_nodes("  part: {kind: element, model: Site, dmo: {irEntity: part, ecElement: Generic:PhysicalObject,"
                " props: {UserLabel: label}}}\n");
    write_json("data.json", "{'part': [{'id': 'a', 'label': 'Kept-label'}, {'id': 'b', 'label': 'Deleted-label'}]}");
    assert_ok(run_job(NULL, (pcf_sync_options){.job.message = "Private-note"}));
}

void given_private_tmpdir(void)
{
    ck_assert_int_eq(setenv("TMPDIR", new_folder("tmp"), 1), 0);
}

void assert_tmpdir_is_empty(void)
{
    ck_assert_msg(rmdir("tmp") == 0 && mkdir("tmp", S_IRWXU) == 0, "a file is left in TMPDIR");
}
