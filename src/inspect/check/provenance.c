/* Checking that what the `pcf_*` tables record is still there. */
#include "inspect/check/check.h"

#include "sync/provenance/history.h"
#include "sync/provenance/tables.h"

static const pcf_check_rule rules[] = {
    {PCF_DIAG_LOST_PROVENANCE, "SELECT printf('subject 0x%x, which earlier jobs used, is missing', subject)"
                               " FROM pcf_origin WHERE subject NOT IN (SELECT Id FROM bis_Element)"
                               " AND EXISTS (SELECT 1 FROM pcf_row r WHERE r.origin = pcf_origin.id) GROUP BY subject"},
    {PCF_DIAG_BAD_PROVENANCE, "SELECT printf('%d %s the origin %d, which is missing from pcf_origin', count(*),"
                              " iif(count(*) = 1, 'row has', 'rows have'), origin)"
                              " FROM pcf_row WHERE origin NOT IN (SELECT id FROM pcf_origin) GROUP BY origin"},
    {PCF_DIAG_BAD_PROVENANCE, "SELECT printf('%d %s last changed by job %d, which is missing from pcf_job', count(*),"
                              " iif(count(*) = 1, 'row was', 'rows were'), job)"
                              " FROM pcf_row WHERE job NOT IN (SELECT id FROM pcf_job) GROUP BY job"},
};

static const pcf_check_rule format_2_rules[] = {
    {PCF_DIAG_BAD_PROVENANCE,
     "SELECT printf('pcf_overwritten has a %s for element 0x%x that no job could have written', property, holder)"
     " FROM pcf_overwritten v WHERE typeof(coalesce(target, written)) <> 'integer'"
     " OR relationship NOT IN (SELECT Id FROM ec_Class)"
     " OR property NOT IN (SELECT Name FROM ec_Property WHERE NavigationRelationshipClassId IS NOT NULL)"
     " OR target IS NULL AND NOT EXISTS (SELECT 1 FROM pcf_origin o CROSS JOIN pcf_row r"
     " ON r.origin = o.id AND r.id = v.holder WHERE o.kind = 'navigation' AND o.property = v.property)"},
    {PCF_DIAG_BAD_PROVENANCE,
     "SELECT printf('pcf_stale_model has 0x%x, but no source row has this element', id) FROM pcf_stale_model m"
     " WHERE NOT EXISTS (SELECT 1 FROM pcf_origin o CROSS JOIN pcf_row r ON r.origin = o.id AND r.id = m.id"
     " WHERE o.kind = 'element')"},
    {PCF_DIAG_BAD_PROVENANCE, "SELECT printf('job %d has a history or an undo, but is missing from pcf_job', job) FROM"
                              " (SELECT job FROM pcf_history UNION SELECT job FROM pcf_job_undo"
                              " UNION SELECT undone FROM pcf_job_undo EXCEPT SELECT id FROM pcf_job)"},
};

enum { ORIGIN_ID, ORIGIN_KIND, ORIGIN_CLASS, ORIGIN_PROPERTY, ORIGIN_ENTITY, ORIGIN_LOADER };

/* Each of the origin's rows must have a row in `table` whose `column` is not NULL. */
static pcf_status check_rows(pcf_checker *checker, sqlite3_stmt *origin, const char *table, const char *column)
{
    const char *property = pcf_db_column_text(origin, ORIGIN_PROPERTY);
    return pcf_check_query(checker, PCF_DIAG_LOST_PROVENANCE,
                           "SELECT printf('%%s%%s 0x%%x is missing; loader %%Q wrote it from the row %%Q of %%Q',"
                           " ifnull('the ' || %Q || ' of ', ''), %Q, r.id, %Q, r.key, %Q) FROM pcf_row r"
                           " LEFT JOIN \"%w\" it ON it.rowid = r.id WHERE r.origin = %lld AND it.\"%w\" IS NULL",
                           property, property ? "element" : pcf_db_column_text(origin, ORIGIN_KIND),
                           pcf_db_column_text(origin, ORIGIN_LOADER), pcf_db_column_text(origin, ORIGIN_ENTITY), table,
                           sqlite3_column_int64(origin, ORIGIN_ID), column);
}

static pcf_status check_origin(void *arg, sqlite3_stmt *origin)
{
    pcf_checker *checker = arg;
    const pcf_ec_class *cls = pcf_imodel_class(checker->in->imodel, sqlite3_column_int64(origin, ORIGIN_CLASS));
    if (!cls) {
        pcf_fault(checker, PCF_DIAG_BAD_PROVENANCE,
                  "origin %lld in the provenance refers to a class that is not in the iModel",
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

static pcf_status pass_over(void *arg, const pcf_value *values)
{
    (void)arg;
    (void)values;
    return PCF_OK;
}

/* A part that cannot be read reports itself, as a fault. */
static pcf_status check_history(void *arg, sqlite3_stmt *row)
{
    pcf_checker *checker = arg;
    pcf_history_part part = (pcf_history_part)sqlite3_column_int(row, 1);
    pcf_status status =
        pcf_history_each(checker->in->imodel, sqlite3_column_int64(row, 0), part, pass_over, NULL, checker->faults);
    return status == PCF_ERR_NOMEM ? pcf_nomem(checker->in->diags) : PCF_OK;
}

static pcf_status check_format_2(pcf_checker *checker)
{
    PCF_TRY(pcf_check_rules(checker, format_2_rules, PCF_COUNT(format_2_rules)));
    /* Every history has its changes, and until the job is undone its deltas too. */
    return pcf_db_each(checker->in->imodel, check_history, checker, checker->in->diags,
                       "SELECT job, 0 FROM pcf_history UNION SELECT job, 1 FROM pcf_history WHERE job NOT IN"
                       " (SELECT job FROM pcf_job_undo UNION SELECT undone FROM pcf_job_undo)"
                       " UNION SELECT job, 2 FROM pcf_history WHERE part = 'revisions'");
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
                                PCF_SQL_MISSING_TABLES("('pcf_overwritten'), ('pcf_stale_model'),"
                                                       " ('pcf_exact_origin'), ('pcf_job_undo'), ('pcf_history'),"
                                                       " ('pcf_history_limit')")));
    if (pcf_diags_errors(checker->faults) != errors_at_start)
        return PCF_OK;
    PCF_TRY(pcf_check_rules(checker, rules, PCF_COUNT(rules)));
    if (format >= 2)
        PCF_TRY(check_format_2(checker));
    return pcf_db_each(in->imodel, check_origin, checker, in->diags,
                       "SELECT id, kind, class, iif(kind = 'navigation', property, NULL), entity, loader"
                       " FROM pcf_origin");
}
