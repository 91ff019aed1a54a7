/* Building a file without a name and publishing it atomically.
 *
 * SQLite opens only named files, and Linux can name only a file that never had a name. So a draft is opened under a
 * hidden name, unlinked at once, and copied within its file system when it is published. A hidden name is locked for
 * as long as its owner lives, which tells a sweep the abandoned ones. */
#include "imodel/file/draft.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"

#define HIDDEN_PREFIX ".pcf-draft-"

enum { MAX_ATTEMPTS = 100, COPY_STEP = 32 << 20, BUFFER_SIZE = 1 << 20, FILE_MODE = 0666 };

int pcf_new_file_open(pcf_new_file *draft, pcf_arena *arena, const char *target)
{
    const char *prefix = pcf_path_beside(arena, target, HIDDEN_PREFIX);
    for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
        uint64_t token = 0;
        sqlite3_randomness(sizeof token, &token);
        const char *name = prefix ? pcf_arena_printf(arena, "%s%016" PRIx64, prefix, token) : NULL;
        if (!name)
            return ENOMEM;
        int fd = open(name, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, FILE_MODE);
        if (fd < 0)
            return errno;

        /* A sweep may have taken the file before we locked it. A file system without locks is never swept. */
        struct stat info;
        bool taken = flock(fd, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
        if (!taken && fstat(fd, &info) == 0 && info.st_nlink > 0) {
            *draft = (pcf_new_file){.open = true, .fd = fd, .hidden = name};
            return 0;
        }
        close(fd);
    }
    return EBUSY;
}

void pcf_new_file_forget_name(pcf_new_file *draft)
{
    if (!draft->hidden)
        return;
    unlink(draft->hidden);
    draft->hidden = NULL;
    flock(draft->fd, LOCK_UN);
}

void pcf_new_file_close(pcf_new_file *draft)
{
    if (!draft->open)
        return;
    pcf_new_file_forget_name(draft);
    close(draft->fd);
    draft->open = false;
}

void pcf_new_file_sweep(pcf_arena *arena, const char *target)
{
    const char *path = pcf_path_beside(arena, target, ".");
    DIR *folder = path ? opendir(path) : NULL;
    if (!folder)
        return;
    for (const struct dirent *entry; (entry = readdir(folder));) {
        if (strncmp(entry->d_name, HIDDEN_PREFIX, strlen(HIDDEN_PREFIX)) != 0)
            continue;
        int fd = openat(dirfd(folder), entry->d_name, O_RDWR | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
        if (fd < 0)
            continue;
        if (flock(fd, LOCK_EX | LOCK_NB) == 0)
            unlinkat(dirfd(folder), entry->d_name, 0);
        close(fd);
    }
    closedir(folder);
}

/* The number of bytes copied from `offset`: 0 at the end, -1 with errno set. */
static ssize_t copy_step(int to, int from, off_t offset, char *buffer)
{
    ssize_t size = copy_file_range(from, &offset, to, NULL, COPY_STEP, 0);
    if (size > 0)
        return size;
    size = pread(from, buffer, BUFFER_SIZE, offset);
    int error = size > 0 ? pcf_file_write(to, buffer, (size_t)size) : 0;
    if (error)
        errno = error;
    return error ? -1 : size;
}

/* What has been copied is given back to the file system, so the disk need not hold the file twice. */
static int move_contents(int to, int from)
{
    char *buffer = malloc(BUFFER_SIZE);
    if (!buffer)
        return ENOMEM;
    ssize_t size = 0;
    for (off_t offset = 0; (size = copy_step(to, from, offset, buffer)) > 0; offset += size)
        fallocate(from, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, offset, size);
    int error = size < 0 || fsync(to) != 0 ? errno : 0;
    free(buffer);
    return error;
}

/* SQLite would play the journal of an earlier file of this name into the new one. */
static int remove_stale_journals(pcf_arena *arena, const char *target)
{
    static const char *const suffixes[] = {"-journal", "-wal", "-shm"};
    struct stat info;
    if (lstat(target, &info) == 0)
        return EEXIST;
    for (size_t i = 0; i < PCF_COUNT(suffixes); i++) {
        const char *path = pcf_arena_printf(arena, "%s%s", target, suffixes[i]);
        if (!path)
            return ENOMEM;
        if (unlink(path) != 0 && errno != ENOENT)
            return errno;
    }
    return 0;
}

/* Without a name where the file system and /proc allow that. */
static int open_copy(pcf_new_file *copy, pcf_arena *arena, const char *folder, const char *target)
{
    int fd = access("/proc/self/fd", F_OK) == 0 ? open(folder, O_RDWR | O_TMPFILE | O_CLOEXEC, FILE_MODE) : -1;
    if (fd < 0)
        return pcf_new_file_open(copy, arena, target);
    *copy = (pcf_new_file){.open = true, .fd = fd};
    return 0;
}

static int give_name(const pcf_new_file *copy, pcf_arena *arena, const char *target)
{
    if (copy->hidden) {
        if (renameat2(AT_FDCWD, copy->hidden, AT_FDCWD, target, RENAME_NOREPLACE) == 0)
            return 0;
        return errno == EEXIST || link(copy->hidden, target) != 0 ? errno : 0;
    }
    const char *handle = pcf_arena_printf(arena, "/proc/self/fd/%d", copy->fd);
    if (!handle)
        return ENOMEM;
    return linkat(AT_FDCWD, handle, AT_FDCWD, target, AT_SYMLINK_FOLLOW) == 0 ? 0 : errno;
}

/* The file is in place by now, so a folder that cannot be synced is no reason to report that nothing was written. */
static void sync_folder(const char *folder)
{
    int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd < 0)
        return;
    fsync(fd);
    close(fd);
}

int pcf_new_file_publish(pcf_new_file *draft, pcf_arena *arena, const char *target)
{
    const char *folder = pcf_path_beside(arena, target, ".");
    pcf_new_file copy = {0};
    int error = folder ? open_copy(&copy, arena, folder, target) : ENOMEM;
    if (!error)
        error = move_contents(copy.fd, draft->fd);
    if (!error)
        error = remove_stale_journals(arena, target);
    if (!error)
        error = give_name(&copy, arena, target);
    pcf_new_file_close(&copy);
    if (!error)
        sync_folder(folder);
    return error;
}
