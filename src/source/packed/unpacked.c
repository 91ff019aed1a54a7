/* The temporary file that takes what is unpacked, and the limit on its size. */
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "source/packed/packed.h"
#include "source/table.h"

enum { ALWAYS_ALLOWED = 128 << 20 };

bool pcf_may_unpack(uint64_t packed, uint64_t unpacked)
{
    return unpacked <= ALWAYS_ALLOWED || (unpacked <= PCF_MAX_UNPACKED && unpacked / PCF_MAX_UNPACK_RATIO <= packed);
}

uint64_t pcf_packed_size(const pcf_source_address *connection)
{
    struct stat info;
    if (connection->packed)
        return connection->packed;
    return stat(connection->path, &info) == 0 ? (uint64_t)info.st_size : 0;
}

pcf_status pcf_packed_too_large(const pcf_source_address *connection, pcf_diags *diags)
{
    pcf_error(diags, PCF_DIAG_SOURCE_LIMIT, &(pcf_place){.file = connection->shown},
              "the unpacked file is larger than the maximum of %d GiB, or more than %d times the packed size",
              (int)(PCF_MAX_UNPACKED >> 30), PCF_MAX_UNPACK_RATIO);
    pcf_hint(diags, "if you trust the file, unpack it and set the loader's 'path' to the result");
    return PCF_ERR_SOURCE;
}

pcf_status pcf_unpacked_create(pcf_unpacked *file, uint64_t packed, pcf_diags *diags)
{
    file->packed = packed;
    file->fd = pcf_file_named_temporary(file->path);
    if (file->fd >= 0)
        return PCF_OK;
    file->path[0] = '\0';
    return pcf_text_file_no_room(errno, diags);
}

pcf_status pcf_unpacked_write(pcf_unpacked *file, const void *bytes, size_t size, const pcf_source_address *connection,
                              pcf_diags *diags)
{
    file->size += size;
    if (!pcf_may_unpack(file->packed, file->size))
        return pcf_packed_too_large(connection, diags);
    int error = pcf_file_write(file->fd, bytes, size);
    return error ? pcf_text_file_no_room(error, diags) : pcf_host_tick(connection->host, 0);
}

void pcf_unpacked_remove(pcf_unpacked *file)
{
    if (!file->path[0])
        return;
    close(file->fd);
    unlink(file->path);
    file->path[0] = '\0';
}

static const char *foreign_packing(const char *head, size_t size)
{
    enum { TAR_MAGIC_AT = 257 };
    static const struct {
        size_t at;
        const char *magic, *name;
    } packings[] = {{TAR_MAGIC_AT, "ustar", "a tar archive"},
                    {0, "7z\xBC\xAF\x27\x1C", "a 7z archive"},
                    {0, "Rar!\x1A\x07", "a RAR archive"},
                    {4, "1AY&SY", "a bzip2 file"},
                    {0, "\3757zXZ", "an xz file"},
                    {0, "\x28\xB5\x2F\xFD", "a Zstandard file"}};
    for (size_t i = 0; i < PCF_COUNT(packings); i++) {
        size_t at = packings[i].at;
        size_t length = strlen(packings[i].magic);
        if (size < at + length || memcmp(head + at, packings[i].magic, length) != 0)
            continue;
        /* Those that are not at the start could be text. */
        if (at == 0 || (at == TAR_MAGIC_AT ? memchr(head, 0, at) != NULL : memcmp(head, "BZh", 3) == 0))
            return packings[i].name;
    }
    return NULL;
}

pcf_status pcf_packed_check_head(const char *head, size_t size, const pcf_source_address *connection, pcf_diags *diags)
{
    const char *packing = foreign_packing(head, size);
    if (!packing)
        return PCF_OK;
    pcf_error(diags, PCF_DIAG_BAD_ARCHIVE, &(pcf_place){.file = connection->shown},
              "the file is %s, but pcf can unpack only gzip and zip files", packing);
    pcf_hint(diags, "unpack the file, and set the loader's 'path' to the result");
    return PCF_ERR_SOURCE;
}

pcf_status pcf_packed_damaged(const pcf_source_address *connection, const char *what, const char *why, pcf_diags *diags)
{
    pcf_error(diags, PCF_DIAG_BAD_ARCHIVE, &(pcf_place){.file = connection->shown}, "the %s cannot be unpacked: %s",
              what, why);
    pcf_hint(diags, "get the file again, or unpack it yourself and set the loader's 'path' to the result");
    return PCF_ERR_SOURCE;
}
