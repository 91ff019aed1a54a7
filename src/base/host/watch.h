/* Reading a database that our locks do not keep still: a WAL file, read without its log's index, into which another
 * program may checkpoint. Each page that SQLite gets is from the state in which the watch began, or the read fails. */
#ifndef PCF_BASE_HOST_WATCH_H
#define PCF_BASE_HOST_WATCH_H

#include <sqlite3.h>
#include <stdbool.h>
#include <sys/stat.h>

typedef struct pcf_watch {
    sqlite3_io_methods methods; /**< First, so that the file's pointer to them leads here. */
    const sqlite3_io_methods *unwatched;
    const char *path;
    struct stat began;
    bool failed_a_read;
} pcf_watch;

/** Watch the main file of `db`, which has read no page yet. `watch` must outlast the connection, and cannot move.
 *  Returns 0 or an errno. */
int pcf_watch_begin(pcf_watch *watch, sqlite3 *db);

/** Whether the file has been written since. The connection must be open. False for a zeroed watch. */
bool pcf_watch_sees_change(const pcf_watch *watch);

#endif
