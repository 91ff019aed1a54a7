/* Connecting to an iModel file so that nothing is left beside it. */
#include "imodel/file/connection.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/host/gather.h"
#include "base/host/reals.h"
#include "imodel/db.h"
#include "imodel/file/admit.h"
#include "imodel/file/blank.h"
#include "imodel/file/twin.h"
#include "imodel/geometry/scene.h"
#include "imodel/state.h"

enum { WAIT_MS = 5000, RETRY_MS = 20, CACHE_KIB = 32768, MAX_LINKS = 40, WAL_FORMAT = 2, FORMAT_OFFSET = 19 };

/* The size of the file that is named like `file` plus `suffix`, or -1 if there is none. */
static off_t companion_size(const char *file, const char *suffix)
{
    char path[PATH_MAX];
    struct stat info;
    bool fits = snprintf(path, sizeof path, "%s%s", file, suffix) < PATH_MAX;
    return fits && stat(path, &info) == 0 ? info.st_size : -1;
}

static bool has_log(const char *file)
{
    return companion_size(file, "-wal") > 0 || companion_size(file, "-shm") >= 0;
}

bool pcf_connection_has_companions(const char *path)
{
    char file[PATH_MAX];
    return realpath(path, file) &&
           (companion_size(file, "-journal") >= 0 || companion_size(file, "-wal") >= 0 || has_log(file));
}

/* Let SQLite finish what a crashed writer left beside the file. A live writer's lock keeps us from its journal. */
static void recover(const char *file)
{
    bool has_journal = companion_size(file, "-journal") >= 0;
    if (!has_journal && !has_log(file))
        return;
    sqlite3 *db = NULL;
    bool writable =
        sqlite3_open_v2(file, &db, SQLITE_OPEN_READWRITE, NULL) == SQLITE_OK && !sqlite3_db_readonly(db, "main");
    /* SQLite leaves a journal that was begun and never needed. Under the write lock no other kind can be there. */
    if (writable &&
        sqlite3_exec(db, has_journal ? "BEGIN IMMEDIATE" : "PRAGMA schema_version", NULL, NULL, NULL) == SQLITE_OK &&
        has_journal)
        unlink(sqlite3_filename_journal(sqlite3_db_filename(db, "main")));
    sqlite3_close(db);
}

/* A file's own SQL can reach nothing outside the file: its views never run, and its triggers only when we write. */
static int harden(sqlite3 *db, bool writing)
{
    const struct {
        int option, value;
    } settings[] = {
        {SQLITE_DBCONFIG_DEFENSIVE, true},
        {SQLITE_DBCONFIG_ENABLE_VIEW, false},
        {SQLITE_DBCONFIG_ENABLE_TRIGGER, writing},
        {SQLITE_DBCONFIG_TRUSTED_SCHEMA, writing}, /* The spatial triggers use an R-tree, which needs it. */
        {SQLITE_DBCONFIG_ENABLE_LOAD_EXTENSION, false},
        {SQLITE_DBCONFIG_ENABLE_FTS3_TOKENIZER, false},
        {SQLITE_DBCONFIG_DQS_DML, false},
    };
    int result = SQLITE_OK;
    for (size_t i = 0; i < PCF_COUNT(settings) && result == SQLITE_OK; i++)
        result = sqlite3_db_config(db, settings[i].option, settings[i].value, NULL);
    return result;
}

/* The wait is for a whole job, not for each statement: SQLite asks for the lock whenever its cache is full, so one
 * stalled reader would cost every statement a wait of its own. */
static int wait_for_lock(void *arg, int attempts)
{
    (void)attempts;
    pcf_connection *connection = arg;
    if (connection->only_looks || connection->waited_ms >= WAIT_MS)
        return false;
    sqlite3_sleep(RETRY_MS);
    connection->waited_ms += RETRY_MS;
    return true;
}

static pcf_status connect_to(pcf_imodel *imodel, const char *name, int flags, pcf_diags *diags)
{
    sqlite3 **db = &imodel->connection.db;
    const char *vfs = imodel->connection.vfs;
    if (sqlite3_open_v2(name, db, flags | SQLITE_OPEN_NOMUTEX | SQLITE_OPEN_PRIVATECACHE, vfs) != SQLITE_OK)
        return pcf_db_failed(imodel, diags);
    sqlite3_busy_handler(*db, wait_for_lock, &imodel->connection);
    return pcf_spatial_register(*db) == SQLITE_OK && pcf_reals_fix(*db) == SQLITE_OK ? PCF_OK : pcf_nomem(diags);
}

