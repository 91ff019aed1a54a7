/* Creating the provenance tables, and refusing those of a later release. */
#include "sync/provenance/tables.h"

#include "imodel/journal/journal.h"

/* Each format has only added tables. */
static const char format_1_tables[] =
    "CREATE TABLE pcf_format(version INTEGER NOT NULL);"
    "CREATE TABLE pcf_job(id INTEGER PRIMARY KEY, time TEXT NOT NULL, command TEXT NOT NULL, connector TEXT,"
    " version TEXT, message TEXT, inserted INTEGER NOT NULL, updated INTEGER NOT NULL, unchanged INTEGER NOT NULL,"
    " deleted INTEGER NOT NULL, stale INTEGER NOT NULL, skipped INTEGER NOT NULL);"
    "CREATE TABLE pcf_job_source(job INTEGER NOT NULL, subject INTEGER NOT NULL, loader TEXT NOT NULL, format TEXT,"
    " location TEXT, PRIMARY KEY(job, subject, loader)) WITHOUT ROWID;"
    "CREATE TABLE pcf_subject(id INTEGER PRIMARY KEY, adopted_up_to INTEGER NOT NULL);"
    "CREATE TABLE pcf_origin(id INTEGER PRIMARY KEY, kind TEXT NOT NULL, subject INTEGER NOT NULL, model INTEGER,"
    " class INTEGER NOT NULL, property TEXT COLLATE NOCASE, entity TEXT NOT NULL COLLATE NOCASE,"
    " loader TEXT NOT NULL COLLATE NOCASE, node TEXT NOT NULL);"
    "CREATE TABLE pcf_row(origin INTEGER NOT NULL, id INTEGER NOT NULL, key TEXT NOT NULL COLLATE NOCASE,"
    " job INTEGER NOT NULL, source_aspect INTEGER, borrowed INTEGER, PRIMARY KEY(origin, id, key)) WITHOUT ROWID;";

static const char format_2_tables[] =
    "CREATE TABLE pcf_overwritten(holder INTEGER NOT NULL, property TEXT NOT NULL COLLATE NOCASE,"
    " target INTEGER, relationship INTEGER, written INTEGER, PRIMARY KEY(holder, property)) WITHOUT ROWID;"
    "CREATE TABLE pcf_stale_model(id INTEGER PRIMARY KEY);"
    "CREATE TABLE pcf_exact_origin(origin INTEGER PRIMARY KEY);"
    "CREATE TABLE pcf_job_undo(job INTEGER PRIMARY KEY, undone INTEGER NOT NULL);"
    "CREATE TABLE pcf_history(job INTEGER NOT NULL, part TEXT NOT NULL, sequence INTEGER NOT NULL, data BLOB NOT NULL,"
    " PRIMARY KEY(job, part, sequence));"
    "CREATE TABLE pcf_history_limit(jobs INTEGER NOT NULL);";

pcf_status pcf_provenance_format(int *out, pcf_imodel *imodel, pcf_diags *diags)
{
    int64_t found = 0;
    int64_t version = 0;
    PCF_TRY(pcf_db_int(&found, imodel, diags, "SELECT 1 FROM sqlite_master WHERE name = 'pcf_format'"));
    if (found)
        PCF_TRY(pcf_db_int(&version, imodel, diags, "SELECT max(version) FROM pcf_format"));
    if (version <= PCF_PROVENANCE_VERSION) {
        *out = version > 1 ? (int)version : found != 0;
        return PCF_OK;
    }
    pcf_error(diags, PCF_DIAG_NEWER_PROVENANCE, &(pcf_place){.file = pcf_imodel_path(imodel)},
              "a newer version of pcf wrote this iModel: the pcf_* tables have format %lld, but this version supports "
              "only format %d",
              (long long)version, PCF_PROVENANCE_VERSION);
    pcf_hint(diags, "use a newer version of pcf");
    return PCF_ERR_IMODEL;
}

pcf_status pcf_provenance_exists(bool *out, pcf_imodel *imodel, pcf_diags *diags)
{
    int format = 0;
    PCF_TRY(pcf_provenance_format(&format, imodel, diags));
    *out = format > 0;
    return PCF_OK;
}

typedef struct following {
    pcf_imodel *imodel;
    pcf_diags *diags;
} following;

static pcf_status follow_table(void *arg, sqlite3_stmt *row)
{
    const following *f = arg;
    const char *name = pcf_db_column_text(row, 0);
    return name ? pcf_journal_follow(f->imodel, name, f->diags) : pcf_nomem(f->diags);
}

pcf_status pcf_provenance_follow_tables(pcf_imodel *imodel, pcf_diags *diags)
{
    return pcf_db_each(
        imodel, follow_table, &(following){imodel, diags}, diags,
        "SELECT t.name FROM sqlite_master t WHERE t.type = 'table' AND t.name GLOB 'pcf_*' AND t.name NOT GLOB "
        "'pcf_job*' "
        "AND t.name NOT GLOB 'pcf_history*' AND EXISTS (SELECT 1 FROM pragma_table_info(t.name) WHERE pk)");
}

pcf_status pcf_provenance_upgrade(int *format, pcf_imodel *imodel, pcf_diags *diags)
{
    if (*format == PCF_PROVENANCE_VERSION)
        return PCF_OK;
    if (*format < 1)
        PCF_TRY(pcf_db_exec(imodel, diags, "%s INSERT INTO pcf_format VALUES (1)", format_1_tables));
    if (*format < 2)
        PCF_TRY(pcf_db_exec(imodel, diags, "%s UPDATE pcf_format SET version = 2", format_2_tables));
    *format = PCF_PROVENANCE_VERSION;
    return pcf_provenance_follow_tables(imodel, diags);
}
