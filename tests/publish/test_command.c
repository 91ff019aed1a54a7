/* pcf publish as a user runs it: options, output, exit codes and signals. */
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "publish/mock.h"

static pcf_publish_options hub;

static void given_hub(const char *folder, const char *script)
{
    hub = mock_hub(folder, script);
    ck_assert(setenv("ITWIN_CLIENT_ID", MOCK_CLIENT, 1) == 0 && setenv("ITWIN_CLIENT_SECRET", MOCK_SECRET, 1) == 0);
}

#define TO_MOCK "publish", IMODEL, "--api-url", hub.api_url, "--token-url", hub.token_url
#define AS_SITE "--itwin", MOCK_ITWIN, "--name", "Site"

START_TEST(standard_output_has_only_the_id)
{
    given_parts();
    given_hub("hub", "");
    run_result run = run_pcf(TO_MOCK, AS_SITE, "--description", "Pumps", "--timeout", "60");
    ck_assert_str_eq(run.err, "");
    ck_assert_str_eq(run.out, MOCK_ID "\n");
    ck_assert_int_eq(run.exit_code, 0);
    assert_contains(read_file("hub/requests.jsonl", NULL), "\\\"description\\\":\\\"Pumps\\\"");
}
END_TEST

static const struct {
    const char *script, *json, *said;
} outcomes[] = {
    {"", "{\"hub\":\"ready\",\"id\":\"" MOCK_ID "\",\"size\":"},
    {"create 403 {\"message\": \"$TOKEN $SECRET\"}",
     "{\"hub\":\"nothing\",\"size\":", "nothing was created on the hub"},
    {"create lose", "{\"hub\":\"unknown\",\"size\":", "the hub may have created an iModel 'Site', without a file"},
    {"blob 403 <Code>$LINK</Code>", "{\"hub\":\"empty\",\"id\":\"" MOCK_ID,
     "the iModel 'Site' is on the hub with the id " MOCK_ID ", but it has no file"},
    {"wait 403", "{\"hub\":\"processing\",\"id\":\"" MOCK_ID, MOCK_ID ", and the hub may still be processing its file"},
    {"wait 200 {\"baselineFile\": {\"state\": \"initializationFailed\"}}", "{\"hub\":\"failed\",\"id\":\"" MOCK_ID,
     MOCK_ID ", but it cannot be opened"},
};

START_TEST(json_and_messages_say_what_is_on_the_hub)
{
    given_parts();
    for (size_t i = 0; i < PCF_COUNT(outcomes); i++) {
        const char *said = outcomes[i].said;
        given_hub(test_format("%zu", i), outcomes[i].script);
        run_result run = run_pcf(TO_MOCK, AS_SITE, "--json", "--quiet");
        ck_assert_int_eq(run.exit_code, said ? 1 : 0);
        assert_contains(run.out, outcomes[i].json);
        assert_contains(run.out, said ? "\"status\":\"error\"" : "\"status\":\"ok\",\"diagnostics\":[]}");
        ck_assert_str_eq(strchr(run.out, '\n'), "\n");
        assert_no_secret(test_format("%s%s", run.out, run.err));
        if (said) {
            assert_contains(run.out, said);
            assert_contains(run.err, said);
        }
    }
}
END_TEST

static void assert_usage(run_result run, const char *said)
{
    ck_assert_int_eq(run.exit_code, 2);
    ck_assert_str_eq(run.out, "");
    assert_contains(run.err, said);
    assert_no_secret(run.err);
}

START_TEST(a_wrong_command_line_sends_nothing)
{
    given_hub("hub", "");
    run_result run = run_pcf(TO_MOCK);
    assert_usage(run, "the iTwin id is missing");
    assert_usage(run, "the name of the new iModel is missing");
    assert_usage(run_pcf(TO_MOCK, AS_SITE, "--timeout", "0"), "'0' is not a valid value for --timeout");
    assert_usage(run_pcf(TO_MOCK, AS_SITE, "North"), "put quotes around a name that has spaces");
    assert_usage(run_pcf(TO_MOCK, AS_SITE, "--client-secret=s3cret"), "set the environment variables");

    ck_assert(unsetenv("ITWIN_CLIENT_ID") == 0 && setenv("ITWIN_CLIENT_SECRET", "", 1) == 0);
    run = run_pcf(TO_MOCK, AS_SITE, "--json");
    ck_assert_int_eq(run.exit_code, 2);
    assert_contains(run.out, "{\"hub\":\"nothing\",\"status\":\"error\",\"diagnostics\":[{\"severity\":\"error\","
                             "\"code\":\"publish-no-credentials\",\"message\":\"the client id is missing\"");
    assert_contains(run.err, "set the environment variable ITWIN_CLIENT_SECRET");
    ck_assert_str_eq(mock_steps("hub"), "");
}
END_TEST