static pcf_status begin(pcf_imodel *imodel, const char *pragmas, bool writing, pcf_diags *diags)
{
    PCF_TRY(pcf_db_exec(imodel, diags, "%s PRAGMA cache_size = -%d; PRAGMA temp_store = FILE; PRAGMA mmap_size = 0",
                        pragmas, CACHE_KIB));
    if (harden(imodel->connection.db, writing) != SQLITE_OK)
        return pcf_db_failed(imodel, diags);
    return pcf_db_exec(imodel, diags, writing ? "BEGIN IMMEDIATE" : "BEGIN; SELECT count(*) FROM sqlite_master");
}

static pcf_status copy_pages(pcf_imodel *imodel, sqlite3 *original, pcf_diags *diags)
{
    sqlite3_backup *backup = sqlite3_backup_init(imodel->connection.db, "main", original, "main");
    if (backup)
        sqlite3_backup_step(backup, -1);
    return backup && sqlite3_backup_finish(backup) == SQLITE_OK ? PCF_OK : pcf_db_failed(imodel, diags);
}

static pcf_status copy_blank(pcf_imodel *imodel, pcf_diags *diags)
{
    sqlite3 *blank = NULL;
    sqlite3_int64 size = (sqlite3_int64)pcf_blank_size;
    bool is_open =
        sqlite3_open_v2(":memory:", &blank, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, NULL) == SQLITE_OK &&
        sqlite3_deserialize(blank, "main", (unsigned char *)pcf_blank_file, size, size, SQLITE_DESERIALIZE_READONLY) ==
            SQLITE_OK;
    pcf_status status = is_open ? copy_pages(imodel, blank, diags) : pcf_nomem(diags);
    sqlite3_close(blank);
    return status;
}

static pcf_status open_new(pcf_imodel *imodel, pcf_diags *diags)
{
    pcf_connection *connection = &imodel->connection;
    imodel->is_new = true;
    const char *name = "";
    if (imodel->mode == PCF_OPEN_WRITE) {
        int error = pcf_new_file_open(&connection->draft, &imodel->arena, connection->file);
        if (error)
            return pcf_imodel_system_failed(imodel, "create", error, diags);
        name = connection->draft.hidden;
    }
    PCF_TRY(connect_to(imodel, name, SQLITE_OPEN_READWRITE, diags));
    PCF_TRY(pcf_db_exec(imodel, diags,
                        "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA locking_mode = EXCLUSIVE;"
                        "PRAGMA page_size = 4096; PRAGMA auto_vacuum = NONE; PRAGMA secure_delete = FAST"));
    if (pcf_blank_size)
        PCF_TRY(copy_blank(imodel, diags));
    return begin(imodel, "", true, diags);
}

sqlite3_file *pcf_connection_file(const pcf_connection *connection)
{
    sqlite3_file *file = NULL;
    sqlite3_file_control(connection->db, "main", SQLITE_FCNTL_FILE_POINTER, (void *)&file);
    return file;
}

bool pcf_connection_is_in_file(const pcf_connection *connection)
{
    return connection->original ? connection->overlay != NULL : companion_size(connection->file, "-wal") <= 0;
}

static pcf_status open_to_write(pcf_imodel *imodel, pcf_diags *diags)
{
    pcf_connection *connection = &imodel->connection;
    if (pcf_gather_register(&connection->gathering) != SQLITE_OK)
        return pcf_nomem(diags);
    connection->vfs = connection->gathering.name;
    PCF_TRY(connect_to(imodel, connection->file, SQLITE_OPEN_READWRITE, diags));
    pcf_early_sync_begin(&connection->early_sync, pcf_connection_file(connection), connection->gathering.usual);
    PCF_TRY(pcf_admit_header(imodel, diags));
    if (sqlite3_db_readonly(imodel->connection.db, "main"))
        return pcf_imodel_system_failed(imodel, "write", EACCES, diags);

    /* A log is folded into the file only on closing, which waits for no reader and disturbs none. */
    return begin(imodel,
                 "PRAGMA synchronous = EXTRA; PRAGMA foreign_keys = ON; PRAGMA wal_autocheckpoint = 0;"
                 "PRAGMA secure_delete = ON; PRAGMA cell_size_check = ON;",
                 true, diags);
}

