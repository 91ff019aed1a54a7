/* An entity's query is first declared as a cursor. That runs nothing, but it gives the columns, locks the tables, and
 * fails unless the text is one query that only reads. The query itself is then run, and its rows come one by one. */
#include "source/formats/server/postgres/rows.h"

#include "base/read/sql_scan.h"
#include "base/value.h"
#include "source/formats/server/postgres/types.h"
#include "source/sink.h"

#define ROLL_BACK "ROLLBACK TO " PCF_POSTGRES_SAVEPOINT

static const char not_allowed[] = "42501";

typedef struct column {
    pcf_postgres_type type;
    pcf_buf room;
} column;

typedef struct reading {
    pcf_server *server;
    pcf_postgres *link;
    pcf_sink *sink;
    pcf_arena arena;
    column *columns;
    pcf_value *values;
    size_t count;
    bool converts; /* The server must convert some column. */
    bool is_filtered;
} reading;

static pcf_status declare(reading *job, const char *sql, pcf_diags *diags)
{
    const char *text = pcf_arena_printf(&job->arena, "DECLARE pcf_rows NO SCROLL CURSOR FOR %s", sql);
    return text ? pcf_postgres_do(job->server, text, diags) : pcf_nomem(diags);
}

/* With row_security off, the server refuses a table or view of which a policy could hide rows. */
static pcf_status declare_table(reading *job, const char *sql, pcf_diags *diags)
{
    PCF_TRY(pcf_postgres_do(job->server, "SET LOCAL row_security = off", diags));
    pcf_diags *refusal = pcf_diags_new();
    pcf_status status = refusal ? declare(job, sql, refusal) : pcf_nomem(diags);
    job->is_filtered = status == PCF_ERR_SOURCE && strcmp(job->link->state, not_allowed) == 0;
    if (refusal && !job->is_filtered)
        pcf_diags_merge(diags, refusal);
    pcf_diags_free(refusal);
    if (!job->is_filtered)
        return status == PCF_OK ? pcf_postgres_do(job->server, "SET LOCAL row_security TO DEFAULT", diags) : status;
    PCF_TRY(pcf_postgres_do(job->server, ROLL_BACK, diags));
    return declare(job, sql, diags);
}

static pcf_status take_columns(void *arg, const PGresult *result, pcf_diags *diags)
{
    reading *job = arg;
    size_t count = (size_t)PQnfields(result);
    job->columns = PCF_NEW_ARRAY(&job->arena, column, count + 1);
    job->values = PCF_NEW_ARRAY(&job->arena, pcf_value, count + 1);
    if (!job->columns || !job->values)
        return pcf_nomem(diags);
    job->count = count;
    for (size_t i = 0; i < count; i++) {
        job->columns[i].type = pcf_postgres_type_of(job->link, PQftype(result, (int)i));
        job->converts |= job->columns[i].type.before != NULL;
        PCF_TRY(pcf_server_column(job->server, job->sink, i, PQfname(result, (int)i), diags));
        pcf_sink_declare(job->sink, i, job->columns[i].type.declared);
    }
    return PCF_OK;
}

