/* Whole files, temporary files and paths. */
#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { READ_SIZE = 64 << 10 };

static int read_to_end(pcf_buf *out, int fd, size_t limit)
{
    for (size_t total = 0; total <= limit;) {
        if (!pcf_buf_grow(out, READ_SIZE))
            return ENOMEM;
        ssize_t got = read(fd, out->data + out->size, READ_SIZE);
        if (got == 0)
            return 0;
        if (got < 0 && errno != EINTR)
            return errno;
        if (got > 0) {
            out->size += (size_t)got;
            total += (size_t)got;
        }
    }
    return EFBIG;
}

int pcf_file_read(pcf_buf *out, const char *path, size_t limit)
{
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return errno;
    int error = read_to_end(out, fd, limit);
    close(fd);
    return error;
}

int pcf_file_named_temporary(char path[PATH_MAX])
{
    const char *folder = getenv("TMPDIR");
    if (snprintf(path, PATH_MAX, "%s/pcf-XXXXXX", folder && *folder ? folder : "/tmp") >= PATH_MAX) {
        errno = ENAMETOOLONG;
        return -1;
    }
    return mkostemp(path, O_CLOEXEC);
}

int pcf_file_temporary(void)
{
    char path[PATH_MAX];
    int fd = pcf_file_named_temporary(path);
    if (fd >= 0)
        unlink(path);
    return fd;
}

int pcf_file_write(int fd, const void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t written = write(fd, (const char *)bytes + done, size - done);
        if (written < 0 && errno != EINTR)
            return errno;
        done += written > 0 ? (size_t)written : 0;
    }
    return 0;
}

const char *pcf_path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

char *pcf_path_beside(pcf_arena *arena, const char *file, const char *path)
{
    int folder_size = path[0] == '/' ? 0 : (int)(pcf_path_name(file) - file);
    return pcf_arena_printf(arena, "%.*s%s", folder_size, file, path);
}
