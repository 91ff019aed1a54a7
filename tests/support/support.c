/* The fixture, and helpers for files, SQL and the command. */
#include "support/support.h"

#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <spawn.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/file.h"

enum { TIMEOUT_SECONDS = 900, OPEN_FOLDERS = 16 };

pcf_diags *diags;
static pcf_arena memory;
static const char *folder;

static void set_up(void)
{
    const char *root = getenv("TMPDIR");
    folder = mkdtemp(pcf_arena_printf(&memory, "%s/pcf-test-XXXXXX", root ? root : "/tmp"));
    ck_assert(folder && chdir(folder) == 0);
    clear_diags();
}

static int remove_entry(const char *path, const struct stat *info, int type, struct FTW *walk)
{
    (void)info, (void)type, (void)walk;
    return remove(path);
}

static void tear_down(void)
{
    ck_assert(chdir("/") == 0 && nftw(folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS) == 0);
    pcf_diags_free(diags);
    diags = NULL;
    pcf_arena_free(&memory);
}

TCase *test_case(Suite *suite, const char *name)
{
    TCase *tcase = tcase_create(name);
    tcase_add_checked_fixture(tcase, set_up, tear_down);
    tcase_set_timeout(tcase, TIMEOUT_SECONDS);
    suite_add_tcase(suite, tcase);
    return tcase;
}

bool is_soak(void)
{
    return getenv("PCF_SOAK") != NULL;
}

bool read_seeds(int *first, int *end)
{
    const char *seeds = getenv("PCF_SEEDS");
    char *rest = NULL;
    if (!seeds)
        return false;
    *end = (int)strtol(seeds, &rest, 10);
    if (*rest == '-') {
        *first = *end;
        *end = (int)strtol(rest + 1, NULL, 10) + 1;
    }
    return true;
}

/* Move the buffer's contents to memory that lasts until the test ends. */
static const char *keep(pcf_buf *buf)
{
    const char *kept = pcf_arena_copy(&memory, buf->data, buf->size);
    ck_assert(kept && !buf->failed);
    pcf_buf_free(buf);
    return kept;
}

const char *test_format(const char *format, ...)
{
    pcf_buf text = {0};
    va_list args;
    va_start(args, format);
    pcf_buf_vprintf(&text, format, args);
    va_end(args);
    return keep(&text);
}

void write_bytes(const char *path, const void *bytes, size_t size)
{
    int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0644);
    ck_assert_msg(fd >= 0 && pcf_file_write(fd, bytes, size) == 0, "cannot write %s", path);
    close(fd);
}

void write_file(const char *path, const char *text)
{
    write_bytes(path, text, strlen(text));
}

const char *read_file(const char *path, size_t *size)
{
    pcf_buf bytes = {0};
    ck_assert_msg(pcf_file_read(&bytes, path, SIZE_MAX / 2) == 0, "cannot read %s", path);
    if (size)
        *size = bytes.size;
    return keep(&bytes);
}

bool file_exists(const char *path)
{
    return access(path, F_OK) == 0;
}

const char *project_path(const char *relative)
{
    return test_format("%s/%s", PCF_SOURCE_ROOT, relative);
}

const char *real_data(const char *relative)
{
    const char *root = getenv("PCF_TEST_DATA");
    const char *path = root ? test_format("%s/%s", root, relative) : NULL;
    if (path && file_exists(path))
        return path;
    char message[PATH_MAX];
    (void)snprintf(message, sizeof message, SKIP_PREFIX "PCF_TEST_DATA has no %s", relative);
    tear_down();
    ck_abort_msg("%s", message);
}

typedef struct sql_rows {
    pcf_buf text;
    size_t count;
} sql_rows;

static int add_row(void *arg, int count, char **values, char **names)
{
    (void)names;
    sql_rows *rows = arg;
    if (rows->count++)
        pcf_buf_putc(&rows->text, '\n');
    for (int i = 0; i < count; i++)
        pcf_buf_printf(&rows->text, "%s%s", i ? "|" : "", values[i] ? values[i] : "");
    return 0;
}

const char *sql(const char *path, const char *format, ...)
{
    pcf_buf statement = {0};
    va_list args;
    va_start(args, format);
    pcf_buf_vprintf(&statement, format, args);
    va_end(args);

    sqlite3 *db = NULL;
    sql_rows rows = {0};
    const char *text = keep(&statement);
    bool ok = sqlite3_open(path, &db) == SQLITE_OK && sqlite3_exec(db, text, add_row, &rows, NULL) == SQLITE_OK;
    ck_assert_msg(ok, "%s: %s in: %.1000s", path, sqlite3_errmsg(db), text);
    sqlite3_close(db);
    return keep(&rows.text);
}

const char *diag_text(void)
{
    return test_format("%s", pcf_diags_text(diags, PCF_WARNING));
}

bool has_diag(const char *code)
{
    for (size_t i = 0; i < pcf_diags_count(diags); i++)
        if (strcmp(pcf_diags_at(diags, i)->code, code) == 0)
            return true;
    return false;
}

void clear_diags(void)
{
    pcf_diags_free(diags);
    diags = pcf_diags_new();
    ck_assert_ptr_nonnull(diags);
}

const char *pcf_program(void)
{
    return PCF_PROGRAM;
}

static const char *take_output(int fd)
{
    const char *text = read_file(test_format("/proc/self/fd/%d", fd), NULL);
    close(fd);
    return text;
}

run_result run_pcf_argv(const char *const *argv)
{
    int out = pcf_file_temporary();
    int err = pcf_file_temporary();
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, out, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, err, STDERR_FILENO);
    pid_t child = 0;
    int status = 0;
    ck_assert_int_eq(posix_spawn(&child, PCF_PROGRAM, &actions, NULL, (char *const *)argv, environ), 0);
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    posix_spawn_file_actions_destroy(&actions);

    run_result result = {WEXITSTATUS(status), take_output(out), take_output(err)};
    /* A sanitizer exits with 1, which a test may be expecting for another reason. */
    ck_assert_msg(WIFEXITED(status) && !strstr(result.err, "Sanitizer") && !strstr(result.err, "runtime error"),
                  "pcf %s crashed:\n%.3000s", argv[1], result.err);
    return result;
}

void assert_contains_at(const char *text, const char *part, const char *file, int line)
{
    ck_assert_msg(text && strstr(text, part), "%s:%d: no '%.500s' in:\n%.3000s", file, line, part, text ? text : "");
}
