/* Writing `pcf_job` and `pcf_job_source`. */
#include "sync/provenance/job_log.h"

#include "base/date.h"

pcf_status pcf_job_log_add(pcf_provenance *provenance, const pcf_job_entry *entry)
{
    pcf_context *ctx = provenance->ctx;
    const pcf_tasks *tasks = provenance->tasks;
    const pcf_counts *counts = &entry->counts;
    char time[PCF_DATE_SIZE];
    pcf_date_format(time, pcf_imodel_now(ctx->imodel));
    PCF_TRY(PCF_DB_RUN(
        ctx->imodel, ctx->diags, "INSERT INTO pcf_job VALUES (?, ? || 'Z', ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        pcf_int(provenance->job), pcf_text(time), pcf_text(entry->command), pcf_text(entry->connector),
        pcf_text(entry->version), pcf_text(entry->message), pcf_int(counts->inserted), pcf_int(counts->updated),
        pcf_int(counts->unchanged), pcf_int(counts->deleted), pcf_int(counts->stale), pcf_int(counts->skipped)));
    for (size_t i = 0; i < tasks->count; i++) {
        const pcf_task *task = &tasks->at[i];
        if (task->source)
            PCF_TRY(PCF_DB_RUN(ctx->imodel, ctx->diags, "INSERT INTO pcf_job_source VALUES (?, ?, ?, ?, ?)",
                               pcf_int(provenance->job), pcf_int(pcf_task_of(tasks, task->node->subject)->id),
                               pcf_text(task->node->key), pcf_text(pcf_source_format(task->source)),
                               pcf_text(pcf_source_location(task->source))));
    }
    return PCF_OK;
}
