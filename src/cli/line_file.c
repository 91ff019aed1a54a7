/* Nobody sees half a report: a regular file gets its name only when it is whole. */
#include "cli/line_file.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/read/json.h"
#include "base/text.h"
#include "cli/csv.h"

static cli_line_file *open_files;

/* What else the file is, or NULL. */
static const char *other_use(const char *path, const char *imodel, const pcf_connector *connector,
                             const pcf_sync_options *options)
{
    if (imodel && pcf_path_is_same(path, imodel))
        return "the iModel";
    if (connector && pcf_sync_uses_file(connector, options->sources, options->source_count, path))
        return "a file that the job uses";
    return pcf_file_is_database(path) ? "an iModel or a database" : NULL;
}

/* Whether the name promises a format that is not text, so that a file with that name is probably somebody's data. */
static bool has_binary_ending(const char *path)
{
    static const char *const endings[] = {".xlsx",    ".xlsm", ".xlsb", ".xltx",  ".xltm", ".xls", ".ods",
                                          ".gpkg",    ".shp",  ".shx",  ".dbf",   ".zip",  ".gz",  ".sqlite",
                                          ".sqlite3", ".db",   ".mdb",  ".accdb", ".bim",  NULL};
    const char *ending = strrchr(path, '.');
    return ending && pcf_name_in(ending, endings);
}

pcf_status cli_check_outputs(const cli_args *args, const char *imodel, const pcf_connector *connector,
                             const pcf_sync_options *options)
{
    static const char *const names[] = {"--changes", "--rejects"};
    const char *earlier = NULL;
    for (size_t i = 0; i < PCF_COUNT(names); i++) {
        const char *path = cli_value(args, names[i]);
        struct stat info;
        if (!path || (stat(path, &info) == 0 && S_ISCHR(info.st_mode)))
            continue;
        const char *use = earlier && pcf_path_is_same(path, earlier) ? "also the file for --changes" : NULL;
        if (!use && strcmp(path, "-") != 0)
            use = other_use(path, imodel, connector, options);
        if (use)
            return cli_usage_error(args, "'%s' is %s; choose a different file for %s", path, use, names[i]);
        if (has_binary_ending(path))
            return cli_usage_error(args,
                                   "%s writes CSV or JSON Lines, but '%s' is a name for a different format; use a "
                                   "name that ends in .csv or .jsonl",
                                   names[i], path);
        earlier = path;
    }
    return PCF_OK;
}

/* The descriptor of standard output or error if `path` names that, as /dev/stdout does; otherwise -1. */
static int standard_stream(const char *path)
{
    if (strcmp(path, "-") == 0 || pcf_path_is_same(path, "/dev/stdout"))
        return STDOUT_FILENO;
    return pcf_path_is_same(path, "/dev/stderr") ? STDERR_FILENO : -1;
}

void cli_note_unwritten(const char *path)
{
    struct stat info;
    if (!path || standard_stream(path) >= 0 || stat(path, &info) != 0 || !S_ISREG(info.st_mode))
        return;
    fputs("pcf: '", stderr);
    cli_print_text(stderr, path);
    fputs("' was not written, and still has its old contents\n", stderr);
}

/* The draft of a file that exists, as `old`, lies where its links lead and has its permissions. */
static int open_draft(cli_line_file *file, const struct stat *old)
{
    if (old && access(file->path, W_OK) != 0)
        return -1;
    if (!(file->target = old ? realpath(file->path, NULL) : strdup(file->path)))
        return -1;
    pcf_buf name = {0};
    pcf_buf_printf(&name, "%.*s.pcf-XXXXXX", (int)(pcf_path_name(file->target) - file->target), file->target);
    char *draft = pcf_buf_take(&name);
    int fd = draft ? mkostemp(draft, O_CLOEXEC) : -1;
    if (fd < 0) {
        free(draft);
        return -1;
    }
    file->draft = draft;
    mode_t mask = umask(0);
    umask(mask);
    (void)fchmod(fd, old ? old->st_mode & ACCESSPERMS : DEFFILEMODE & ~mask);
    return fd;
}

