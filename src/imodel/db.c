/* Running SQL on an iModel. */
#include "imodel/db.h"

#include <assert.h>
#include <stdarg.h>

#include "base/sql_value.h"
#include "imodel/state.h"

pcf_status pcf_db_check_steady(const pcf_imodel *imodel, pcf_diags *diags)
{
    const pcf_watch *watch = imodel->connection.watch;
    if (!watch || !watch->failed_a_read)
        return PCF_OK;
    pcf_error(diags, PCF_DIAG_IMODEL_IN_USE, &(pcf_place){.file = pcf_imodel_path(imodel)},
              "the iModel is in use: another program changed the file while pcf was reading it");
    pcf_hint(diags, "run the command again");
    return PCF_ERR_IMODEL;
}

pcf_status pcf_db_failed(pcf_imodel *imodel, pcf_diags *diags)
{
    PCF_TRY(pcf_db_check_steady(imodel, diags));
    sqlite3 *db = pcf_imodel_db(imodel);
    const pcf_place place = {.file = pcf_imodel_path(imodel)};
    const char *detail = sqlite3_errmsg(db);
    int system_error = sqlite3_system_errno(db);
    if (sqlite3_extended_errcode(db) == SQLITE_READONLY_ROLLBACK) {
        detail = "a program crashed while writing the iModel, and pcf needs write access to repair the file";
        system_error = 0;
    }
    switch (sqlite3_errcode(db) & 0xff) {
    case SQLITE_NOMEM:
        return pcf_nomem(diags);
    case SQLITE_INTERRUPT:
        return pcf_cancelled(diags);
    case SQLITE_BUSY:
    case SQLITE_LOCKED:
        pcf_error(diags, PCF_DIAG_IMODEL_IN_USE, &place, "the iModel is in use by another program");
        pcf_hint(diags, "close the iModel in the other program, or wait until that program has finished, and run the "
                        "command again");
        return PCF_ERR_IMODEL;
    case SQLITE_FULL:
        pcf_error(diags, PCF_DIAG_DISK_FULL, &place, "the disk is full");
        pcf_hint(diags, "free some space on the disk of the iModel and in the temporary folder (TMPDIR), and run the "
                        "command again");
        return PCF_ERR_IO;
    case SQLITE_IOERR:
    case SQLITE_CANTOPEN:
    case SQLITE_READONLY:
    case SQLITE_PERM:
        pcf_error(diags, PCF_DIAG_IMODEL_IO, &place, "%s%s%s", detail, system_error ? ": " : "",
                  system_error ? strerror(system_error) : "");
        pcf_hint(diags, "check that you can read and write the file and its folder, and that the disk has free space");
        return PCF_ERR_IO;
    case SQLITE_CORRUPT:
    case SQLITE_NOTADB:
        pcf_error(diags, PCF_DIAG_IMODEL_DAMAGED, &place, "the iModel is damaged: %s", detail);
        pcf_hint(diags, "restore the iModel from a backup, or sync into a new file");
        return PCF_ERR_IMODEL;
    default:
        pcf_error(diags, PCF_DIAG_IMODEL_SQL, &place, "an SQL statement failed in the iModel: %s", detail);
        pcf_hint(diags, "run 'pcf check' on the iModel to look for damage");
        return PCF_ERR_IMODEL;
    }
}

static pcf_status prepare(sqlite3_stmt **out, pcf_imodel *imodel, pcf_diags *diags, const char *format, va_list args)
{
    *out = NULL;
    char *sql = sqlite3_vmprintf(format, args);
    if (!sql)
        return pcf_nomem(diags);
    int result = sqlite3_prepare_v2(pcf_imodel_db(imodel), sql, -1, out, NULL);
    sqlite3_free(sql);
    return result == SQLITE_OK ? PCF_OK : pcf_db_failed(imodel, diags);
}

pcf_status pcf_db_prepare(sqlite3_stmt **out, pcf_imodel *imodel, pcf_diags *diags, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    pcf_status status = prepare(out, imodel, diags, format, args);
    va_end(args);
    if (status != PCF_OK || PCF_PUSH(&imodel->arena, imodel->connection.statements, *out))
        return status;
    sqlite3_finalize(*out);
    *out = NULL;
    return pcf_nomem(diags);
}

void pcf_db_finalize(pcf_imodel *imodel, sqlite3_stmt *statement)
{
    if (!statement)
        return;
    pcf_worker_wait(imodel);
    pcf_connection *connection = &imodel->connection;
    size_t end = connection->statements.count;
    while (end > 0 && connection->statements.at[end - 1] != statement)
        end--;
    assert(end > 0);
    connection->statements.at[end - 1] = connection->statements.at[--connection->statements.count];
    sqlite3_finalize(statement);
}

static bool rows_may_wait(const pcf_imodel *imodel)
{
    return imodel->bulk.is_active || (imodel->inserts.always_wait && !imodel->inserts.are_passed);
}

