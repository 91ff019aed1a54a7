/* The cursor only gives the columns. The query itself is then run, and its rows come one by one. */
#include "source/formats/server/postgres/rows.h"

#include "base/value.h"
#include "source/formats/server/postgres/link.h"

static pcf_status take_columns(void *arg, const PGresult *result, pcf_diags *diags)
{
    pcf_postgres_reading *job = arg;
    const pcf_postgres *link = job->server->link;
    PCF_TRY(pcf_postgres_make_columns(job, (size_t)PQnfields(result), diags));
    for (size_t i = 0; i < job->count; i++) {
        PCF_TRY(pcf_server_column(job->server, job->sink, i, PQfname(result, (int)i), diags));
        pcf_postgres_type_column(job, i, pcf_postgres_type_of(&link->nested_types, PQftype(result, (int)i)));
    }
    return PCF_OK;
}

static pcf_status take_row(void *arg, const PGresult *result, pcf_diags *diags)
{
    pcf_postgres_reading *job = arg;
    if (PQntuples(result) == 0)
        return PCF_OK;
    for (int i = 0; i < (int)job->count; i++) {
        pcf_postgres_column *cell = &job->columns[i];
        const char *text = PQgetvalue(result, 0, i);
        size_t size = (size_t)PQgetlength(result, 0, i);
        job->values[i] = size == 0         ? pcf_null()
                         : cell->type.read ? cell->type.read(&cell->room, text, size)
                                           : pcf_bytes(PCF_TEXT, text, size);
        if (cell->room.failed)
            return pcf_nomem(diags);
    }
    return pcf_server_row(job->server, job->sink, job->values, job->count, diags);
}

static pcf_status stream(pcf_postgres_reading *job, const char *sql, pcf_diags *diags)
{
    pcf_buf converting = {0};
    PCF_TRY(pcf_postgres_run(
        job->server, (pcf_postgres_statement){"FETCH 0 " PCF_POSTGRES_CURSOR, .visit = take_columns, .arg = job},
        diags));
    if (job->converts)
        pcf_postgres_write_converting(&converting, job, sql);
    pcf_postgres_statement statement = {job->converts ? pcf_buf_text(&converting) : sql, .visit = take_row, .arg = job};
    pcf_status status = converting.failed ? pcf_nomem(diags) : pcf_postgres_run(job->server, statement, diags);
    pcf_buf_free(&converting);
    return status;
}

static pcf_status take_cell(void *out, const PGresult *result, pcf_diags *diags)
{
    (void)diags;
    if (PQntuples(result) > 0)
        pcf_buf_puts(out, PQgetvalue(result, 0, 0));
    return PCF_OK;
}

static pcf_status run(pcf_server *server, const char *sql, pcf_buf *cell, pcf_diags *diags)
{
    return pcf_postgres_run(server, (pcf_postgres_statement){sql, .visit = cell ? take_cell : NULL, .arg = cell},
                            diags);
}

static const char *refusal(const pcf_server *server)
{
    const pcf_postgres *link = server->link;
    return link->conn ? link->state : NULL;
}

pcf_status pcf_postgres_read(pcf_server *server, const char *sql, const pcf_server_table *table, pcf_sink *sink,
                             pcf_diags *diags)
{
    static const pcf_postgres_route route = {run, refusal, stream};
    return pcf_postgres_read_by(&route, server, sql, table != NULL, sink, diags);
}
