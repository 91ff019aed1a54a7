/* Each overlay is a VFS of its own. Its one database is the copy; every other file, the journal too, is a temporary
 * file of the usual VFS. */
#include "base/host/overlay.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/host/vfs.h"

enum {
    SECTOR_SIZE = 512,
    TEMPORARY = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_EXCLUSIVE | SQLITE_OPEN_DELETEONCLOSE,
    /* Two bytes of a database's header say whether it is written and read through a log. */
    WRITE_FORMAT_OFFSET = 18,
    READ_FORMAT_OFFSET = 19,
    JOURNAL_FORMAT = 1,
    WAL_FORMAT = 2
};

struct pcf_overlay {
    pcf_vfs vfs; /**< First, so that a pointer to it leads here. */
    sqlite3_file *original;
    sqlite3_file *written; /**< The pages in the order of their first writes. It is opened for the first. */
    uint32_t *places;      /**< For each page, its place in `written`, from 1; or 0. */
    size_t capacity;
    uint32_t last_place;
    int page_size;
    sqlite3_int64 size;
    sqlite3_int64 inherited; /**< How much of the original has never been cut off. */
};

typedef struct copy_file {
    sqlite3_file file;
    pcf_overlay *overlay;
} copy_file;

static pcf_overlay *overlay_of(sqlite3_file *file)
{
    return ((copy_file *)file)->overlay;
}

/* Where `written` holds the byte at `offset` of the copy, or -1. */
static sqlite3_int64 written_offset(const pcf_overlay *overlay, sqlite3_int64 offset)
{
    size_t page = (size_t)(offset / overlay->page_size);
    if (page >= overlay->capacity || !overlay->places[page])
        return -1;
    return (sqlite3_int64)(overlay->places[page] - 1) * overlay->page_size + offset % overlay->page_size;
}

/* The copy has a journal, even if the original is a WAL file. */
static int read_original(const pcf_overlay *overlay, unsigned char *out, int size, sqlite3_int64 offset)
{
    int result = overlay->original->pMethods->xRead(overlay->original, out, size, offset);
    for (int at = WRITE_FORMAT_OFFSET; at <= READ_FORMAT_OFFSET && result == SQLITE_OK; at++)
        if (at >= offset && at < offset + size && out[at - offset] == WAL_FORMAT)
            out[at - offset] = JOURNAL_FORMAT;
    return result;
}

/* SQLite reads one page, or a part of one. */
static int read_copy(sqlite3_file *file, void *out, int size, sqlite3_int64 offset)
{
    const pcf_overlay *overlay = overlay_of(file);
    if (offset % overlay->page_size + size > overlay->page_size)
        return SQLITE_IOERR_READ;
    sqlite3_int64 at = written_offset(overlay, offset);
    if (at >= 0)
        return overlay->written->pMethods->xRead(overlay->written, out, size, at);
    if (offset < overlay->inherited)
        return read_original(overlay, out, size, offset);
    memset(out, 0, (size_t)size);
    return offset < overlay->size ? SQLITE_OK : SQLITE_IOERR_SHORT_READ;
}

static int place_page(pcf_overlay *overlay, size_t page)
{
    if (page >= overlay->capacity) {
        size_t capacity = page + page / 2 + 1;
        uint32_t *places = realloc(overlay->places, capacity * sizeof *places);
        if (!places)
            return SQLITE_IOERR_NOMEM;
        memset(places + overlay->capacity, 0, (capacity - overlay->capacity) * sizeof *places);
        overlay->places = places;
        overlay->capacity = capacity;
    }
    if (!overlay->places[page])
        overlay->places[page] = ++overlay->last_place;
    return SQLITE_OK;
}

/* SQLite writes one whole page. */
static int write_copy(sqlite3_file *file, const void *bytes, int size, sqlite3_int64 offset)
{
    pcf_overlay *overlay = overlay_of(file);
    sqlite3_vfs *usual = overlay->vfs.usual;
    sqlite3_file *written = overlay->written;
    if (size != overlay->page_size || offset % size != 0)
        return SQLITE_IOERR_WRITE;
    int result = SQLITE_OK;
    if (!written->pMethods)
        result = usual->xOpen(usual, NULL, written, TEMPORARY | SQLITE_OPEN_TEMP_DB, &(int){0});
    if (result == SQLITE_OK)
        result = place_page(overlay, (size_t)(offset / size));
    if (result != SQLITE_OK)
        return result;
    if (overlay->size < offset + size)
        overlay->size = offset + size;
    return written->pMethods->xWrite(written, bytes, size, written_offset(overlay, offset));
}

