/* SQLite counts on nothing in a journal until it has synced it, so a crash loses no more than a loss of power may.
 * Bytes that cannot be written are kept, and every later call tries again and fails if that does. So a rollback never
 * reads a journal with a gap. */
#include "base/host/gather.h"

#include <stdlib.h>
#include <string.h>

#include "base/host/early_sync.h"

enum { GATHERED_SIZE = 1 << 19 };
enum { LARGEST_WRITE = 1 << 16 }; /* SQLite's VFS reports a full disk for 128 KiB or more. */

typedef struct piece {
    char *bytes;
    sqlite3_int64 offset;
    int size;
} piece;

/* The journal, as the usual VFS has it open, follows. */
typedef struct gathering {
    sqlite3_file file;
    sqlite3_file *direct;
    pcf_early_sync early_sync;
    bool is_in_order;
    char *memory;
    piece filling;
    piece full; /**< It comes before `filling`, and belongs to the writer until that has been waited for. */
    pcf_background writer;
} gathering;

static sqlite3_file *direct_of(sqlite3_file *file)
{
    pcf_background_wait(&((gathering *)file)->writer);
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

static int write_piece(const gathering *held, piece *part)
{
    for (int done = 0; done < part->size; done += LARGEST_WRITE) {
        int size = part->size - done < LARGEST_WRITE ? part->size - done : LARGEST_WRITE;
        int result = held->direct->pMethods->xWrite(held->direct, part->bytes + done, size, part->offset + done);
        if (result != SQLITE_OK)
            return result;
    }
    part->size = 0;
    return SQLITE_OK;
}

static void write_behind(void *arg)
{
    gathering *held = arg;
    (void)write_piece(held, &held->full);
}

/* What the writer could not write is tried again here, where SQLite looks for the reason. */
static int catch_up(gathering *held)
{
    pcf_background_wait(&held->writer);
    return write_piece(held, &held->full);
}

static int flush(sqlite3_file *file)
{
    gathering *held = (gathering *)file;
    int result = catch_up(held);
    return result == SQLITE_OK ? write_piece(held, &held->filling) : result;
}

static int pass_to_writer(gathering *held)
{
    int result = catch_up(held);
    if (result != SQLITE_OK)
        return result;
    piece empty = held->full;
    held->full = held->filling;
    held->filling = empty;
    pcf_background_start(&held->writer, write_behind, held);
    return SQLITE_OK;
}

static int write_journal(sqlite3_file *file, const void *bytes, int size, sqlite3_int64 offset)
{
    gathering *held = (gathering *)file;
    piece *part = &held->filling;
    /* On a device that keeps writes in order, SQLite leaves out syncs. */
    bool is_direct = size > GATHERED_SIZE || held->is_in_order;
    int result = is_direct || offset != part->offset + part->size ? flush(file)
                 : size > GATHERED_SIZE - part->size              ? pass_to_writer(held)
                                                                  : SQLITE_OK;
    if (result != SQLITE_OK)
        return result;
    if (is_direct)
        return held->direct->pMethods->xWrite(held->direct, bytes, size, offset);
    if (part->size == 0)
        part->offset = offset;
    memcpy(part->bytes + part->size, bytes, (size_t)size);
    part->size += size;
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
    pcf_background_stop(&((gathering *)file)->writer);
    int closed = direct_of(file)->pMethods->xClose(direct_of(file));
    free(((gathering *)file)->memory);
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
    char *memory = malloc((size_t)2 * GATHERED_SIZE);
    if (!memory)
        return SQLITE_NOMEM;
    *held = (gathering){.direct = (sqlite3_file *)(held + 1),
                        .memory = memory,
                        .filling.bytes = memory,
                        .full.bytes = memory + GATHERED_SIZE};
    int result = usual->xOpen(usual, name, held->direct, flags, out_flags);
    if (!held->direct->pMethods) {
        free(memory);
        return result;
    }
    if (flags & SQLITE_OPEN_MAIN_JOURNAL)
        pcf_early_sync_begin(&held->early_sync, held->direct, usual);
    file->pMethods = &journal_methods;
    held->is_in_order = characteristics(file) & SQLITE_IOCAP_SEQUENTIAL;
    return result;
}

int pcf_gather_register(pcf_vfs *vfs)
{
    return pcf_vfs_register(vfs, open_file, sizeof(gathering));
}
