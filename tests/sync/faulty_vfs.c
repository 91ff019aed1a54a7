/* Each file gets a copy of the real VFS's methods, in which those that change the disk are wrapped. */
#include "sync/faulty_vfs.h"

#include <signal.h>
#include <sqlite3.h>
#include <stdatomic.h>

/* Follows the real VFS's own file object. */
typedef struct wrapping {
    sqlite3_io_methods methods; /**< First, so that a file's `pMethods` leads back here. */
    const sqlite3_io_methods *real;
} wrapping;

static sqlite3_vfs *real_vfs;
static sqlite3_vfs faulty_vfs;
static fault_kind armed_kind;
static atomic_int calls_left;

static int inject(bool is_write)
{
    int left = calls_left--;
    if (left == 0 && armed_kind == FAULT_KILL)
        (void)raise(SIGKILL);
    if (armed_kind == FAULT_DISK_FULL)
        return left <= 0 && is_write ? SQLITE_FULL : SQLITE_OK;
    return left == 0 ? SQLITE_IOERR : SQLITE_OK;
}

static const sqlite3_io_methods *real_methods(const sqlite3_file *file)
{
    return ((const wrapping *)file->pMethods)->real;
}

static int faulty_write(sqlite3_file *file, const void *bytes, int size, sqlite3_int64 offset)
{
    int result = inject(true);
    return result != SQLITE_OK ? result : real_methods(file)->xWrite(file, bytes, size, offset);
}

static int faulty_sync(sqlite3_file *file, int flags)
{
    int result = inject(false);
    return result != SQLITE_OK ? result : real_methods(file)->xSync(file, flags);
}

static int faulty_truncate(sqlite3_file *file, sqlite3_int64 size)
{
    int result = inject(false);
    return result != SQLITE_OK ? result : real_methods(file)->xTruncate(file, size);
}

static int faulty_delete(sqlite3_vfs *vfs, const char *name, int sync_folder)
{
    (void)vfs;
    int result = inject(false);
    return result != SQLITE_OK ? result : real_vfs->xDelete(real_vfs, name, sync_folder);
}

static int faulty_open(sqlite3_vfs *vfs, const char *name, sqlite3_file *file, int flags, int *flags_out)
{
    (void)vfs;
    int result = real_vfs->xOpen(real_vfs, name, file, flags, flags_out);
    if (file->pMethods) {
        wrapping *wrapped = (wrapping *)((char *)file + real_vfs->szOsFile);
        *wrapped = (wrapping){*file->pMethods, file->pMethods};
        wrapped->methods.xWrite = faulty_write;
        wrapped->methods.xSync = faulty_sync;
        wrapped->methods.xTruncate = faulty_truncate;
        file->pMethods = &wrapped->methods;
    }
    return result;
}

void fault_arm(fault_kind kind, int calls)
{
    armed_kind = kind;
    calls_left = calls;
    real_vfs = sqlite3_vfs_find(0);
    faulty_vfs = *real_vfs;
    faulty_vfs.zName = "faulty";
    faulty_vfs.szOsFile += (int)sizeof(wrapping);
    faulty_vfs.xOpen = faulty_open;
    faulty_vfs.xDelete = faulty_delete;
    sqlite3_vfs_register(&faulty_vfs, 1);
}

bool fault_disarm(void)
{
    sqlite3_vfs_unregister(&faulty_vfs);
    sqlite3_vfs_register(real_vfs, 1);
    return calls_left < 0;
}
