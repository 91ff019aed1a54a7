/* The SQLite format: a table per table or view.
 *
 * The database is only read, all tables come from one state of it, and nothing is left beside it. */
#include <errno.h>
#include <sqlite3.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/host/reals.h"
#include "base/host/watch.h"
#include "base/read/text_file.h"
#include "base/text.h"
#include "base/value.h"
#include "source/format.h"
#include "source/formats/geopackage.h"
#include "source/table.h"

enum {
    BUSY_STEP_MS = 50,
    BUSY_STEPS = 200,
    STEPS_PER_TICK = 100000,
    READ_VERSION_OFFSET = 19, /* In the file's header, where 2 marks a write-ahead log. */
    VIEW_STEPS_BASE = 50000000,
    VIEW_STEPS_PER_BYTE = 1000
};

typedef enum access_kind {
    LOCKING,
    /* Even a read-only connection creates the two side files of a write-ahead log, and cannot remove them. When they
     * are missing nobody has the database open, so it is read without locks and watched for change instead. */
    WITHOUT_LOG,
    WITHOUT_LOG_INDEX
} access_kind;

typedef struct database {
    const pcf_source_address *connection;
    sqlite3 *db;
    pcf_arena arena;
    pcf_names tables;
    pcf_watch watch; /* Unless it is read with locks. */
    int64_t size;    /* With what its log holds. */
    int64_t page_size;
    int64_t steps_left;
    bool is_geopackage;
    bool cancelled;
} database;

static int on_progress(void *arg)
{
    database *source = arg;
    source->cancelled = pcf_host_tick(source->connection->host, 0) != PCF_OK;
    source->steps_left -= STEPS_PER_TICK;
    return source->cancelled || source->steps_left < 0;
}

static int on_busy(void *arg, int attempts)
{
    database *source = arg;
    source->cancelled = pcf_host_tick(source->connection->host, 0) != PCF_OK;
    return !source->cancelled && attempts < BUSY_STEPS && sqlite3_sleep(BUSY_STEP_MS) > 0;
}

static pcf_status changed(const database *source, pcf_diags *diags)
{
    pcf_error(diags, PCF_DIAG_SQLITE_BUSY, &(pcf_place){.file = source->connection->shown},
              "another program changed the database while it was being read");
    pcf_hint(diags, "run the command again");
    return PCF_ERR_SOURCE;
}

static pcf_status failed(const database *source, const char *table, pcf_diags *diags)
{
    const pcf_place place = {.file = source->connection->shown, .entity = table};
    int code = sqlite3_errcode(source->db);
    if (source->cancelled)
        return PCF_ERR_CANCELLED;
    if (code == SQLITE_NOMEM)
        return pcf_nomem(diags);
    if (pcf_watch_sees_change(&source->watch))
        return changed(source, diags);
    if (sqlite3_extended_errcode(source->db) == SQLITE_READONLY_ROLLBACK) {
        pcf_error(diags, PCF_DIAG_SQLITE_UNREADABLE, &place,
                  "a program crashed while it was writing the database, and pcf cannot recover the database from the "
                  "journal because pcf never writes to a source");
        pcf_hint(diags, "do not delete the -journal file: open the database once with that program, or run: sqlite3 "
                        "FILE 'PRAGMA quick_check'");
    } else if (code == SQLITE_BUSY) {
        pcf_error(diags, PCF_DIAG_SQLITE_BUSY, &place, "another program has locked the database");
        pcf_hint(diags, "try again when that program has finished writing");
    } else if (code == SQLITE_NOTADB) {
        pcf_error(diags, PCF_DIAG_NOT_SQLITE, &place, "the file is not an SQLite database, or it is encrypted");
        pcf_hint(diags, "set the loader's 'format' to the real format of the file");
    } else if (code == SQLITE_TOOBIG) {
        pcf_error(diags, PCF_DIAG_SQLITE_LIMIT, &place, "a value is larger than the maximum of %d MiB",
                  PCF_MAX_CELL_SIZE >> 20);
        pcf_hint(diags, "create a view without the column that has this value, and read that view");
    } else if (code == SQLITE_INTERRUPT) {
        pcf_error(diags, PCF_DIAG_SQLITE_LIMIT, &place, "the view needs too much work for a database of this size");
        pcf_hint(diags, "check the view for an endless loop, or store the view's rows in a table and read that table");
    } else {
        pcf_error(diags, PCF_DIAG_SQLITE_UNREADABLE, &place, "cannot read the database: %s",
                  sqlite3_errmsg(source->db));
    }
    return PCF_ERR_SOURCE;
}

