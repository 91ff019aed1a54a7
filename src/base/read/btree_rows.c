/* Finding rows in the B-tree of a table. */
#include <stdlib.h>

#include "base/read/btree_page.h"

/* On an interior page `id` is the highest that `child` may hold, and on a leaf a record of `size` bytes follows. */
typedef struct table_cell {
    uint64_t child, size, id;
    pcf_unread rest;
} table_cell;

static inline bool read_cell(table_cell *out, const pcf_page *page, size_t index)
{
    return pcf_page_cell(&out->rest, &out->child, page, index) &&
           (!page->is_leaf || pcf_read_varint(&out->size, &out->rest)) && pcf_read_varint(&out->id, &out->rest);
}

/* The index of the first cell whose id is not below `id`. */
static bool find_cell(size_t *out, const pcf_page *page, uint64_t id)
{
    *out = 0;
    for (size_t end = page->cell_count; *out < end;) {
        size_t middle = (*out + end) / 2;
        table_cell cell;
        if (!read_cell(&cell, page, middle))
            return false;
        if (cell.id >= id)
            end = middle;
        else
            *out = middle + 1;
    }
    return true;
}

/* Make the path lead to the cell where the row belongs. */
static bool seek(pcf_btree_path *path, const pcf_btree *tree, uint64_t id)
{
    path->leaf = NULL;
    table_cell cell = {.child = tree->root};
    for (size_t level = 0; !path->leaf; level++) {
        const pcf_page *page = pcf_btree_descend(path, level, tree, PCF_TABLE_TREE, cell.child);
        if (!page || !find_cell(&path->next_cell, page, id))
            return false;
        if (page->is_leaf)
            path->leaf = page;
        else if (path->next_cell == page->cell_count)
            cell.child = page->last_child;
        else if (!read_cell(&cell, page, path->next_cell))
            return false;
    }
    return true;
}

static inline bool take_next(table_cell *out, pcf_btree_path *path, uint64_t id)
{
    return path->leaf && path->next_cell < path->leaf->cell_count && read_cell(out, path->leaf, path->next_cell++) &&
           out->id == id;
}

/* How much of a record lies in its cell, by the format's own formulas. */
static uint64_t local_size(const pcf_btree *tree, uint64_t size)
{
    const uint64_t most = tree->usable_size - 35;
    if (size <= most)
        return size;
    const uint64_t least = (tree->usable_size - 12) * 32 / 255 - 23;
    const uint64_t fitting = least + (size - least) % (tree->usable_size - PCF_PAGE_NUMBER_SIZE);
    return fitting <= most ? fitting : least;
}

/* The cell ends with the number of a page that goes on with the record, and each such page starts with the next. */
static bool join_long_row(pcf_unread *out, pcf_row_finder *finder, const table_cell *cell, size_t local)
{
    const pcf_btree *tree = &finder->tree;
    pcf_buf *row = &finder->long_row;
    pcf_buf_clear(row);
    if (local + PCF_PAGE_NUMBER_SIZE > (size_t)(cell->rest.end - cell->rest.at) ||
        cell->size > tree->page_count * tree->usable_size || !pcf_buf_grow(row, cell->size + tree->usable_size))
        return false;
    pcf_buf_add(row, cell->rest.at, local);
    uint64_t next = pcf_big_endian(cell->rest.at + local, PCF_PAGE_NUMBER_SIZE);
    for (const size_t piece = tree->usable_size - PCF_PAGE_NUMBER_SIZE; row->size < cell->size; row->size += piece) {
        char *page = row->data + row->size;
        if (!pcf_btree_read(page, tree->usable_size, tree, next))
            return false;
        next = pcf_big_endian(page, PCF_PAGE_NUMBER_SIZE);
        memmove(page, page + PCF_PAGE_NUMBER_SIZE, piece);
    }
    const unsigned char *start = (const unsigned char *)row->data;
    *out = (pcf_unread){start, start + cell->size};
    return true;
}

static bool read_record(pcf_unread *out, pcf_row_finder *finder, const table_cell *cell)
{
    const uint64_t local = local_size(&finder->tree, cell->size);
    if (local < cell->size)
        return join_long_row(out, finder, cell, local);
    if (local > (uint64_t)(cell->rest.end - cell->rest.at))
        return false;
    *out = (pcf_unread){cell->rest.at, cell->rest.at + local};
    return true;
}

bool pcf_row_find(pcf_row_finder *finder, int64_t id, pcf_wanted_columns wanted)
{
    if (!finder->path && !(finder->path = pcf_btree_path_new(&finder->tree)))
        return false;
    table_cell cell = {0};
    pcf_unread record;
    bool is_found = take_next(&cell, finder->path, (uint64_t)id) ||
                    (seek(finder->path, &finder->tree, (uint64_t)id) && take_next(&cell, finder->path, (uint64_t)id));
    return is_found && (wanted.count == 0 ||
                        (read_record(&record, finder, &cell) && pcf_btree_values(&(bool){false}, record, wanted)));
}

void pcf_row_finder_free(pcf_row_finder *finder)
{
    free(finder->path);
    pcf_buf_free(&finder->long_row);
    *finder = (pcf_row_finder){0};
}
