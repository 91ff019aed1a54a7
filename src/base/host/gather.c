/* SQLite counts on nothing in a journal until it has synced it, so a crash loses no more than a loss of power may.
 * Bytes that cannot be written are kept, and every later call tries again and fails if that does. So a rollback never
 * reads a journal with a gap. */
#include "base/host/gather.h"

#include <stdlib.h>
#include <string.h>

enum { GATHERED_SIZE = 1 << 16 };

/* The journal, as the usual VFS has it open, follows. */
typedef struct gathering {
    sqlite3_file file;
    sqlite3_file *direct;
    char *bytes;
    sqlite3_int64 offset;
    int size;
} gathering;

static sqlite3_file *direct_of(sqlite3_file *file)
{
    return ((gathering *)file)->direct;
}

static int sector_size(sqlite3_file *file)
{
    return direct_of(file)->pMethods->xSectorSize(direct_of(file));
}

static int characteristics(sqlite3_file *file)
{
    return direct_of(file)->pMethods->xDeviceCharacteristics(direct_of(file));
}

static int flush(sqlite3_file *file)
{
    gathering *held = (gathering *)file;
    int result =
        held->size ? held->direct->pMethods->xWrite(held->direct, held->bytes, held->size, held->offset) : SQLITE_OK;
    if (result == SQLITE_OK)
        held->size = 0;
    return result;
}

static int write_journal(sqlite3_file *file, const void *bytes, int size, sqlite3_int64 offset)
{
    gathering *held = (gathering *)file;
    int result = offset == held->offset + held->size && size <= GATHERED_SIZE - held->size ? SQLITE_OK : flush(file);
    if (result != SQLITE_OK)
        return result;
    /* On a device that keeps writes in order, SQLite leaves out syncs. */
    if (size > GATHERED_SIZE || (characteristics(file) & SQLITE_IOCAP_SEQUENTIAL))
        return held->direct->pMethods->xWrite(held->direct, bytes, size, offset);
    if (held->size == 0)
        held->offset = offset;
    memcpy(held->bytes + held->size, bytes, (size_t)size);
    held->size += size;
    return SQLITE_OK;
}

static int read_journal(sqlite3_file *file, void *out, int size, sqlite3_int64 offset)
{
    int result = flush(file);
    return result == SQLITE_OK ? direct_of(file)->pMethods->xRead(direct_of(file), out, size, offset) : result;
}

static int truncate_journal(sqlite3_file *file, sqlite3_int64 size)
{
    int result = flush(file);
    return result == SQLITE_OK ? direct_of(file)->pMethods->xTruncate(direct_of(file), size) : result;
}

static int sync_journal(sqlite3_file *file, int flags)
{
    int result = flush(file);
    return result == SQLITE_OK ? direct_of(file)->pMethods->xSync(direct_of(file), flags) : result;
}

static int measure_journal(sqlite3_file *file, sqlite3_int64 *out)
{
    int result = flush(file);
    return result == SQLITE_OK ? direct_of(file)->pMethods->xFileSize(direct_of(file), out) : result;
}

static int control_journal(sqlite3_file *file, int control, void *arg)
{
    return direct_of(file)->pMethods->xFileControl(direct_of(file), control, arg);
}

static int close_journal(sqlite3_file *file)
{
    int flushed = flush(file);
    int closed = direct_of(file)->pMethods->xClose(direct_of(file));
    free(((gathering *)file)->bytes);
    return flushed == SQLITE_OK ? closed : flushed;
}

/* A journal is never locked. */
static const sqlite3_io_methods journal_methods = {.iVersion = 1,
                                                   .xClose = close_journal,
                                                   .xRead = read_journal,
                                                   .xWrite = write_journal,
                                                   .xTruncate = truncate_journal,
                                                   .xSync = sync_journal,
                                                   .xFileSize = measure_journal,
                                                   .xFileControl = control_journal,
                                                   .xSectorSize = sector_size,
                                                   .xDeviceCharacteristics = characteristics};

static int open_file(sqlite3_vfs *vfs, const char *name, sqlite3_file *file, int flags, int *out_flags)
{
    sqlite3_vfs *usual = pcf_vfs_usual(vfs);
    if (!(flags & (SQLITE_OPEN_MAIN_JOURNAL | SQLITE_OPEN_SUBJOURNAL)))
        return usual->xOpen(usual, name, file, flags, out_flags);
    gathering *held = (gathering *)file;
    *held = (gathering){.direct = (sqlite3_file *)(held + 1), .bytes = malloc(GATHERED_SIZE)};
    if (!held->bytes)
        return SQLITE_NOMEM;
    int result = usual->xOpen(usual, name, held->direct, flags, out_flags);
    if (held->direct->pMethods)
        file->pMethods = &journal_methods;
    else
        free(held->bytes);
    return result;
}

int pcf_gather_register(pcf_vfs *vfs)
{
    return pcf_vfs_register(vfs, open_file, sizeof(gathering));
}
