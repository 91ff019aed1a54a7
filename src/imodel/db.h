/* SQL on an iModel, with failures reported as diagnostics.
 *
 * Formats are those of sqlite3_mprintf(): quote names with "\"%w\"" and text with %Q, and pass int64_t to %lld. */
#ifndef PCF_IMODEL_DB_H
#define PCF_IMODEL_DB_H

#include "base/map.h"
#include "base/value.h"
#include "imodel/imodel.h"

/** Report the connection's last error as what it means to a user: in use, disk full, damaged, cancelled. */
pcf_status pcf_db_failed(pcf_imodel *imodel, pcf_diags *diags);

/** Fails if a read has, because another program changed the file under it. For callers that go on after errors. */
pcf_status pcf_db_check_steady(const pcf_imodel *imodel, pcf_diags *diags);

/** Run one or more statements. */
pcf_status pcf_db_exec(pcf_imodel *imodel, pcf_diags *diags, const char *format, ...);
/** The first column of the first row; 0 if that is NULL or there is no row. */
pcf_status pcf_db_int(int64_t *out, pcf_imodel *imodel, pcf_diags *diags, const char *format, ...);
/** The same as text in `arena`; NULL if that is NULL or there is no row. */
pcf_status pcf_db_text(const char **out, pcf_arena *arena, pcf_imodel *imodel, pcf_diags *diags, const char *format,
                       ...);

/** Add the first column of each row to `out`. */
pcf_status pcf_db_ids(pcf_idset *out, pcf_imodel *imodel, pcf_diags *diags, const char *format, ...);

/** Call `visit` on each row. A status other than PCF_OK ends the walk and is returned. */
typedef pcf_status (*pcf_db_visit)(void *arg, sqlite3_stmt *row);
pcf_status pcf_db_each(pcf_imodel *imodel, pcf_db_visit visit, void *arg, pcf_diags *diags, const char *format, ...);

/** Shrink the page cache for a pass that reads each page once, where a large one only costs fresh memory.
 *  `*usual` is the size to give pcf_db_restore_cache() afterwards. */
pcf_status pcf_db_shrink_cache(int64_t *usual, pcf_imodel *imodel, pcf_diags *diags);
pcf_status pcf_db_restore_cache(pcf_imodel *imodel, int64_t usual, pcf_diags *diags);

/** The iModel owns the statement, and finalizes it on closing. */
pcf_status pcf_db_prepare(sqlite3_stmt **out, pcf_imodel *imodel, pcf_diags *diags, const char *format, ...);
/** Release such a statement early; never call sqlite3_finalize() on one. Accepts NULL. */
void pcf_db_finalize(pcf_imodel *imodel, sqlite3_stmt *statement);

/** The one statement that all callers with this SQL share. Reset it after use. */
pcf_status pcf_db_shared(sqlite3_stmt **out, pcf_imodel *imodel, pcf_diags *diags, const char *format, ...);

/** Take a statement to its next row. Whatever may run while new rows wait calls this, and never sqlite3_step(). */
pcf_status pcf_db_step(bool *has_row, pcf_imodel *imodel, sqlite3_stmt *statement, pcf_diags *diags);

/** Bind `values`, which are not copied, from parameter 1 on; run to the end; reset. */
pcf_status pcf_db_run(pcf_imodel *imodel, sqlite3_stmt *statement, const pcf_value *values, size_t count,
                      pcf_diags *diags);
/** Bind likewise and read the first `columns` integers of the first row, zeros if there is none; reset. */
pcf_status pcf_db_lookup(int64_t *out, int columns, pcf_imodel *imodel, sqlite3_stmt *statement,
                         const pcf_value *values, size_t count, pcf_diags *diags);

/** The last two arguments but `diags` of the calls above, from a list of values. */
#define PCF_VALUES(...) (const pcf_value[]){__VA_ARGS__}, sizeof((const pcf_value[]){__VA_ARGS__}) / sizeof(pcf_value)

/** Quicker than pcf_db_shared() where the SQL is a string literal, which is remembered by its address. */
#define PCF_DB_STATEMENT(out, imodel, diags, sql) pcf_db_literal(out, imodel, "" sql, diags)
/** pcf_db_lookup() and pcf_db_run() on such a statement, with the values to bind; and whether it gives a row. */
#define PCF_DB_LOOKUP(out, columns, imodel, diags, sql, ...) \
    pcf_db_literal_lookup(out, columns, imodel, "" sql, PCF_VALUES(__VA_ARGS__), diags)
#define PCF_DB_RUN(imodel, diags, sql, ...) PCF_DB_LOOKUP(NULL, 0, imodel, diags, sql, __VA_ARGS__)
#define PCF_DB_EXISTS(out, imodel, diags, sql, ...) \
    pcf_db_literal_exists(out, imodel, "SELECT EXISTS (" sql ")", PCF_VALUES(__VA_ARGS__), diags)

/* Call these only through the macros above. */
pcf_status pcf_db_literal(sqlite3_stmt **out, pcf_imodel *imodel, const char *sql, pcf_diags *diags);
pcf_status pcf_db_literal_lookup(int64_t *out, int columns, pcf_imodel *imodel, const char *sql,
                                 const pcf_value *values, size_t count, pcf_diags *diags);
pcf_status pcf_db_literal_exists(bool *out, pcf_imodel *imodel, const char *sql, const pcf_value *values, size_t count,
                                 pcf_diags *diags);

/** How many rows have been written so far, temporary ones included. */
int64_t pcf_db_changes(const pcf_imodel *imodel);

void pcf_db_bind(sqlite3_stmt *statement, int parameter, const pcf_value *value);
/** Borrowed until the statement moves on. */
pcf_value pcf_db_column(sqlite3_stmt *statement, int column);
/** NULL for an SQL NULL. */
static inline const char *pcf_db_column_text(sqlite3_stmt *statement, int column)
{
    return (const char *)sqlite3_column_text(statement, column);
}

/** The same as PCF_DB_LOOKUP() of one column, for a statement that can find only a row which has the last of the
 * values, in any case. New rows that wait, and lack that value, go on waiting. */
#define PCF_DB_FIND(out, imodel, diags, sql, ...) pcf_db_find(out, imodel, "" sql, PCF_VALUES(__VA_ARGS__), diags)
pcf_status pcf_db_find(int64_t *out, pcf_imodel *imodel, const char *sql, const pcf_value *values, size_t count,
                       pcf_diags *diags);

#endif