pcf_status pcf_db_step(bool *has_row, pcf_imodel *imodel, sqlite3_stmt *statement, pcf_diags *diags)
{
    *has_row = false;
    pcf_worker_wait(imodel);
    if (rows_may_wait(imodel) && !sqlite3_stmt_busy(statement))
        PCF_TRY(pcf_bulk_catch_up(imodel, diags));
    int result = sqlite3_step(statement);
    if (imodel->bulk.is_active)
        pcf_bulk_count_scans(imodel, statement);
    *has_row = result == SQLITE_ROW;
    return *has_row || result == SQLITE_DONE ? PCF_OK : pcf_db_failed(imodel, diags);
}

int64_t pcf_db_changes(const pcf_imodel *imodel)
{
    return sqlite3_total_changes64(pcf_imodel_db(imodel)) + imodel->inserts.waiting.row_count -
           imodel->bulk.late_changes;
}

pcf_status pcf_db_exec(pcf_imodel *imodel, pcf_diags *diags, const char *format, ...)
{
    if (rows_may_wait(imodel))
        PCF_TRY(pcf_bulk_catch_up(imodel, diags));
    va_list args;
    va_start(args, format);
    char *sql = sqlite3_vmprintf(format, args);
    va_end(args);
    if (!sql)
        return pcf_nomem(diags);
    int result = sqlite3_exec(pcf_imodel_db(imodel), sql, NULL, NULL, NULL);
    sqlite3_free(sql);
    return result == SQLITE_OK ? PCF_OK : pcf_db_failed(imodel, diags);
}

/* Visit at most `limit` rows. */
static pcf_status walk(pcf_imodel *imodel, pcf_db_visit visit, void *arg, uint64_t limit, pcf_diags *diags,
                       const char *format, va_list args)
{
    sqlite3_stmt *statement = NULL;
    pcf_status status = prepare(&statement, imodel, diags, format, args);
    for (bool has_row = true; status == PCF_OK && has_row && limit > 0; limit--) {
        status = pcf_db_step(&has_row, imodel, statement, diags);
        if (has_row)
            status = visit(arg, statement);
    }
    sqlite3_finalize(statement);
    return status;
}

pcf_status pcf_db_each(pcf_imodel *imodel, pcf_db_visit visit, void *arg, pcf_diags *diags, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    pcf_status status = walk(imodel, visit, arg, UINT64_MAX, diags, format, args);
    va_end(args);
    return status;
}

static pcf_status take_int(void *out, sqlite3_stmt *row)
{
    *(int64_t *)out = sqlite3_column_int64(row, 0);
    return PCF_OK;
}

pcf_status pcf_db_int(int64_t *out, pcf_imodel *imodel, pcf_diags *diags, const char *format, ...)
{
    *out = 0;
    va_list args;
    va_start(args, format);
    pcf_status status = walk(imodel, take_int, out, 1, diags, format, args);
    va_end(args);
    return status;
}

typedef struct text_target {
    const char **out;
    pcf_arena *arena;
    pcf_diags *diags;
} text_target;

static pcf_status take_text(void *arg, sqlite3_stmt *row)
{
    text_target *target = arg;
    const char *text = pcf_db_column_text(row, 0);
    *target->out = text ? pcf_arena_strdup(target->arena, text) : NULL;
    return text && !*target->out ? pcf_nomem(target->diags) : PCF_OK;
}

pcf_status pcf_db_text(const char **out, pcf_arena *arena, pcf_imodel *imodel, pcf_diags *diags, const char *format,
                       ...)
{
    *out = NULL;
    text_target target = {out, arena, diags};
    va_list args;
    va_start(args, format);
    pcf_status status = walk(imodel, take_text, &target, 1, diags, format, args);
    va_end(args);
    return status;
}

typedef struct ids_target {
    pcf_idset *out;
    pcf_diags *diags;
} ids_target;

static pcf_status take_id(void *arg, sqlite3_stmt *row)
{
    ids_target *target = arg;
    return pcf_idset_add(target->out, sqlite3_column_int64(row, 0)) ? PCF_OK : pcf_nomem(target->diags);
}

pcf_status pcf_db_ids(pcf_idset *out, pcf_imodel *imodel, pcf_diags *diags, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    pcf_status status = walk(imodel, take_id, &(ids_target){out, diags}, UINT64_MAX, diags, format, args);
    va_end(args);
    return status;
}

pcf_status pcf_db_shrink_cache(int64_t *usual, pcf_imodel *imodel, pcf_diags *diags)
{
    enum { SMALL_CACHE_KIB = 2048 };
    PCF_TRY(pcf_db_int(usual, imodel, diags, "PRAGMA cache_size"));
    return pcf_db_exec(imodel, diags, "PRAGMA cache_size = -%d", SMALL_CACHE_KIB);
}

pcf_status pcf_db_restore_cache(pcf_imodel *imodel, int64_t usual, pcf_diags *diags)
{
    return pcf_db_exec(imodel, diags, "PRAGMA cache_size = %lld", usual);
}

