/* Reading one entity from PostgreSQL. */
#ifndef PCF_SOURCE_FORMATS_SERVER_POSTGRES_ROWS_H
#define PCF_SOURCE_FORMATS_SERVER_POSTGRES_ROWS_H

#include "source/formats/server/server.h"

/** The savepoint that must have been set, and to which each read returns. */
#define PCF_POSTGRES_SAVEPOINT "pcf_start"

/** The `read` of the driver. */
pcf_status pcf_postgres_read(pcf_server *server, const char *sql, const pcf_server_table *table, pcf_sink *sink,
                             pcf_diags *diags);

#endif
