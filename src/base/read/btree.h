/* Reading the B-trees of an SQLite file straight from its pages, as https://sqlite.org/fileformat2.html describes them.
 * SQL cannot list what an index holds, and takes more than twice as long to read a table.
 *
 * The file must be the whole database: nothing of it may be in a log, or only in a connection's cache. No number in the
 * file is trusted. Nothing is reported here: where a function fails, for damage or for lack of memory, ask SQLite. */
#ifndef PCF_BASE_READ_BTREE_H
#define PCF_BASE_READ_BTREE_H

#include <sqlite3.h>

#include "base/value.h"

typedef struct pcf_btree {
    sqlite3_file *file;
    size_t page_size, usable_size;
    uint64_t page_count; /**< Of the file. */
    uint64_t root;
} pcf_btree;

/** The tree whose root is that page. It needs no closing. Fails also if the file's text is not in UTF-8. */
bool pcf_btree_open(pcf_btree *out, sqlite3_file *file, int64_t root);

/* Indexes, and tables WITHOUT ROWID, whose entries start with the primary key. The bytes of values are not NUL-ended.
 */

enum { PCF_MOST_INDEX_COLUMNS = 16 };

/** `previous` is NULL for the first entry. Returning false ends the walk. */
typedef bool (*pcf_index_visit)(void *arg, const pcf_value *entry, const pcf_value *previous);

/** Call `visit` on each entry in the order of the tree, or with a `group` on each that starts with that integer.
 *  False if the walk ended early: also at an entry that is not `width` values, or that goes on in another page. */
bool pcf_index_walk(const pcf_btree *tree, const int64_t *group, size_t width, pcf_index_visit visit, void *arg);
/** How many entries start with that integer. */
bool pcf_index_count(int64_t *out, const pcf_btree *tree, int64_t group);

/* Tables with a rowid. */

/** Finds rows by their ids, most quickly in rising order. Zero-initialise, and open `tree`. */
typedef struct pcf_row_finder {
    pcf_btree tree;
    struct pcf_btree_path *path;
    pcf_buf long_row;
} pcf_row_finder;

/** For each of a table's first `count` columns, where its value is wanted; or NULL. */
typedef struct pcf_wanted_columns {
    pcf_value **at;
    size_t count;
} pcf_wanted_columns;

/** Lend the values of a row until the next call; false if there is no such row. They are as the file has them: a whole
 *  real may be an integer, and the rowid's own column is null, as is one that is newer than the row. */
bool pcf_row_find(pcf_row_finder *finder, int64_t id, pcf_wanted_columns wanted);
void pcf_row_finder_free(pcf_row_finder *finder);

#endif
