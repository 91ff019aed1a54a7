/* Syncing a file in the background while it is being written, so that SQLite's own sync finds little left to do. */
#ifndef PCF_BASE_HOST_EARLY_SYNC_H
#define PCF_BASE_HOST_EARLY_SYNC_H

#include <sqlite3.h>

#include "base/host/background.h"

enum { PCF_EARLY_SYNC_BYTES = 1 << 21 }; /**< One starts when that much has been written since the last. */

typedef struct pcf_early_sync {
    sqlite3_io_methods methods; /**< First, so that the file's pointer to them leads here. */
    const sqlite3_io_methods *usual;
    sqlite3_file *file;
    pcf_background thread;
    _Atomic sqlite3_int64 unsynced;
    int result; /**< The first failure. Every later sync fails with it, since the system tells of it only once. */
} pcf_early_sync;

/** Do so for `file`, which `vfs` has opened. Only SQLite's own VFS is known to allow it; with another, nothing changes.
 *  `sync` must last until the file is closed, and cannot move. */
void pcf_early_sync_begin(pcf_early_sync *sync, sqlite3_file *file, const sqlite3_vfs *vfs);

#endif
