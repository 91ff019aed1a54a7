/* The private SQLite database in which expressions and queries run. */
#include "source/sql/scratch.h"

#include <stdlib.h>

#include "base/host/reals.h"
#include "base/text.h"
#include "base/value.h"
#include "source/sql/losses.h"
#include "source/sql/statement.h"

/* The endless table. */

static int endless_connect(sqlite3 *db, void *arg, int argc, const char *const *argv, sqlite3_vtab **out, char **error)
{
    (void)arg, (void)argc, (void)argv, (void)error;
    int code = sqlite3_declare_vtab(db, "CREATE TABLE x(pcf_row)");
    *out = code == SQLITE_OK ? calloc(1, sizeof **out) : NULL;
    return code == SQLITE_OK && !*out ? SQLITE_NOMEM : code;
}

static int endless_disconnect(sqlite3_vtab *table)
{
    free(table);
    return SQLITE_OK;
}

/* Many rows make SQLite index what a correlated sub-select searches. */
static int endless_plan(sqlite3_vtab *table, sqlite3_index_info *plan)
{
    (void)table;
    plan->estimatedRows = 1000000;
    plan->estimatedCost = 1e6;
    return SQLITE_OK;
}

static int endless_open(sqlite3_vtab *table, sqlite3_vtab_cursor **out)
{
    (void)table;
    *out = calloc(1, sizeof **out);
    return *out ? SQLITE_OK : SQLITE_NOMEM;
}

static int endless_close(sqlite3_vtab_cursor *cursor)
{
    free(cursor);
    return SQLITE_OK;
}

static int endless_filter(sqlite3_vtab_cursor *cursor, int plan, const char *plan_text, int argc, sqlite3_value **argv)
{
    (void)cursor, (void)plan, (void)plan_text, (void)argc, (void)argv;
    return SQLITE_OK;
}

/* Serves as "next", where 0 is success, and as "at the end?". */
static int endless_zero(sqlite3_vtab_cursor *cursor)
{
    (void)cursor;
    return 0;
}

static int endless_column(sqlite3_vtab_cursor *cursor, sqlite3_context *context, int column)
{
    (void)cursor, (void)context, (void)column;
    return SQLITE_OK;
}

static int endless_rowid(sqlite3_vtab_cursor *cursor, sqlite3_int64 *out)
{
    (void)cursor;
    *out = 0;
    return SQLITE_OK;
}

static const sqlite3_module endless = {.xConnect = endless_connect,
                                       .xBestIndex = endless_plan,
                                       .xDisconnect = endless_disconnect,
                                       .xOpen = endless_open,
                                       .xClose = endless_close,
                                       .xFilter = endless_filter,
                                       .xNext = endless_zero,
                                       .xEof = endless_zero,
                                       .xColumn = endless_column,
                                       .xRowid = endless_rowid};

/* The guards. */

static int authorize(void *arg, int action, const char *first, const char *second, const char *database,
                     const char *view)
{
    (void)database, (void)view;
    const pcf_scratch *scratch = arg;
    if (scratch->trusted || action == SQLITE_SELECT)
        return SQLITE_OK;
    if (action == SQLITE_RECURSIVE && scratch->running)
        scratch->running->recursive = true;
    bool allowed = action == SQLITE_RECURSIVE;
    if (action == SQLITE_READ)
        allowed = sqlite3_strnicmp(first, "sqlite_", 7) != 0;
    if (action == SQLITE_FUNCTION)
        allowed = !pcf_same_name(second, "load_extension") && !pcf_same_name(second, "fts3_tokenizer");
    return allowed ? SQLITE_OK : SQLITE_DENY;
}

static int make_progress(void *arg)
{
    const pcf_scratch *scratch = arg;
    return scratch->running && !pcf_statement_spend(scratch->running);
}

int pcf_scratch_define(pcf_scratch *scratch, const pcf_sql_function *functions, size_t count)
{
    int code = SQLITE_OK;
    for (size_t i = 0; i < count && code == SQLITE_OK; i++)
        code = sqlite3_create_function(scratch->db, functions[i].name, functions[i].arguments,
                                       SQLITE_UTF8 | SQLITE_DETERMINISTIC | SQLITE_INNOCUOUS, scratch, functions[i].run,
                                       NULL, NULL);
    return code;
}