/* The URI that makes SQLite read the file itself and nothing beside it. */
static const char *immutable_uri(pcf_arena *arena, const char *file)
{
    pcf_buf uri = {0};
    pcf_buf_puts(&uri, "file://");
    for (const char *c = file; *c; c++) {
        if (strchr("%?#", *c))
            pcf_buf_printf(&uri, "%%%02x", (unsigned)*c);
        else
            pcf_buf_putc(&uri, *c);
    }
    pcf_buf_puts(&uri, "?immutable=1");
    return pcf_arena_take(arena, &uri);
}

/* Connect to the file alone, under a shared lock. */
static pcf_status connect_without_log(pcf_imodel *imodel, pcf_diags *diags)
{
    pcf_connection *connection = &imodel->connection;
    const char *uri = immutable_uri(&imodel->arena, connection->file);
    if (!uri)
        return pcf_nomem(diags);
    PCF_TRY(connect_to(imodel, uri, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, diags));
    sqlite3_file *file = pcf_connection_file(connection);
    while (file->pMethods->xLock(file, SQLITE_LOCK_SHARED) == SQLITE_BUSY) {
        if (wait_for_lock(connection, 0))
            continue;
        pcf_error(diags, PCF_DIAG_IMODEL_IN_USE, &(pcf_place){.file = imodel->path},
                  "the iModel is in use: another program is writing to it");
        pcf_hint(diags, "run the command again when the other program has finished");
        return PCF_ERR_IMODEL;
    }
    return pcf_admit_header(imodel, diags);
}

static bool is_whole_without_log(const pcf_connection *connection)
{
    unsigned char format = 0;
    sqlite3_file *file = pcf_connection_file(connection);
    file->pMethods->xRead(file, &format, 1, FORMAT_OFFSET);
    return format == WAL_FORMAT && !has_log(connection->file);
}

static pcf_status watch(pcf_imodel *imodel, pcf_diags *diags)
{
    pcf_connection *connection = &imodel->connection;
    connection->watch = PCF_NEW(&imodel->arena, pcf_watch);
    int error = connection->watch ? pcf_watch_begin(connection->watch, connection->db) : ENOMEM;
    return error ? pcf_imodel_system_failed(imodel, "read", error, diags) : PCF_OK;
}

static pcf_status reconnect(pcf_imodel *imodel, int flags, pcf_diags *diags)
{
    sqlite3_close(imodel->connection.db);
    imodel->connection.watch = NULL;
    return connect_to(imodel, imodel->connection.file, flags, diags);
}

/* SQLite makes a log and its index even to read a WAL file. One that has no log is whole as it stands, so it is read
 * without. The shared lock keeps a later writer from folding a log into it on closing, but not from a checkpoint. */
static pcf_status open_to_read(pcf_imodel *imodel, pcf_diags *diags)
{
    pcf_connection *connection = &imodel->connection;
    PCF_TRY(connect_without_log(imodel, diags));
    if (is_whole_without_log(connection))
        PCF_TRY(watch(imodel, diags));
    /* A writer may have come while the watch began. */
    if (!connection->watch || !is_whole_without_log(connection))
        PCF_TRY(reconnect(imodel, SQLITE_OPEN_READONLY, diags));
    return begin(imodel, "PRAGMA cell_size_check = ON;", false, diags);
}

/* The first connection's shared lock keeps the file still, or else its watch tells that it has not. */
pcf_imodel *pcf_imodel_open_twin(pcf_imodel *first)
{
    const pcf_connection *connection = &first->connection;
    if (!connection->watch && companion_size(connection->file, "-wal") >= 0)
        return NULL;
    pcf_imodel *twin = calloc(1, sizeof *twin);
    pcf_diags *unheard = pcf_diags_new();
    const char *uri = twin && unheard ? immutable_uri(&twin->arena, connection->file) : NULL;
    if (uri) {
        twin->mode = PCF_OPEN_READ;
        twin->path = first->path;
    }
    int has_moved = true;
    if (uri && connect_to(twin, uri, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, unheard) == PCF_OK &&
        begin(twin, "PRAGMA cell_size_check = ON;", false, unheard) == PCF_OK &&
        pcf_catalog_load(&twin->catalog, twin, unheard) == PCF_OK)
        sqlite3_file_control(connection->db, "main", SQLITE_FCNTL_HAS_MOVED, &has_moved);
    pcf_diags_free(unheard);
    if (!has_moved)
        return twin;
    pcf_imodel_close(twin);
    return NULL;
}

