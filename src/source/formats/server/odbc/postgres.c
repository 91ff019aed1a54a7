/* The driver would gather a whole result, or else fetch in a way that cannot be cancelled; so the cursor is our own. It
 * does not tell arrays and JSON from text either, so the server is asked for the types. */
#include "source/formats/server/odbc/postgres.h"

#include "base/value.h"
#include "source/formats/server/odbc/catalogue.h"
#include "source/formats/server/odbc/link.h"
#include "source/formats/server/postgres/reading.h"

enum { BIT_OID = 1560, FETCH_SIZE = 1 << 20, FETCH_GROWTH = 8, CELL_SIZE = 32 };

static pcf_status take_nested_type(void *arg, const pcf_value *values, size_t count, pcf_diags *diags)
{
    pcf_odbc *link = arg;
    (void)count;
    return pcf_idmap_put(&link->nested_types, values[0].integer, 1) ? PCF_OK : pcf_nomem(diags);
}

pcf_status pcf_odbc_postgres_begin(pcf_server *server, pcf_diags *diags)
{
    const pcf_odbc_request types = {PCF_ODBC_EXECUTE, pcf_postgres_nested_types, .take_row = take_nested_type,
                                    .arg = server->link};
    PCF_TRY(pcf_odbc_ask(server, pcf_odbc_sql(pcf_postgres_settings), diags));
    PCF_TRY(pcf_odbc_list_tables(server, pcf_postgres_tables, diags));
    PCF_TRY(pcf_odbc_ask(server, types, diags));
    return pcf_odbc_ask(server, pcf_odbc_sql("SAVEPOINT " PCF_POSTGRES_SAVEPOINT), diags);
}

/* Columns. */

static pcf_status take_columns(void *arg, const pcf_odbc_column *columns, size_t count, pcf_diags *diags)
{
    pcf_postgres_reading *job = arg;
    PCF_TRY(pcf_postgres_make_columns(job, count, diags));
    for (size_t i = 0; i < count; i++)
        PCF_TRY(pcf_server_column(job->server, job->sink, i, columns[i].name, diags));
    return PCF_OK;
}

static pcf_status take_types(void *arg, const pcf_value *oids, size_t count, pcf_diags *diags)
{
    pcf_postgres_reading *job = arg;
    const pcf_odbc *link = job->server->link;
    (void)diags;
    for (size_t i = 0; i < count; i++) {
        pcf_postgres_type type = pcf_postgres_type_of(&link->nested_types, oids[i].integer);
        /* The driver would make a boolean of a bit, and some other date of `infinity` or of one that is BC. */
        if (oids[i].integer == BIT_OID || type.declared == PCF_DECLARED_DATE)
            type = (pcf_postgres_type){type.declared, type.read, "", "::pg_catalog.text"};
        pcf_postgres_type_column(job, i, type);
    }
    return PCF_OK;
}

static pcf_status ask_built(pcf_postgres_reading *job, pcf_buf *sql, pcf_odbc_request request, pcf_diags *diags)
{
    request.text = pcf_buf_text(sql);
    pcf_status status = sql->failed ? pcf_nomem(diags) : pcf_odbc_ask(job->server, request, diags);
    pcf_buf_free(sql);
    return status;
}

/* The join gives a row without running the query, and coalesce() turns a domain into its base type. */
static pcf_status find_types(pcf_postgres_reading *job, const char *sql, pcf_diags *diags)
{
    pcf_buf query = {0};
    for (size_t i = 0; i < job->count; i++)
        pcf_buf_printf(&query, "%spg_catalog.pg_typeof(coalesce(c%zu, NULL))::pg_catalog.oid", i ? ", " : "SELECT ", i);
    pcf_buf_puts(&query, " FROM (SELECT) AS one LEFT JOIN ");
    pcf_postgres_write_given(&query, job, sql);
    pcf_buf_puts(&query, " ON false");
    return ask_built(job, &query, (pcf_odbc_request){PCF_ODBC_EXECUTE, .take_row = take_types, .arg = job}, diags);
}

