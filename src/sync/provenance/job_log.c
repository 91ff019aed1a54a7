/* Writing `pcf_job` and `pcf_job_source`, and reading what an undo says about a job. */
#include "sync/provenance/job_log.h"

#include "base/date.h"
#include "sync/job/result.h"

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

/* A file that a job creates gets the time of that job. */
pcf_status pcf_job_log_created_file(bool *out, pcf_context *ctx, int64_t job)
{
    int64_t count = 0;
    PCF_TRY(pcf_db_int(&count, ctx->imodel, ctx->diags,
                       "SELECT count(*) FROM pcf_job, be_Prop WHERE pcf_job.id = 1"
                       " AND Namespace = 'be_Db' AND Name = 'CreationDate' AND StrData = time"));
    *out = job == 1 && count > 0;
    return PCF_OK;
}

static pcf_status read_column(const char **out, pcf_context *ctx, int64_t job, const char *column)
{
    return pcf_db_text(out, &ctx->result->arena, ctx->imodel, ctx->diags, "SELECT %s FROM pcf_job WHERE id = %lld",
                       column, job);
}

pcf_status pcf_job_log_describe_undone(pcf_context *ctx, int64_t job)
{
    pcf_result *result = &ctx->result->result;
    result->undone_job = job;
    PCF_TRY(read_column(&result->undone_time, ctx, job, "time"));
    PCF_TRY(read_column(&result->undone_command, ctx, job, "command"));
    return read_column(&result->undone_message, ctx, job, "message");
}
