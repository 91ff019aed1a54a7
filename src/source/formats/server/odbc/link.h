/* A connection through ODBC, as the job's thread sees it. */
#ifndef PCF_SOURCE_FORMATS_SERVER_ODBC_LINK_H
#define PCF_SOURCE_FORMATS_SERVER_ODBC_LINK_H

#include "base/map.h"
#include "source/formats/server/odbc/thread.h"
#include "source/formats/server/server.h"

/** The `link` of a pcf_server. */
typedef struct pcf_odbc {
    pcf_odbc_thread *thread;
    const pcf_odbc_dbms *dbms;
    bool is_broken;         /**< Then each request fails. */
    char refusal[6];        /**< The SQLSTATE of the last request, if it was refused and no more; else "". */
    pcf_idmap nested_types; /**< For PostgreSQL: the oids of arrays and records. */
} pcf_odbc;

typedef struct pcf_odbc_request {
    pcf_odbc_task task;
    const char *text, *schema; /**< As the task needs them. */
    /** Either may be NULL. What they are given is lent. Values that have bytes are NUL-ended. */
    pcf_status (*take_columns)(void *arg, const pcf_odbc_column *columns, size_t count, pcf_diags *diags);
    pcf_status (*take_row)(void *arg, const pcf_value *values, size_t count, pcf_diags *diags);
    void *arg;
} pcf_odbc_request;

pcf_status pcf_odbc_connect(pcf_server *server, pcf_diags *diags);
void pcf_odbc_close(pcf_server *server);

/** Run the request, to the end of its rows. */
pcf_status pcf_odbc_ask(pcf_server *server, pcf_odbc_request request, pcf_diags *diags);
/** The same, but a refusal is not reported, and only clears `*done`. */
pcf_status pcf_odbc_try(bool *done, pcf_server *server, pcf_odbc_request request, pcf_diags *diags);

static inline pcf_odbc_request pcf_odbc_sql(const char *sql)
{
    return (pcf_odbc_request){PCF_ODBC_EXECUTE, sql};
}

/** A request for SQL that gives one whole number. Without a row, `*out` stays as it is. */
pcf_odbc_request pcf_odbc_sql_number(int64_t *out, const char *sql);

#endif
