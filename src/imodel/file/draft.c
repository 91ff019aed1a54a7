/* Building a file under a hidden name and publishing it atomically.
 *
 * A draft is locked for as long as its owner lives, which tells a sweep the abandoned ones. */
#include "imodel/file/draft.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <sqlite3.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"

#define HIDDEN_PREFIX ".pcf-draft-"

enum { MAX_ATTEMPTS = 100, FILE_MODE = 0666 };

/* The first byte after those that SQLite locks. It lies in a page that never holds data. */
enum { OWNER_BYTE = 0x40000200 };

/* This kind of lock belongs to the descriptor, so it also holds against other threads. */
static int lock_as_owner(int fd)
{
    struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = OWNER_BYTE, .l_len = 1};
    return fcntl(fd, F_OFD_SETLK, &lock) == 0 ? 0 : errno;
}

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
        if (lock_as_owner(fd) != EAGAIN && fstat(fd, &info) == 0 && info.st_nlink > 0) {
            *draft = (pcf_new_file){.hidden = name, .fd = fd};
            return 0;
        }
        close(fd);
    }
    return EBUSY;
}

void pcf_new_file_start_saving(const pcf_new_file *draft)
{
    if (draft->hidden)
        (void)sync_file_range(draft->fd, 0, 0, SYNC_FILE_RANGE_WRITE);
}

void pcf_new_file_discard(pcf_new_file *draft)
{
    if (!draft->hidden)
        return;
    unlink(draft->hidden);
    close(draft->fd);
    draft->hidden = NULL;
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
        if (lock_as_owner(fd) == 0)
            unlinkat(dirfd(folder), entry->d_name, 0);
        close(fd);
    }
    closedir(folder);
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

/* Not every file system can rename without replacing; a link never replaces. */
static int rename_without_replacing(const char *from, const char *to)
{
    if (renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0)
        return 0;
    if (errno == EEXIST || link(from, to) != 0)
        return errno;
    unlink(from);
    return 0;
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
    if (!folder)
        return ENOMEM;
    int error = fsync(draft->fd) == 0 ? remove_stale_journals(arena, target) : errno;
    if (!error)
        error = rename_without_replacing(draft->hidden, target);
    if (error)
        return error;
    close(draft->fd);
    draft->hidden = NULL;
    sync_folder(folder);
    return 0;
}
