/* The header of an SQLite file, its pages and its records. */
#include <stdlib.h>

#include "base/read/btree_page.h"

/* Places in the header of the file, and in that of a page. */
enum { PAGE_SIZE_AT = 16, RESERVED_AT = 20, ENCODING_AT = 56, FILE_HEADER_SIZE = 100 };
enum { CELL_COUNT_AT = 3, LAST_CHILD_AT = 8, LEAF_HEADER_SIZE = 8 };

enum { LEAF_FLAG = 8, SMALLEST_PAGE = 512, LARGEST_PAGE = 65536 };

/* The serial types of a record. Those from 1 to 6 are integers, and from FIRST_BYTES on blobs and text take turns. */
enum { SERIAL_NULL, SERIAL_REAL = 7, SERIAL_ZERO, SERIAL_ONE, FIRST_BYTES = 12 };

bool pcf_btree_open(pcf_btree *out, sqlite3_file *file, int64_t root)
{
    unsigned char header[FILE_HEADER_SIZE];
    sqlite3_int64 size = 0;
    if (file->pMethods->xRead(file, header, sizeof header, 0) != SQLITE_OK ||
        file->pMethods->xFileSize(file, &size) != SQLITE_OK || pcf_big_endian(header + ENCODING_AT, 4) != SQLITE_UTF8)
        return false;
    size_t page_size = pcf_big_endian(header + PAGE_SIZE_AT, 2);
    if (page_size == 1)
        page_size = LARGEST_PAGE;
    if (page_size < SMALLEST_PAGE)
        return false;
    *out = (pcf_btree){file, page_size, page_size - header[RESERVED_AT], (uint64_t)size / page_size, (uint64_t)root};
    return true;
}

bool pcf_btree_read(void *out, size_t size, const pcf_btree *tree, uint64_t number)
{
    return number > 1 && number <= tree->page_count &&
           tree->file->pMethods->xRead(tree->file, out, (int)size, (int64_t)((number - 1) * tree->page_size)) ==
               SQLITE_OK;
}

pcf_btree_path *pcf_btree_path_new(const pcf_btree *tree)
{
    pcf_btree_path *path = malloc(sizeof *path + PCF_MOST_LEVELS * tree->page_size);
    if (!path)
        return NULL;
    path->leaf = NULL;
    for (size_t i = 0; i < PCF_MOST_LEVELS; i++)
        path->levels[i] = (pcf_page){.bytes = path->bytes + i * tree->page_size};
    return path;
}

const pcf_page *pcf_btree_descend(pcf_btree_path *path, size_t level, const pcf_btree *tree, pcf_tree_kind kind,
                                  uint64_t number)
{
    if (level == PCF_MOST_LEVELS || number == 0)
        return NULL;
    pcf_page *page = &path->levels[level];
    if (page->number == number)
        return page;
    page->number = 0;
    if (!pcf_btree_read(page->bytes, tree->page_size, tree, number) || (page->bytes[0] & ~LEAF_FLAG) != (int)kind)
        return NULL;
    page->is_leaf = page->bytes[0] & LEAF_FLAG;
    page->places = page->bytes + LEAF_HEADER_SIZE + (page->is_leaf ? 0 : PCF_PAGE_NUMBER_SIZE);
    page->end = page->bytes + tree->usable_size;
    page->cell_count = pcf_big_endian(page->bytes + CELL_COUNT_AT, 2);
    page->last_child = pcf_big_endian(page->bytes + LAST_CHILD_AT, PCF_PAGE_NUMBER_SIZE);
    bool may_be_empty = level == 0 && page->is_leaf;
    if (2 * page->cell_count > (size_t)(page->end - page->places) || (page->cell_count == 0 && !may_be_empty))
        return NULL;
    page->number = number;
    return page;
}

static inline uint64_t size_of(uint64_t type)
{
    static const unsigned char sizes[FIRST_BYTES] = {0, 1, 2, 3, 4, 6, 8, 8};
    return type < FIRST_BYTES ? sizes[type] : (type - FIRST_BYTES) / 2;
}

/* It sets field after field: a whole value would be built on the stack, and its copy would wait for those stores. */
static inline bool read_value(pcf_value *out, uint64_t type, const unsigned char *bytes, size_t size)
{
    if (type >= FIRST_BYTES) {
        out->type = type % 2 ? PCF_TEXT : PCF_BLOB;
        out->size = size;
        out->bytes = (const char *)bytes;
        return true;
    }
    uint64_t bits = size > 0 ? (uint64_t)(signed char)bytes[0] : type == SERIAL_ONE;
    for (size_t i = 1; i < size; i++)
        bits = bits << 8 | bytes[i];
    out->type = type == SERIAL_NULL ? PCF_NULL : type == SERIAL_REAL ? PCF_REAL : PCF_INT;
    out->size = 0;
    out->integer = (int64_t)bits; /* A real shares them. */
    return type <= SERIAL_ONE;
}

bool pcf_btree_values(bool *is_exact, pcf_unread record, pcf_wanted_columns wanted)
{
    pcf_unread header = record;
    uint64_t header_size = 0;
    if (!pcf_read_varint(&header_size, &header) || header_size > (uint64_t)(record.end - record.at))
        return false;
    const unsigned char *body = header.end = record.at + header_size;
    size_t i = 0;
    for (uint64_t type = 0; header.at != header.end; i++) {
        if (!pcf_read_varint(&type, &header))
            return false;
        const uint64_t size = size_of(type);
        pcf_value *out = i < wanted.count ? wanted.at[i] : NULL;
        if (size > (uint64_t)(record.end - body) || (out && !read_value(out, type, body, size)))
            return false;
        body += size;
    }
    *is_exact = i == wanted.count;
    for (; i < wanted.count; i++)
        if (wanted.at[i])
            *wanted.at[i] = pcf_null();
    return body == record.end;
}