static pcf_status declare_converting(pcf_postgres_reading *job, const char *sql, pcf_diags *diags)
{
    pcf_buf query = {0};
    PCF_TRY(pcf_odbc_ask(job->server, pcf_odbc_sql("CLOSE " PCF_POSTGRES_CURSOR), diags));
    pcf_buf_puts(&query, PCF_POSTGRES_DECLARE);
    pcf_postgres_write_converting(&query, job, sql);
    return ask_built(job, &query, pcf_odbc_sql(NULL), diags);
}

/* Rows. */

typedef struct fetch {
    pcf_postgres_reading *job;
    size_t rows, size;
} fetch;

/* What the driver has left as text is as libpq would give it. */
static pcf_status take_row(void *arg, const pcf_value *values, size_t count, pcf_diags *diags)
{
    fetch *got = arg;
    pcf_postgres_reading *job = got->job;
    got->rows++;
    for (size_t i = 0; i < count; i++) {
        pcf_postgres_column *column = &job->columns[i];
        bool is_text = values[i].type == PCF_TEXT && values[i].size > 0;
        got->size += CELL_SIZE + (pcf_has_bytes(&values[i]) ? values[i].size : 0);
        job->values[i] = is_text && column->type.read
                             ? column->type.read(&column->room, values[i].bytes, values[i].size)
                             : values[i];
        if (column->room.failed)
            return pcf_nomem(diags);
    }
    return pcf_server_row(job->server, job->sink, job->values, count, diags);
}

/* Each fetch asks for as many rows as take a megabyte, to judge by the one before. */
static pcf_status fetch_all(pcf_postgres_reading *job, pcf_diags *diags)
{
    for (size_t wanted = 1;;) {
        fetch got = {job};
        pcf_buf query = {0};
        pcf_buf_printf(&query, "FETCH %zu " PCF_POSTGRES_CURSOR, wanted);
        PCF_TRY(ask_built(job, &query, (pcf_odbc_request){PCF_ODBC_EXECUTE, .take_row = take_row, .arg = &got}, diags));
        if (got.rows < wanted)
            return PCF_OK;
        wanted = got.size < FETCH_SIZE / FETCH_GROWTH ? wanted * FETCH_GROWTH : wanted * FETCH_SIZE / got.size + 1;
    }
}

static pcf_status stream(pcf_postgres_reading *job, const char *sql, pcf_diags *diags)
{
    PCF_TRY(pcf_odbc_ask(
        job->server,
        (pcf_odbc_request){PCF_ODBC_EXECUTE, "FETCH 0 " PCF_POSTGRES_CURSOR, .take_columns = take_columns, .arg = job},
        diags));
    if (job->count > 0)
        PCF_TRY(find_types(job, sql, diags));
    if (job->converts)
        PCF_TRY(declare_converting(job, sql, diags));
    return fetch_all(job, diags);
}

static pcf_status take_cell(void *out, const pcf_value *values, size_t count, pcf_diags *diags)
{
    (void)count, (void)diags;
    pcf_value_print(out, values);
    return PCF_OK;
}

static pcf_status run(pcf_server *server, const char *sql, pcf_buf *cell, pcf_diags *diags)
{
    return pcf_odbc_ask(
        server, (pcf_odbc_request){PCF_ODBC_EXECUTE, sql, .take_row = cell ? take_cell : NULL, .arg = cell}, diags);
}

static const char *refusal(const pcf_server *server)
{
    const pcf_odbc *link = server->link;
    return link->is_broken ? NULL : link->refusal;
}

pcf_status pcf_odbc_postgres_read(pcf_server *server, const char *sql, const pcf_server_table *table, pcf_sink *sink,
                                  pcf_diags *diags)
{
    static const pcf_postgres_route route = {run, refusal, stream};
    /* The driver lets several statements through, but brackets do not. */
    const char *query = pcf_arena_printf(&server->arena, "(%.*s\n)", (int)pcf_postgres_query_length(sql), sql);
    return query ? pcf_postgres_read_by(&route, server, query, table != NULL, sink, diags) : pcf_nomem(diags);
}
