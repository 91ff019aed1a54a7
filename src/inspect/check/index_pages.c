/* Walking a B-tree of an index. No number in the file is trusted. */
#include "inspect/check/index_pages.h"

#include <stdlib.h>

#include "base/bytes.h"

/* Places in the header of the file, and in that of a page. */
enum { PAGE_SIZE_AT = 16, RESERVED_AT = 20, ENCODING_AT = 56, FILE_HEADER_SIZE = 100 };
enum { CELL_COUNT_AT = 3, LAST_CHILD_AT = 8, LEAF_HEADER_SIZE = 8, CHILD_SIZE = 4 };

enum { INTERIOR_PAGE = 2, LEAF_PAGE = 10, SMALLEST_PAGE = 512, LARGEST_PAGE = 65536, MOST_LEVELS = 20 };

/* The serial types of a record. Those from 1 to 6 are integers, and from FIRST_BYTES on blobs and text take turns. */
enum { SERIAL_REAL = 7, SERIAL_ZERO, SERIAL_ONE, FIRST_BYTES = 12 };

typedef struct cursor {
    const unsigned char *at, *end;
} cursor;

typedef struct index_walk {
    sqlite3_file *file;
    size_t page_size, usable_size, largest_entry, count;
    pcf_index_visit visit;
    void *arg;
    /* One for each level. Two entries in a row are on one page or on two levels, so both are here at once. */
    unsigned char *pages;
    pcf_value entries[2][PCF_MOST_INDEX_COLUMNS];
    uint64_t visited;
} index_walk;

/* Three bytes hold any size within a page. */
static bool read_varint(size_t *out, cursor *in)
{
    *out = 0;
    for (int i = 0; i < 3 && in->at < in->end; i++) {
        *out = *out << 7 | (*in->at & 0x7f);
        if (*in->at++ < 0x80)
            return true;
    }
    return false;
}

static bool read_value(pcf_value *out, cursor *body, size_t type)
{
    static const unsigned char sizes[FIRST_BYTES] = {0, 1, 2, 3, 4, 6, 8, 8};
    const size_t size = type < FIRST_BYTES ? sizes[type] : (type - FIRST_BYTES) / 2;
    const unsigned char *bytes = body->at;
    if (size > (size_t)(body->end - bytes) || (type > SERIAL_ONE && type < FIRST_BYTES))
        return false;
    body->at += size;
    if (type >= FIRST_BYTES) {
        *out = pcf_bytes(type % 2 ? PCF_TEXT : PCF_BLOB, bytes, size);
    } else if (size == 0) {
        *out = type ? pcf_int(type == SERIAL_ONE) : pcf_null();
    } else {
        const uint64_t sign = (uint64_t)1 << (8 * size - 1);
        *out = pcf_int((int64_t)((pcf_big_endian(bytes, size) ^ sign) - sign));
        out->type = type == SERIAL_REAL ? PCF_REAL : PCF_INT; /* They share their bits. */
    }
    return true;
}

static bool visit_entry(index_walk *walk, cursor cell)
{
    size_t size = 0, header_size = 0, type = 0;
    if (!read_varint(&size, &cell) || size > walk->largest_entry || size > (size_t)(cell.end - cell.at))
        return false;
    cursor header = {cell.at, cell.at + size};
    if (!read_varint(&header_size, &header) || header_size > size)
        return false;
    cursor body = {cell.at + header_size, cell.at + size};
    header.end = body.at;
    pcf_value *entry = walk->entries[walk->visited++ % 2];
    for (size_t i = 0; i < walk->count; i++)
        if (!read_varint(&type, &header) || !read_value(&entry[i], &body, type))
            return false;
    return header.at == header.end && body.at == body.end &&
           walk->visit(walk->arg, entry, walk->visited > 1 ? walk->entries[walk->visited % 2] : NULL);
}

static bool visit_page(index_walk *walk, uint64_t number, size_t level)
{
    unsigned char *page = walk->pages + level * walk->page_size;
    if (level == MOST_LEVELS || number < 2 ||
        walk->file->pMethods->xRead(walk->file, page, (int)walk->page_size,
                                    ((int64_t)number - 1) * (int64_t)walk->page_size) != SQLITE_OK)
        return false;
    const size_t child_size = *page == INTERIOR_PAGE ? CHILD_SIZE : 0;
    const size_t cells = pcf_big_endian(page + CELL_COUNT_AT, 2), places = LEAF_HEADER_SIZE + child_size;
    if ((!child_size && *page != LEAF_PAGE) || places + 2 * cells > walk->usable_size ||
        (cells == 0 && (level > 0 || child_size)))
        return false;
    for (size_t i = 0; i < cells; i++) {
        const size_t place = pcf_big_endian(page + places + 2 * i, 2);
        if (place + child_size > walk->usable_size ||
            (child_size && !visit_page(walk, pcf_big_endian(page + place, CHILD_SIZE), level + 1)) ||
            !visit_entry(walk, (cursor){page + place + child_size, page + walk->usable_size}))
            return false;
    }
    return !child_size || visit_page(walk, pcf_big_endian(page + LAST_CHILD_AT, CHILD_SIZE), level + 1);
}

bool pcf_index_walk(sqlite3_file *file, uint32_t root, size_t count, pcf_index_visit visit, void *arg)
{
    unsigned char header[FILE_HEADER_SIZE];
    if (count > PCF_MOST_INDEX_COLUMNS || file->pMethods->xRead(file, header, sizeof header, 0) != SQLITE_OK ||
        pcf_big_endian(header + ENCODING_AT, 4) != SQLITE_UTF8)
        return false;
    index_walk walk = {.file = file, .count = count, .visit = visit, .arg = arg};
    walk.page_size = pcf_big_endian(header + PAGE_SIZE_AT, 2);
    if (walk.page_size == 1)
        walk.page_size = LARGEST_PAGE;
    if (walk.page_size < SMALLEST_PAGE)
        return false;
    walk.usable_size = walk.page_size - header[RESERVED_AT];
    walk.largest_entry = (walk.usable_size - 12) * 64 / 255 - 23; /* The format's own formula. */
    walk.pages = malloc(MOST_LEVELS * walk.page_size);
    bool is_whole = walk.pages && visit_page(&walk, root, 0);
    free(walk.pages);
    return is_whole;
}
