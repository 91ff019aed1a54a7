/* Keeping free pages by standing between SQLite and one open file. A failure here only costs the exactness. */
#include "imodel/file/free_pages.h"

#include <stdlib.h>

#include "base/map.h"
#include "base/spool.h"
#include "base/value.h"

/* Positions in the database header, and in a trunk page of the free list. */
enum { HEADER_SIZE = 100, PAGE_SIZE_AT = 16, FORMAT_AT = 18, CHANGE_COUNTER_AT = 24, FIRST_TRUNK_AT = 32 };
enum { LEAF_COUNT_AT = 4, LEAVES_AT = 8, WORD = 4, ROLLBACK_FORMAT = 1, MIN_PAGE_SIZE = 512, MAX_PAGE_SIZE = 65536 };

struct pcf_free_pages {
    sqlite3_io_methods methods; /* First, so that the file leads back to us. */
    const sqlite3_io_methods *inner;
    uint32_t page_size, change_counter;
    pcf_idmap unsaved; /* By page number. */
    pcf_spool saved;   /* Offset and bytes. */
    pcf_diags *ignored;
    unsigned char page[MAX_PAGE_SIZE];
};

static uint32_t read_word(const unsigned char *at)
{
    return (uint32_t)at[0] << 24 | (uint32_t)at[1] << 16 | (uint32_t)at[2] << 8 | at[3];
}

static bool read_page(pcf_free_pages *pages, sqlite3_file *file, int64_t number)
{
    return pages->inner->xRead(file, pages->page, (int)pages->page_size, (number - 1) * pages->page_size) == SQLITE_OK;
}

static int write_hook(sqlite3_file *file, const void *bytes, int size, sqlite3_int64 offset)
{
    pcf_free_pages *pages = (pcf_free_pages *)file->pMethods;
    int64_t number = offset / pages->page_size + 1;
    if (pcf_idmap_get(&pages->unsaved, number) && pcf_idmap_put(&pages->unsaved, number, false) &&
        read_page(pages, file, number)) {
        const pcf_value record[] = {pcf_int((number - 1) * pages->page_size),
                                    pcf_bytes(PCF_BLOB, pages->page, pages->page_size)};
        if (pcf_spool_append(&pages->saved, record, PCF_COUNT(record), pages->ignored) != PCF_OK) {
            pcf_spool_free(&pages->saved);
            pcf_idmap_free(&pages->unsaved);
            pages->saved = (pcf_spool){0};
            pages->unsaved = (pcf_idmap){0};
        }
    }
    return pages->inner->xWrite(file, bytes, size, offset);
}

/* Every commit raises the change counter. While that is the old one, these pages are free, or will be on recovery. */
static void restore(pcf_free_pages *pages, sqlite3_file *file)
{
    if (!pcf_spool_size(&pages->saved) || !read_page(pages, file, 1) ||
        read_word(pages->page + CHANGE_COUNTER_AT) != pages->change_counter)
        return;
    pcf_spool_reader reader = {.spool = &pages->saved};
    pcf_value record[2];
    while (!pcf_spool_at_end(&reader) && pcf_spool_read(&reader, record, PCF_COUNT(record), pages->ignored) == PCF_OK)
        pages->inner->xWrite(file, record[1].bytes, (int)record[1].size, record[0].integer);
    pcf_spool_reader_free(&reader);
}

static int unlock_hook(sqlite3_file *file, int level)
{
    pcf_free_pages *pages = (pcf_free_pages *)file->pMethods;
    restore(pages, file);
    file->pMethods = pages->inner;
    return file->pMethods->xUnlock(file, level);
}

static bool list_leaves(pcf_free_pages *pages, sqlite3_file *file, uint32_t trunk)
{
    while (trunk) {
        /* Trunks are journalled, so keeping them too does no harm; and one met twice shows a damaged list. */
        if (pcf_idmap_get(&pages->unsaved, trunk) || !pcf_idmap_put(&pages->unsaved, trunk, true) ||
            !read_page(pages, file, trunk))
            return false;
        size_t count = read_word(pages->page + LEAF_COUNT_AT);
        if (count > (pages->page_size - LEAVES_AT) / WORD)
            return false;
        for (size_t i = 0; i < count; i++) {
            uint32_t leaf = read_word(pages->page + LEAVES_AT + i * WORD);
            if (leaf < 2 || !pcf_idmap_put(&pages->unsaved, leaf, true))
                return false;
        }
        trunk = read_word(pages->page);
    }
    return true;
}

pcf_free_pages *pcf_free_pages_watch(sqlite3_file *file)
{
    unsigned char header[HEADER_SIZE];
    if (file->pMethods->xRead(file, header, sizeof header, 0) != SQLITE_OK || header[FORMAT_AT] != ROLLBACK_FORMAT ||
        !read_word(header + FIRST_TRUNK_AT))
        return NULL;
    pcf_free_pages *pages = calloc(1, sizeof *pages);
    if (!pages)
        return NULL;
    pages->inner = file->pMethods;
    pages->page_size = read_word(header + PAGE_SIZE_AT) >> 16;
    if (pages->page_size < MIN_PAGE_SIZE) /* The largest size is stored as 1. */
        pages->page_size = MAX_PAGE_SIZE;
    pages->change_counter = read_word(header + CHANGE_COUNTER_AT);
    pages->ignored = pcf_diags_new();
    if (!pages->ignored || !list_leaves(pages, file, read_word(header + FIRST_TRUNK_AT))) {
        pcf_free_pages_free(pages);
        return NULL;
    }
    pages->methods = *pages->inner;
    pages->methods.xWrite = write_hook;
    pages->methods.xUnlock = unlock_hook;
    file->pMethods = &pages->methods;
    return pages;
}

void pcf_free_pages_free(pcf_free_pages *pages)
{
    if (!pages)
        return;
    pcf_idmap_free(&pages->unsaved);
    pcf_spool_free(&pages->saved);
    pcf_diags_free(pages->ignored);
    free(pages);
}
