/* Values as SQLite holds them. */
#ifndef PCF_BASE_SQL_VALUE_H
#define PCF_BASE_SQL_VALUE_H

#include <sqlite3.h>

#include "base/value.h"

/** Its bytes are borrowed from `value`. */
static inline void pcf_value_from_sqlite(pcf_value *out, sqlite3_value *value)
{
    int type = sqlite3_value_type(value);
    if (type == SQLITE_INTEGER) {
        *out = pcf_int(sqlite3_value_int64(value));
    } else if (type == SQLITE_FLOAT) {
        *out = pcf_real(sqlite3_value_double(value));
    } else if (type == SQLITE_NULL) {
        *out = pcf_null();
    } else {
        const void *bytes = type == SQLITE_TEXT ? sqlite3_value_text(value) : sqlite3_value_blob(value);
        out->type = type == SQLITE_TEXT ? PCF_TEXT : PCF_BLOB;
        out->size = bytes ? (size_t)sqlite3_value_bytes(value) : 0;
        out->bytes = bytes ? bytes : "";
    }
}

/** The same, but slower where the result is then copied. */
static inline pcf_value pcf_value_of_sqlite(sqlite3_value *value)
{
    pcf_value result;
    pcf_value_from_sqlite(&result, value);
    return result;
}

#endif
