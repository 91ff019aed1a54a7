/* Checking that what the `pcf_*` tables record is still there. */
#include "inspect/check/check.h"

#include "sync/provenance/tables.h"

static const pcf_check_rule rules[] = {
    {PCF_DIAG_LOST_PROVENANCE, "SELECT printf('subject 0x%x, which jobs have synced under, is gone', subject)"
                               " FROM pcf_origin WHERE subject NOT IN (SELECT Id FROM bis_Element)"
                               " AND id IN (SELECT origin FROM pcf_row) GROUP BY subject"},
    {PCF_DIAG_BAD_PROVENANCE, "SELECT printf('%d rows have the origin %d, which pcf_origin lacks', count(*), origin)"
                              " FROM pcf_row WHERE origin NOT IN (SELECT id FROM pcf_origin) GROUP BY origin"},
    {PCF_DIAG_BAD_PROVENANCE, "SELECT printf('%d rows were last changed by job %d, which pcf_job lacks', count(*), job)"
                              " FROM pcf_row WHERE job NOT IN (SELECT id FROM pcf_job) GROUP BY job"},
};

enum { ORIGIN_ID, ORIGIN_KIND, ORIGIN_CLASS, ORIGIN_PROPERTY, ORIGIN_ENTITY, ORIGIN_LOADER };

/* Each of the origin's rows must have a row in `table` whose `column` is not NULL. */
static pcf_status check_rows(pcf_checker *checker, sqlite3_stmt *origin, const char *table, const char *column)
{
    const char *property = pcf_db_column_text(origin, ORIGIN_PROPERTY);
    return pcf_check_query(checker, PCF_DIAG_LOST_PROVENANCE,
                           "SELECT printf('%%s%%s 0x%%x is gone; loader %%Q wrote it from the row %%Q of %%Q',"
                           " ifnull('the ' || %Q || ' of ', ''), %Q, r.id, %Q, r.key, %Q) FROM pcf_row r"
                           " WHERE r.origin = %lld AND (SELECT it.\"%w\" FROM \"%w\" it WHERE it.rowid = r.id) IS NULL",
                           property, property ? "element" : pcf_db_column_text(origin, ORIGIN_KIND),
                           pcf_db_column_text(origin, ORIGIN_LOADER), pcf_db_column_text(origin, ORIGIN_ENTITY),
                           sqlite3_column_int64(origin, ORIGIN_ID), column, table);
}

static pcf_status check_origin(void *arg, sqlite3_stmt *origin)
{
    pcf_checker *checker = arg;
    const pcf_ec_class *cls = pcf_imodel_class(checker->in->imodel, sqlite3_column_int64(origin, ORIGIN_CLASS));
    if (!cls) {
        pcf_fault(checker, PCF_DIAG_BAD_PROVENANCE, "origin %lld names a class that the iModel lacks",
                  sqlite3_column_int64(origin, ORIGIN_ID));
        return PCF_OK;
    }
    const char *property = pcf_db_column_text(origin, ORIGIN_PROPERTY);
    if (property) {
        /* A mixin's property has no column of its own, so only its holder is looked for. */
        const pcf_property_column *column = NULL;
        PCF_TRY(pcf_stored_column(&column, checker->in, cls, property, "Id"));
        return check_rows(checker, origin, column ? column->table->name : "bis_Element",
                          column ? column->column : "Id");
    }
    const pcf_class_map *map = NULL;
    PCF_TRY(pcf_class_map_get(&map, checker->in->imodel, cls, checker->in->diags));
    if (map->tables.count == 0 || map->tables.at[0]->type == PCF_TABLE_VIRTUAL)
        return PCF_OK;
    return check_rows(checker, origin, map->tables.at[0]->name, map->tables.at[0]->id_column);
}

pcf_status pcf_check_provenance(pcf_checker *checker)
{
    pcf_inspection *in = checker->in;
    int format = 0;
    PCF_TRY(pcf_provenance_format(&format, in->imodel, in->diags));
    if (format == 0)
        return PCF_OK;
    const size_t errors_at_start = pcf_diags_errors(checker->faults);
    PCF_TRY(pcf_check_query(checker, PCF_DIAG_BAD_PROVENANCE, "%s",
                            PCF_SQL_MISSING_TABLES("('pcf_job'), ('pcf_job_source'), ('pcf_subject'), ('pcf_origin'),"
                                                   " ('pcf_row')")));
    if (format >= 2)
        PCF_TRY(pcf_check_query(checker, PCF_DIAG_BAD_PROVENANCE, "%s",
                                PCF_SQL_MISSING_TABLES("('pcf_overwritten'), ('pcf_stale_model')")));
    if (pcf_diags_errors(checker->faults) != errors_at_start)
        return PCF_OK;
    PCF_TRY(pcf_check_rules(checker, rules, PCF_COUNT(rules)));
    return pcf_db_each(in->imodel, check_origin, checker, in->diags,
                       "SELECT id, kind, class, iif(kind = 'navigation', property, NULL), entity, loader"
                       " FROM pcf_origin");
}