static pcf_status take_row(void *arg, const PGresult *result, pcf_diags *diags)
{
    reading *job = arg;
    if (PQntuples(result) == 0)
        return PCF_OK;
    for (int i = 0; i < (int)job->count; i++) {
        column *cell = &job->columns[i];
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

/* Without a semicolon at its end, and the comments after that. */
static size_t query_length(const char *sql)
{
    static const char *const spaces[] = {" ", "\t", "\r", "\n", NULL};
    static const char *const comments[] = {"--", NULL};
    static const pcf_sql_dialect dialect = {.spaces = spaces, .line_comments = comments, .line_ends = "\r\n"};
    const char *at = sql;
    while (*at && (*at != ';' || at[1 + pcf_sql_blank_length(&dialect, at + 1)])) {
        size_t size = strchr("'\"", *at) ? pcf_sql_quoted_length(&dialect, at) : pcf_sql_blank_length(&dialect, at);
        at += size > 0 ? size : 1;
    }
    return (size_t)(at - sql);
}

static void write_converting(pcf_buf *out, const reading *job, const char *sql)
{
    for (size_t i = 0; i < job->count; i++) {
        const pcf_postgres_type *type = &job->columns[i].type;
        pcf_buf_printf(out, "%s%sc%zu%s", i ? ", " : "SELECT ", type->before ? type->before : "", i,
                       type->after ? type->after : "");
    }
    pcf_buf_printf(out, " FROM (%.*s\n) AS given", (int)query_length(sql), sql);
    for (size_t i = 0; i < job->count; i++)
        pcf_buf_printf(out, "%sc%zu", i ? ", " : "(", i);
    pcf_buf_putc(out, ')');
}

static pcf_status stream(reading *job, const char *sql, pcf_diags *diags)
{
    pcf_buf converting = {0};
    if (job->converts)
        write_converting(&converting, job, sql);
    pcf_postgres_statement statement = {job->converts ? pcf_buf_text(&converting) : sql, .visit = take_row, .arg = job};
    pcf_status status = converting.failed ? pcf_nomem(diags) : pcf_postgres_run(job->server, statement, diags);
    pcf_buf_free(&converting);
    return status;
}

static pcf_status report_replaced(void *arg, const PGresult *result, pcf_diags *diags)
{
    if (PQntuples(result) == 0)
        return PCF_OK;
    pcf_server_fail(arg, PCF_DIAG_DATABASE_CHANGED, "a table was truncated, rewritten or replaced after the snapshot",
                    PQgetvalue(result, 0, 0), diags);
    pcf_hint(diags, "run the job again, at a time when the table is not being reloaded");
    return PCF_ERR_SOURCE;
}

/* A snapshot does not hold against TRUNCATE and its like: the table then seems empty. This looks at all that the query
 * has locked, comparing pg_class, which is as of the snapshot, with functions that see the present. */
static pcf_status check_snapshot(reading *job, pcf_diags *diags)
{
    static const char replaced[] =
        "SELECT l.relation::pg_catalog.regclass FROM pg_catalog.pg_locks l "
        "LEFT JOIN pg_catalog.pg_class c ON c.oid = l.relation "
        "WHERE l.pid = pg_catalog.pg_backend_pid() AND l.locktype = 'relation' "
        "AND pg_catalog.pg_index_has_property(l.relation, 'index_scan') IS NULL "
        "AND (c.oid IS NULL OR c.relfilenode NOT IN (0, pg_catalog.pg_relation_filenode(c.oid))) "
        "AND pg_catalog.pg_relation_filenode(l.relation) IS NOT NULL LIMIT 1";
    return pcf_postgres_run(job->server,
                            (pcf_postgres_statement){replaced, .visit = report_replaced, .arg = job->server}, diags);
}

static void warn_of_policy(reading *job, pcf_diags *diags)
{
    pcf_place place = pcf_sink_place(job->sink, 0);
    pcf_warn(diags, PCF_DIAG_DATABASE_ROWS_HIDDEN, &place,
             "row-level security may hide rows from this user; rows that are missing stay, as stale");
    pcf_hint(diags, "use a role with BYPASSRLS; to take the rows that it sees as all, give the entity a `select`");
    job->sink->table.doubt = PCF_DOUBTFUL;
}

static pcf_status read_rows(reading *job, const char *sql, bool is_table, pcf_diags *diags)
{
    PCF_TRY(is_table ? declare_table(job, sql, diags) : declare(job, sql, diags));
    PCF_TRY(pcf_postgres_run(job->server,
                             (pcf_postgres_statement){"FETCH 0 pcf_rows", .visit = take_columns, .arg = job}, diags));
    PCF_TRY(stream(job, sql, diags));
    PCF_TRY(check_snapshot(job, diags));
    if (job->is_filtered)
        warn_of_policy(job, diags);
    return PCF_OK;
}

static void hint_at_refusal(const char *state, bool is_table, pcf_diags *diags)
{
    if (strcmp(state, not_allowed) == 0)
        pcf_hint(diags, "grant the user USAGE on the schema and SELECT on the table, or give the entity a `select` of "
                        "the columns that it may read");
    else if (state[0] && !is_table)
        pcf_hint(diags, "`select` is one query, in PostgreSQL's own SQL, that only reads");
}

pcf_status pcf_postgres_read(pcf_server *server, const char *sql, const pcf_server_table *table, pcf_sink *sink,
                             pcf_diags *diags)
{
    reading job = {server, server->link, sink};
    pcf_status status = read_rows(&job, sql, table != NULL, diags);
    hint_at_refusal(job.link->state, table != NULL, diags);
    for (size_t i = 0; i < job.count; i++)
        pcf_buf_free(&job.columns[i].room);
    pcf_arena_free(&job.arena);
    /* This also undoes whatever settings the query has changed. */
    pcf_status restored = job.link->conn ? pcf_postgres_do(server, ROLL_BACK, diags) : PCF_OK;
    return restored == PCF_OK ? status : restored;
}
