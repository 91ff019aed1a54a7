/* The tables and keys that a driver tells of. */
#ifndef PCF_SOURCE_FORMATS_SERVER_ODBC_CATALOGUE_H
#define PCF_SOURCE_FORMATS_SERVER_ODBC_CATALOGUE_H

#include "source/formats/server/server.h"

/** Add the tables that `sql` gives, as in pcf_odbc_dbms. If that is NULL or is refused, SQLTables() is asked. */
pcf_status pcf_odbc_list_tables(pcf_server *server, const char *sql, pcf_diags *diags);
/** The `list_keys` of the driver. A driver that cannot tell has none. */
pcf_status pcf_odbc_list_keys(pcf_server *server, const pcf_server_table *table, pcf_diags *diags);

#endif
