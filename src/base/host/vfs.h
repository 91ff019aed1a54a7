/* A VFS that passes everything on to the one that SQLite usually takes, for its owner to change in part. */
#ifndef PCF_BASE_HOST_VFS_H
#define PCF_BASE_HOST_VFS_H

#include <sqlite3.h>

enum { PCF_VFS_NAME_SIZE = 32 };

typedef struct pcf_vfs {
    sqlite3_vfs methods; /**< First, so that a pointer to them leads here. */
    sqlite3_vfs *usual;
    char name[PCF_VFS_NAME_SIZE];
} pcf_vfs;

typedef int (*pcf_vfs_open)(sqlite3_vfs *vfs, const char *name, sqlite3_file *file, int flags, int *out_flags);

/** Register `vfs` under a name of its own; it cannot move then. Each file that `open` gets has room for one of the
 * usual VFS and `extra` bytes more. Returns an SQLite result code. */
int pcf_vfs_register(pcf_vfs *vfs, pcf_vfs_open open, int extra);

/** Once no connection uses it. Accepts a zeroed one. */
void pcf_vfs_unregister(pcf_vfs *vfs);

static inline sqlite3_vfs *pcf_vfs_usual(sqlite3_vfs *methods)
{
    return ((pcf_vfs *)methods)->usual;
}

#endif
