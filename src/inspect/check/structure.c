/* Checking the file as a container: SQLite's storage, the tables that must exist, and the class maps. */
#include "inspect/check/check.h"

#include "ec/words.h"
#include "imodel/file/profile.h"

static const pcf_check_rule storage_rules[] = {
    {PCF_DIAG_DAMAGED_STORAGE, "SELECT integrity_check FROM pragma_integrity_check WHERE integrity_check <> 'ok'"},
};

pcf_status pcf_check_storage(pcf_checker *checker)
{
    return pcf_check_rules(checker, storage_rules, PCF_COUNT(storage_rules));
}

/* The type 4 in `ec_Table` is a virtual table, which SQLite does not have. */
static const pcf_check_rule table_rules[] = {
    {PCF_DIAG_MISSING_DEFINITION,
     PCF_SQL_MISSING_TABLES("('dgn_Domain'), ('dgn_Txns'), ('dgn_Font'), ('dgn_fts_idx')")},
    {PCF_DIAG_MISSING_DEFINITION,
     "SELECT printf('table %s is missing', Name) FROM ec_Table"
     " WHERE Type <> 4 AND Name NOT IN (SELECT name FROM sqlite_master WHERE type = 'table')"},
    {PCF_DIAG_MISSING_DEFINITION,
     "SELECT printf('column %s of table %s is missing', c.Name, t.Name) FROM ec_Table t"
     " JOIN ec_Column c ON c.TableId = t.Id WHERE t.Type <> 4 AND NOT c.IsVirtual"
     " AND t.Name IN (SELECT name FROM sqlite_master) AND (t.Id, c.Name COLLATE BINARY) NOT IN"
     " (SELECT u.Id, p.name FROM ec_Table u, pragma_table_info(u.Name) p WHERE u.Type <> 4)"},
    {PCF_DIAG_MISSING_DEFINITION, "SELECT printf('index %s is missing', Name) FROM ec_Index"
                                  " WHERE Name NOT IN (SELECT name FROM sqlite_master WHERE type = 'index')"},
};

pcf_status pcf_check_tables(pcf_checker *checker)
{
    return pcf_check_rules(checker, table_rules, PCF_COUNT(table_rules));
}

/* An id belongs to the counter of the briefcase that its upper bits name. */
#define ABOVE_COUNTER(what, counter, ids)                                                                       \
    "WITH counter(last) AS (SELECT coalesce((SELECT Val FROM be_Local WHERE Name = '" counter "'), 0))"         \
    " SELECT printf('" what " 0x%x is above the id counter, 0x%x, so an id will be used twice', max(Id), last)" \
    " FROM counter, (" ids ") WHERE Id >> 40 = last >> 40 HAVING count(*)"
#define IDS_IN(table) "SELECT Id FROM " table " WHERE Id > (SELECT last FROM counter)"
#define IDS_IN_BOTH(one, other) IDS_IN(one) " UNION ALL " IDS_IN(other)