static int open_descriptor(cli_line_file *file)
{
    struct stat info;
    int standard = standard_stream(file->path);
    if (standard < 0 && stat(file->path, &info) != 0)
        return errno == ENOENT && file->path[0] ? open_draft(file, NULL) : -1;
    if (standard < 0 && S_ISREG(info.st_mode))
        return open_draft(file, &info);
    /* A reader that goes away should fail the job, which is then rolled back, rather than kill us. */
    (void)signal(SIGPIPE, SIG_IGN);
    return standard >= 0 ? dup(standard) : open(file->path, O_WRONLY | O_CLOEXEC);
}

static void write_header(cli_line_file *file)
{
    for (size_t i = 0; i < file->count; i++)
        fprintf(file->stream, "%s%c", file->columns[i], i + 1 < file->count ? ',' : '\n');
}

pcf_status cli_line_file_open(cli_line_file *out, const char *path, const char *const *columns, size_t count)
{
    *out = (cli_line_file){
        .path = path, .columns = columns, .count = count, .is_json = pcf_same_name(strrchr(path, '.'), ".jsonl")};
    out->next = open_files;
    open_files = out;
    int fd = open_descriptor(out);
    out->stream = fd >= 0 ? fdopen(fd, "w") : NULL;
    if (out->stream && !out->is_json)
        write_header(out);
    if (out->stream && fflush(out->stream) == 0)
        return PCF_OK;
    out->error = errno;
    if (fd >= 0 && !out->stream)
        close(fd);
    return cli_line_file_close(out, false);
}

static void write_csv(cli_line_file *file, const cli_cell *cells)
{
    for (size_t i = 0; i < file->count; i++) {
        if (cells[i].text)
            cli_csv_field(file->stream, cells[i].text, strlen(cells[i].text), cells[i].type == PCF_TEXT);
        putc(i + 1 < file->count ? ',' : '\n', file->stream);
    }
}

/* What is not JSON on one line, such as an infinite number, is quoted whatever its type. */
static void add_json_value(pcf_buf *line, const cli_cell *cell)
{
    const char *text = cell->text;
    bool is_text = cell->type == PCF_TEXT || cell->type == PCF_BLOB;
    if (!text)
        pcf_buf_puts(line, "null");
    else if (!is_text && !strpbrk(text, "\r\n") && pcf_json_is_valid(text, strlen(text)))
        pcf_buf_puts(line, text);
    else
        pcf_buf_json_text(line, text, strlen(text));
}

static void write_json(cli_line_file *file, const cli_cell *cells)
{
    pcf_buf *line = &file->line;
    pcf_buf_clear(line);
    for (size_t i = 0; i < file->count; i++) {
        pcf_buf_printf(line, "%c\"%s\":", i ? ',' : '{', file->columns[i]);
        add_json_value(line, &cells[i]);
    }
    pcf_buf_puts(line, "}\n");
    if (line->failed)
        file->error = ENOMEM;
    else
        fwrite(line->data, 1, line->size, file->stream);
}

bool cli_line_file_write(cli_line_file *file, const cli_cell *cells)
{
    if (file->error)
        return false;
    if (file->is_json)
        write_json(file, cells);
    else
        write_csv(file, cells);
    if (ferror(file->stream))
        file->error = errno ? errno : EIO;
    return !file->error;
}

bool cli_line_files_flush(void)
{
    bool is_written = true;
    for (cli_line_file *file = open_files; file; file = file->next) {
        if (!file->error && fflush(file->stream) != 0)
            file->error = errno;
        is_written = is_written && !file->error;
    }
    return is_written;
}

static void forget(const cli_line_file *file)
{
    cli_line_file **link = &open_files;
    while (*link && *link != file)
        link = &(*link)->next;
    if (*link)
        *link = file->next;
}

pcf_status cli_line_file_close(cli_line_file *file, bool keep)
{
    forget(file);
    if (file->stream && fclose(file->stream) != 0 && keep && !file->error)
        file->error = errno;
    if (file->draft && keep && !file->error && rename(file->draft, file->target) != 0)
        file->error = errno;
    if (file->draft && (!keep || file->error)) {
        unlink(file->draft);
        cli_note_unwritten(file->path);
    }
    errno = file->error;
    pcf_status status = file->error ? cli_system_error(file->path) : PCF_OK;
    free(file->draft);
    free(file->target);
    pcf_buf_free(&file->line);
    *file = (cli_line_file){0};
    return status;
}
