/* Reading bytes from a file or from memory, and finding the line and column of one. */
#include "base/read/text_file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/read/position.h"

pcf_status pcf_text_file_unreadable(const char *shown, int error, pcf_diags *diags)
{
    pcf_place place = {.file = shown};
    if (error != ENOENT)
        return pcf_fail(diags, PCF_ERR_SOURCE, PCF_DIAG_SOURCE_UNREADABLE, &place, "cannot read the source: %s",
                        strerror(error));
    pcf_error(diags, PCF_DIAG_SOURCE_NOT_FOUND, &place, "the file or folder was not found");
    if (strncmp(shown, "~/", 2) == 0 || strstr(shown, "/~/"))
        pcf_hint(diags, "write ${HOME} instead of '~'");
    pcf_hint(diags, "check the path: a loader's 'path' is relative to the connector's folder, and --source is relative "
                    "to the current folder");
    return PCF_ERR_SOURCE;
}

pcf_status pcf_text_file_no_room(int error, pcf_diags *diags)
{
    pcf_error(diags, PCF_DIAG_TEMPORARY_FILE, NULL, "cannot write a temporary file: %s", strerror(error));
    pcf_hint(diags, "set the environment variable TMPDIR to a folder with enough space for a copy of the source");
    return PCF_ERR_IO;
}

pcf_status pcf_text_file_open(pcf_text_file *input, const char *path, const char *shown, pcf_diags *diags)
{
    *input = (pcf_text_file){.shown = shown, .fd = open(path, O_RDONLY | O_CLOEXEC)};
    struct stat info;
    if (input->fd < 0 || fstat(input->fd, &info) != 0)
        return pcf_text_file_unreadable(shown, errno, diags);
    input->size = (uint64_t)info.st_size;
    return PCF_OK;
}

pcf_text_file pcf_text_file_of(const char *bytes, size_t size, const char *shown)
{
    return (pcf_text_file){.shown = shown, .bytes = bytes ? bytes : "", .fd = -1, .size = size};
}

void pcf_text_file_close(pcf_text_file *input)
{
    if (input->fd >= 0)
        close(input->fd);
    input->fd = -1;
}

pcf_status pcf_text_file_read(size_t *got, const pcf_text_file *input, uint64_t offset, char *out, size_t size,
                              pcf_diags *diags)
{
    uint64_t left = offset < input->size ? input->size - offset : 0;
    *got = left < size ? (size_t)left : size;
    if (input->bytes && *got > 0)
        memcpy(out, input->bytes + input->start + offset, *got);
    for (size_t done = 0; !input->bytes && done < *got;) {
        ssize_t count = pread(input->fd, out + done, *got - done, (off_t)(input->start + offset + done));
        if (count == 0) {
            pcf_error(diags, PCF_DIAG_SOURCE_UNREADABLE, &(pcf_place){.file = input->shown},
                      "the file became shorter while pcf was reading it");
            pcf_hint(diags, "run the command again when no other program is writing the file");
            return PCF_ERR_SOURCE;
        }
        if (count < 0 && errno != EINTR)
            return pcf_text_file_unreadable(input->shown, errno, diags);
        done += count > 0 ? (size_t)count : 0;
    }
    return PCF_OK;
}

pcf_place pcf_text_file_place(const pcf_text_file *input, uint64_t offset, pcf_diags *diags)
{
    pcf_position position = PCF_POSITION_START;
    char chunk[16384];
    size_t got = 1;
    for (uint64_t at = 0; at < offset && got > 0; at += got) {
        size_t wanted = offset - at < sizeof chunk ? (size_t)(offset - at) : sizeof chunk;
        if (pcf_text_file_read(&got, input, at, chunk, wanted, diags) != PCF_OK)
            return (pcf_place){.file = input->shown};
        pcf_position_advance(&position, chunk, got);
    }
    return (pcf_place){.file = input->shown, .line = position.line, .column = position.column};
}
