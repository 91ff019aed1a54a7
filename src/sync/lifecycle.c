/* Opening, loading, pruning, summing up, logging and committing. */
#include "sync/lifecycle.h"

#include "imodel/bulk.h"
#include "imodel/content/models.h"
#include "imodel/file/connection.h"
#include "imodel/geometry/scene.h"
#include "imodel/journal/journal.h"
#include "sync/elements/fallback_categories.h"
#include "sync/elements/model_sources.h"
#include "sync/elements/weights.h"
#include "sync/job/result.h"
#include "sync/provenance/load.h"
#include "sync/provenance/renamed.h"
#include "sync/provenance/tables.h"
#include "sync/prune/delete.h"
#include "sync/prune/guards.h"
#include "sync/prune/prune.h"

pcf_status pcf_job_begin(pcf_job *job, const pcf_job_options *options, pcf_diags *diags)
{
    *job = (pcf_job){.options = options,
                     .ctx = {.diags = diags, .result = pcf_result_new()},
                     .meter = {.options = options, .progress.phase = "read"},
                     .recorder = {.provenance = &job->provenance, .is_plan = options->plan},
                     .max_delete = options->max_delete};
    return job->ctx.result ? PCF_OK : pcf_nomem(diags);
}

static pcf_status check_basic_classes(pcf_context *ctx)
{
    static const char *const names[] = {"BisCore:Element", "BisCore:Model", "BisCore:SubCategory",
                                        "BisCore:ExternalSourceAspect"};
    for (size_t i = 0; i < PCF_COUNT(names); i++)
        if (!pcf_imodel_class_named(ctx->imodel, names[i]))
            return pcf_fail(ctx->diags, PCF_ERR_IMODEL, PCF_DIAG_IMODEL_DAMAGED, PCF_IN_IMODEL(ctx),
                            "the iModel is damaged: basic classes are missing from the BisCore schema");
    return PCF_OK;
}

pcf_status pcf_job_open(pcf_job *job, const char *path, bool create)
{
    pcf_context *ctx = &job->ctx;
    const pcf_open_options options = {
        .mode = job->options->plan ? PCF_OPEN_COPY : PCF_OPEN_WRITE, .create = create, .now = job->options->now};
    PCF_TRY(pcf_imodel_open(&ctx->imodel, path, &options, ctx->diags));
    /* Rows that refer to each other are moved and deleted in any order; the keys must hold when the job ends. */
    PCF_TRY(pcf_db_exec(ctx->imodel, ctx->diags, "PRAGMA defer_foreign_keys = ON"));
    PCF_TRY(pcf_provenance_open(&job->provenance, ctx, &job->tasks));
    return check_basic_classes(ctx);
}

pcf_status pcf_job_load_entries(pcf_job *job)
{
    pcf_lost_records lost = {0};
    PCF_TRY(pcf_records_forget_homeless(&job->provenance));
    pcf_status status = pcf_entries_load(&lost, &job->provenance, &job->meter);
    if (status == PCF_OK)
        status = pcf_records_forget_lost(&job->ctx, &lost);
    pcf_arena_free(&lost.arena);
    return status;
}

pcf_status pcf_job_prune(pcf_job *job)
{
    if (!job->ctx.enable_delete || pcf_imodel_is_new(job->ctx.imodel))
        return PCF_OK;
    PCF_TRY(pcf_bulk_index_ids(job->ctx.imodel, job->ctx.diags));
    PCF_TRY(pcf_meter_enter_phase(&job->meter, "prune", 0, job->ctx.diags));
    PCF_TRY(pcf_prune_gone(&job->provenance));
    return pcf_fallback_categories_prune(&job->provenance);
}

pcf_status pcf_job_sum(pcf_job *job)
{
    pcf_context *ctx = &job->ctx;
    pcf_result *result = &ctx->result->result;
    result->created = pcf_imodel_is_new(ctx->imodel);
    result->delete_enabled = ctx->enable_delete;
    result->changed = pcf_imodel_has_changed(ctx->imodel);
    return pcf_result_sum(ctx->result, pcf_imodel_path(ctx->imodel)) ? PCF_OK : pcf_nomem(ctx->diags);
}

