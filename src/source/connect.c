/* From a loader's settings to an open reader: where the source is, and which format it has. */
#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/read/text_file.h"
#include "base/text.h"
#include "source/entity.h"
#include "source/formats/http/download.h"
#include "source/options.h"
#include "source/packed/packed.h"
#include "source/registry.h"

enum { WAIT_MS = 200 };

static bool is_url(const char *text)
{
    return pcf_name_starts(text, "http://") || pcf_name_starts(text, "https://") || pcf_format_of_scheme(text);
}

/* The URL as it was written, so without what its variables hold, and without its user, password and query. */
static const char *shown_url(pcf_arena *arena, const char *url)
{
    const char *scheme_end = strstr(url, "://");
    const char *host = scheme_end ? scheme_end + 3 : url;
    int scheme = (int)(host - url);
    const char *at = memrchr(host, '@', strcspn(host, "?"));
    if (at)
        host = at + 1;
    return pcf_arena_printf(arena, "%.*s%.*s", scheme, url, (int)strcspn(host, "?#"), host);
}

static const char *shown_location(pcf_arena *arena, const char *written, const char *url)
{
    const pcf_format *format = pcf_format_of_scheme(url);
    const char *hidden = format ? pcf_format_hide_secrets(arena, format, written) : written;
    return hidden && (!format || strstr(format->schemes[0], "://")) ? shown_url(arena, hidden) : hidden;
}

static pcf_status expand_headers(pcf_source *source, pcf_diags *diags)
{
    const pcf_source_settings *settings = source->settings;
    if (settings->headers.count == 0)
        return PCF_OK;
    pcf_setting *headers = PCF_NEW_ARRAY(&source->arena, pcf_setting, settings->headers.count);
    if (!headers)
        return pcf_nomem(diags);
    pcf_status status = PCF_OK;
    for (size_t i = 0; i < settings->headers.count; i++) {
        headers[i].name = settings->headers.at[i].name;
        pcf_status expanded = pcf_option_expand(&headers[i].value, &source->arena, settings->headers.at[i].value,
                                                "headers", &settings->place, diags);
        status = status == PCF_OK ? expanded : status;
    }
    source->connection.headers = headers;
    source->connection.header_count = settings->headers.count;
    return status;
}

static pcf_status locate(pcf_source *source, pcf_diags *diags)
{
    const pcf_source_settings *settings = source->settings;
    pcf_source_address *connection = &source->connection;
    const char *written = settings->path ? settings->path : settings->url;
    const char *location = written;
    if (!written)
        return PCF_OK;
    if (!settings->verbatim)
        PCF_TRY(pcf_option_expand(&location, &source->arena, written, settings->path ? "path" : "url", &settings->place,
                                  diags));
    if (!settings->path || is_url(location)) {
        connection->url = location;
        connection->shown = shown_location(&source->arena, written, location);
        return connection->shown ? expand_headers(source, diags) : pcf_nomem(diags);
    }
    bool is_stdin = strcmp(location, "-") == 0;
    bool is_beside = settings->base_file && !is_stdin && location[0];
    connection->path = is_beside ? pcf_path_beside(&source->arena, settings->base_file, location) : location;
    connection->shown = is_stdin ? "standard input" : connection->path;
    return connection->path ? PCF_OK : pcf_nomem(diags);
}

/* `format` may be NULL. */
static pcf_status open_as(pcf_source *source, const pcf_format *format, pcf_diags *diags)
{
    PCF_TRY(pcf_format_of_content(&format, &source->connection, diags));
    source->format = format;
    return format->open(&source->reader, &source->connection, diags);
}

/* A file given on the command line is believed over a `format` that was written with another file in mind. */
static pcf_status open_unpacked(pcf_source *source, pcf_diags *diags)
{
    const pcf_format *format = pcf_file_format_named(source->settings->format);
    const pcf_format *by_name = pcf_format_of_name(source->connection.shown, format);
    if (by_name && (!format || source->settings->verbatim))
        format = by_name;
    return open_as(source, format, diags);
}

static pcf_status open_file(pcf_source *source, pcf_diags *diags)
{
    pcf_unpacked *unpacked = PCF_NEW(&source->arena, pcf_unpacked);
    if (!unpacked)
        return pcf_nomem(diags);
    pcf_status status = pcf_gunzip_file(unpacked, &source->connection, diags);
    if (status == PCF_OK)
        status = open_unpacked(source, diags);
    pcf_unpacked_remove(unpacked);
    return status;
}

