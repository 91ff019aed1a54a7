/* Telling the files that we may read or write from those that we may not. Nothing here reads more than metadata. */
#include "imodel/file/admit.h"

#include <errno.h>

#include "imodel/db.h"
#include "imodel/file/profile.h"
#include "imodel/state.h"

#define PLACE(imodel) (&(pcf_place){.file = (imodel)->path})

/* How many leading digits of a profile's version must be no newer than ours. */
typedef enum purpose { TO_READ = 1, TO_WRITE = 2, TO_IMPORT = 3 } purpose;

pcf_status pcf_admit_no_imodel(const pcf_imodel *imodel, const char *reason, pcf_diags *diags)
{
    pcf_error(diags, PCF_DIAG_NOT_AN_IMODEL, PLACE(imodel), "this is not an iModel: %s", reason);
    pcf_hint(diags,
             "give the path of a .bim file, or give 'pcf sync' a path that does not exist yet to create an iModel");
    return PCF_ERR_IMODEL;
}

static bool is_database(sqlite3_file *file)
{
    static const char magic[] = "SQLite format 3";
    char start[sizeof magic];
    return file->pMethods->xRead(file, start, sizeof start, 0) == SQLITE_OK && memcmp(start, magic, sizeof magic) == 0;
}

pcf_status pcf_admit_header(const pcf_imodel *imodel, pcf_diags *diags)
{
    sqlite3_file *file = pcf_connection_file(&imodel->connection);
    if (is_database(file))
        return PCF_OK;
    char first = 0;
    int result = file->pMethods->xRead(file, &first, 1, 0);
    if (result == SQLITE_IOERR_SHORT_READ)
        return pcf_admit_no_imodel(imodel, "the file is empty", diags);
    return result == SQLITE_OK ? pcf_admit_no_imodel(imodel, "the file is not an SQLite database", diags)
                               : pcf_imodel_system_failed(imodel, "read", EIO, diags);
}

static pcf_status require_tables(pcf_imodel *imodel, const char *names, pcf_diags *diags)
{
    const char *lost = NULL;
    PCF_TRY(pcf_db_text(&lost, &imodel->arena, imodel, diags,
                        "WITH needed(name) AS (%s) SELECT name FROM needed WHERE name COLLATE NOCASE NOT IN "
                        "(SELECT name FROM sqlite_master WHERE type = 'table')",
                        names));
    return lost ? pcf_imodel_damaged(imodel, diags, "the table '%s' is missing", lost) : PCF_OK;
}

/* SQLite notices missing pages, but would read zeros for the missing end of the last one. */
static pcf_status require_whole_pages(pcf_imodel *imodel, pcf_diags *diags)
{
    int64_t page_size = 0;
    int64_t pages = 0;
    PCF_TRY(pcf_db_int(&page_size, imodel, diags, "PRAGMA page_size"));
    PCF_TRY(pcf_db_int(&pages, imodel, diags, "PRAGMA page_count"));
    sqlite3_file *file = pcf_connection_file(&imodel->connection);
    sqlite3_int64 size = 0;
    if (file->pMethods->xFileSize(file, &size) != SQLITE_OK)
        return pcf_imodel_system_failed(imodel, "read", EIO, diags);
    if (page_size > 0 && size % page_size != 0 && size < pages * page_size)
        return pcf_imodel_damaged(imodel, diags, "the end of the file is missing");
    return PCF_OK;
}

static pcf_status read_version(pcf_profile *out, pcf_imodel *imodel, const char *name, pcf_diags *diags)
{
    static const char *const keys[PCF_PROFILE_DIGITS] = {"major", "minor", "sub1", "sub2"};
    *out = (pcf_profile){.name = name};
    for (size_t i = 0; i < PCF_PROFILE_DIGITS; i++) {
        int64_t digit = 0;
        PCF_TRY(pcf_db_int(&digit, imodel, diags,
                           "SELECT json_extract(StrData, '$.%s') FROM be_Prop WHERE Namespace = %Q "
                           "AND Name = 'SchemaVersion' AND Id = 0 AND SubId = 0 AND json_valid(StrData)",
                           keys[i], name));
        out->digits[i] = digit < 0 || digit > INT32_MAX ? INT32_MAX : (int)digit;
    }
    return out->digits[0]
               ? PCF_OK
               : pcf_imodel_damaged(imodel, diags, "the version of the file format (the %s profile) is missing", name);
}

