/* JSON objects as the rows of a table. Faults go to the lexer. */
#ifndef PCF_SOURCE_FORMATS_JSON_ROWS_H
#define PCF_SOURCE_FORMATS_JSON_ROWS_H

#include "base/read/json.h"
#include "source/format.h"

/** Zero-initialise with `sink` set. */
typedef struct pcf_json_rows {
    pcf_sink *sink;
    /** For the members of a cell: how many names to take. One that an object repeats is noted in its attribute. */
    size_t most_members;
    const char *only; /**< Or take just the members whose names this dotted one is or starts with. */
    bool left_members_out;

    pcf_json_lexer *lexer;
    pcf_arena arena;
    /** By position in the row before. Rows nearly always repeat that order, which saves looking the names up. */
    PCF_LIST(struct pcf_json_member) members;
    PCF_LIST(pcf_value) values; /**< By attribute, as is `slots`. */
    PCF_LIST(struct pcf_json_slot) slots;
    size_t width;
    size_t implied[3]; /**< The attributes `key`, `index` and `value`, plus 1; 0 until they are needed. */
    pcf_buf text, key;
    int64_t rows;
} pcf_json_rows;

void pcf_json_rows_free(pcf_json_rows *reader);

/** Feed one row: the members of `cell`, or none if it is no object. */
pcf_status pcf_json_rows_add_members(pcf_json_rows *reader, int64_t number, const pcf_value *cell, pcf_diags *diags);

/** Told of each item before it is read. */
typedef pcf_status (*pcf_json_item_notice)(void *arg, int64_t index, pcf_diags *diags);
/** Feed a row for each item of `cell`, which is a JSON array or object. They are numbered on from earlier calls. */
pcf_status pcf_json_rows_add_items(pcf_json_rows *reader, const pcf_value *cell, pcf_json_item_notice notice, void *arg,
                                   pcf_diags *diags);

/** Feed `sink` the array of objects, the lone object or the null that comes next. The rows are numbered from
 *  `*rows + 1`, and counted in `*rows`. If the sink is `keyed`, each member of an object is a row. */
void pcf_json_read_rows(int64_t *rows, pcf_json_lexer *lexer, pcf_sink *sink);

/** Feed `sink` each object up to the end of the text, numbered by the line on which it starts. */
void pcf_json_read_lines(pcf_json_lexer *lexer, pcf_sink *sink);

/** Report that what comes next is not `wanted`, as row `number` of `sink` or, with 0, as the whole table. */
void pcf_json_wrong_shape(pcf_json_lexer *lexer, const pcf_sink *sink, int64_t number, const char *wanted);

#endif
