/* Running the passes of a check in an order in which each can trust what it reads. */
#include "inspect/check/check.h"

#include <stdarg.h>

#include "inspect/check/trial.h"

/* A second thread gains nothing on a smaller file. */
enum { LARGE_FILE = 4 << 20 };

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
    return pcf_check_query(
        checker, PCF_DIAG_DANGLING_REFERENCE, "%s",
        "SELECT printf('row 0x%x of table %s refers to a row that is missing from %s', rowid, \"table\","
        " parent) FROM pragma_foreign_key_check");
}

static const struct {
    pcf_check_pass run;
    bool repeats_previous; /* It is left out if the pass before it finds a fault. */
} content_passes[] = {
    {pcf_check_profile},
    {pcf_check_instances},
    /* Most foreign keys are navigation values, whose faults have just been told in better words. */
    {check_foreign_keys, true},
    {pcf_check_bis},
    {pcf_check_geometry},
    {pcf_check_provenance},
};

enum { CONTENT_PASSES = PCF_COUNT(content_passes) };

/* `found` has the faults of the passes that have run already, and NULL for the others. */
static pcf_status check_content(pcf_checker *checker, pcf_diags *const *found)
{
    bool previous_failed = false;
    for (size_t i = 0; i < CONTENT_PASSES; i++) {
        const size_t errors_before = pcf_diags_errors(checker->faults);
        if (content_passes[i].repeats_previous && previous_failed)
            continue;
        if (found[i])
            pcf_diags_merge(checker->faults, found[i]);
        else
            PCF_TRY(content_passes[i].run(checker));
        previous_failed = pcf_diags_errors(checker->faults) != errors_before;
    }
    return PCF_OK;
}

/* In a large file, this may also fill `found`. */
static pcf_status check_storage(pcf_checker *checker, pcf_diags **found)
{
    pcf_inspection *in = checker->in;
    pcf_check_pass passes[CONTENT_PASSES];
    for (size_t i = 0; i < CONTENT_PASSES; i++)
        passes[i] = content_passes[i].run;
    int64_t size = 0;
    PCF_TRY(pcf_db_int(&size, in->imodel, in->diags,
                       "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"));
    const bool is_sound = size >= LARGE_FILE && pcf_check_on_trial(found, in->imodel, passes, CONTENT_PASSES);
    PCF_TRY(pcf_db_check_steady(in->imodel, in->diags));
    /* After some failures SQLite ends the transaction, and what follows could see another state of the file. */
    if (sqlite3_get_autocommit(pcf_imodel_db(in->imodel))) {
        pcf_error(in->diags, PCF_DIAG_IMODEL_IO, &(pcf_place){.file = pcf_imodel_path(in->imodel)},
                  "cannot read the whole iModel");
        pcf_hint(in->diags, "check that you can read the file, and that there is free memory and free space in the "
                            "temporary folder (TMPDIR)");
        return PCF_ERR_IO;
    }
    return is_sound ? PCF_OK : pcf_check_storage(checker);
}

static pcf_status check_all(pcf_totals *totals, pcf_checker *checker, pcf_diags **found)
{
    const size_t errors_at_start = pcf_diags_errors(checker->faults);
    PCF_TRY(check_storage(checker, found));
    if (pcf_diags_errors(checker->faults) == errors_at_start)
        PCF_TRY(pcf_check_tables(checker));
    if (pcf_diags_errors(checker->faults) != errors_at_start) {
        pcf_warn(checker->faults, PCF_DIAG_NOT_CHECKED, NULL,
                 "the contents were not checked, because the structure of the file is damaged");
        return PCF_OK;
    }
    PCF_TRY(check_content(checker, found));
    return pcf_inspection_totals(totals, checker->in);
}

static pcf_status run_passes(void *result, pcf_inspection *in, const void *arg)
{
    pcf_diags *found[CONTENT_PASSES] = {0};
    pcf_status status = check_all(result, &(pcf_checker){in, *(pcf_diags *const *)arg}, found);
    for (size_t i = 0; i < CONTENT_PASSES; i++)
        pcf_diags_free(found[i]);
    return status;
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
