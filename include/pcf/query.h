/* Reading an iModel with ECSQL. docs/reference/ecsql.md describes the language.
 *
 *     pcf_query *query = NULL;
 *     pcf_status status = pcf_query_open(&query, "plant.bim", "SELECT CodeValue FROM bis.Element", diags);
 *     bool has_row = false;
 *     while (status == PCF_OK && (status = pcf_query_step(&has_row, query, diags)) == PCF_OK && has_row)
 *         puts(pcf_query_text(query, 0).bytes);
 *     pcf_query_close(query);
 *
 * Rows are read as they are asked for, all from one state of the file. One thread at a time may use a query. */
#ifndef PCF_QUERY_H
#define PCF_QUERY_H

#include <stdbool.h>

#include "pcf/diag.h"
#include "pcf/value.h"

PCF_BEGIN_DECLS

typedef struct pcf_query pcf_query;

/** What a column holds, and the `pcf_type` that its values have when they are not null. */
typedef enum pcf_column_type {
    PCF_COLUMN_PLAIN,      /**< PCF_INT, PCF_REAL, PCF_TEXT or PCF_BLOB. */
    PCF_COLUMN_BOOLEAN,    /**< PCF_BOOL. */
    PCF_COLUMN_ID,         /**< PCF_TEXT, such as "0x1f". */
    PCF_COLUMN_CLASS,      /**< PCF_TEXT, such as "BisCore.Subject". */
    PCF_COLUMN_GUID,       /**< PCF_TEXT. */
    PCF_COLUMN_DATE,       /**< PCF_TEXT: an ISO 8601 date, time or both. */
    PCF_COLUMN_POINT,      /**< PCF_JSON: x, y and perhaps z. */
    PCF_COLUMN_NAVIGATION, /**< PCF_JSON: id and relClassName. */
    PCF_COLUMN_STRUCT,     /**< PCF_JSON. */
    PCF_COLUMN_ARRAY       /**< PCF_JSON. */
} pcf_column_type;

/** Open the iModel at `path` for reading and prepare one SELECT. On PCF_OK the caller owns `*out`. Otherwise `*out` is
 *  NULL: PCF_ERR_USAGE if the statement is wrong or not supported, PCF_ERR_IMODEL if the file is. */
PCF_API pcf_status pcf_query_open(pcf_query **out, const char *path, const char *ecsql, pcf_diags *diags);

/** Close the query and its iModel. Accepts NULL. */
PCF_API void pcf_query_close(pcf_query *query);

/** Give a parameter its value, which is copied, and start the query again. Parameters count from 1 in the order in
 * which they first appear, `?` and `:name` alike. One that is compared with an id, class, GUID or date also takes the
 * text that such a column gives. PCF_ERR_USAGE if there is no such parameter, or the text does not convert. */
PCF_API pcf_status pcf_query_bind(pcf_query *query, size_t position, const pcf_value *value, pcf_diags *diags);

/** The same for `:name`, given with or without its colon, in any letter case. */
PCF_API pcf_status pcf_query_bind_named(pcf_query *query, const char *name, const pcf_value *value, pcf_diags *diags);

/** Move to the next row, if there is one. Every parameter must have been given a value.
 *  After the last row or a failure there are no more rows, until a parameter is bound. */
PCF_API pcf_status pcf_query_step(bool *has_row, pcf_query *query, pcf_diags *diags);

/** Make a pcf_query_step() that is running fail with PCF_ERR_CANCELLED. May be called from another thread. */
PCF_API void pcf_query_cancel(pcf_query *query);

/* Columns count from 0. Past the last, a name is NULL and a value is null. */

PCF_API size_t pcf_query_column_count(const pcf_query *query);

/** No two columns have one name: a repeat gets `_1`, `_2` and so on. Valid until the query is closed. */
PCF_API const char *pcf_query_column_name(const pcf_query *query, size_t column);

PCF_API pcf_column_type pcf_query_column_type(const pcf_query *query, size_t column);

/* The current row. Bytes are valid until the next step, bind or close. */

/** A value that does not fit its column, as in `coalesce(Parent.Id, 'none')`, is given as it is. */
PCF_API pcf_value pcf_query_value(const pcf_query *query, size_t column);

/** Any value as PCF_TEXT with a NUL after it: nothing for null, the shortest form of a number, a blob in hex. */
PCF_API pcf_value pcf_query_text(const pcf_query *query, size_t column);

/** The number behind an id, a class or a navigation value; 0 for null. */
PCF_API int64_t pcf_query_id(const pcf_query *query, size_t column);

/** The row as one JSON object, keyed by the columns' names. NULL when there is no row or no memory. */
PCF_API const char *pcf_query_json(pcf_query *query);

PCF_END_DECLS

#endif
