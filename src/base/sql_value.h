/* Values as SQLite holds them. */
#ifndef PCF_BASE_SQL_VALUE_H
#define PCF_BASE_SQL_VALUE_H

#include <sqlite3.h>

#include "base/value.h"

/** Its bytes are borrowed from `value`. */
static inline pcf_value pcf_value_of_sqlite(sqlite3_value *value)
{
    int type = sqlite3_value_type(value);
    if (type == SQLITE_INTEGER)
        return pcf_int(sqlite3_value_int64(value));
    if (type == SQLITE_FLOAT)
        return pcf_real(sqlite3_value_double(value));
    if (type == SQLITE_NULL)
        return pcf_null();
    const void *bytes = type == SQLITE_TEXT ? sqlite3_value_text(value) : sqlite3_value_blob(value);
    return pcf_bytes(type == SQLITE_TEXT ? PCF_TEXT : PCF_BLOB, bytes ? bytes : "",
                     bytes ? (size_t)sqlite3_value_bytes(value) : 0);
}

#endif
