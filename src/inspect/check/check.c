/* Running the passes of a check in an order in which each can trust what it reads. */
#include "inspect/check/check.h"

#include <stdarg.h>

typedef struct running_rule {
    pcf_checker *checker;
    pcf_diag_code code;
} running_rule;

static pcf_status report_row(void *arg, sqlite3_stmt *row)
{
    const running_rule *rule = arg;
    const char *message = pcf_db_column_text(row, 0);
    if (!message)
        return pcf_nomem(rule->checker->in->diags);
    pcf_fault(rule->checker, rule->code, "%s", message);
    return PCF_OK;
}

pcf_status pcf_check_query(pcf_checker *checker, pcf_diag_code code, const char *format, ...)
{
    pcf_inspection *in = checker->in;
    va_list args;
    va_start(args, format);
    char *sql = sqlite3_vmprintf(format, args);
    va_end(args);
    if (!sql)
        return pcf_nomem(in->diags);
    pcf_status status = pcf_db_each(in->imodel, report_row, &(running_rule){checker, code}, in->diags, "%s", sql);
    sqlite3_free(sql);
    return status;
}

pcf_status pcf_check_rules(pcf_checker *checker, const pcf_check_rule *rules, size_t count)
{
    for (size_t i = 0; i < count; i++)
        PCF_TRY(pcf_check_query(checker, rules[i].code, "%s", rules[i].sql));
    return PCF_OK;
}

static pcf_status check_foreign_keys(pcf_checker *checker)
{
    return pcf_check_query(checker, PCF_DIAG_DANGLING_REFERENCE, "%s",
                           "SELECT printf('row 0x%x of table %s refers to a row that %s lacks', rowid, \"table\","
                           " parent) FROM pragma_foreign_key_check");
}

static pcf_status run_passes(void *result, pcf_inspection *in, const void *arg)
{
    pcf_checker checker = {in, *(pcf_diags *const *)arg};
    const size_t errors_at_start = pcf_diags_errors(checker.faults);

    PCF_TRY(pcf_check_storage(&checker));
    if (pcf_diags_errors(checker.faults) == errors_at_start)
        PCF_TRY(pcf_check_tables(&checker));
    if (pcf_diags_errors(checker.faults) != errors_at_start) {
        pcf_warn(checker.faults, PCF_DIAG_NOT_CHECKED, NULL, "the content of a file in this state cannot be checked");
        return PCF_OK;
    }
    PCF_TRY(pcf_check_profile(&checker));

    const size_t errors_before_instances = pcf_diags_errors(checker.faults);
    PCF_TRY(pcf_check_instances(&checker));
    /* Most foreign keys are navigation values, whose faults have just been told in better words. */
    if (pcf_diags_errors(checker.faults) == errors_before_instances)
        PCF_TRY(check_foreign_keys(&checker));

    PCF_TRY(pcf_check_bis(&checker));
    PCF_TRY(pcf_check_geometry(&checker));
    PCF_TRY(pcf_check_provenance(&checker));
    return pcf_inspection_totals(result, in);
}

pcf_status pcf_check(pcf_totals *out, const char *path, pcf_diags *faults, pcf_diags *diags)
{
    if (out)
        *out = (pcf_totals){0};
    PCF_REQUIRE(diags, out);
    PCF_REQUIRE(diags, path);
    PCF_REQUIRE(diags, faults);
    pcf_status status = PCF_OK;
    pcf_totals *totals = pcf_inspect(&status, sizeof *totals, path, run_passes, &faults, diags);
    if (totals)
        *out = *totals;
    pcf_inspection_free(totals);
    return status;
}
