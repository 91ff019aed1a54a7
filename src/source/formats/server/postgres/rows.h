/* Reading one entity from PostgreSQL. */
#ifndef PCF_SOURCE_FORMATS_SERVER_POSTGRES_ROWS_H
#define PCF_SOURCE_FORMATS_SERVER_POSTGRES_ROWS_H

#include "source/formats/server/postgres/reading.h"

/** The `read` of the driver. */
pcf_status pcf_postgres_read(pcf_server *server, const char *sql, const pcf_server_table *table, pcf_sink *sink,
                             pcf_diags *diags);

#endif
