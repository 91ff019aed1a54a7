/* Whole files, temporary files and paths. */
#include "base/file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sqlite3.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { READ_SIZE = 64 << 10 };

/* SQLite's handle of the file, if that is a database; otherwise NULL. Close `*db` in either case. */
static sqlite3_file *open_database(sqlite3 **db, const char *path)
{
    static const char magic[] = "SQLite format 3";
    char start[sizeof magic];
    char absolute[PATH_MAX]; /* So that SQLite takes it for no URI. */
    struct stat info;
    sqlite3_file *file = NULL;
    *db = NULL;
    bool is_readable = stat(path, &info) == 0 && S_ISREG(info.st_mode) && realpath(path, absolute) &&
                       sqlite3_open_v2(absolute, db, SQLITE_OPEN_READONLY, NULL) == SQLITE_OK &&
                       sqlite3_file_control(*db, "main", SQLITE_FCNTL_FILE_POINTER, (void *)&file) == SQLITE_OK &&
                       file->pMethods && file->pMethods->xRead(file, start, sizeof start, 0) == SQLITE_OK;
    return is_readable && memcmp(start, magic, sizeof magic) == 0 ? file : NULL;
}

bool pcf_file_is_database(const char *path)
{
    sqlite3 *db = NULL;
    bool found = open_database(&db, path) != NULL;
    sqlite3_close(db);
    return found;
}

static bool is_locked_descriptor_of(int fd, const struct stat *file)
{
    struct stat info;
    struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    return fstat(fd, &info) == 0 && info.st_dev == file->st_dev && info.st_ino == file->st_ino &&
           fcntl(fd, F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}

bool pcf_file_is_open_and_locked(const char *path)
{
    struct stat file;
    DIR *descriptors = stat(path, &file) == 0 ? opendir("/proc/self/fd") : NULL;
    if (!descriptors)
        return false;
    bool found = false;
    for (const struct dirent *entry; !found && (entry = readdir(descriptors));)
        found = entry->d_name[0] != '.' && is_locked_descriptor_of((int)strtol(entry->d_name, NULL, 10), &file);
    closedir(descriptors);
    return found;
}

static int read_database(pcf_buf *out, sqlite3_file *file, size_t limit)
{
    sqlite3_int64 size = 0;
    if (file->pMethods->xFileSize(file, &size) != SQLITE_OK)
        return EIO;
    if ((uint64_t)size > limit)
        return EFBIG;
    if (!pcf_buf_grow(out, (size_t)size))
        return ENOMEM;
    for (sqlite3_int64 at = 0; at < size; at += READ_SIZE) {
        int step = size - at < READ_SIZE ? (int)(size - at) : READ_SIZE;
        if (file->pMethods->xRead(file, out->data + out->size, step, at) != SQLITE_OK)
            return EIO;
        out->size += (size_t)step;
    }
    return 0;
}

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

static int read_plain(pcf_buf *out, const char *path, size_t limit)
{
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return errno;
    int error = read_to_end(out, fd, limit);
    close(fd);
    return error;
}

int pcf_file_read(pcf_buf *out, const char *path, size_t limit)
{
    sqlite3 *db = NULL;
    sqlite3_file *database = open_database(&db, path);
    int error = database ? read_database(out, database, limit) : read_plain(out, path, limit);
    sqlite3_close(db);
    return error;
}

static bool write_template(char path[PATH_MAX])
{
    const char *folder = getenv("TMPDIR");
    if (snprintf(path, PATH_MAX, "%s/pcf-XXXXXX", folder && *folder ? folder : "/tmp") < PATH_MAX)
        return true;
    errno = ENAMETOOLONG;
    return false;
}

int pcf_file_named_temporary(char path[PATH_MAX])
{
    return write_template(path) ? mkostemp(path, O_CLOEXEC) : -1;
}

bool pcf_file_temporary_folder(char path[PATH_MAX])
{
    return write_template(path) && mkdtemp(path);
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

static bool is_same_inode(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

static const char *folder_of(char out[PATH_MAX], const char *path)
{
    (void)snprintf(out, PATH_MAX, "%.*s.", (int)(pcf_path_name(path) - path), path);
    return out;
}

bool pcf_path_is_same(const char *a, const char *b)
{
    char folders[2][PATH_MAX];
    return is_same_inode(a, b) || (strcmp(pcf_path_name(a), pcf_path_name(b)) == 0 &&
                                   is_same_inode(folder_of(folders[0], a), folder_of(folders[1], b)));
}

char *pcf_path_beside(pcf_arena *arena, const char *file, const char *path)
{
    int folder_size = path[0] == '/' ? 0 : (int)(pcf_path_name(file) - file);
    return pcf_arena_printf(arena, "%.*s%s", folder_size, file, path);
}

bool pcf_file_was_written(const struct stat *then, const struct stat *now)
{
    return now->st_size != then->st_size || now->st_mtim.tv_sec != then->st_mtim.tv_sec ||
           now->st_mtim.tv_nsec != then->st_mtim.tv_nsec;
}