#define ASSERT_WRONG(member, value, said)             \
    do {                                              \
        pcf_publish_options options = hub;            \
        options.member = value;                       \
        assert_wrong(&options, sizeof options, said); \
    } while (0)

static void assert_wrong(const pcf_publish_options *options, size_t size, const char *said)
{
    pcf_publication *result = NULL;
    clear_diags();
    assert_status(pcf_publish_sized(&result, options, size, diags), PCF_ERR_USAGE);
    assert_contains(diag_text(), said);
    ck_assert(!result && pcf_diags_count(diags) == 1);
}

START_TEST(a_wrong_option_sends_nothing)
{
    given_hub("hub", "");
    /* This is allowed: it is characters that count, and not bytes. */
    hub.description = replaced(test_format("%255s", ""), " ", "\xc3\xa9");
    ASSERT_WRONG(itwin_id, "North Site", "the iTwin id 'North Site' is not a GUID");
    ASSERT_WRONG(itwin_id, MOCK_ITWIN "0", "is not a GUID");
    ASSERT_WRONG(name, " \t", "the name of the new iModel is blank");
    ASSERT_WRONG(name, "a\nb", "the name contains a line end");
    ASSERT_WRONG(name, "\xff", "the name is not valid UTF-8");
    ASSERT_WRONG(name, test_format("%256d", 1), "the name has 256 characters, and the maximum is 255");
    ASSERT_WRONG(description, test_format("%256d", 1), "the description has 256 characters");
    ASSERT_WRONG(client_secret, "", "the client secret is missing");
    ASSERT_WRONG(api_url, hub.api_url + strlen("http://"), "the value of --api-url is not an http or https URL");
    ASSERT_WRONG(token_url, replaced(hub.token_url, "http:", "ftp:"), "the value of --token-url is not an http");
    ASSERT_WRONG(timeout, -1, "'timeout' must be");
    ASSERT_WRONG(block_size, (100 << 20) + 1, "'block_size' must be from 1 byte to 100 MiB");
    const struct {
        pcf_publish_options known;
        size_t later;
    } of_a_later_release = {hub, 1};
    assert_wrong(&of_a_later_release.known, sizeof of_a_later_release, "needs a newer version of libpcf");
    ck_assert_str_eq(mock_steps("hub"), "");
}
END_TEST

/* Read until `text` has come, or else the end. */
static void read_until(pcf_buf *out, int fd, const char *text)
{
    char piece[256];
    ssize_t size = 0;
    while (!strstr(pcf_buf_text(out), text) && (size = read(fd, piece, sizeof piece)) > 0)
        pcf_buf_add(out, piece, (size_t)size);
    assert_contains(pcf_buf_text(out), text);
}

START_TEST(a_terminal_shows_the_upload_and_sigint_cancels_it)
{
    given_parts();
    given_hub("hub", "blob* 503");
    given_private_tmpdir();
    int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    ck_assert(terminal >= 0 && unlockpt(terminal) == 0 && setenv("TERM", "xterm", 1) == 0);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, ptsname(terminal), O_WRONLY | O_NOCTTY, 0);
    const char *const argv[] = {"pcf", TO_MOCK, AS_SITE, NULL};
    pid_t child = 0;
    ck_assert_int_eq(posix_spawn(&child, pcf_program(), &actions, NULL, (char *const *)argv, environ), 0);
    posix_spawn_file_actions_destroy(&actions);

    pcf_buf shown = {0};
    int status = 0;
    read_until(&shown, terminal, "upload 1.");
    read_until(&shown, terminal, " MB/s, ");
    ck_assert(kill(child, SIGINT) == 0 && usleep(10000) == 0 && kill(child, SIGINT) == 0);
    read_until(&shown, terminal, "publishing was cancelled");
    read_until(&shown, terminal, MOCK_ID ", but it has no file");
    ck_assert(waitpid(child, &status, 0) == child && WIFEXITED(status) && WEXITSTATUS(status) == 1);
    assert_tmpdir_is_empty();
    pcf_buf_free(&shown);
    close(terminal);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("publish: the command");
    TCase *tests = mock_case(suite, "command");
    tcase_add_test(tests, standard_output_has_only_the_id);
    tcase_add_test(tests, json_and_messages_say_what_is_on_the_hub);
    tcase_add_test(tests, a_wrong_command_line_sends_nothing);
    tcase_add_test(tests, a_wrong_option_sends_nothing);
    tcase_add_test(tests, a_terminal_shows_the_upload_and_sigint_cancels_it);
    return suite;
}
