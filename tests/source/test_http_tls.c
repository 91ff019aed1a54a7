/* TLS is verified. The server is OpenSSL's own, on loopback, with a certificate that it signed itself. */
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "source/rendering.h"
#include "source/server.h"
#include "support/support.h"

#define REPLY "HTTP/1.0 200 OK\r\nContent-Length: 10\r\n\r\n[{\"id\":1}]"

static pid_t server;
static FILE *server_output;

static pid_t start_openssl(int output, const char *const *argv)
{
    pid_t pid = 0;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "openssl.log", O_WRONLY | O_CREAT, 0600);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    ck_assert_msg(posix_spawnp(&pid, "openssl", &actions, NULL, (char *const *)argv, environ) == 0,
                  "openssl is not installed");
    posix_spawn_file_actions_destroy(&actions);
    return pid;
}

/* Serve the file `reply` under a certificate for `name`, and return its URL. */
static const char *serve(const char *name)
{
    int status = 0;
    int ends[2];
    pid_t maker =
        start_openssl(STDERR_FILENO, (const char *[]){"openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                                                      "ec_paramgen_curve:P-256", "-nodes", "-subj", "/CN=test",
                                                      "-addext", test_format("subjectAltName=%s", name), "-keyout",
                                                      "key.pem", "-out", "cert.pem", NULL});
    ck_assert(waitpid(maker, &status, 0) == maker && status == 0);
    ck_assert_int_eq(pipe2(ends, O_CLOEXEC), 0);
    server = start_openssl(ends[1], (const char *[]){"openssl", "s_server", "-accept", "127.0.0.1:0", "-naccept", "1",
                                                     "-HTTP", "-key", "key.pem", "-cert", "cert.pem", NULL});
    close(ends[1]);
    server_output = fdopen(ends[0], "r");
    ck_assert_ptr_nonnull(server_output);
    char line[128];
    do
        ck_assert_ptr_nonnull(fgets(line, sizeof line, server_output));
    while (strncmp(line, "ACCEPT ", strlen("ACCEPT ")) != 0);
    line[strcspn(line, "\n")] = '\0';
    return test_format("https://%s/reply", line + strlen("ACCEPT "));
}

static pcf_status read_from(const char **rows, const char *name, bool trusted)
{
    ck_assert_int_eq(setenv("no_proxy", "*", 1), 0);
    ck_assert_int_eq(setenv("CURL_CA_BUNDLE", trusted ? "cert.pem" : "", 1), 0);
    pcf_status status = render_source(rows, &(pcf_source_settings){.url = serve(name)}, NULL, "t");
    kill(server, SIGKILL);
    waitpid(server, NULL, 0);
    ck_assert_int_eq(fclose(server_output), 0);
    return status;
}

START_TEST(a_trusted_certificate_is_accepted)
{
    const char *rows = NULL;
    write_file("reply", REPLY);
    assert_ok(read_from(&rows, "IP:127.0.0.1", true));
    ck_assert_str_eq(rows, "id\n1\n");
}
END_TEST

START_TEST(an_unknown_authority_is_refused)
{
    const char *rows = NULL;
    write_file("reply", REPLY);
    assert_status(read_from(&rows, "IP:127.0.0.1", false), PCF_ERR_SOURCE);
    assert_diag("http-tls");
}
END_TEST

START_TEST(a_certificate_for_another_name_is_refused)
{
    const char *rows = NULL;
    write_file("reply", REPLY);
    assert_status(read_from(&rows, "DNS:other.invalid", true), PCF_ERR_SOURCE);
    assert_diag("http-tls");
}
END_TEST

START_TEST(a_redirect_cannot_leave_tls)
{
    const char *rows = NULL;
    test_server *plain = server_start();
    write_file("reply",
               test_format("HTTP/1.0 302 Found\r\nContent-Length: 0\r\nLocation: %s\r\n\r\n", server_url(plain)));
    assert_status(read_from(&rows, "IP:127.0.0.1", true), PCF_ERR_SOURCE);
    assert_diag("http-bad-link");
    ck_assert_str_eq(server_targets(plain), "");
    server_stop(plain);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("http tls");
    TCase *tests = test_case(suite, "tls");
    tcase_add_test(tests, a_trusted_certificate_is_accepted);
    tcase_add_test(tests, an_unknown_authority_is_refused);
    tcase_add_test(tests, a_certificate_for_another_name_is_refused);
    tcase_add_test(tests, a_redirect_cannot_leave_tls);
    return suite;
}
