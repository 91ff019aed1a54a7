/* From a driver's cells to values. Most are asked for as text, which is the one form that loses nothing. */
#ifndef PCF_SOURCE_FORMATS_SERVER_ODBC_CELLS_H
#define PCF_SOURCE_FORMATS_SERVER_ODBC_CELLS_H

#include "source/formats/server/odbc/calls.h"

enum { PCF_ODBC_FIRST_PART = 1024 };

/** `read` takes the cell's bytes or UTF-8, NUL-ended, which it may change. */
typedef struct pcf_odbc_kind {
    SQLSMALLINT form; /**< SQL_C_WCHAR stands for SQL_C_CHAR with a narrow driver. */
    size_t size;      /**< Of the first part, or of a form that has no parts. */
    pcf_value (*read)(pcf_buf *cell);
} pcf_odbc_kind;

/** All but the name of a column that has this SQL type, which the database calls `type_name`. */
pcf_odbc_column pcf_odbc_column_of(const pcf_odbc_dbms *dbms, SQLSMALLINT type, const char *type_name);

/** Read cell `index`, from 0, of the current row. The value is lent until the next call. False if the task fails. */
bool pcf_odbc_read_cell(pcf_value *out, pcf_odbc_calls *calls, size_t index);

#endif
