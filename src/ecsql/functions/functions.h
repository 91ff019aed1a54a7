/* The SQL functions that ECSQL has beyond SQLite's. */
#ifndef PCF_ECSQL_FUNCTIONS_FUNCTIONS_H
#define PCF_ECSQL_FUNCTIONS_FUNCTIONS_H

#include "base/buf.h"
#include "ecsql/context.h"

enum { ECSQL_FUNCTION_FLAGS = SQLITE_UTF8 | SQLITE_DETERMINISTIC };

/** Fill `c->functions` with those that a statement may call, first adding ours to the connection if it lacks them. */
void ecsql_load_functions(ecsql_context *c);

/** Add the iModel_* functions on points, boxes and placements. Returns an SQLite result code. */
int ecsql_add_spatial_functions(sqlite3 *db);

/** XmlCAToJson(class id, XML), which the views of the meta schema call. Its user data is the pcf_imodel. */
void ecsql_attribute_to_json(sqlite3_context *call, int count, sqlite3_value **args);

/** Make the text in `buf` the result of a call, and free it. */
void ecsql_result_text(sqlite3_context *call, pcf_buf *buf);

#endif
