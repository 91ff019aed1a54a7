/* A record is its size (4 bytes) and its values. A value is a type byte and then nothing (null), 8 bytes (a number), or
 * a 4-byte size, the bytes and a NUL. No record straddles the file and the tail. The layout never leaves the process.
 */
#include "base/spool.h"

#include <assert.h>
#include <errno.h>
#include <unistd.h>

#include "base/file.h"
#include "base/value.h"

enum { TAIL_LIMIT = 64 << 10, READ_AHEAD = 64 << 10, READ_AFTER_SEEK = 512 };

static pcf_status scratch_failed(int error, pcf_diags *diags)
{
    pcf_error(diags, PCF_DIAG_TEMPORARY_FILE, NULL, "cannot use a temporary file: %s", strerror(error));
    pcf_hint(diags, "free some disk space, or set the environment variable TMPDIR to a folder with enough space");
    return PCF_ERR_IO;
}

static pcf_status spill(pcf_spool *spool, pcf_diags *diags)
{
    int fd = spool->spilled ? spool->fd : pcf_file_temporary();
    int error = fd < 0 ? errno : pcf_file_write(fd, spool->tail.data, spool->tail.size);
    if (error) {
        if (fd >= 0 && !spool->spilled)
            close(fd);
        return scratch_failed(error, diags);
    }
    spool->fd = fd;
    spool->spilled += spool->tail.size;
    pcf_buf_clear(&spool->tail);
    return PCF_OK;
}

static size_t encoded_size(const pcf_value *value)
{
    return value->type == PCF_NULL ? 1
           : pcf_has_bytes(value)  ? 2 + sizeof(uint32_t) + value->size
                                   : 1 + sizeof(int64_t);
}

static char *put(char *at, const void *bytes, size_t size)
{
    if (size)
        memcpy(at, bytes, size);
    return at + size;
}

static char *encode(char *at, const pcf_value *value)
{
    *at++ = (char)value->type;
    if (value->type == PCF_NULL)
        return at;
    if (!pcf_has_bytes(value))
        return put(at, &value->integer, sizeof value->integer);
    uint32_t size = (uint32_t)value->size;
    at = put(put(at, &size, sizeof size), value->bytes, size);
    *at = '\0';
    return at + 1;
}

static const char *decode(pcf_value *value, const char *at)
{
    *value = (pcf_value){.type = (pcf_type)*at++};
    if (value->type == PCF_NULL)
        return at;
    if (!pcf_has_bytes(value)) {
        memcpy(&value->integer, at, sizeof value->integer);
        return at + sizeof value->integer;
    }
    uint32_t size = 0;
    memcpy(&size, at, sizeof size);
    value->size = size;
    value->bytes = at + sizeof size;
    return value->bytes + size + 1;
}

pcf_status pcf_spool_append(pcf_spool *spool, const pcf_value *values, size_t count, pcf_diags *diags)
{
    while (count > 0 && values[count - 1].type == PCF_NULL)
        count--;
    size_t size = sizeof(uint32_t);
    for (size_t i = 0; i < count; i++)
        size += encoded_size(&values[i]);
    if (size > UINT32_MAX || !pcf_buf_grow(&spool->tail, size))
        return pcf_nomem(diags);
    uint32_t header = (uint32_t)size;
    char *at = put(spool->tail.data + spool->tail.size, &header, sizeof header);
    for (size_t i = 0; i < count; i++)
        at = encode(at, &values[i]);
    spool->tail.size += size;
    return spool->tail.size < TAIL_LIMIT ? PCF_OK : spill(spool, diags);
}

void pcf_spool_free(pcf_spool *spool)
{
    if (spool->spilled)
        close(spool->fd);
    pcf_buf_free(&spool->tail);
    *spool = (pcf_spool){0};
}

static pcf_status read_file_at(char *out, size_t size, int fd, uint64_t position, pcf_diags *diags)
{
    for (size_t done = 0; done < size;) {
        ssize_t got = pread(fd, out + done, size - done, (off_t)(position + done));
        if (got == 0 || (got < 0 && errno != EINTR))
            return scratch_failed(got ? errno : EIO, diags);
        done += got > 0 ? (size_t)got : 0;
    }
    return PCF_OK;
}

static pcf_status move_window(pcf_spool_reader *reader, size_t size, pcf_diags *diags)
{
    const pcf_spool *spool = reader->spool;
    uint64_t position = reader->position;
    bool follows = position >= reader->window_start && position <= reader->window_start + reader->window.size;
    bool in_file = position < spool->spilled;
    uint64_t left = (in_file ? spool->spilled : pcf_spool_size(spool)) - position;
    assert(size <= left); /* No record straddles the file and the tail. */
    size_t ahead = follows ? READ_AHEAD : READ_AFTER_SEEK;
    size_t wanted = size > ahead ? size : ahead < left ? ahead : (size_t)left;
    pcf_buf_clear(&reader->window);
    if (!pcf_buf_grow(&reader->window, wanted))
        return pcf_nomem(diags);
    if (in_file)
        PCF_TRY(read_file_at(reader->window.data, wanted, spool->fd, position, diags));
    else
        memcpy(reader->window.data, spool->tail.data + (position - spool->spilled), wanted);
    reader->window_start = position;
    reader->window.size = wanted;
    return PCF_OK;
}

/* Make the window hold `size` bytes from the reader's position. It is a copy, so appends cannot move what was lent. */
static inline pcf_status expose(pcf_spool_reader *reader, size_t size, pcf_diags *diags)
{
    bool holds = reader->position >= reader->window_start &&
                 reader->position + size <= reader->window_start + reader->window.size;
    return holds ? PCF_OK : move_window(reader, size, diags);
}

pcf_status pcf_spool_read(pcf_spool_reader *reader, pcf_value *values, size_t count, pcf_diags *diags)
{
    assert(!pcf_spool_at_end(reader));
    uint32_t size = 0;
    PCF_TRY(expose(reader, sizeof size, diags));
    memcpy(&size, reader->window.data + (reader->position - reader->window_start), sizeof size);
    PCF_TRY(expose(reader, size, diags));

    const char *record = reader->window.data + (reader->position - reader->window_start);
    const char *at = record + sizeof size;
    size_t i = 0;
    for (; i < count && at < record + size; i++)
        at = decode(&values[i], at);
    for (; i < count; i++)
        values[i] = pcf_null();
    reader->position += size;
    return PCF_OK;
}

void pcf_spool_reader_free(pcf_spool_reader *reader)
{
    pcf_buf_free(&reader->window);
}
