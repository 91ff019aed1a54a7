/* An entity's query is first declared as a cursor. That runs nothing, but it gives the columns, locks the tables, and
 * fails unless the text is a query that only reads. */
#include "source/formats/server/postgres/reading.h"

#include "base/read/sql_scan.h"
#include "source/sink.h"

#define ROLL_BACK "ROLLBACK TO " PCF_POSTGRES_SAVEPOINT

static const char not_allowed[] = "42501";

/* How values are written, whatever the server, the role or the environment says. The last two make rows come in the
 * same order each time, and a query end if this process is killed; the server can see that only on some systems. */
const char pcf_postgres_settings[] =
    "SELECT pg_catalog.set_config(name, value, true) FROM (VALUES ('client_encoding', 'UTF8'), ('DateStyle', 'ISO'), "
    "('TimeZone', 'UTC'), ('IntervalStyle', 'iso_8601'), ('extra_float_digits', '3'), ('bytea_output', 'hex'), "
    "('synchronize_seqscans', 'off'), ('client_connection_check_interval', "
    "CASE WHEN pg_catalog.version() LIKE '%linux%' THEN '1000' ELSE '0' END)) AS wanted(name, value) "
    "WHERE pg_catalog.current_setting(name, true) IS NOT NULL";

/* From pg_class, since information_schema leaves out what the user may not read, which would then seem missing. */
const char pcf_postgres_tables[] =
    "SELECT n.nspname, c.relname, NOT pg_catalog.pg_table_is_visible(c.oid), c.relispartition "
    "OR n.nspname IN ('pg_catalog', 'information_schema') OR EXISTS (SELECT FROM pg_catalog.pg_depend d "
    "WHERE d.classid = c.tableoid AND d.objid = c.oid AND d.deptype = 'e') "
    "FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace "
    "WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND c.relpersistence <> 't' ORDER BY 3, 1, 2";

const char pcf_postgres_nested_types[] =
    "SELECT oid FROM pg_catalog.pg_type WHERE typcategory IN ('A', 'C') OR typname IN ('record', '_record', 'hstore')";

static pcf_status run(const pcf_postgres_reading *job, const char *sql, pcf_diags *diags)
{
    return job->route->run(job->server, sql, NULL, diags);
}

static pcf_status declare(pcf_postgres_reading *job, const char *sql, pcf_diags *diags)
{
    const char *text = pcf_arena_printf(&job->arena, PCF_POSTGRES_DECLARE "%s", sql);
    return text ? run(job, text, diags) : pcf_nomem(diags);
}

/* With row_security off, the server refuses a table or view of which a policy could hide rows. */
static pcf_status declare_table(pcf_postgres_reading *job, const char *sql, pcf_diags *diags)
{
    PCF_TRY(run(job, "SET LOCAL row_security = off", diags));
    pcf_diags *refusal = pcf_diags_new();
    pcf_status status = refusal ? declare(job, sql, refusal) : pcf_nomem(diags);
    const char *state = job->route->refusal(job->server);
    job->is_filtered = status == PCF_ERR_SOURCE && state && strcmp(state, not_allowed) == 0;
    if (refusal && !job->is_filtered)
        pcf_diags_merge(diags, refusal);
    pcf_diags_free(refusal);
    if (!job->is_filtered)
        return status == PCF_OK ? run(job, "SET LOCAL row_security TO DEFAULT", diags) : status;
    PCF_TRY(run(job, ROLL_BACK, diags));
    return declare(job, sql, diags);
}

pcf_status pcf_postgres_make_columns(pcf_postgres_reading *job, size_t count, pcf_diags *diags)
{
    job->columns = PCF_NEW_ARRAY(&job->arena, pcf_postgres_column, count + 1);
    job->values = PCF_NEW_ARRAY(&job->arena, pcf_value, count + 1);
    if (!job->columns || !job->values)
        return pcf_nomem(diags);
    job->count = count;
    return PCF_OK;
}

void pcf_postgres_type_column(pcf_postgres_reading *job, size_t index, pcf_postgres_type type)
{
    job->columns[index].type = type;
    job->converts |= type.before != NULL;
    pcf_sink_declare(job->sink, index, type.declared);
}

size_t pcf_postgres_query_length(const char *sql)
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

