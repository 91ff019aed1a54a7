/* Unpacking gzip, with zlib. Its members follow each other as one text, and each is held to its checksum. */
#define ZLIB_CONST

#include <zlib.h>

#include "base/file.h"
#include "source/packed/packed.h"
#include "source/registry.h"
#include "source/table.h"

enum { CHUNK = 1 << 15, GZIP_ONLY = 16, HEAD_SIZE = 512 };

typedef struct inflation {
    z_stream stream;
    const pcf_source_address *connection;
    pcf_unpacked *file; /**< Where the result goes; or else to `bytes`, up to `most`. */
    pcf_buf bytes;
    size_t most;
    bool is_between_members;
} inflation;

bool pcf_is_gzip(const char *head, size_t size)
{
    return size >= 2 && head[0] == '\x1F' && head[1] == '\x8B';
}

static pcf_status deliver(inflation *job, const unsigned char *bytes, size_t size, pcf_diags *diags)
{
    if (job->file && job->file->size == 0)
        PCF_TRY(pcf_packed_check_head((const char *)bytes, size, job->connection, diags));
    if (job->file)
        return pcf_unpacked_write(job->file, bytes, size, job->connection, diags);
    if (size > job->most - job->bytes.size)
        return pcf_fail(diags, PCF_ERR_SOURCE, PCF_DIAG_SOURCE_LIMIT, &(pcf_place){.file = job->connection->shown},
                        "an unpacked reply is larger than the maximum of %zu MiB", job->most >> 20);
    pcf_buf_add(&job->bytes, bytes, size);
    return job->bytes.failed ? pcf_nomem(diags) : pcf_host_tick(job->connection->host, 0);
}

/* Zeros may pad the end of a member. */
static bool has_more_input(inflation *job)
{
    z_stream *stream = &job->stream;
    for (; job->is_between_members && stream->avail_in > 0 && *stream->next_in == 0; stream->avail_in--)
        stream->next_in++;
    return stream->avail_in > 0;
}

static pcf_status inflate_chunk(inflation *job, const char *chunk, size_t size, pcf_diags *diags)
{
    unsigned char out[CHUNK];
    z_stream *stream = &job->stream;
    stream->next_in = (const unsigned char *)chunk;
    stream->avail_in = (unsigned)size;
    for (bool has_more_output = false; has_more_output || has_more_input(job);) {
        stream->next_out = out;
        stream->avail_out = sizeof out;
        int code = inflate(stream, Z_NO_FLUSH);
        if (code == Z_MEM_ERROR)
            return pcf_nomem(diags);
        if (code != Z_OK && code != Z_STREAM_END && code != Z_BUF_ERROR)
            return pcf_packed_damaged(job->connection, "gzip file", "it is damaged", diags);
        PCF_TRY(deliver(job, out, sizeof out - stream->avail_out, diags));
        job->is_between_members = code == Z_STREAM_END;
        has_more_output = stream->avail_out == 0 && !job->is_between_members;
        if (job->is_between_members)
            inflateReset(stream);
    }
    return PCF_OK;
}

static pcf_status inflate_all(inflation *job, const pcf_text_file *input, pcf_diags *diags)
{
    if (inflateInit2(&job->stream, MAX_WBITS + GZIP_ONLY) != Z_OK)
        return pcf_nomem(diags);
    char chunk[CHUNK];
    pcf_status status = PCF_OK;
    for (uint64_t offset = 0; offset < input->size && status == PCF_OK; offset += CHUNK) {
        size_t size = 0;
        status = pcf_text_file_read(&size, input, offset, chunk, sizeof chunk, diags);
        if (status == PCF_OK)
            status = inflate_chunk(job, chunk, size, diags);
    }
    inflateEnd(&job->stream);
    PCF_TRY(status);
    return job->is_between_members ? PCF_OK
                                   : pcf_packed_damaged(job->connection, "gzip file", "it is incomplete", diags);
}

static pcf_status gunzip_if_packed(pcf_unpacked *out, pcf_source_address *connection, const pcf_text_file *input,
                                   pcf_diags *diags)
{
    char head[HEAD_SIZE];
    size_t size = 0;
    PCF_TRY(pcf_text_file_read(&size, input, 0, head, sizeof head, diags));
    if (size < 2 && pcf_name_is_gzip(connection->shown))
        return pcf_packed_damaged(connection, "gzip file", "it is incomplete", diags);
    if (size < strlen("PK\3\4") && pcf_name_has_extension(connection->shown, ".zip"))
        return pcf_packed_damaged(connection, "zip archive", "it is incomplete", diags);
    if (!pcf_is_gzip(head, size))
        return pcf_packed_check_head(head, size, connection, diags);
    PCF_TRY(pcf_unpacked_create(out, pcf_packed_size(connection), diags));
    PCF_TRY(inflate_all(&(inflation){.connection = connection, .file = out}, input, diags));
    connection->path = out->path;
    connection->packed = out->packed;
    return PCF_OK;
}

pcf_status pcf_gunzip_file(pcf_unpacked *out, pcf_source_address *connection, pcf_diags *diags)
{
    if (pcf_file_is_database(connection->path))
        return PCF_OK;
    pcf_text_file input;
    pcf_status status = pcf_text_file_open(&input, connection->path, connection->shown, diags);
    if (status == PCF_OK)
        status = gunzip_if_packed(out, connection, &input, diags);
    pcf_text_file_close(&input);
    return status;
}

pcf_status pcf_gunzip_bytes(pcf_buf *body, size_t most, const pcf_source_address *connection, pcf_diags *diags)
{
    if (!pcf_is_gzip(body->data, body->size))
        return PCF_OK;
    pcf_text_file input = pcf_text_file_of(body->data, body->size, connection->shown);
    inflation job = {.connection = connection, .most = most};
    pcf_status status = inflate_all(&job, &input, diags);
    pcf_text_file_close(&input);
    pcf_buf_free(body);
    *body = job.bytes;
    return status;
}