pcf_status pcf_job_refresh(pcf_job *job)
{
    pcf_context *ctx = &job->ctx;
    PCF_TRY(pcf_models_stamp(ctx->imodel, ctx->diags));
    PCF_TRY(pcf_journal_begin_derived(ctx->imodel, ctx->diags));
    return pcf_scene_refresh(ctx->imodel, pcf_records_describe, ctx, ctx->diags);
}

pcf_status pcf_job_commit(pcf_job *job, pcf_job_entry entry)
{
    pcf_context *ctx = &job->ctx;
    entry.message = job->options->message;
    entry.counts = ctx->result->result.total;
    PCF_TRY(pcf_job_log_add(&job->provenance, &entry));
    /* The last chance to cancel. */
    PCF_TRY(pcf_meter_enter_phase(&job->meter, "commit", 0, ctx->diags));
    pcf_meter_watch(NULL, ctx->imodel);
    return pcf_imodel_commit(ctx->imodel, ctx->diags);
}

pcf_status pcf_job_hand_over(pcf_result **out, pcf_job *job)
{
    *out = &job->ctx.result->result;
    job->ctx.result = NULL;
    return job->is_refused ? PCF_ERR_GUARD : PCF_OK;
}

static pcf_status record_and_commit(pcf_job *job, pcf_job_entry entry)
{
    PCF_TRY(pcf_provenance_upgrade(&job->provenance.format, job->ctx.imodel, job->ctx.diags));
    if (!job->recorder.listener.function) /* Readers would be locked out for as long as that takes. */
        pcf_connection_write_early(job->ctx.imodel);
    PCF_TRY(pcf_recorder_list(&job->recorder, true));
    PCF_TRY(pcf_bulk_end(job->ctx.imodel, job->ctx.diags));
    PCF_TRY(pcf_model_sources_refresh(&job->provenance));
    PCF_TRY(pcf_weights_upgrade(&job->provenance));
    PCF_TRY(pcf_origins_tidy(&job->provenance));
    PCF_TRY(pcf_past_keys_tidy(&job->ctx));
    PCF_TRY(pcf_job_refresh(job));
    PCF_TRY(pcf_recorder_store(&job->recorder));
    return pcf_job_commit(job, entry);
}

pcf_status pcf_job_finish(pcf_result **out, pcf_job *job, pcf_job_entry entry)
{
    pcf_context *ctx = &job->ctx;
    const pcf_result *result = &ctx->result->result;
    const pcf_key_spaces *spaces = &job->provenance.spaces;
    for (size_t i = 0; i < spaces->count; i++)
        pcf_entries_free(&spaces->at[i]->entries); /* Listing the changes gets their memory. */
    PCF_TRY(pcf_delete_check_none_missed(ctx));
    if (job->recorder.limit == 0)
        PCF_TRY(pcf_history_trim(&job->provenance, 0)); /* Also by a job that changes nothing else. */
    PCF_TRY(pcf_job_sum(job));
    pcf_guard_deletions(&job->is_refused, job->max_delete, &result->total, job->provenance.owned_rows, ctx->diags);
    PCF_TRY(result->changed && !job->is_refused ? record_and_commit(job, entry)
                                                : pcf_recorder_list(&job->recorder, false));
    return pcf_job_hand_over(out, job);
}

void pcf_job_end(pcf_job *job)
{
    pcf_context *ctx = &job->ctx;
    pcf_recorder_free(&job->recorder);
    pcf_provenance_close(&job->provenance);
    if (ctx->imodel)
        pcf_meter_watch(NULL, ctx->imodel);
    pcf_imodel_close(ctx->imodel);
    pcf_result_free(ctx->result ? &ctx->result->result : NULL);
    pcf_objectmap_free(&ctx->faults);
    pcf_arena_free(&ctx->row_memory);
    pcf_arena_free(&ctx->arena);
}
