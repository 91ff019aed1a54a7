/* PostgreSQL through its ODBC driver, with the values, tables and checks that it has through libpq. */
#ifndef PCF_SOURCE_FORMATS_SERVER_ODBC_POSTGRES_H
#define PCF_SOURCE_FORMATS_SERVER_ODBC_POSTGRES_H

#include "source/formats/server/server.h"

/** Once the transaction has begun: make the settings, and list the tables. */
pcf_status pcf_odbc_postgres_begin(pcf_server *server, pcf_diags *diags);
/** The `read` of the driver. */
pcf_status pcf_odbc_postgres_read(pcf_server *server, const char *sql, const pcf_server_table *table, pcf_sink *sink,
                                  pcf_diags *diags);

#endif
