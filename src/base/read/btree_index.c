/* Walking the B-tree of an index. */
#include <stdlib.h>

#include "base/read/btree_page.h"

typedef struct index_walk {
    const pcf_btree *tree;
    const int64_t *group;
    size_t width;
    pcf_index_visit visit; /**< NULL only to count. */
    void *arg;
    pcf_btree_path *path;
    uint64_t pages_left; /**< A damaged tree may lead to the same pages again and again. */
    /* Two entries in a row are on one page or on two levels, so the path has both at once. */
    pcf_value entries[2][PCF_MOST_INDEX_COLUMNS];
    pcf_value *places[2][PCF_MOST_INDEX_COLUMNS]; /**< Of those. */
    int64_t visited;
} index_walk;

/* An entry, and the child with the entries before it. */
static bool read_cell(pcf_unread *record, uint64_t *child, const index_walk *walk, const pcf_page *page, size_t index)
{
    const size_t largest = (walk->tree->usable_size - 12) * 64 / 255 - 23; /* The format's own formula. */
    uint64_t size = 0;
    if (!pcf_page_cell(record, child, page, index) || !pcf_read_varint(&size, record) || size > largest ||
        size > (uint64_t)(record->end - record->at))
        return false;
    record->end = record->at + size;
    return true;
}

/* The index of the first cell whose first value is above `bound`, or with `or_equal` is not below it. */
static bool find_cell(size_t *out, const index_walk *walk, const pcf_page *page, bool or_equal)
{
    *out = 0;
    for (size_t end = page->cell_count; *out < end;) {
        size_t middle = (*out + end) / 2;
        pcf_unread record;
        uint64_t child = 0;
        pcf_value first = pcf_null();
        if (!read_cell(&record, &child, walk, page, middle) ||
            !pcf_btree_values(&(bool){false}, record, (pcf_wanted_columns){(pcf_value *[]){&first}, 1}) ||
            first.type != PCF_INT)
            return false;
        if (or_equal ? first.integer >= *walk->group : first.integer > *walk->group)
            end = middle;
        else
            *out = middle + 1;
    }
    return true;
}

static bool visit_entry(index_walk *walk, pcf_unread record)
{
    const size_t turn = walk->visited++ % 2;
    bool is_exact = false;
    return !walk->visit ||
           (pcf_btree_values(&is_exact, record, (pcf_wanted_columns){walk->places[turn], walk->width}) && is_exact &&
            walk->visit(walk->arg, walk->entries[turn], walk->visited > 1 ? walk->entries[!turn] : NULL));
}

static bool visit_page(index_walk *walk, uint64_t number, size_t level)
{
    const pcf_page *page =
        walk->pages_left-- > 0 ? pcf_btree_descend(walk->path, level, walk->tree, PCF_INDEX_TREE, number) : NULL;
    if (!page)
        return false;
    size_t first = 0, end = page->cell_count;
    if (walk->group && !(find_cell(&first, walk, page, true) && find_cell(&end, walk, page, false) && first <= end))
        return false;
    if (page->is_leaf && !walk->visit) {
        walk->visited += (int64_t)(end - first);
        return true;
    }
    pcf_unread record;
    uint64_t child = 0;
    for (size_t i = first; i < end; i++)
        if (!read_cell(&record, &child, walk, page, i) || (!page->is_leaf && !visit_page(walk, child, level + 1)) ||
            !visit_entry(walk, record))
            return false;
    child = page->last_child;
    return page->is_leaf || ((end == page->cell_count || pcf_page_cell(&record, &child, page, end)) &&
                             visit_page(walk, child, level + 1));
}

static bool walk_tree(index_walk *walk)
{
    for (size_t i = 0; i < 2 * walk->width; i++)
        walk->places[i % 2][i / 2] = &walk->entries[i % 2][i / 2];
    walk->path = pcf_btree_path_new(walk->tree);
    walk->pages_left = walk->tree->page_count;
    bool is_whole = walk->path && visit_page(walk, walk->tree->root, 0);
    free(walk->path);
    return is_whole;
}

bool pcf_index_walk(const pcf_btree *tree, const int64_t *group, size_t width, pcf_index_visit visit, void *arg)
{
    return width <= PCF_MOST_INDEX_COLUMNS && walk_tree(&(index_walk){tree, group, width, visit, arg});
}

bool pcf_index_count(int64_t *out, const pcf_btree *tree, int64_t group)
{
    index_walk walk = {tree, &group};
    bool is_whole = walk_tree(&walk);
    *out = walk.visited;
    return is_whole;
}
