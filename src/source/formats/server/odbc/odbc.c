/* The ODBC format: its snapshot, and reading a table whole. */
#include "source/formats/server/odbc/url.h"
#include "source/formats/server/server.h"

#ifdef PCF_HAVE_ODBC

#include "source/formats/server/odbc/catalogue.h"
#include "source/formats/server/odbc/link.h"
#include "source/formats/server/odbc/postgres.h"

/* The snapshot. */

static void warn_of_isolation(const pcf_server *server, bool has_locks, pcf_diags *diags)
{
    const pcf_place place = {.file = server->connection->shown};
    if (has_locks) {
        pcf_warn(diags, PCF_DIAG_DATABASE_NO_SNAPSHOT, &place,
                 "the database does not allow snapshots, so other programs cannot change the rows until pcf has "
                 "finished reading");
        pcf_hint(diags, "ask the owner of the database to run: ALTER DATABASE name SET ALLOW_SNAPSHOT_ISOLATION ON");
    } else {
        pcf_warn(
            diags, PCF_DIAG_DATABASE_NO_SNAPSHOT, &place,
            "the driver does not support serializable transactions, so the data may change while pcf is reading it");
        pcf_hint(diags, "run the job while no other program writes to the database");
    }
}

static pcf_status begin_transaction(pcf_server *server, const pcf_odbc_dbms *dbms, pcf_diags *diags)
{
    int64_t allowed = 0;
    bool done = false;
    bool is_isolated = true;
    bool has_begun = false;
    if (dbms->allows)
        PCF_TRY(pcf_odbc_try(&done, server, pcf_odbc_sql_number(&allowed, dbms->allows), diags));
    if (allowed == 1)
        PCF_TRY(pcf_odbc_ask(server, pcf_odbc_sql(dbms->isolate), diags));
    else if (!dbms->begin)
        PCF_TRY(pcf_odbc_try(&is_isolated, server, (pcf_odbc_request){PCF_ODBC_SERIALIZE}, diags));
    PCF_TRY(pcf_odbc_try(&has_begun, server, (pcf_odbc_request){PCF_ODBC_BEGIN}, diags));
    if (!is_isolated || !has_begun || (dbms->allows && allowed != 1))
        warn_of_isolation(server, is_isolated && has_begun, diags);
    return dbms->begin ? pcf_odbc_ask(server, pcf_odbc_sql(dbms->begin), diags) : PCF_OK;
}

static pcf_status begin(pcf_server *server, pcf_diags *diags)
{
    PCF_TRY(pcf_odbc_connect(server, diags));
    const pcf_odbc *link = server->link;
    for (size_t i = 0; i < PCF_COUNT(link->dbms->session) && link->dbms->session[i]; i++)
        PCF_TRY(pcf_odbc_ask(server, pcf_odbc_sql(link->dbms->session[i]), diags));
    PCF_TRY(begin_transaction(server, link->dbms, diags));
    return link->dbms->is_postgres ? pcf_odbc_postgres_begin(server, diags)
                                   : pcf_odbc_list_tables(server, link->dbms->tables, diags);
}

/* Rows. */

typedef struct reading {
    pcf_server *server;
    pcf_sink *sink;
} reading;

static pcf_status take_columns(void *arg, const pcf_odbc_column *columns, size_t count, pcf_diags *diags)
{
    const reading *job = arg;
    if (count == 0)
        return pcf_server_fail(job->server, PCF_DIAG_DATABASE_REFUSED,
                               "the 'select' is not a query, because it returns no columns", NULL, diags);
    for (size_t i = 0; i < count; i++) {
        PCF_TRY(pcf_server_column(job->server, job->sink, i, columns[i].name, diags));
        pcf_sink_declare(job->sink, i, columns[i].declared);
    }
    return PCF_OK;
}

static pcf_status take_row(void *arg, const pcf_value *values, size_t count, pcf_diags *diags)
{
    const reading *job = arg;
    return pcf_server_row(job->server, job->sink, values, count, diags);
}

/* The end of the rows is believed only if the server still answers. A query without rows will do for any server. */
static pcf_status confirm_end(pcf_server *server, const char *sql, bool is_table, pcf_diags *diags)
{
    pcf_odbc *link = server->link;
    const char *probe = link->dbms->probe;
    if (!probe && !is_table)
        return PCF_OK;
    if (!probe && !(probe = pcf_arena_printf(&server->arena, "%s WHERE 1 = 0", sql)))
        return pcf_nomem(diags);
    int64_t errors = 0;
    bool answered = false;
    PCF_TRY(pcf_odbc_try(&answered, server, pcf_odbc_sql_number(&errors, probe), diags));
    if (answered && errors == 0)
        return PCF_OK;
    link->is_broken = true;
    pcf_server_fail(server, PCF_DIAG_DATABASE_LOST, "some rows did not arrive, although the driver reported no error",
                    NULL, diags);
    pcf_hint(diags, "run the job again, and check the server's log for the reason why the query ended");
    return PCF_ERR_SOURCE;
}

static pcf_status read_rows(pcf_server *server, const char *sql, const pcf_server_table *table, pcf_sink *sink,
                            pcf_diags *diags)
{
    const pcf_odbc *link = server->link;
    if (link->dbms->is_postgres)
        return pcf_odbc_postgres_read(server, sql, table, sink, diags);
    reading job = {server, sink};
    PCF_TRY(pcf_odbc_ask(server, (pcf_odbc_request){PCF_ODBC_EXECUTE, sql, NULL, take_columns, take_row, &job}, diags));
    return confirm_end(server, sql, table != NULL, diags);
}

static pcf_status open_odbc(void **reader, const pcf_source_address *connection, pcf_diags *diags)
{
    static const pcf_driver driver = {.find_secret = pcf_odbc_find_secret,
                                      .connect = begin,
                                      .read = read_rows,
                                      .list_keys = pcf_odbc_list_keys,
                                      .disconnect = pcf_odbc_close};
    return pcf_server_open(reader, &driver, connection, diags);
}

#else

static pcf_status open_odbc(void **reader, const pcf_source_address *connection, pcf_diags *diags)
{
    *reader = NULL;
    return pcf_server_unavailable(connection, "unixODBC, so it cannot use ODBC", "unixodbc-dev", "odbc", diags);
}

#endif

const pcf_format pcf_format_odbc = {.name = "odbc",
                                    .schemes = {PCF_ODBC_SCHEME},
                                    .find_secret = pcf_odbc_find_secret,
                                    .open = open_odbc,
                                    PCF_SERVER_FORMAT};