bool pcf_imodel_twin_is_faithful(const pcf_imodel *first)
{
    return !first->connection.watch || !pcf_watch_sees_change(first->connection.watch);
}

/* A journal is passed over. A log is read under an exclusive lock, in which mode its index stays in memory; that fails
 * if anyone has the file open, but then closing it does not fold the log in either. */
static pcf_status open_to_look(pcf_imodel *imodel, pcf_diags *diags)
{
    pcf_connection *connection = &imodel->connection;
    PCF_TRY(connect_without_log(imodel, diags));
    if (connection->only_holds)
        return watch(imodel, diags);
    connection->may_be_torn = companion_size(connection->file, "-journal") > 0;
    if (connection->may_be_torn || companion_size(connection->file, "-wal") <= 0) {
        PCF_TRY(watch(imodel, diags));
        return begin(imodel, "PRAGMA cell_size_check = ON;", false, diags);
    }
    PCF_TRY(reconnect(imodel, SQLITE_OPEN_READWRITE, diags));
    sqlite3_db_config(connection->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true, NULL);
    return begin(imodel, "PRAGMA locking_mode = EXCLUSIVE; PRAGMA cell_size_check = ON;", false, diags);
}

/* Where `path` leads, though nothing may be there yet. NULL with errno set. */
static const char *resolve(pcf_arena *arena, const char *path)
{
    char buffer[PATH_MAX];
    for (int links = 0; path && links < MAX_LINKS; links++) {
        if (realpath(path, buffer))
            return pcf_arena_strdup(arena, buffer);
        if (errno != ENOENT || !*pcf_path_name(path))
            return NULL;
        ssize_t size = readlink(path, buffer, sizeof buffer - 1);
        if (size < 0) {
            const char *folder = pcf_path_beside(arena, path, ".");
            if (!folder || !realpath(folder, buffer))
                return NULL;
            return pcf_arena_printf(arena, "%s/%s", buffer, pcf_path_name(path));
        }
        buffer[size] = '\0';
        path = pcf_path_beside(arena, path, buffer);
    }
    errno = path ? ELOOP : ENOMEM;
    return NULL;
}

static pcf_status missing(const pcf_imodel *imodel, pcf_diags *diags)
{
    pcf_error(diags, PCF_DIAG_IMODEL_MISSING, &(pcf_place){.file = imodel->path}, "the iModel does not exist");
    pcf_hint(diags, "check the path, or create the iModel with 'pcf sync'");
    return PCF_ERR_IMODEL;
}

pcf_status pcf_connection_open(pcf_imodel *imodel, bool create, pcf_diags *diags)
{
    const char *file = imodel->connection.file = resolve(&imodel->arena, imodel->path);
    if (!file && errno == ENOENT && !create)
        return missing(imodel, diags);
    if (!file)
        return pcf_imodel_system_failed(imodel, create ? "create" : "open", errno, diags);
    if (imodel->mode == PCF_OPEN_WRITE && !imodel->connection.only_looks)
        pcf_new_file_sweep(&imodel->arena, file);

    struct stat info;
    if (stat(file, &info) != 0) {
        if (errno != ENOENT)
            return pcf_imodel_system_failed(imodel, "open", errno, diags);
        return create ? open_new(imodel, diags) : missing(imodel, diags);
    }
    if (!S_ISREG(info.st_mode))
        return pcf_admit_no_imodel(
            imodel, S_ISDIR(info.st_mode) ? "the path is a folder" : "the path is not a normal file", diags);
    if (imodel->connection.only_looks)
        return open_to_look(imodel, diags);
    recover(file);
    return imodel->mode == PCF_OPEN_WRITE ? open_to_write(imodel, diags) : open_to_read(imodel, diags);
}

static void disconnect(pcf_connection *connection)
{
    if (!connection->db)
        return;
    sqlite3_progress_handler(connection->db, 0, NULL, NULL);
    for (size_t i = 0; i < connection->statements.count; i++)
        sqlite3_finalize(connection->statements.at[i]);
    sqlite3_close_v2(connection->db);
}

