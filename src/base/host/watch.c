/* A write sets the file's time before it changes a byte, so a look at the time after a read vouches for that read. */
#include "base/host/watch.h"

#include <errno.h>
#include <time.h>

#include "base/file.h"

/* File times go in ticks of up to 10 ms. */
enum { SETTLE_MS = 20, MS_PER_SECOND = 1000, NS_PER_MS = 1000000 };

/* A file that has been renamed or replaced is taken to be left alone; we still read the one that we opened. */
bool pcf_watch_sees_change(const pcf_watch *watch)
{
    struct stat now;
    const struct stat *then = &watch->began;
    return watch->path && stat(watch->path, &now) == 0 && now.st_ino == then->st_ino &&
           pcf_file_was_written(then, &now);
}

static int read_watched(sqlite3_file *file, void *out, int size, sqlite3_int64 offset)
{
    pcf_watch *watch = (pcf_watch *)file->pMethods;
    int result = watch->unwatched->xRead(file, out, size, offset);
    watch->failed_a_read = watch->failed_a_read || pcf_watch_sees_change(watch);
    return watch->failed_a_read ? SQLITE_IOERR_READ : result;
}

/* A write in the same tick as the last one would leave the time as it is. */
static void let_the_tick_pass(const struct timespec *written)
{
    struct timespec now = {0};
    clock_gettime(CLOCK_REALTIME, &now);
    double age_ms =
        difftime(now.tv_sec, written->tv_sec) * MS_PER_SECOND + (double)(now.tv_nsec - written->tv_nsec) / NS_PER_MS;
    if (age_ms >= 0 && age_ms < SETTLE_MS)
        sqlite3_sleep(SETTLE_MS - (int)age_ms);
}

int pcf_watch_begin(pcf_watch *watch, sqlite3 *db)
{
    sqlite3_file *file = NULL;
    sqlite3_file_control(db, "main", SQLITE_FCNTL_FILE_POINTER, (void *)&file);
    *watch = (pcf_watch){.methods = *file->pMethods, .unwatched = file->pMethods};
    const char *path = sqlite3_db_filename(db, "main");
    if (stat(path, &watch->began) != 0)
        return errno;
    let_the_tick_pass(&watch->began.st_mtim);
    watch->path = path;
    watch->methods.xRead = read_watched;
    file->pMethods = &watch->methods;
    return 0;
}
