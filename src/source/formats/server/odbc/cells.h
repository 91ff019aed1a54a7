/* From a driver's cells to values. Most are asked for as text, which is the one form that loses nothing. */
#ifndef PCF_SOURCE_FORMATS_SERVER_ODBC_CELLS_H
#define PCF_SOURCE_FORMATS_SERVER_ODBC_CELLS_H

#include "source/formats/server/odbc/calls.h"

/** All but the name of a column that has this SQL type, which the database calls `type_name`. */
pcf_odbc_column pcf_odbc_column_of(const pcf_odbc_dbms *dbms, SQLSMALLINT type, const char *type_name);

/** Read cell `index`, from 0, of the current row. The value is lent until the next call. False if the task fails. */
bool pcf_odbc_read_cell(pcf_value *out, pcf_odbc_calls *calls, size_t index);

#endif