static pcf_status connect_to_whole_copy(pcf_imodel *imodel, pcf_diags *diags)
{
    pcf_connection *original = imodel->connection.original;
    PCF_TRY(connect_to(imodel, "", SQLITE_OPEN_READWRITE, diags));
    PCF_TRY(copy_pages(imodel, original->db, diags));
    pcf_connection_close(original);
    return PCF_OK;
}

static pcf_status connect_to_overlay(pcf_imodel *imodel, int page_size, pcf_diags *diags)
{
    pcf_connection *connection = &imodel->connection;
    int result = pcf_overlay_new(&connection->overlay, pcf_connection_file(connection->original), page_size);
    if (result != SQLITE_OK)
        return pcf_imodel_system_failed(imodel, "read", result == SQLITE_NOMEM ? ENOMEM : EIO, diags);
    connection->vfs = pcf_overlay_vfs(connection->overlay);
    return connect_to(imodel, connection->original->file, SQLITE_OPEN_READWRITE, diags);
}

pcf_status pcf_connection_detach(pcf_imodel *imodel, pcf_diags *diags)
{
    int64_t page_size = 0;
    PCF_TRY(pcf_db_int(&page_size, imodel, diags, "PRAGMA page_size"));
    pcf_connection *original = PCF_NEW(&imodel->arena, pcf_connection);
    if (!original)
        return pcf_nomem(diags);
    *original = imodel->connection;
    imodel->connection = (pcf_connection){.watch = original->watch, .original = original};
    /* If a log is empty during a read, that read does not use it, and SQLite holds every checkpoint back. */
    bool is_whole = original->watch || companion_size(original->file, "-wal") <= 0;
    PCF_TRY(is_whole ? connect_to_overlay(imodel, (int)page_size, diags) : connect_to_whole_copy(imodel, diags));
    return begin(imodel,
                 "PRAGMA synchronous = OFF; PRAGMA foreign_keys = ON; PRAGMA secure_delete = FAST;"
                 "PRAGMA cell_size_check = ON;",
                 true, diags);
}

/* It costs two more syncs of the journal, which a small job would not win back. Only the commit waits for readers. */
void pcf_connection_write_early(pcf_imodel *imodel)
{
    enum { LEAST_BYTES = 8 << 20 };
    if (imodel->is_new || imodel->mode != PCF_OPEN_WRITE || imodel->bulk.is_active)
        return;
    int used = 0;
    sqlite3 *db = pcf_imodel_db(imodel);
    if (sqlite3_db_status(db, SQLITE_DBSTATUS_CACHE_USED, &used, &(int){0}, false) != SQLITE_OK || used < LEAST_BYTES)
        return;
    imodel->connection.waited_ms = WAIT_MS;
    (void)sqlite3_db_cacheflush(db); /* A page that cannot be written stays, and fails later. */
}

pcf_status pcf_connection_commit(pcf_imodel *imodel, pcf_diags *diags)
{
    pcf_connection *connection = &imodel->connection;
    connection->waited_ms = 0;
    PCF_TRY(pcf_db_exec(imodel, diags, "COMMIT"));
    int error =
        connection->draft.hidden ? pcf_new_file_publish(&connection->draft, &imodel->arena, connection->file) : 0;
    if (error != EEXIST)
        return error ? pcf_imodel_system_failed(imodel, "create", error, diags) : PCF_OK;
    pcf_error(diags, PCF_DIAG_IMODEL_IN_USE, &(pcf_place){.file = imodel->path},
              "the iModel is in use: another program created the file while this job was running");
    pcf_hint(diags, "run the command again to update that file (nothing was written)");
    return PCF_ERR_IMODEL;
}

void pcf_connection_close(pcf_connection *connection)
{
    disconnect(connection);
    pcf_vfs_unregister(&connection->gathering);
    pcf_overlay_free(connection->overlay);
    if (connection->original)
        pcf_connection_close(connection->original);
    /* A writer that finished while we had the file open had to leave its log, and a failed rollback its journal. */
    if (connection->db && connection->file && !connection->draft.hidden && !connection->only_looks)
        recover(connection->file);
    pcf_new_file_discard(&connection->draft);
    *connection = (pcf_connection){0};
}
