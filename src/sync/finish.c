/* Pruning, summing up, logging and committing. */
#include "sync/finish.h"

#include "base/date.h"
#include "imodel/geometry/scene.h"
#include "sync/aftermath.h"
#include "sync/categories.h"
#include "sync/guards.h"
#include "sync/ledger.h"
#include "sync/prune.h"

pcf_status pcf_job_prune(pcf_job *job)
{
    if (!job->enable_delete || pcf_imodel_is_new(job->imodel))
        return PCF_OK;
    PCF_TRY(pcf_job_enter_phase(job, "prune", 0));
    PCF_TRY(pcf_prune_gone(job));
    pcf_idset unused = {0};
    pcf_status status = pcf_category_list_unused(&unused, job);
    if (status == PCF_OK)
        status = pcf_prune_quietly(job, &unused, &(pcf_idset){0});
    pcf_idset_free(&unused);
    return status;
}

static pcf_status log_job(pcf_job *job)
{
    const pcf_connector *connector = job->connector;
    const pcf_counts *total = &job->result->result.total;
    char time[PCF_DATE_SIZE];
    pcf_date_format(time, pcf_imodel_now(job->imodel));
    PCF_TRY(pcf_job_run(job, "INSERT INTO pcf_job VALUES (?, ? || 'Z', ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                        PCF_VALUES(pcf_int(job->id), pcf_text(time), pcf_text(connector ? "sync" : "unmap"),
                                   pcf_text(connector ? connector->name : NULL),
                                   pcf_text(connector ? connector->version : NULL), pcf_text(job->options->message),
                                   pcf_int(total->inserted), pcf_int(total->updated), pcf_int(total->unchanged),
                                   pcf_int(total->deleted), pcf_int(total->stale), pcf_int(total->skipped))));
    for (size_t i = 0; i < job->task_count; i++) {
        const pcf_task *task = &job->tasks[i];
        if (task->source)
            PCF_TRY(pcf_job_run(job, "INSERT INTO pcf_job_source VALUES (?, ?, ?, ?, ?)",
                                PCF_VALUES(pcf_int(job->id), pcf_int(pcf_task_of(job, task->node->subject)->id),
                                           pcf_text(task->node->key), pcf_text(pcf_source_format(task->source)),
                                           pcf_text(pcf_source_location(task->source)))));
    }
    return PCF_OK;
}

static pcf_status commit(pcf_job *job)
{
    PCF_TRY(pcf_aftermath_stamp(job));
    PCF_TRY(pcf_scene_refresh(job->imodel, pcf_ledger_describe, job, job->diags));
    PCF_TRY(pcf_ledger_tidy(job));
    PCF_TRY(log_job(job));
    /* The last chance to cancel. */
    PCF_TRY(pcf_job_enter_phase(job, "commit", 0));
    sqlite3_progress_handler(pcf_imodel_db(job->imodel), 0, NULL, NULL);
    return pcf_imodel_commit(job->imodel, job->diags);
}

pcf_status pcf_job_finish(pcf_result **out, pcf_job *job)
{
    pcf_result *result = &job->result->result;
    if (!pcf_result_sum(job->result, pcf_imodel_path(job->imodel)))
        return pcf_nomem(job->diags);
    result->created = pcf_imodel_is_new(job->imodel);
    result->delete_enabled = job->enable_delete;
    result->changed = pcf_job_has_changed(job);
    pcf_guard_deletions(job);
    if (result->changed && !job->is_refused)
        PCF_TRY(commit(job));
    *out = result;
    job->result = NULL;
    return job->is_refused ? PCF_ERR_GUARD : PCF_OK;
}