void pcf_postgres_write_given(pcf_buf *out, const pcf_postgres_reading *job, const char *sql)
{
    pcf_buf_printf(out, "(%.*s\n) AS given", (int)pcf_postgres_query_length(sql), sql);
    for (size_t i = 0; i < job->count; i++)
        pcf_buf_printf(out, "%sc%zu", i ? ", " : "(", i);
    pcf_buf_putc(out, ')');
}

void pcf_postgres_write_converting(pcf_buf *out, const pcf_postgres_reading *job, const char *sql)
{
    for (size_t i = 0; i < job->count; i++) {
        const pcf_postgres_type *type = &job->columns[i].type;
        pcf_buf_printf(out, "%s%sc%zu%s", i ? ", " : "SELECT ", type->before ? type->before : "", i,
                       type->after ? type->after : "");
    }
    pcf_buf_puts(out, " FROM ");
    pcf_postgres_write_given(out, job, sql);
}

/* A snapshot does not hold against TRUNCATE and its like: the table then seems empty. This looks at all that the query
 * has locked, comparing pg_class, which is as of the snapshot, with functions that see the present. */
static pcf_status check_snapshot(pcf_postgres_reading *job, pcf_diags *diags)
{
    static const char replaced[] =
        "SELECT l.relation::pg_catalog.regclass FROM pg_catalog.pg_locks l "
        "LEFT JOIN pg_catalog.pg_class c ON c.oid = l.relation "
        "WHERE l.pid = pg_catalog.pg_backend_pid() AND l.locktype = 'relation' "
        "AND pg_catalog.pg_index_has_property(l.relation, 'index_scan') IS NULL "
        "AND (c.oid IS NULL OR c.relfilenode NOT IN (0, pg_catalog.pg_relation_filenode(c.oid))) "
        "AND pg_catalog.pg_relation_filenode(l.relation) IS NOT NULL LIMIT 1";
    pcf_buf table = {0};
    pcf_status status = job->route->run(job->server, replaced, &table, diags);
    if (status == PCF_OK && (table.size > 0 || table.failed)) {
        status = pcf_server_fail(job->server, PCF_DIAG_DATABASE_CHANGED,
                                 "a table was truncated, rewritten or replaced after pcf started to read the database",
                                 pcf_buf_text(&table), diags);
        pcf_hint(diags, "run the job again, at a time when the table is not being reloaded");
    }
    pcf_buf_free(&table);
    return status;
}

static void warn_of_policy(pcf_postgres_reading *job, pcf_diags *diags)
{
    pcf_place place = pcf_sink_place(job->sink, 0);
    pcf_warn(diags, PCF_DIAG_DATABASE_ROWS_HIDDEN, &place,
             "row-level security may hide rows from this user; missing rows are kept in the iModel as stale");
    pcf_hint(
        diags,
        "use a role with BYPASSRLS, or give the entity a 'select' if this user can see all the rows that you need");
    job->sink->table.doubt = PCF_DOUBTFUL;
}

static pcf_status read_rows(pcf_postgres_reading *job, const char *sql, bool is_table, pcf_diags *diags)
{
    PCF_TRY(is_table ? declare_table(job, sql, diags) : declare(job, sql, diags));
    PCF_TRY(job->route->stream(job, sql, diags));
    PCF_TRY(check_snapshot(job, diags));
    if (job->is_filtered)
        warn_of_policy(job, diags);
    return PCF_OK;
}

static void hint_at_refusal(const char *state, bool is_table, pcf_diags *diags)
{
    if (strcmp(state, not_allowed) == 0)
        pcf_hint(diags, "grant the user USAGE on the schema and SELECT on the table, or give the entity a 'select' "
                        "with only the columns that the user may read");
    else if (state[0] && !is_table)
        pcf_hint(diags, "write 'select' as one PostgreSQL query that only reads data");
}

pcf_status pcf_postgres_read_by(const pcf_postgres_route *route, pcf_server *server, const char *sql, bool is_table,
                                pcf_sink *sink, pcf_diags *diags)
{
    pcf_postgres_reading job = {route, server, sink};
    pcf_status status = read_rows(&job, sql, is_table, diags);
    const char *state = route->refusal(server);
    if (state)
        hint_at_refusal(state, is_table, diags);
    for (size_t i = 0; i < job.count; i++)
        pcf_buf_free(&job.columns[i].room);
    pcf_arena_free(&job.arena);
    /* This also undoes whatever settings the query has changed. */
    pcf_status restored = state ? run(&job, ROLL_BACK, diags) : PCF_OK;
    return restored == PCF_OK ? status : restored;
}