static pcf_status copy_stream(int out, int in, const pcf_source_address *connection, pcf_diags *diags)
{
    char chunk[65536];
    for (;;) {
        PCF_TRY(pcf_host_tick(connection->host, 0));
        if (poll(&(struct pollfd){.fd = in, .events = POLLIN}, 1, WAIT_MS) <= 0)
            continue;
        ssize_t got = read(in, chunk, sizeof chunk);
        if (got == 0)
            return PCF_OK;
        if (got < 0 && errno != EINTR && errno != EAGAIN)
            return pcf_text_file_unreadable(connection->shown, errno, diags);
        int error = got > 0 ? pcf_file_write(out, chunk, (size_t)got) : 0;
        if (error)
            return pcf_text_file_no_room(error, diags);
    }
}

/* Formats seek, so a stream is copied to a file. That has a name, which SQLite needs, only until it has been opened. */
static pcf_status open_stream(pcf_source *source, int in, pcf_diags *diags)
{
    char *path = PCF_NEW_ARRAY(&source->arena, char, PATH_MAX);
    if (!path)
        return pcf_nomem(diags);
    int out = pcf_file_named_temporary(path);
    if (out < 0)
        return pcf_text_file_no_room(errno, diags);
    source->connection.path = path;
    pcf_status status = copy_stream(out, in, &source->connection, diags);
    close(out);
    if (status == PCF_OK)
        status = open_file(source, diags);
    unlink(path);
    return status;
}

static pcf_status open_path(pcf_source *source, pcf_diags *diags)
{
    const pcf_source_address *connection = &source->connection;
    if (strcmp(connection->path, "-") == 0)
        return open_stream(source, STDIN_FILENO, diags);
    struct stat info;
    if (stat(connection->path, &info) != 0)
        return pcf_text_file_unreadable(connection->shown, errno, diags);
    if (S_ISREG(info.st_mode))
        return open_file(source, diags);
    if (S_ISDIR(info.st_mode)) {
        bool is_one = pcf_folder_is_geodatabase(connection->path);
        source->format = is_one ? &pcf_format_filegdb : &pcf_format_folder;
        return source->format->open(&source->reader, connection, diags);
    }
    if (!S_ISFIFO(info.st_mode)) {
        pcf_error(diags, PCF_DIAG_SOURCE_UNREADABLE, &(pcf_place){.file = connection->shown},
                  "the source is not a file, a folder or a pipe");
        pcf_hint(diags, "check the loader's 'path', or the path after --source");
        return PCF_ERR_SOURCE;
    }
    int in = open(connection->path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (in < 0)
        return pcf_text_file_unreadable(connection->shown, errno, diags);
    pcf_status status = open_stream(source, in, diags);
    close(in);
    return status;
}

/* A URL that answers with a file is that file from then on. */
static pcf_status open_url(pcf_source *source, pcf_diags *diags)
{
    pcf_source_address *connection = &source->connection;
    source->format = &pcf_format_http;
    PCF_TRY(pcf_format_http.open(&source->reader, connection, diags));
    void *api = source->reader;
    const pcf_http_reply *download = pcf_http_download(api);
    if (!download)
        return PCF_OK;
    source->reader = NULL;
    source->extent = pcf_download_extent(download, source->settings);
    connection->url = NULL;
    connection->path = pcf_arena_strdup(&source->arena, download->file.path);
    connection->packed = download->file.packed;
    pcf_status status = connection->path ? open_as(source, download->format, diags) : pcf_nomem(diags);
    pcf_format_http.close(api);
    return status;
}

static pcf_status open_reader(pcf_source *source, pcf_diags *diags)
{
    const pcf_source_settings *settings = source->settings;
    pcf_source_address *connection = &source->connection;
    const pcf_format *named = pcf_format_named(settings->format);
    connection->shown = settings->format;
    PCF_TRY(locate(source, diags));
    if (pcf_format_of_host(connection->host, settings->format)) {
        source->format = &pcf_format_custom;
    } else if (settings->format && !named) {
        return pcf_format_unknown(settings, diags);
    } else if (connection->url && pcf_format_of_scheme(connection->url)) {
        source->format = pcf_format_of_scheme(connection->url);
    } else if (connection->url && named && named->schemes[0] && !settings->verbatim) {
        pcf_error(diags, PCF_DIAG_DATABASE_BAD_URL, &settings->place, "the URL does not start with %s",
                  named->schemes[0]);
        pcf_hint(diags, "fix the 'url', or remove the loader's 'format'");
        return PCF_ERR_CONFIG;
    } else if (connection->url) {
        return open_url(source, diags);
    } else if (connection->path) {
        return open_path(source, diags);
    } else {
        pcf_error(diags, PCF_DIAG_NO_SOURCE, &settings->place, "the loader has no 'path' or 'url'");
        pcf_hint(diags, "add 'path' or 'url' to the loader, or use --source");
        return PCF_ERR_CONFIG;
    }
    return source->format->open(&source->reader, connection, diags);
}

pcf_status pcf_source_connect(pcf_source *source, pcf_diags *diags)
{
    assert(source->connection.host);
    pcf_status status = open_reader(source, diags);
    assert(status == PCF_OK || !source->reader);
    return status;
}