/* Through SQLite, since closing a descriptor of our own would drop every lock that this process holds on the file. */
static bool uses_log(const char *path)
{
    char version = 0;
    sqlite3 *db = NULL;
    sqlite3_file *file = NULL;
    bool logged = sqlite3_open_v2(path, &db, SQLITE_OPEN_READONLY, NULL) == SQLITE_OK &&
                  sqlite3_file_control(db, "main", SQLITE_FCNTL_FILE_POINTER, (void *)&file) == SQLITE_OK &&
                  file->pMethods && file->pMethods->xRead(file, &version, 1, READ_VERSION_OFFSET) == SQLITE_OK &&
                  version == 2;
    sqlite3_close(db);
    return logged;
}

static bool has_side_file(database *source, const char *path, const char *suffix)
{
    const char *name = pcf_arena_printf(&source->arena, "%s%s", path, suffix);
    return !name || access(name, F_OK) == 0;
}

static access_kind choose_access(database *source, const char *path)
{
    bool has_log = has_side_file(source, path, "-wal");
    /* Closing a connection that takes no locks would drop those of the host program. */
    if (has_log)
        return has_side_file(source, path, "-shm") || pcf_file_is_open_and_locked(path) ? LOCKING : WITHOUT_LOG_INDEX;
    return !has_side_file(source, path, "-journal") && uses_log(path) ? WITHOUT_LOG : LOCKING;
}

static void write_uri(pcf_buf *uri, const char *path, access_kind access)
{
    static const char *const parameters[] = {
        [LOCKING] = "", [WITHOUT_LOG] = "?immutable=1", [WITHOUT_LOG_INDEX] = "?vfs=unix-none"};
    pcf_buf_puts(uri, "file://");
    for (const char *c = path; *c; c++)
        pcf_buf_printf(uri, strchr("%?#", *c) ? "%%%02X" : "%c", *c);
    pcf_buf_puts(uri, parameters[access]);
}

static pcf_status open_named(database *source, const char *path, pcf_diags *diags)
{
    pcf_buf uri = {0};
    access_kind access = choose_access(source, path);
    write_uri(&uri, path, access);
    int code = uri.failed
                   ? SQLITE_NOMEM
                   : sqlite3_open_v2(pcf_buf_text(&uri), &source->db, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, NULL);
    pcf_buf_free(&uri);
    int error = code == SQLITE_OK && access != LOCKING ? pcf_watch_begin(&source->watch, source->db) : 0;
    if (error)
        return pcf_text_file_unreadable(source->connection->shown, error, diags);
    /* A writer that came before the watch may have been halfway through a checkpoint. */
    if (code == SQLITE_OK && access != LOCKING && choose_access(source, path) != access)
        return changed(source, diags);
    /* In this mode the log's index is kept on the heap. */
    if (code == SQLITE_OK && access == WITHOUT_LOG_INDEX)
        code = sqlite3_exec(source->db, "PRAGMA locking_mode=EXCLUSIVE", NULL, NULL, NULL);
    if (code == SQLITE_OK && pcf_reals_fix(source->db) != SQLITE_OK)
        return pcf_nomem(diags);
    return code == SQLITE_OK ? PCF_OK : failed(source, NULL, diags);
}

static pcf_status connect_to(database *source, pcf_diags *diags)
{
    char *path = realpath(source->connection->path, NULL);
    pcf_status status =
        path ? open_named(source, path, diags) : pcf_text_file_unreadable(source->connection->shown, errno, diags);
    free(path);
    return status;
}

