/* JSON objects as the rows of a table. Faults go to the lexer. */
#ifndef PCF_SOURCE_FORMATS_JSON_ROWS_H
#define PCF_SOURCE_FORMATS_JSON_ROWS_H

#include "base/read/json.h"
#include "source/format.h"

/** Feed `sink` the array of objects, the lone object or the null that comes next. The rows are numbered from
 *  `*rows + 1`, and counted in `*rows`. */
void pcf_json_read_rows(int64_t *rows, pcf_json_lexer *lexer, pcf_sink *sink);

/** Feed `sink` each object up to the end of the text, numbered by the line on which it starts. */
void pcf_json_read_lines(pcf_json_lexer *lexer, pcf_sink *sink);

/** Report that what comes next is not `wanted`, as row `number` of `sink` or, with 0, as the whole table. */
void pcf_json_wrong_shape(pcf_json_lexer *lexer, const pcf_sink *sink, int64_t number, const char *wanted);

#endif