static const pcf_check_rule profile_rules[] = {
    {PCF_DIAG_MISSING_DEFINITION,
     "SELECT 'the id of the iModel, DbGuid, is missing' WHERE NOT EXISTS (SELECT 1 FROM be_Prop"
     " WHERE Namespace = 'be_Db' AND Name = 'DbGuid' AND length(Data) = 16)"},
    {PCF_DIAG_MISSING_DEFINITION, "SELECT 'the briefcase number, be_repositoryid, is missing'"
                                  " WHERE NOT EXISTS (SELECT 1 FROM be_Local WHERE Name = 'be_repositoryid')"},
    {PCF_DIAG_ID_COUNTER, ABOVE_COUNTER("element", "bis_elementidsequence", IDS_IN("bis_Element"))},
    {PCF_DIAG_ID_COUNTER, ABOVE_COUNTER("aspect", "ec_instanceidsequence",
                                        IDS_IN_BOTH("bis_ElementUniqueAspect", "bis_ElementMultiAspect"))},
    {PCF_DIAG_ID_COUNTER, ABOVE_COUNTER("link", "ec_instanceidsequence",
                                        IDS_IN_BOTH("bis_ElementRefersToElements", "bis_ElementDrivesElement"))},
    {PCF_DIAG_BAD_CLASS_MAP, "SELECT printf('%s has no class map', class_name(Id)) FROM ec_Class"
                             " WHERE Id NOT IN (SELECT ClassId FROM ec_ClassMap)"},
    {PCF_DIAG_BAD_CLASS_MAP,
     "SELECT printf('%s stores %d values in the shared column %s', class_name(m.ClassId), count(*),"
     " c.Name) FROM ec_PropertyMap m JOIN ec_Column c ON c.Id = m.ColumnId WHERE c.ColumnKind = 4"
     " GROUP BY m.ClassId, m.ColumnId HAVING count(*) > 1"},
    {PCF_DIAG_BAD_CLASS_MAP,
     "WITH RECURSIVE lineage(class, base) AS (SELECT Id, Id FROM ec_Class UNION SELECT class, BaseClassId"
     " FROM lineage JOIN ec_ClassHasBaseClasses ON ClassId = base)"
     " SELECT printf('the cached hierarchy does not have %s as a kind of %s', class_name(class), class_name(base))"
     " FROM (SELECT * FROM lineage EXCEPT SELECT ClassId, BaseClassId FROM ec_cache_ClassHierarchy)"},
    {PCF_DIAG_BAD_CLASS_MAP,
     "SELECT printf('the cached tables of %s do not include %s', class_name(ClassId), t.Name) FROM ("
     " SELECT m.ClassId, c.TableId FROM ec_PropertyMap m JOIN ec_Column c ON c.Id = m.ColumnId AND c.ColumnKind = 1"
     " JOIN ec_ClassMap k ON k.ClassId = m.ClassId AND k.MapStrategy IN (1, 2)"
     " EXCEPT SELECT ClassId, TableId FROM ec_cache_ClassHasTables) JOIN ec_Table t ON t.Id = TableId"},
};

static void check_schemas(pcf_checker *checker)
{
    const pcf_ec_set *set = pcf_imodel_schemas(checker->in->imodel);
    for (size_t i = 0; i < set->schemas.count; i++) {
        const pcf_ec_schema *schema = set->schemas.at[i];
        if (!schema->reduced)
            continue;
        if (pcf_ec_is_newer(schema))
            pcf_warn(checker->faults, PCF_DIAG_NOT_CHECKED, NULL,
                     "schema '%s' was only partly checked, because it is newer than this version of pcf", schema->name);
        else
            pcf_fault(checker, PCF_DIAG_BAD_SCHEMA,
                      "schema '%s' contains something that its ECXML version does not allow", schema->name);
    }
}

/* What a statement like "CREATE UNIQUE INDEX name ON ..." creates: the word after those in capitals. */
static const char *created_name(int *length, const char *statement)
{
    static const char capitals[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZ [";
    const char *name = statement + strspn(statement, capitals);
    *length = (int)strcspn(name, " (]");
    return name;
}

/* The engine compares these definitions with its own as text, forgiving only some spacing and brackets. */
#define PLAIN(sql) "replace(replace(replace(replace(" sql ", ', ', ','), '  ', ' '), '[', ''), ']', '')"

static pcf_status check_definitions(pcf_checker *checker, const char *const *statements)
{
    for (; *statements; statements++) {
        int length = 0;
        const char *name = created_name(&length, *statements);
        PCF_TRY(pcf_check_query(checker, PCF_DIAG_MISSING_DEFINITION,
                                "SELECT wanted || iif(sql IS NULL, ' is missing', ' is not defined as the format asks')"
                                " FROM (SELECT '%.*q' AS wanted, %Q AS text) LEFT JOIN sqlite_master ON name = wanted"
                                " WHERE %s IS NOT %s",
                                length, name, *statements, PLAIN("sql"), PLAIN("text")));
    }
    return PCF_OK;
}

pcf_status pcf_check_profile(pcf_checker *checker)
{
    /* Before profile 4.0.0.2 the `ec_*` tables were others. */
    int64_t is_early = 0;
    PCF_TRY(pcf_db_int(&is_early, checker->in->imodel, checker->in->diags,
                       "SELECT (StrData ->> 'minor', StrData ->> 'sub1', StrData ->> 'sub2') < (0, 0, 2) FROM be_Prop"
                       " WHERE Namespace = 'ec_Db' AND Name = 'SchemaVersion' AND json_valid(StrData)"));
    if (!is_early)
        PCF_TRY(check_definitions(checker, pcf_profile_ec_tables));
    PCF_TRY(check_definitions(checker, pcf_profile_triggers));
    check_schemas(checker);
    return pcf_check_rules(checker, profile_rules, PCF_COUNT(profile_rules));
}
