/* The user's file is only copied. The copy is what is checked, so what is checked is what is sent.
 * docs/internals/publish.md gives the reason for each change to it. */
#include "publish/baseline.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/bytes.h"
#include "base/file.h"
#include "imodel/file/admit.h"
#include "imodel/file/duplicate.h"
#include "pcf/inspect.h"

enum { FAULTS_SHOWN = 20, STEPS_BETWEEN_TICKS = 10000 };

typedef struct making {
    const pcf_publish_options *options;
    pcf_arena arena;
    char folder[PATH_MAX];   /* Only its owner can enter it. */
    const char *raw, *clean; /* The two copies in it. */
    int fd;                  /* Of `clean`, or -1. */
    pcf_diags *diags;
} making;

static pcf_status no_copy(const making *m, const char *reason)
{
    pcf_error(m->diags, PCF_DIAG_PUBLISH_NO_COPY, &(pcf_place){.file = m->options->imodel},
              "cannot make the copy for the hub: %s", reason);
    pcf_hint(m->diags,
             "set TMPDIR to a folder that you can write to, with free space for twice the size of the iModel");
    return PCF_ERR_IO;
}

static bool tell_copied(const void *options, int64_t done, int64_t total)
{
    return pcf_publish_tell(options, "copy", done, total);
}

static pcf_status copy(const making *m)
{
    int error = 0;
    pcf_status status = pcf_imodel_duplicate(&error, m->options->imodel, m->raw, tell_copied, m->options, m->diags);
    return error ? no_copy(m, strerror(error)) : status;
}

/* Checking. */

static const struct {
    pcf_diag_code kind;
    const char *message, *hint;
} bound_to_hub[] = {
    {PCF_DIAG_IMODEL_BRIEFCASE, "the file is a briefcase of an iModel that is already on a hub",
     "publish a snapshot of the briefcase, made with SnapshotDb.createFrom in iTwin.js"},
    {PCF_DIAG_IMODEL_SCHEMA_SYNC, "the iModel shares its schemas with an iModel on a hub, through schema sync",
     "publish an iModel that does not use schema sync"},
};

static pcf_status require_unbound(pcf_imodel *imodel, pcf_diags *diags)
{
    for (size_t i = 0; i < PCF_COUNT(bound_to_hub); i++) {
        bool is_bound = false;
        PCF_TRY(pcf_admit_is_tracked(&is_bound, imodel, bound_to_hub[i].kind, diags));
        if (!is_bound)
            continue;
        pcf_error(diags, bound_to_hub[i].kind, &(pcf_place){.file = pcf_imodel_path(imodel)}, "%s",
                  bound_to_hub[i].message);
        pcf_hint(diags, "%s", bound_to_hub[i].hint);
        return PCF_ERR_IMODEL;
    }
    return PCF_OK;
}

static pcf_status examine(const char *path, pcf_diags *found)
{
    pcf_totals totals;
    PCF_TRY(pcf_check(&totals, path, found, found));
    if (pcf_diags_errors(found) > 0)
        return PCF_OK;
    pcf_imodel *imodel = NULL;
    PCF_TRY(pcf_imodel_open(&imodel, path, &(pcf_open_options){.mode = PCF_OPEN_READ}, found));
    pcf_status status = require_unbound(imodel, found);
    pcf_imodel_close(imodel);
    return status;
}

/* What is found in the copy is reported of the user's file. */
static pcf_status check(const making *m)
{
    if (!pcf_publish_tell(m->options, "check", 0, 0))
        return PCF_ERR_CANCELLED;
    pcf_diags *found = pcf_diags_new();
    pcf_status status = found ? examine(m->raw, found) : pcf_nomem(m->diags);
    for (size_t i = 0; i < pcf_diags_count(found) && i < FAULTS_SHOWN; i++) {
        pcf_diag diag = *pcf_diags_at(found, i);
        diag.place.file = diag.place.file ? m->options->imodel : NULL;
        pcf_diags_copy(m->diags, &diag);
    }
    size_t faults = pcf_diags_errors(found);
    pcf_diags_free(found);
    if (status != PCF_OK || faults == 0)
        return status;
    pcf_error(m->diags, PCF_DIAG_PUBLISH_FAULTY_FILE, &(pcf_place){.file = m->options->imodel},
              "the iModel has %zu fault%s, so it cannot be published", faults, faults == 1 ? "" : "s");
    pcf_hint(m->diags, "run 'pcf check' to list the faults, and then fix them or sync into a new file");
    return PCF_ERR_IMODEL;
}

/* Cleaning. */

/* Gives a statement for each table that must go or be emptied, if the file has it. */
static const char table_changes[] =
    "SELECT group_concat(format(iif(name GLOB 'pcf_*', 'DROP TABLE \"%w\";', 'DELETE FROM \"%w\";'), name), '') "
    "FROM sqlite_master WHERE type = 'table' "
    "AND (name GLOB 'pcf_*' OR name IN ('dgn_Txns', 'dgn_Rebase', 'sqlite_stat4'))";

