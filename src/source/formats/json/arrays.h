/* An array of arrays as a grid of cells. Faults go to the lexer. */
#ifndef PCF_SOURCE_FORMATS_JSON_ARRAYS_H
#define PCF_SOURCE_FORMATS_JSON_ARRAYS_H

#include "base/read/json.h"
#include "source/format.h"

/** Whether the array at the pointer `list` is where exports commonly name the columns of the one at `table`. With a
 *  `table` of NULL, whether it could be so for any. */
bool pcf_json_names_columns(const char *list, const char *table);

/** Feed `sink` the array of arrays that comes next. `names` is the offset of the list of its columns, or 0. The rows
 * are numbered from `*rows + 1`, and counted in `*rows`; if there are some already, these go on under their header. */
void pcf_json_read_arrays(int64_t *rows, pcf_json_lexer *lexer, uint64_t names, pcf_sink *sink);

#endif