void pcf_db_bind(sqlite3_stmt *statement, int parameter, const pcf_value *value)
{
    switch (value->type) {
    case PCF_NULL:
        sqlite3_bind_null(statement, parameter);
        break;
    case PCF_BOOL:
    case PCF_INT:
        sqlite3_bind_int64(statement, parameter, value->integer);
        break;
    case PCF_REAL:
        sqlite3_bind_double(statement, parameter, value->real);
        break;
    case PCF_TEXT:
    case PCF_JSON:
        sqlite3_bind_text64(statement, parameter, value->size ? value->bytes : "", value->size, SQLITE_STATIC,
                            SQLITE_UTF8);
        break;
    case PCF_BLOB:
        sqlite3_bind_blob64(statement, parameter, value->size ? value->bytes : "", value->size, SQLITE_STATIC);
        break;
    }
}

/* Reads through the column's value object, which costs one look-up in place of two or three. */
pcf_value pcf_db_column(sqlite3_stmt *statement, int column)
{
    return pcf_value_of_sqlite(sqlite3_column_value(statement, column));
}

pcf_status pcf_db_lookup(int64_t *out, int columns, pcf_imodel *imodel, sqlite3_stmt *statement,
                         const pcf_value *values, size_t count, pcf_diags *diags)
{
    pcf_worker_wait(imodel);
    for (size_t i = 0; i < count; i++)
        pcf_db_bind(statement, (int)i + 1, &values[i]);
    bool has_row = false;
    pcf_status status = pcf_db_step(&has_row, imodel, statement, diags);
    for (int i = 0; i < columns; i++)
        out[i] = has_row ? sqlite3_column_int64(statement, i) : 0;
    sqlite3_reset(statement);
    return status;
}

pcf_status pcf_db_run(pcf_imodel *imodel, sqlite3_stmt *statement, const pcf_value *values, size_t count,
                      pcf_diags *diags)
{
    return pcf_db_lookup(NULL, 0, imodel, statement, values, count, diags);
}

static pcf_status find_shared(sqlite3_stmt **out, pcf_imodel *imodel, const char *sql, pcf_diags *diags)
{
    pcf_worker_wait(imodel);
    *out = pcf_namemap_get(&imodel->statements_by_text, sql);
    if (*out && strcmp(sqlite3_sql(*out), sql) == 0)
        return PCF_OK;
    PCF_TRY(pcf_db_prepare(out, imodel, diags, "%s", sql));
    const char *name = pcf_arena_strdup(&imodel->arena, sql);
    return name && pcf_namemap_put(&imodel->statements_by_text, name, *out) ? PCF_OK : pcf_nomem(diags);
}

pcf_status pcf_db_shared(sqlite3_stmt **out, pcf_imodel *imodel, pcf_diags *diags, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    char *sql = sqlite3_vmprintf(format, args);
    va_end(args);
    pcf_status status = sql ? find_shared(out, imodel, sql, diags) : pcf_nomem(diags);
    sqlite3_free(sql);
    return status;
}

pcf_status pcf_db_literal(sqlite3_stmt **out, pcf_imodel *imodel, const char *sql, pcf_diags *diags)
{
    pcf_worker_wait(imodel);
    *out = pcf_objectmap_get(&imodel->statements_by_address, (intptr_t)sql);
    if (*out)
        return PCF_OK;
    PCF_TRY(pcf_db_prepare(out, imodel, diags, "%s", sql));
    return pcf_objectmap_put(&imodel->statements_by_address, (intptr_t)sql, *out) ? PCF_OK : pcf_nomem(diags);
}

pcf_status pcf_db_literal_lookup(int64_t *out, int columns, pcf_imodel *imodel, const char *sql,
                                 const pcf_value *values, size_t count, pcf_diags *diags)
{
    sqlite3_stmt *statement = NULL;
    PCF_TRY(pcf_db_literal(&statement, imodel, sql, diags));
    return pcf_db_lookup(out, columns, imodel, statement, values, count, diags);
}

pcf_status pcf_db_find(int64_t *out, pcf_imodel *imodel, const char *sql, const pcf_value *values, size_t count,
                       pcf_diags *diags)
{
    pcf_worker_wait(imodel);
    imodel->inserts.are_passed = imodel->bulk.failure == PCF_OK && !pcf_inserts_may_hold(imodel, &values[count - 1]);
    pcf_status status = pcf_db_literal_lookup(out, 1, imodel, sql, values, count, diags);
    imodel->inserts.are_passed = false;
    return status;
}

pcf_status pcf_db_literal_exists(bool *out, pcf_imodel *imodel, const char *sql, const pcf_value *values, size_t count,
                                 pcf_diags *diags)
{
    int64_t exists = 0;
    pcf_status status = pcf_db_literal_lookup(&exists, 1, imodel, sql, values, count, diags);
    *out = exists != 0;
    return status;
}