/* Takes the iTwin's id and the path of the result. VACUUM writes only what is in use, so no deleted value remains. */
static const char row_changes[] =
    "DELETE FROM be_Prop WHERE Namespace GLOB 'pcf_*';"
    "REPLACE INTO be_Prop (Namespace, Name, Id, SubId, TxnMode, Data) VALUES ('be_Db', 'ProjectGuid', 0, 0, 0, x'%s');"
    "DELETE FROM be_Local WHERE Name NOT LIKE '%%sequence';"
    "INSERT INTO be_Local (Name, Val) VALUES ('be_repositoryid', zeroblob(8));"
    "VACUUM INTO %Q";

static int keep_text(void *buf, int count, char **values, char **names)
{
    (void)count, (void)names;
    pcf_buf_puts(buf, values[0] ? values[0] : "");
    return ((const pcf_buf *)buf)->failed;
}

static int is_cancelled(void *arg)
{
    return !pcf_publish_tell(((const making *)arg)->options, "clean", 0, 0);
}

static int change_tables(sqlite3 *db)
{
    pcf_buf statements = {0};
    int result = sqlite3_exec(db, table_changes, keep_text, &statements, NULL);
    if (result == SQLITE_OK)
        result = sqlite3_exec(db, pcf_buf_text(&statements), NULL, NULL, NULL);
    pcf_buf_free(&statements);
    return result;
}

static int change_rows(sqlite3 *db, const making *m)
{
    unsigned char guid[PCF_GUID_SIZE] = {0};
    pcf_buf hex = {0};
    (void)pcf_guid_parse(guid, m->options->itwin_id, strlen(m->options->itwin_id));
    pcf_hex_print(&hex, guid, sizeof guid);
    char *sql = hex.failed ? NULL : sqlite3_mprintf(row_changes, pcf_buf_text(&hex), m->clean);
    int result = sql ? sqlite3_exec(db, sql, NULL, NULL, NULL) : SQLITE_NOMEM;
    sqlite3_free(sql);
    pcf_buf_free(&hex);
    return result;
}

/* None of the file's own SQL runs. */
static int connect_to_copy(sqlite3 **db, making *m)
{
    int result = sqlite3_open_v2(m->raw, db, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, NULL);
    if (result != SQLITE_OK)
        return result;
    sqlite3_db_config(*db, SQLITE_DBCONFIG_ENABLE_TRIGGER, false, NULL);
    sqlite3_db_config(*db, SQLITE_DBCONFIG_ENABLE_VIEW, false, NULL);
    sqlite3_progress_handler(*db, STEPS_BETWEEN_TICKS, is_cancelled, m);
    return sqlite3_exec(*db,
                        "PRAGMA trusted_schema = OFF; PRAGMA synchronous = OFF; PRAGMA journal_mode = OFF;"
                        "PRAGMA foreign_keys = OFF; PRAGMA secure_delete = OFF",
                        NULL, NULL, NULL);
}

static pcf_status clean(making *m)
{
    if (is_cancelled(m))
        return PCF_ERR_CANCELLED;
    m->fd = open(m->clean, O_RDONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (m->fd < 0)
        return no_copy(m, strerror(errno));
    sqlite3 *db = NULL;
    int result = connect_to_copy(&db, m);
    if (result == SQLITE_OK)
        result = change_tables(db);
    if (result == SQLITE_OK)
        result = change_rows(db, m);
    pcf_status status = result == SQLITE_OK          ? PCF_OK
                        : result == SQLITE_INTERRUPT ? PCF_ERR_CANCELLED
                        : result == SQLITE_NOMEM     ? pcf_nomem(m->diags)
                                                     : no_copy(m, sqlite3_errmsg(db));
    sqlite3_close(db);
    return status;
}

/* The whole. */

static pcf_status make(pcf_text_file *out, making *m)
{
    m->raw = pcf_arena_printf(&m->arena, "%s/raw.bim", m->folder);
    m->clean = pcf_arena_printf(&m->arena, "%s/clean.bim", m->folder);
    if (!m->raw || !m->clean)
        return pcf_nomem(m->diags);
    PCF_TRY(copy(m));
    PCF_TRY(check(m));
    PCF_TRY(clean(m));
    struct stat info;
    if (fstat(m->fd, &info) != 0)
        return no_copy(m, strerror(errno));
    *out = (pcf_text_file){.shown = m->options->imodel, .fd = m->fd, .size = (uint64_t)info.st_size};
    return PCF_OK;
}

/* Needs no memory, since that may be what has run out. */
static void remove_folder(const char *folder)
{
    static const char *const names[] = {"raw.bim",     "raw.bim-journal", "raw.bim-wal",
                                        "raw.bim-shm", "clean.bim",       "clean.bim-journal"};
    char path[PATH_MAX];
    for (size_t i = 0; i < PCF_COUNT(names); i++)
        if (snprintf(path, sizeof path, "%s/%s", folder, names[i]) < PATH_MAX)
            unlink(path);
    rmdir(folder);
}

pcf_status pcf_baseline_make(pcf_text_file *out, const pcf_publish_options *options, pcf_diags *diags)
{
    making m = {.options = options, .fd = -1, .diags = diags};
    if (!pcf_file_temporary_folder(m.folder))
        return no_copy(&m, strerror(errno));
    pcf_status status = make(out, &m);
    if (status != PCF_OK && m.fd >= 0)
        close(m.fd);
    remove_folder(m.folder);
    pcf_arena_free(&m.arena);
    return status;
}
