/* The pages and records of a B-tree, shared by the readers of indexes and of tables. */
#ifndef PCF_BASE_READ_BTREE_PAGE_H
#define PCF_BASE_READ_BTREE_PAGE_H

#include "base/bytes.h"
#include "base/read/btree.h"

enum { PCF_MOST_LEVELS = 20, PCF_PAGE_NUMBER_SIZE = 4 };

/** The first byte of an interior page. */
typedef enum pcf_tree_kind { PCF_INDEX_TREE = 2, PCF_TABLE_TREE = 5 } pcf_tree_kind;

/** Bytes that are still to be read. */
typedef struct pcf_unread {
    const unsigned char *at, *end;
} pcf_unread;

typedef struct pcf_page {
    uint64_t number; /**< 0 unless it has been read. */
    unsigned char *bytes;
    const unsigned char *places, *end;
    size_t cell_count;
    bool is_leaf;
    uint64_t last_child;
} pcf_page;

/** Room for a page on each level. */
typedef struct pcf_btree_path {
    pcf_page levels[PCF_MOST_LEVELS];
    const pcf_page *leaf; /**< Where the last row was found, or NULL. */
    size_t next_cell;     /**< The one after that row. */
    unsigned char bytes[];
} pcf_btree_path;

/** Free it with free(). NULL when out of memory. */
pcf_btree_path *pcf_btree_path_new(const pcf_btree *tree);
/** The page with that number, which is read unless the level has it; or NULL. */
const pcf_page *pcf_btree_descend(pcf_btree_path *path, size_t level, const pcf_btree *tree, pcf_tree_kind kind,
                                  uint64_t number);
/** The first `size` bytes of any page but the first. */
bool pcf_btree_read(void *out, size_t size, const pcf_btree *tree, uint64_t number);

/** Read values of a record. Those that it lacks are null. False unless all its sizes add up.
 *  `*is_exact` says that it has just `wanted.count`. */
bool pcf_btree_values(bool *is_exact, pcf_unread record, pcf_wanted_columns wanted);

/** A cell after the number of its child, which is 0 on a leaf. */
static inline bool pcf_page_cell(pcf_unread *out, uint64_t *child, const pcf_page *page, size_t index)
{
    const size_t place = pcf_big_endian(page->places + 2 * index, 2);
    const size_t child_size = page->is_leaf ? 0 : PCF_PAGE_NUMBER_SIZE;
    if (place + child_size > (size_t)(page->end - page->bytes))
        return false;
    *child = pcf_big_endian(page->bytes + place, child_size);
    *out = (pcf_unread){page->bytes + place + child_size, page->end};
    return true;
}

/** Numbers of 57 bits or more take a ninth byte, and are not read. */
static inline bool pcf_read_varint(uint64_t *out, pcf_unread *in)
{
    if (in->at < in->end && *in->at < 0x80) {
        *out = *in->at++;
        return true;
    }
    *out = 0;
    for (int i = 0; i < 8 && in->at < in->end; i++) {
        *out = *out << 7 | (*in->at & 0x7f);
        if (*in->at++ < 0x80)
            return true;
    }
    return false;
}

#endif