static int compare_versions(const pcf_profile *a, const pcf_profile *b, size_t digits)
{
    for (size_t i = 0; i < digits; i++)
        if (a->digits[i] != b->digits[i])
            return a->digits[i] < b->digits[i] ? -1 : 1;
    return 0;
}

static pcf_status too_old(const pcf_imodel *imodel, const char *reason, pcf_diags *diags)
{
    pcf_error(diags, PCF_DIAG_IMODEL_TOO_OLD, PLACE(imodel), "the iModel is too old %s", reason);
    pcf_hint(diags,
             "upgrade the iModel's file format (profile) and BisCore schema with iTwin.js, or sync into a new file");
    return PCF_ERR_IMODEL;
}

static pcf_status require_profiles(pcf_imodel *imodel, purpose wanted, pcf_diags *diags)
{
    static const char *const verbs[] = {[TO_READ] = "read", [TO_WRITE] = "write", [TO_IMPORT] = "import schemas into"};
    for (size_t i = 0; i < PCF_PROFILE_COUNT; i++) {
        const pcf_profile *ours = &pcf_profiles[i];
        pcf_profile found;
        PCF_TRY(read_version(&found, imodel, ours->name, diags));
        if (found.digits[0] < ours->digits[0])
            return too_old(imodel, "to be read: the file format is older than iTwin.js", diags);
        if (compare_versions(&found, ours, wanted) <= 0)
            continue;
        pcf_error(diags, PCF_DIAG_IMODEL_NEWER, PLACE(imodel),
                  "the iModel has a newer file format (profile %s %d.%d.%d.%d) than this version of pcf can %s",
                  found.name, found.digits[0], found.digits[1], found.digits[2], found.digits[3], verbs[wanted]);
        pcf_hint(diags, "use a newer version of pcf");
        return PCF_ERR_IMODEL;
    }
    return PCF_OK;
}

pcf_status pcf_admit_reading(pcf_imodel *imodel, pcf_diags *diags)
{
    PCF_TRY(require_whole_pages(imodel, diags));
    int64_t signs = 0;
    PCF_TRY(pcf_db_int(&signs, imodel, diags,
                       "SELECT count(*) FROM sqlite_master WHERE name IN ('bis_Element', 'bis_Model', 'dgn_Domain')"));
    if (!signs)
        return pcf_admit_no_imodel(imodel, "the file is a different kind of SQLite database", diags);
    PCF_TRY(require_tables(imodel, "VALUES ('be_Prop')", diags));
    PCF_TRY(require_profiles(imodel, TO_READ, diags));
    return require_tables(imodel,
                          "VALUES ('ec_Schema'), ('ec_SchemaReference'), ('ec_Class'), ('ec_ClassHasBaseClasses'),"
                          "('ec_Enumeration'), ('ec_KindOfQuantity'), ('ec_PropertyCategory'), ('ec_Property'),"
                          "('ec_PropertyPath'), ('ec_RelationshipConstraint'), ('ec_RelationshipConstraintClass'),"
                          "('ec_CustomAttribute'), ('ec_ClassMap'), ('ec_PropertyMap'), ('ec_Table'), ('ec_Column'),"
                          "('ec_cache_ClassHierarchy'), ('ec_cache_ClassHasTables')",
                          diags);
}

