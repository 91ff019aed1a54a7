/* Walking a feed's rows, and the policy for bad rows and values. */
#include "sync/input.h"

#include "sync/mapping.h"

/* An ambiguous value is not bad: the connector lacks a setting, and passing over such values would lose good data. */
static bool is_ambiguous(pcf_diag_code code)
{
    return code == PCF_DIAG_AMBIGUOUS_VALUE;
}

static bool skips(const pcf_job *job, const pcf_input *input)
{
    return job->skip_bad_rows || input->feed->task->node->dmo.skip_bad_rows;
}

static void report(pcf_job *job, pcf_severity severity, const pcf_input *input, pcf_slot slot, const pcf_value *value,
                   pcf_diag_code code, const char *message, const char *consequence)
{
    if (!value)
        value = slot == PCF_NO_SLOT ? &input->key : input->values ? &input->values[slot] : NULL;
    pcf_buf shown = {0};
    pcf_place place = pcf_scan_place(input->feed->scan, input->number, slot);
    if (value && value->type != PCF_NULL) {
        pcf_value_print(&shown, value);
        place.value = pcf_buf_text(&shown);
    }
    pcf_diag_add(job->diags, severity, code, &place, "node '%s': %s%s", input->feed->task->node->key, message,
                 consequence);
    pcf_buf_free(&shown);
}

pcf_status pcf_input_bad(pcf_job *job, const pcf_input *input, pcf_slot slot, const pcf_value *value,
                         pcf_diag_code code, const char *format, ...)
{
    pcf_buf message = {0};
    va_list args;
    va_start(args, format);
    pcf_buf_vprintf(&message, format, args);
    va_end(args);
    bool skipped = skips(job, input) && !is_ambiguous(code);
    job->bad_rows += !skipped;
    report(job, skipped ? PCF_WARNING : PCF_ERROR, input, slot, value, code, pcf_buf_text(&message),
           skipped ? "; the row is skipped" : "");
    pcf_buf_free(&message);
    return PCF_BAD_ROW;
}

pcf_status pcf_input_bad_value(pcf_job *job, const pcf_input *input, pcf_slot slot, pcf_diag_code code, const char *why)
{
    if (input->feed->task->node->dmo.clear_bad_values && !is_ambiguous(code)) {
        report(job, PCF_WARNING, input, slot, NULL, code, why, "; the property is left empty");
        return PCF_OK;
    }
    pcf_input_bad(job, input, slot, NULL, code, "%s", why);
    if (is_ambiguous(code))
        pcf_hint(job->diags, "add that setting to the loader");
    else if (!skips(job, input))
        pcf_hint(job->diags, "mend the value; or list it in the loader's `nulls` if it means \"none\"; or set "
                             "`onBadValue: clear` or `onBadRow: skip`");
    return PCF_BAD_ROW;
}

pcf_status pcf_input_check(pcf_job *job, const pcf_input *input, const pcf_row *row)
{
    if (!row->problem)
        return PCF_OK;
    if (row->problem_value < 0)
        return pcf_input_bad(job, input, PCF_NO_SLOT, NULL, PCF_DIAG_BAD_VALUE, "%s", row->problem);
    const pcf_task *task = input->feed->task;
    for (pcf_slot slot = 0; slot < (pcf_slot)task->node->dmo.values.count; slot++) {
        const char *problem = row->problems[slot];
        if (problem && !pcf_mapping_has_slot(task->plan, slot))
            return pcf_input_bad(job, input, slot, NULL, PCF_DIAG_BAD_VALUE, "%s", problem);
        if (problem)
            PCF_TRY(pcf_input_bad_value(job, input, slot, PCF_DIAG_BAD_VALUE, problem));
    }
    return PCF_OK;
}

pcf_status pcf_input_pass_over(pcf_job *job, const pcf_input *input)
{
    if (!skips(job, input))
        pcf_hint(job->diags, "mend the row, or pass over such rows with `onBadRow: skip` or --skip-bad-rows");
    pcf_tally_count(input->feed->task->tally, PCF_PASSED_OVER, NULL);
    return job->bad_rows < PCF_ENOUGH_BAD_ROWS ? PCF_OK : PCF_ERR_SOURCE;
}

pcf_status pcf_feed_each(pcf_job *job, pcf_feed *feed,
                         pcf_status (*take)(pcf_job *job, const pcf_input *input, const pcf_row *row))
{
    job->progress.node = feed->task->node->key;
    int64_t rows_after = job->progress.rows + pcf_entity_row_count(feed->entity);
    for (;;) {
        const pcf_row *row = NULL;
        PCF_TRY(pcf_scan_next(&row, feed->scan, job->diags));
        if (!row)
            break;
        PCF_TRY(take(job, &(pcf_input){feed, row->number, row->key, row->values}, row));
        PCF_TRY(pcf_job_tick(job, 1));
    }
    job->progress.rows = rows_after;
    return job->key.failed || job->hashed.failed ? pcf_nomem(job->diags) : PCF_OK;
}