static int truncate_copy(sqlite3_file *file, sqlite3_int64 size)
{
    pcf_overlay *overlay = overlay_of(file);
    for (size_t page = (size_t)(size / overlay->page_size); page < overlay->capacity; page++)
        overlay->places[page] = 0;
    overlay->size = size;
    if (overlay->inherited > size)
        overlay->inherited = size;
    return SQLITE_OK;
}

static int measure_copy(sqlite3_file *file, sqlite3_int64 *out)
{
    *out = overlay_of(file)->size;
    return SQLITE_OK;
}

static int close_copy(sqlite3_file *file)
{
    (void)file;
    return SQLITE_OK;
}

/* Nobody else sees the copy, so it needs no lock and no sync. */
static int do_nothing(sqlite3_file *file, int how)
{
    (void)file, (void)how;
    return SQLITE_OK;
}

static int find_no_lock(sqlite3_file *file, int *out)
{
    (void)file;
    *out = false;
    return SQLITE_OK;
}

static int know_no_control(sqlite3_file *file, int control, void *arg)
{
    (void)file, (void)control, (void)arg;
    return SQLITE_NOTFOUND;
}

static int sector_size(sqlite3_file *file)
{
    (void)file;
    return SECTOR_SIZE;
}

static int characteristics(sqlite3_file *file)
{
    (void)file;
    return SQLITE_IOCAP_POWERSAFE_OVERWRITE;
}

static const sqlite3_io_methods copy_methods = {.iVersion = 1,
                                                .xClose = close_copy,
                                                .xRead = read_copy,
                                                .xWrite = write_copy,
                                                .xTruncate = truncate_copy,
                                                .xSync = do_nothing,
                                                .xFileSize = measure_copy,
                                                .xLock = do_nothing,
                                                .xUnlock = do_nothing,
                                                .xCheckReservedLock = find_no_lock,
                                                .xFileControl = know_no_control,
                                                .xSectorSize = sector_size,
                                                .xDeviceCharacteristics = characteristics};

/* The VFS. */

static int open_file(sqlite3_vfs *vfs, const char *name, sqlite3_file *file, int flags, int *out_flags)
{
    sqlite3_vfs *usual = pcf_vfs_usual(vfs);
    if (!(flags & SQLITE_OPEN_MAIN_DB))
        return usual->xOpen(usual, NULL, file, name ? TEMPORARY | SQLITE_OPEN_TEMP_JOURNAL : flags, out_flags);
    *(copy_file *)file = (copy_file){.file.pMethods = &copy_methods, .overlay = (pcf_overlay *)vfs};
    if (out_flags)
        *out_flags = flags;
    return SQLITE_OK;
}

static int delete_no_file(sqlite3_vfs *vfs, const char *name, int sync)
{
    (void)vfs, (void)name, (void)sync;
    return SQLITE_OK;
}

static int find_no_file(sqlite3_vfs *vfs, const char *name, int flags, int *out)
{
    (void)vfs, (void)name, (void)flags;
    *out = false;
    return SQLITE_OK;
}

static int set_up(pcf_overlay *overlay)
{
    int result = pcf_vfs_register(&overlay->vfs, open_file, sizeof(copy_file));
    if (result != SQLITE_OK)
        return result;
    overlay->vfs.methods.xDelete = delete_no_file;
    overlay->vfs.methods.xAccess = find_no_file;
    overlay->written = calloc(1, (size_t)overlay->vfs.usual->szOsFile);
    if (!overlay->written)
        return SQLITE_NOMEM;
    result = overlay->original->pMethods->xFileSize(overlay->original, &overlay->size);
    overlay->inherited = overlay->size;
    return result;
}

int pcf_overlay_new(pcf_overlay **out, sqlite3_file *original, int page_size)
{
    *out = NULL;
    pcf_overlay *overlay = malloc(sizeof *overlay);
    if (!overlay)
        return SQLITE_NOMEM;
    *overlay = (pcf_overlay){.original = original, .page_size = page_size};
    int result = set_up(overlay);
    if (result == SQLITE_OK)
        *out = overlay;
    else
        pcf_overlay_free(overlay);
    return result;
}

const char *pcf_overlay_vfs(const pcf_overlay *overlay)
{
    return overlay->vfs.name;
}

void pcf_overlay_free(pcf_overlay *overlay)
{
    if (!overlay)
        return;
    pcf_vfs_unregister(&overlay->vfs);
    if (overlay->written && overlay->written->pMethods)
        overlay->written->pMethods->xClose(overlay->written);
    free(overlay->written);
    free(overlay->places);
    free(overlay);
}
