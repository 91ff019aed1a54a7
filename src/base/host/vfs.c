/* The usual VFS may be a host's own, so it is always called with its own pointer, and never with a copy. */
#include "base/host/vfs.h"

#include <stdbool.h>
#include <stdio.h>

static int delete_file(sqlite3_vfs *vfs, const char *name, int sync)
{
    return pcf_vfs_usual(vfs)->xDelete(pcf_vfs_usual(vfs), name, sync);
}

static int find_file(sqlite3_vfs *vfs, const char *name, int flags, int *out)
{
    return pcf_vfs_usual(vfs)->xAccess(pcf_vfs_usual(vfs), name, flags, out);
}

static int complete_name(sqlite3_vfs *vfs, const char *name, int size, char *out)
{
    return pcf_vfs_usual(vfs)->xFullPathname(pcf_vfs_usual(vfs), name, size, out);
}

static int get_randomness(sqlite3_vfs *vfs, int size, char *out)
{
    return pcf_vfs_usual(vfs)->xRandomness(pcf_vfs_usual(vfs), size, out);
}

static int sleep_for(sqlite3_vfs *vfs, int microseconds)
{
    return pcf_vfs_usual(vfs)->xSleep(pcf_vfs_usual(vfs), microseconds);
}

static int get_day(sqlite3_vfs *vfs, double *out)
{
    return pcf_vfs_usual(vfs)->xCurrentTime(pcf_vfs_usual(vfs), out);
}

static int get_milliseconds(sqlite3_vfs *vfs, sqlite3_int64 *out)
{
    return pcf_vfs_usual(vfs)->xCurrentTimeInt64(pcf_vfs_usual(vfs), out);
}

static int get_error(sqlite3_vfs *vfs, int size, char *out)
{
    return pcf_vfs_usual(vfs)->xGetLastError(pcf_vfs_usual(vfs), size, out);
}

int pcf_vfs_register(pcf_vfs *vfs, pcf_vfs_open open, int extra)
{
    sqlite3_vfs *usual = vfs->usual = sqlite3_vfs_find(NULL);
    if (!usual)
        return SQLITE_NOMEM;
    (void)snprintf(vfs->name, sizeof vfs->name, "pcf-%p", (void *)vfs);
    vfs->methods = (sqlite3_vfs){.iVersion = usual->iVersion >= 2 && usual->xCurrentTimeInt64 ? 2 : 1,
                                 .szOsFile = usual->szOsFile + extra,
                                 .mxPathname = usual->mxPathname,
                                 .zName = vfs->name,
                                 .xOpen = open,
                                 .xDelete = delete_file,
                                 .xAccess = find_file,
                                 .xFullPathname = complete_name,
                                 .xRandomness = get_randomness,
                                 .xSleep = sleep_for,
                                 .xCurrentTime = get_day,
                                 .xGetLastError = usual->xGetLastError ? get_error : NULL,
                                 .xCurrentTimeInt64 = get_milliseconds};
    return sqlite3_vfs_register(&vfs->methods, false);
}

void pcf_vfs_unregister(pcf_vfs *vfs)
{
    if (vfs->usual)
        sqlite3_vfs_unregister(&vfs->methods);
}