static int configure(pcf_scratch *scratch)
{
    sqlite3 *db = scratch->db;
    const char *kept_modules[] = {"json_each", "json_tree", NULL};
    sqlite3_db_config(db, SQLITE_DBCONFIG_DQS_DML, 0, NULL);
    sqlite3_db_config(db, SQLITE_DBCONFIG_DQS_DDL, 0, NULL);
    sqlite3_db_config(db, SQLITE_DBCONFIG_ENABLE_LOAD_EXTENSION, 0, NULL);
    sqlite3_limit(db, SQLITE_LIMIT_ATTACHED, 0);
    sqlite3_limit(db, SQLITE_LIMIT_LENGTH, 2 * PCF_MAX_CELL_SIZE);
    sqlite3_set_authorizer(db, authorize, scratch);
    sqlite3_progress_handler(db, PCF_STEPS_PER_CHECK, make_progress, scratch);
    int code = sqlite3_drop_modules(db, kept_modules);
    if (code == SQLITE_OK)
        code = sqlite3_create_module(db, PCF_ENDLESS_TABLE, &endless, NULL);
    if (code == SQLITE_OK)
        code = pcf_scratch_add_functions(scratch);
    if (code == SQLITE_OK)
        code = pcf_losses_add_functions(scratch);
    if (code == SQLITE_OK)
        code = pcf_reals_fix(db);
    /* The SELECT connects the virtual tables, which the authorizer would take for a change to the schema. */
    if (code == SQLITE_OK)
        code = pcf_scratch_execute(scratch, "PRAGMA journal_mode = MEMORY; PRAGMA secure_delete = OFF;"
                                            "PRAGMA cache_size = -16000; PRAGMA temp_store = FILE;"
                                            "SELECT 1 FROM json_each(1), json_tree(1), " PCF_ENDLESS_TABLE " LIMIT 0");
    return code;
}

pcf_status pcf_scratch_open(pcf_scratch **out, const pcf_source_host *host, pcf_diags *diags)
{
    *out = NULL;
    pcf_scratch *scratch = calloc(1, sizeof *scratch);
    if (!scratch)
        return pcf_nomem(diags);
    scratch->host = host;
    int code =
        sqlite3_open_v2("", &scratch->db, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX, NULL);
    if (code == SQLITE_OK)
        code = configure(scratch);
    if (code != SQLITE_OK) {
        pcf_scratch_close(scratch);
        return pcf_scratch_broken(code, diags);
    }
    *out = scratch;
    return PCF_OK;
}

void pcf_scratch_close(pcf_scratch *scratch)
{
    if (!scratch)
        return;
    sqlite3_close_v2(scratch->db);
    pcf_namemap_free(&scratch->stored);
    pcf_namemap_free(&scratch->indexed);
    pcf_arena_free(&scratch->arena);
    free(scratch);
}

int pcf_scratch_execute(pcf_scratch *scratch, const char *sql)
{
    for (sqlite3_stmt *open = sqlite3_next_stmt(scratch->db, NULL); open; open = sqlite3_next_stmt(scratch->db, open))
        sqlite3_reset(open);
    scratch->trusted = true;
    int code = sqlite3_exec(scratch->db, sql, NULL, NULL, NULL);
    scratch->trusted = false;
    return code;
}

bool pcf_scratch_is_broken(int code)
{
    return code == SQLITE_NOMEM || code == SQLITE_IOERR || code == SQLITE_FULL || code == SQLITE_CANTOPEN ||
           code == SQLITE_CORRUPT;
}

pcf_status pcf_scratch_broken(int code, pcf_diags *diags)
{
    if (code == SQLITE_NOMEM)
        return pcf_nomem(diags);
    pcf_error(diags, PCF_DIAG_TEMPORARY_FILE, NULL, "cannot use a temporary database: %s", sqlite3_errstr(code));
    pcf_hint(diags, "set the environment variable TMPDIR to a folder with enough space for a copy of the source");
    return PCF_ERR_IO;
}
