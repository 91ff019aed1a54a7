/* Keeping a reply: its headers, and its body in memory or on disk. */
#include "source/formats/http/reply.h"

#include <errno.h>

#include "base/file.h"
#include "base/number.h"
#include "base/text.h"
#include "source/formats/json/document.h"

enum { MOST_IN_MEMORY = 1 << 30, MOST_OF_FILE_IN_MEMORY = 128 << 10 };

const char *pcf_http_header(const pcf_http_reply *reply, const char *name)
{
    for (size_t at = 0; at < reply->headers.size;) {
        const char *header = reply->headers.data + at;
        const char *value = header + strlen(header) + 1;
        if (pcf_same_name(header, name))
            return value;
        at += strlen(header) + strlen(value) + 2;
    }
    return NULL;
}

const char *pcf_http_member(pcf_buf *out, pcf_http_reply *reply, const char *pointer)
{
    const pcf_json_document document = {pcf_buf_text(&reply->body), reply->body.size, "reply", NULL};
    bool found = false;
    pcf_diags *ignored = pcf_diags_new();
    pcf_buf_clear(out);
    pcf_status status = ignored ? pcf_json_scalar(&found, out, &document, pointer, ignored) : PCF_ERR_NOMEM;
    pcf_diags_free(ignored);
    out->failed |= status == PCF_ERR_NOMEM;
    if (status != PCF_OK || strchr("{[", pcf_buf_text(out)[0]))
        pcf_buf_clear(out);
    return pcf_buf_text(out);
}

/* PostgREST counts rows in Content-Range: `0-999/5000`. */
static const char *total_of_range(const char *range)
{
    const char *slash = range && !pcf_name_starts(range, "bytes") ? strchr(range, '/') : NULL;
    return slash ? slash + 1 : NULL;
}

pcf_http_total pcf_http_total_of(const pcf_http_reply *reply)
{
#define HEADER(name)                                        \
    {                                                       \
        "the " name " header", pcf_http_header(reply, name) \
    }
    const char *const found[][2] = {
        HEADER("X-Total-Count"),
        HEADER("X-Total"),
        HEADER("Total-Count"),
        HEADER("OGC-NumberMatched"),
        {"the Content-Range header", total_of_range(pcf_http_header(reply, "Content-Range"))}};
#undef HEADER
    for (size_t i = 0; i < PCF_COUNT(found); i++) {
        int64_t count = 0;
        if (found[i][1] && pcf_parse_int(&count, found[i][1], strlen(found[i][1])))
            return (pcf_http_total){found[i][0], count, i == 0};
    }
    return (pcf_http_total){0};
}

void pcf_reply_clear(pcf_http_reply *reply)
{
    reply->status = 0;
    reply->shows_end = reply->is_packed = reply->is_called_file = false;
    reply->format = NULL;
    pcf_buf_clear(&reply->body);
    pcf_buf_clear(&reply->next);
    pcf_buf_clear(&reply->total);
    pcf_buf_clear(&reply->headers);
    pcf_unpacked_remove(&reply->file);
}

void pcf_http_reply_free(pcf_http_reply *reply)
{
    pcf_buf_free(&reply->url);
    pcf_buf_free(&reply->body);
    pcf_buf_free(&reply->next);
    pcf_buf_free(&reply->total);
    pcf_buf_free(&reply->headers);
    pcf_unpacked_remove(&reply->file);
}

static pcf_status too_large(int mebibytes, const pcf_place *place, pcf_diags *diags)
{
    pcf_error(diags, PCF_DIAG_HTTP_LIMIT, place, "a reply is larger than the maximum of %d MiB", mebibytes);
    pcf_hint(diags, "use 'paging' to request the data in pages, or download the data and read the file");
    return PCF_ERR_SOURCE;
}

static pcf_status write_to_disk(pcf_http_reply *reply, const char *bytes, size_t size, pcf_diags *diags)
{
    int error = pcf_file_write(reply->file.fd, bytes, size);
    reply->file.size += size;
    return error ? pcf_text_file_no_room(error, diags) : PCF_OK;
}

pcf_status pcf_reply_move_to_disk(pcf_http_reply *reply, pcf_diags *diags)
{
    if (pcf_reply_is_on_disk(reply))
        return PCF_OK;
    reply->file.size = 0;
    PCF_TRY(pcf_unpacked_create(&reply->file, 0, diags));
    pcf_status status = write_to_disk(reply, reply->body.data, reply->body.size, diags);
    pcf_buf_free(&reply->body);
    return status;
}

pcf_status pcf_reply_move_to_memory(pcf_http_reply *reply, const pcf_place *place, pcf_diags *diags)
{
    if (!pcf_reply_is_on_disk(reply))
        return PCF_OK;
    if (reply->file.size > MOST_IN_MEMORY)
        return too_large(MOST_IN_MEMORY >> 20, place, diags);
    int error = pcf_file_read(&reply->body, reply->file.path, MOST_IN_MEMORY);
    pcf_unpacked_remove(&reply->file);
    if (error == ENOMEM || reply->body.failed)
        return pcf_nomem(diags);
    return error ? pcf_text_file_no_room(error, diags) : PCF_OK;
}

pcf_status pcf_reply_add(pcf_http_reply *reply, const char *bytes, size_t size, const pcf_place *place,
                         pcf_diags *diags)
{
    if (pcf_reply_may_be_file(reply) && reply->body.size + size > MOST_OF_FILE_IN_MEMORY)
        PCF_TRY(pcf_reply_move_to_disk(reply, diags));
    if (pcf_reply_is_on_disk(reply))
        return reply->file.size + size > PCF_MAX_UNPACKED ? too_large((int)(PCF_MAX_UNPACKED >> 20), place, diags)
                                                          : write_to_disk(reply, bytes, size, diags);
    if (size > MOST_IN_MEMORY - reply->body.size)
        return too_large(MOST_IN_MEMORY >> 20, place, diags);
    pcf_buf_add(&reply->body, bytes, size);
    return reply->body.failed ? pcf_nomem(diags) : PCF_OK;
}

pcf_status pcf_reply_head(size_t *got, char *out, size_t size, const pcf_http_reply *reply, pcf_diags *diags)
{
    const pcf_text_file body =
        pcf_reply_is_on_disk(reply)
            ? (pcf_text_file){.shown = "reply", .fd = reply->file.fd, .size = reply->file.size}
            : pcf_text_file_of(reply->body.data ? reply->body.data : "", reply->body.size, "reply");
    return pcf_text_file_read(got, &body, 0, out, size, diags);
}

static pcf_status gunzip_on_disk(bool *was_gzip, pcf_http_reply *reply, pcf_source_address connection, pcf_diags *diags)
{
    pcf_unpacked plain = {0};
    connection.path = reply->file.path;
    connection.packed = reply->file.packed;
    pcf_status status = pcf_gunzip_file(&plain, &connection, diags);
    *was_gzip = plain.path[0] != '\0';
    if (*was_gzip) {
        pcf_unpacked_remove(&reply->file);
        reply->file = plain;
    }
    return status;
}

pcf_status pcf_reply_gunzip(bool *was_gzip, pcf_http_reply *reply, const pcf_source_address *connection,
                            pcf_diags *diags)
{
    if (pcf_reply_is_on_disk(reply))
        return gunzip_on_disk(was_gzip, reply, *connection, diags);
    *was_gzip = pcf_is_gzip(reply->body.data, reply->body.size);
    return pcf_gunzip_bytes(&reply->body, MOST_IN_MEMORY, connection, diags);
}
