/* SQLite's order of writes and syncs already allows for any write reaching the disk at once. */
#include "base/host/early_sync.h"

#include <string.h>

static pcf_early_sync *early_sync_of(const sqlite3_file *file)
{
    return (pcf_early_sync *)file->pMethods;
}

/* What is written during one sync gets the next at once, for no more may be written for a while. */
static void sync_now(void *arg)
{
    pcf_early_sync *sync = arg;
    for (bool is_due = true; is_due && sync->result == SQLITE_OK; is_due = sync->unsynced >= PCF_EARLY_SYNC_BYTES) {
        sync->unsynced = 0;
        sync->result = sync->usual->xSync(sync->file, SQLITE_SYNC_NORMAL | SQLITE_SYNC_DATAONLY);
    }
}

static int write_file(sqlite3_file *file, const void *bytes, int size, sqlite3_int64 offset)
{
    pcf_early_sync *sync = early_sync_of(file);
    if (sync->unsynced >= PCF_EARLY_SYNC_BYTES && !pcf_background_is_busy(&sync->thread)) {
        pcf_background_wait(&sync->thread);
        pcf_background_start(&sync->thread, sync_now, sync);
    }
    sync->unsynced += size;
    return sync->usual->xWrite(file, bytes, size, offset);
}

static int sync_file(sqlite3_file *file, int flags)
{
    pcf_early_sync *sync = early_sync_of(file);
    sync->unsynced = 0;
    pcf_background_wait(&sync->thread);
    return sync->result == SQLITE_OK ? sync->usual->xSync(file, flags) : sync->result;
}

static int close_file(sqlite3_file *file)
{
    pcf_early_sync *sync = early_sync_of(file);
    pcf_background_stop(&sync->thread);
    file->pMethods = sync->usual;
    return sync->usual->xClose(file);
}

void pcf_early_sync_begin(pcf_early_sync *sync, sqlite3_file *file, const sqlite3_vfs *vfs)
{
    if (strcmp(vfs->zName, "unix") != 0)
        return;
    *sync = (pcf_early_sync){.methods = *file->pMethods, .usual = file->pMethods, .file = file};
    sync->methods.xWrite = write_file;
    sync->methods.xSync = sync_file;
    sync->methods.xClose = close_file;
    file->pMethods = &sync->methods;
}
