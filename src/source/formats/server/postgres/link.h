/* A connection to PostgreSQL on which every wait can be cancelled, and has a limit. */
#ifndef PCF_SOURCE_FORMATS_SERVER_POSTGRES_LINK_H
#define PCF_SOURCE_FORMATS_SERVER_POSTGRES_LINK_H

#include <libpq-fe.h>

#include "base/map.h"
#include "source/formats/server/server.h"

/** The `link` of a pcf_server. */
typedef struct pcf_postgres {
    PGconn *conn;           /**< NULL once it is of no more use. */
    char state[6];          /**< The SQLSTATE of the last statement, if the server refused it; else "". */
    pcf_idmap nested_types; /**< The oids of arrays and records. */
} pcf_postgres;

pcf_status pcf_postgres_connect(pcf_server *server, pcf_diags *diags);
void pcf_postgres_disconnect(pcf_server *server);

/** Takes a result that holds one row; or, last of all, none. Either has the columns. */
typedef pcf_status (*pcf_postgres_visit)(void *arg, const PGresult *result, pcf_diags *diags);

typedef struct pcf_postgres_statement {
    const char *sql;           /**< The server refuses more than one statement. */
    const char *parameters[2]; /**< `$1` and `$2`, as far as it has them. */
    pcf_postgres_visit visit;  /**< May be NULL. */
    void *arg;
} pcf_postgres_statement;

/** If `visit` fails, the statement is ended on the server. After any failure the transaction may need a rollback, or
 *  the connection may be gone; then each later call fails. */
pcf_status pcf_postgres_run(pcf_server *server, pcf_postgres_statement statement, pcf_diags *diags);

#endif
