/* An unmap is a sync without a connector, in which the chosen origins have run and given no rows. */
#include "base/text.h"
#include "imodel/content/elements.h"
#include "sync/attachments/release.h"
#include "sync/attachments/restore.h"
#include "sync/elements/scaffold.h"
#include "sync/lifecycle.h"
#include "sync/provenance/ownership.h"
#include "sync/prune/guards.h"
#include "sync/prune/prune.h"
#include "sync/prune/sub_models.h"
#include "sync/run.h"

static pcf_status is_in_subjects(bool *out, pcf_context *ctx, const pcf_job_options *options, int64_t subject)
{
    *out = options->subject_count == 0;
    for (size_t i = 0; !*out && i < options->subject_count; i++)
        PCF_TRY(pcf_element_is_under(out, ctx->imodel, subject, options->subjects[i], ctx->diags));
    return PCF_OK;
}

static bool matches(const char *wanted, const char *name, pcf_nearest *nearest)
{
    if (wanted && !pcf_same_name(wanted, name)) {
        pcf_nearest candidate = {.wanted = wanted};
        pcf_nearest_offer(&candidate, name);
        *nearest = candidate.best ? candidate : *nearest;
    }
    return !wanted || pcf_same_name(wanted, name);
}

static const char *what_is_named(const pcf_unmap_options *options)
{
    return options->loader ? "loader" : options->entity ? "entity" : "node";
}

/* `elsewhere` is an origin that only the subjects rule out, or NULL. */
static pcf_status refuse_empty_choice(pcf_context *ctx, const pcf_unmap_options *options, const pcf_origin *elsewhere,
                                      const char *near_name)
{
    if (elsewhere) {
        const char *subject = NULL;
        PCF_TRY(pcf_element_code(&subject, &ctx->arena, ctx->imodel, elsewhere->space->subject, ctx->diags));
        pcf_error(ctx->diags, PCF_DIAG_NOTHING_TO_UNMAP, PCF_IN_IMODEL(ctx),
                  "the iModel has no data from this %s under subject '%s'", what_is_named(options),
                  options->job.subjects[0]);
        pcf_hint(ctx->diags, "use the subject '%s', which has matching rows", subject);
        return PCF_ERR_USAGE;
    }
    pcf_error(ctx->diags, PCF_DIAG_NOTHING_TO_UNMAP, PCF_IN_IMODEL(ctx), "the iModel has no data from this %s",
              what_is_named(options));
    pcf_hint_name(ctx->diags, near_name);
    pcf_hint(ctx->diags,
             "run 'pcf log' to see the loaders of past jobs, or 'pcf trace' to see the entity of an element");
    return PCF_ERR_USAGE;
}

static pcf_status choose_origins(pcf_provenance *provenance, const pcf_unmap_options *options)
{
    pcf_context *ctx = provenance->ctx;
    pcf_nearest nearest = {0};
    const pcf_origin *named = NULL;
    bool any = false;
    for (size_t i = 0; i < provenance->origins.count; i++) {
        pcf_origin *origin = provenance->origins.at[i];
        const char *model = NULL;
        PCF_TRY(pcf_element_code(&model, &ctx->arena, ctx->imodel, origin->space->model, ctx->diags));
        if (!matches(options->loader, origin->loader, &nearest) ||
            !matches(options->entity, origin->space->entity, &nearest) ||
            !(matches(options->node, origin->node, &nearest) || (model[0] && matches(options->node, model, &nearest))))
            continue;
        named = origin;
        PCF_TRY(is_in_subjects(&origin->ran, ctx, &options->job, origin->space->subject));
        any = any || origin->ran;
    }
    return any ? PCF_OK : refuse_empty_choice(ctx, options, named, nearest.best);
}

static pcf_status delete_attachments(pcf_provenance *provenance)
{
    pcf_parking parking = {.provenance = provenance};
    pcf_status status = pcf_release_gone(&parking);
    pcf_parking_free(&parking);
    return status;
}

static pcf_status run(pcf_result **out, pcf_job *job, const pcf_unmap_options *options)
{
    pcf_context *ctx = &job->ctx;
    pcf_provenance *provenance = &job->provenance;
    if (!options->job.imodel || !(options->loader || options->entity || options->node)) {
        pcf_error(ctx->diags, PCF_DIAG_BAD_OPTION, NULL,
                  "an unmap needs the path of an iModel and the name of a loader, entity or node");
        pcf_hint(ctx->diags, "add --loader KEY, --entity NAME or --node KEY");
        return PCF_ERR_USAGE;
    }
    ctx->enable_delete = true;
    PCF_TRY(pcf_guard_check_limit(job->max_delete, ctx->diags));
    PCF_TRY(pcf_job_open(job, options->job.imodel, false));
    pcf_meter_watch(&job->meter, ctx->imodel);
    job->recorder.listener = (pcf_listener){options->changes, options->changes_arg};
    PCF_TRY(pcf_history_limit(&job->recorder.limit, provenance));
    PCF_TRY(pcf_recorder_start(&job->recorder));
    PCF_TRY(pcf_source_aspects_open(&provenance->source_aspects, ctx->imodel, ctx->diags));
    PCF_TRY(pcf_origins_read(provenance));
    PCF_TRY(choose_origins(provenance, options));
    PCF_TRY(pcf_ownership_by_choice(provenance));
    PCF_TRY(pcf_job_load_entries(job));
    PCF_TRY(delete_attachments(provenance));
    PCF_TRY(pcf_job_prune(job));
    PCF_TRY(pcf_sub_models_prune(provenance, &(pcf_idset){0}));
    PCF_TRY(pcf_restore_overwritten(provenance));
    if (options->loader)
        PCF_TRY(pcf_scaffold_prune_loader(provenance, options->loader));
    PCF_TRY(pcf_prune_count_stale(provenance));
    return pcf_job_finish(out, job, (pcf_job_entry){.command = "unmap"});
}

pcf_status pcf_unmap_run(pcf_result **out, const pcf_unmap_options *options, pcf_diags *diags)
{
    pcf_job job;
    pcf_status status = pcf_job_begin(&job, &options->job, diags);
    if (status == PCF_OK)
        status = run(out, &job, options);
    pcf_job_end(&job);
    return status;
}