/* In each of these files the engine records its own changes; ours would be in no changeset. */
static const struct {
    const char *evidence;
    pcf_diag_code code;
    const char *message, *hint;
} tracked[] = {
    {"SELECT 1 FROM be_Local WHERE Name = 'be_repositoryid' AND CASE typeof(Val) WHEN 'blob' "
     "THEN hex(substr(Val, 1, 4)) NOT IN ('00000000', '01000000') ELSE Val NOT IN (0, 1) END",
     PCF_DIAG_IMODEL_BRIEFCASE,
     "the iModel is a briefcase (a working copy of an iModel on a hub), and pcf cannot send changes to the hub",
     "make a snapshot of the iModel with SnapshotDb.createFrom in iTwin.js, and sync into the snapshot"},
    {"SELECT 1 FROM be_Prop WHERE Namespace = 'ec_Db' AND Name = 'localDbInfo'", PCF_DIAG_IMODEL_SCHEMA_SYNC,
     "the iModel shares its schemas through schema sync, which would not see the changes that pcf makes",
     "sync into an iModel that does not use schema sync"},
    {"SELECT 1 FROM dgn_Txns UNION ALL SELECT 1 FROM be_Local WHERE Name = 'StandaloneEdit' AND "
     "CASE WHEN json_valid(CAST(Val AS TEXT)) THEN json_extract(CAST(Val AS TEXT), '$.txns') ELSE 1 END",
     PCF_DIAG_IMODEL_CHANGE_TRACKING,
     "the iModel has change tracking, which would not record the changes that pcf makes",
     "make a snapshot of the iModel with SnapshotDb.createFrom in iTwin.js, and sync into the snapshot"},
};

pcf_status pcf_admit_is_tracked(bool *out, pcf_imodel *imodel, pcf_diag_code kind, pcf_diags *diags)
{
    int64_t found = 0;
    for (size_t i = 0; i < PCF_COUNT(tracked); i++)
        if (tracked[i].code == kind)
            PCF_TRY(pcf_db_int(&found, imodel, diags, "%s", tracked[i].evidence));
    *out = found != 0;
    return PCF_OK;
}

static pcf_status require_untracked(pcf_imodel *imodel, pcf_diags *diags)
{
    for (size_t i = 0; i < PCF_COUNT(tracked); i++) {
        int64_t found = 0;
        PCF_TRY(pcf_db_int(&found, imodel, diags, "%s", tracked[i].evidence));
        if (!found)
            continue;
        pcf_error(diags, tracked[i].code, PLACE(imodel), "%s", tracked[i].message);
        pcf_hint(diags, "%s", tracked[i].hint);
        return PCF_ERR_IMODEL;
    }
    int64_t from_hub = 0;
    PCF_TRY(pcf_db_int(&from_hub, imodel, diags,
                       "SELECT 1 FROM be_Local WHERE Name = 'ParentChangeSetId' AND length(Val) > 0"));
    if (from_hub)
        pcf_warn(diags, PCF_DIAG_IMODEL_HUB_COPY, PLACE(imodel),
                 "the iModel is a copy of an iModel on a hub; after pcf changes the copy, later changesets from the "
                 "hub may fail to apply");
    return PCF_OK;
}

pcf_status pcf_admit_writing(pcf_imodel *imodel, pcf_diags *diags)
{
    PCF_TRY(require_profiles(imodel, TO_WRITE, diags));
    PCF_TRY(require_tables(imodel, "VALUES ('be_Local'), ('dgn_Txns'), ('ec_Index'), ('ec_IndexColumn')", diags));
    PCF_TRY(require_untracked(imodel, diags));
    if (!pcf_imodel_class_named(imodel, "BisCore:Element"))
        return pcf_imodel_damaged(imodel, diags, "the BisCore schema is missing");

    if (!pcf_imodel_class_named(imodel, "BisCore:ExternalSourceAspect"))
        return too_old(imodel, "to store provenance: its BisCore schema has no class ExternalSourceAspect", diags);
    if (!imodel->catalog.has_units)
        return too_old(imodel, "to be written: the file format cannot store ECXML 3.2 schemas", diags);
    return require_tables(imodel, "SELECT Name FROM ec_Table WHERE Type IN (0, 1, 2, 3)", diags);
}

pcf_status pcf_admit_importing(pcf_imodel *imodel, pcf_diags *diags)
{
    return require_profiles(imodel, TO_IMPORT, diags);
}
