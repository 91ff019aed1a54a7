/* Reading the entries of an index straight from its pages, as https://sqlite.org/fileformat2.html describes them.
 * SQL has no way to list what an index holds, as opposed to what it should hold. */
#ifndef PCF_INSPECT_CHECK_INDEX_PAGES_H
#define PCF_INSPECT_CHECK_INDEX_PAGES_H

#include <sqlite3.h>

#include "base/value.h"

enum { PCF_MOST_INDEX_COLUMNS = 16 };

/** `previous` is NULL for the first entry. Returning false ends the walk. */
typedef bool (*pcf_index_visit)(void *arg, const pcf_value *entry, const pcf_value *previous);

/** Call `visit` on each entry of the index at page `root`, in the order of the tree. The file must need no log.
 *  False if the walk ended early: also at an entry that is not `count` values, at one that goes on in another page, at
 *  text that is not in UTF-8, at damage, or for lack of memory. */
bool pcf_index_walk(sqlite3_file *file, uint32_t root, size_t count, pcf_index_visit visit, void *arg);

#endif