/* A view is SQL that someone else wrote: it may compute, and do nothing else. */
static void confine(database *source)
{
    sqlite3_db_config(source->db, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
    sqlite3_db_config(source->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    sqlite3_db_config(source->db, SQLITE_DBCONFIG_ENABLE_FTS3_TOKENIZER, 0, NULL);
    sqlite3_db_config(source->db, SQLITE_DBCONFIG_ENABLE_LOAD_EXTENSION, 0, NULL);
    sqlite3_limit(source->db, SQLITE_LIMIT_LENGTH, PCF_MAX_CELL_SIZE);
    sqlite3_busy_handler(source->db, on_busy, source);
    sqlite3_progress_handler(source->db, STEPS_PER_TICK, on_progress, source);
    source->steps_left = INT64_MAX;
}

/* This starts the transaction that lasts until the reader unlocks or closes. */
static pcf_status list_tables(database *source, pcf_diags *diags)
{
    static const char list[] =
        "SELECT name, page_count * page_size, page_size FROM sqlite_schema s, pragma_page_count, pragma_page_size "
        "WHERE type IN ('table', 'view') "
        "AND name NOT LIKE 'sqlite\\_%' ESCAPE '\\' "
        "AND name NOT IN (SELECT name FROM pragma_table_list WHERE type = 'shadow') ORDER BY s.rowid";
    sqlite3_stmt *select = NULL;
    if (sqlite3_exec(source->db, "BEGIN", NULL, NULL, NULL) != SQLITE_OK ||
        sqlite3_prepare_v2(source->db, list, -1, &select, NULL) != SQLITE_OK)
        return failed(source, NULL, diags);
    pcf_status status = PCF_OK;
    int code = SQLITE_DONE;
    while (status == PCF_OK && (code = sqlite3_step(select)) == SQLITE_ROW) {
        const char *name = (const char *)sqlite3_column_text(select, 0);
        source->size = sqlite3_column_int64(select, 1);
        source->page_size = sqlite3_column_int64(select, 2);
        source->is_geopackage |= pcf_same_name(name, "gpkg_contents");
        const char *copy = name ? pcf_arena_strdup(&source->arena, name) : NULL;
        if (!copy || !PCF_PUSH(&source->arena, source->tables, copy))
            status = pcf_nomem(diags);
    }
    if (status == PCF_OK && code != SQLITE_DONE)
        status = failed(source, NULL, diags);
    sqlite3_finalize(select);
    return status;
}

/* SQLite reads the missing end of a last page as zeros. Pages that it lacks altogether it notices, or has in its log.
 */
static pcf_status check_length(const database *source, pcf_diags *diags)
{
    struct stat info;
    if (stat(source->connection->path, &info) != 0 || info.st_size >= source->size ||
        info.st_size % source->page_size == 0)
        return PCF_OK;
    pcf_error(diags, PCF_DIAG_SQLITE_UNREADABLE, &(pcf_place){.file = source->connection->shown},
              "cannot read the database: the file is incomplete");
    pcf_hint(diags, "get the file again");
    return PCF_ERR_SOURCE;
}

static void unlock_database(void *reader)
{
    const database *source = reader;
    (void)sqlite3_exec(source->db, "ROLLBACK", NULL, NULL, NULL);
}

static void close_database(void *reader)
{
    database *source = reader;
    sqlite3_close(source->db);
    pcf_arena_free(&source->arena);
    free(source);
}

static pcf_status open_database(void **reader, const pcf_source_address *connection, pcf_diags *diags)
{
    *reader = NULL;
    database *source = calloc(1, sizeof *source);
    if (!source)
        return pcf_nomem(diags);
    source->connection = connection;
    pcf_status status = connect_to(source, diags);
    if (status == PCF_OK) {
        confine(source);
        status = list_tables(source, diags);
    }
    if (status == PCF_OK)
        status = check_length(source, diags);
    if (status == PCF_OK)
        *reader = source;
    else
        close_database(source);
    return status;
}

static const char *table_name(void *reader, size_t index)
{
    const database *source = reader;
    return index < source->tables.count ? source->tables.at[index] : NULL;
}

/* SQLite has no booleans, but a column may be declared to hold them. */
static pcf_value integer_value(sqlite3_stmt *select, int column)
{
    int64_t integer = sqlite3_column_int64(select, column);
    const char *declared = integer == 0 || integer == 1 ? sqlite3_column_decltype(select, column) : NULL;
    bool is_boolean = pcf_same_name(declared, "boolean") || pcf_same_name(declared, "bool");
    return is_boolean ? pcf_bool(integer) : pcf_int(integer);
}

static pcf_value column_value(sqlite3_stmt *select, int column)
{
    int type = sqlite3_column_type(select, column);
    if (type == SQLITE_NULL)
        return pcf_null();
    if (type == SQLITE_INTEGER)
        return integer_value(select, column);
    if (type == SQLITE_FLOAT)
        return pcf_real(sqlite3_column_double(select, column));
    const void *bytes = type == SQLITE_TEXT ? sqlite3_column_text(select, column) : sqlite3_column_blob(select, column);
    size_t size = bytes ? (size_t)sqlite3_column_bytes(select, column) : 0;
    return pcf_bytes(type == SQLITE_TEXT ? PCF_TEXT : PCF_BLOB, bytes ? bytes : "", size);
}

static pcf_status name_attributes(const database *source, const char *table, sqlite3_stmt *select, pcf_sink *sink,
                                  pcf_diags *diags)
{
    for (int column = 0; column < sqlite3_column_count(select); column++) {
        size_t index = 0;
        const char *name = sqlite3_column_name(select, column);
        if (!name)
            return pcf_nomem(diags);
        PCF_TRY(pcf_sink_attribute(&index, sink, name, strlen(name), diags));
        if (index != (size_t)column) {
            pcf_error(diags, PCF_DIAG_SQLITE_COLUMN_REPEATED,
                      &(pcf_place){.file = source->connection->shown, .entity = table, .attribute = name},
                      "two columns have this name (outer spaces are ignored)");
            pcf_hint(diags, "create a view that renames one of the columns, and read that view");
            return PCF_ERR_SOURCE;
        }
    }
    return PCF_OK;
}

/* SQLite does not check that what it was given as text is UTF-8. */
static pcf_status refuse_text(const database *source, pcf_place place, pcf_diags *diags)
{
    place.file = source->connection->shown;
    pcf_error(diags, PCF_DIAG_SQLITE_BAD_TEXT, &place, "the text is not UTF-8");
    pcf_hint(diags, "fix the value, or read a view that casts the column to BLOB or does not include it");
    return PCF_ERR_SOURCE;
}

static pcf_status feed_rows(const database *source, const char *table, sqlite3_stmt *select, pcf_value *values,
                            pcf_sink *sink, pcf_diags *diags)
{
    int count = sqlite3_column_count(select);
    int code = SQLITE_DONE;
    PCF_TRY(name_attributes(source, table, select, sink, diags));
    int shapes = -1;
    if (source->is_geopackage)
        PCF_TRY(pcf_geopackage_describe(&shapes, select, table, sink, diags));
    for (int64_t row = 1; (code = sqlite3_step(select)) == SQLITE_ROW; row++) {
        for (int column = 0; column < count; column++) {
            pcf_value value = values[column] = column_value(select, column);
            if (value.type == PCF_TEXT && pcf_utf8_valid_prefix(value.bytes, value.size) < value.size)
                return refuse_text(
                    source, (pcf_place){.entity = table, .row = row, .attribute = sqlite3_column_name(select, column)},
                    diags);
        }
        if (sqlite3_errcode(source->db) == SQLITE_NOMEM)
            return pcf_nomem(diags);
        values[count] = shapes < 0 ? pcf_null() : values[shapes];
        PCF_TRY(pcf_sink_record(sink, row, values, (size_t)count + 1, diags));
    }
    return code == SQLITE_DONE ? PCF_OK : failed(source, table, diags);
}

static pcf_status read_table(bool *found, void *reader, const char *from, pcf_sink *sink, pcf_diags *diags)
{
    database *source = reader;
    *found = false;
    for (size_t i = 0; i < source->tables.count && !*found; i++)
        *found = strcmp(source->tables.at[i], from) == 0;
    if (!*found)
        return PCF_OK;

    sqlite3_stmt *select = NULL;
    char *text = sqlite3_mprintf("SELECT * FROM main.\"%w\"", from);
    if (!text)
        return pcf_nomem(diags);
    source->steps_left = VIEW_STEPS_BASE + source->size * VIEW_STEPS_PER_BYTE;
    int code = sqlite3_prepare_v2(source->db, text, -1, &select, NULL);
    sqlite3_free(text);
    if (code != SQLITE_OK)
        return failed(source, from, diags);
    pcf_value *values = calloc((size_t)sqlite3_column_count(select) + 1, sizeof *values);
    pcf_status status = values ? feed_rows(source, from, select, values, sink, diags) : pcf_nomem(diags);
    free(values);
    sqlite3_finalize(select);
    /* The watch does not see the reads of a log, which is overwritten only after a checkpoint. */
    return status == PCF_OK && pcf_watch_sees_change(&source->watch) ? changed(source, diags) : status;
}

const pcf_format pcf_format_sqlite = {.name = "sqlite",
                                      .extensions = {".db", ".sqlite", ".sqlite3"},
                                      .signatures = {"SQLite format 3"},
                                      .open = open_database,
                                      .table = table_name,
                                      .read = read_table,
                                      .close = close_database,
                                      .unlock = unlock_database};
