/* A sync from end to end. Read run() first: it and the functions that it calls list the steps in their real order.
 * A plan takes the same path on a private copy of the iModel, so the two cannot disagree. */
#include "base/host/background.h"
#include "imodel/bulk.h"
#include "sync/attachments/attachments.h"
#include "sync/attachments/restore.h"
#include "sync/elements/elements.h"
#include "sync/elements/pairs.h"
#include "sync/elements/scaffold.h"
#include "sync/elements/site.h"
#include "sync/job/accounts.h"
#include "sync/job/result.h"
#include "sync/lifecycle.h"
#include "sync/map/undrawn.h"
#include "sync/provenance/orphans.h"
#include "sync/provenance/ownership.h"
#include "sync/provenance/spellings.h"
#include "sync/provenance/takeover.h"
#include "sync/prune/dependants.h"
#include "sync/prune/guards.h"
#include "sync/prune/prune.h"
#include "sync/prune/sub_models.h"
#include "sync/prune/untaken.h"
#include "sync/renames/names.h"
#include "sync/renames/rekey.h"
#include "sync/run.h"
#include "sync/schema/schemas.h"

typedef struct sync_job {
    pcf_job job;
    pcf_context *ctx;
    pcf_provenance *provenance;
    const pcf_connector *connector;
    const pcf_sync_options *options;
    const char *path;
    pcf_status prepared;

    pcf_feeds feeds;
    pcf_key_moves key_moves;
    pcf_mapper mapper;
    pcf_crs_set systems;
    pcf_move move;
    pcf_element_writer elements;
    pcf_attachments attachments;
    pcf_parking parking;
    pcf_multiplicity multiplicity;
} sync_job;

/* It needs nothing from the sources. */
static pcf_status prepare_imodel(sync_job *s)
{
    PCF_TRY(pcf_job_open(&s->job, s->path, true));
    PCF_TRY(pcf_schemas_update(&s->job.recorder.revisions, s->provenance, s->connector));
    PCF_TRY(pcf_recorder_start(&s->job.recorder));
    PCF_TRY(pcf_source_aspects_open(&s->provenance->source_aspects, s->ctx->imodel, s->ctx->diags));
    PCF_TRY(pcf_scaffold_build(&s->mapper.code_spec, s->provenance, s->connector));
    PCF_TRY(pcf_plans_bind(&s->job.tasks, s->ctx, s->connector));
    PCF_TRY(pcf_names_follow(s->provenance));
    PCF_TRY(pcf_origins_read(s->provenance));
    PCF_TRY(pcf_spellings_read(s->provenance));
    pcf_ownership_by_tasks(s->provenance);
    return pcf_job_load_entries(&s->job);
}

static void prepare_in_background(void *arg)
{
    sync_job *s = arg;
    s->prepared = prepare_imodel(s);
    if (s->prepared != PCF_OK)
        s->job.meter.stopping = true;
}

/* The sources are read on the calling thread, where a host's own loaders expect to run, while a second one prepares the
 * iModel. The first has the feeds, and the second the context. A failure of either stops the other, and the iModel's
 * is the one reported. */
static pcf_status read_sources_and_prepare_imodel(sync_job *s)
{
    pcf_diags *source_diags = pcf_diags_new();
    if (!source_diags)
        return pcf_nomem(s->ctx->diags);
    pcf_background preparer = {0};
    pcf_background_start(&preparer, prepare_in_background, s);
    pcf_status status = pcf_feeds_open(&s->feeds, s->options, source_diags);
    if (status != PCF_OK)
        s->job.meter.stopping = true;
    pcf_background_stop(&preparer);

    if (s->prepared != PCF_OK && s->prepared != PCF_ERR_CANCELLED)
        status = s->prepared;
    else
        pcf_diags_merge(s->ctx->diags, source_diags);
    pcf_diags_free(source_diags);
    return status == PCF_ERR_CANCELLED ? pcf_cancelled(s->ctx->diags) : status;
}

static int64_t count_rows(const pcf_feeds *feeds, bool only_elements)
{
    int64_t rows = 0;
    for (size_t i = 0; i < feeds->list.count; i++)
        if (!only_elements || pcf_feed_gives_elements(feeds->list.at[i]))
            rows += pcf_entity_row_count(feeds->list.at[i]->entity);
    return rows;
}

/* A bulk load notes the elements' codes, in an iModel that exists their guids too, and after them the attachments. */
static size_t count_unique_values(const sync_job *s)
{
    int64_t elements = count_rows(&s->feeds, true);
    int64_t attachments = count_rows(&s->feeds, false) - elements;
    int64_t names = pcf_imodel_is_new(s->ctx->imodel) ? elements : 2 * elements;
    return (size_t)(names > attachments ? names : attachments);
}

static pcf_status start_writing(sync_job *s)
{
    int64_t rows = count_rows(&s->feeds, false);
    pcf_meter_watch(&s->job.meter, s->ctx->imodel);
    PCF_TRY(pcf_names_check_feeds(&s->feeds, s->ctx->diags));
    PCF_TRY(pcf_takeover_elements(s->provenance));
    PCF_TRY(pcf_key_moves_decide(&s->key_moves, s->provenance, &s->feeds));
    PCF_TRY(pcf_rekey(s->provenance, &s->key_moves));
    PCF_TRY(pcf_site_share_systems(&s->feeds, &s->systems));
    PCF_TRY(pcf_site_settle(&s->move, s->provenance, &s->feeds, s->connector));
    PCF_TRY(pcf_origins_connect(s->provenance, &s->feeds));
    pcf_guard_mark_pruning(s->provenance);
    PCF_TRY(pcf_meter_enter_phase(&s->job.meter, "write", rows, s->ctx->diags));
    PCF_TRY(pcf_bulk_begin(s->ctx->imodel, rows - s->provenance->owned_rows, count_unique_values(s), s->ctx->diags));
    return pcf_codes_expect_load(s->ctx);
}

/* Sorting for the indexes takes memory, so entries go first where nothing can be pruned.
 * If the changes are to be listed, some indexes are left for the worker to build meanwhile. */
static pcf_status build_indexes(sync_job *s)
{
    const pcf_key_spaces *spaces = &s->provenance->spaces;
    if (!pcf_bulk_is_active(s->ctx->imodel))
        return PCF_OK;
    for (size_t i = 0; pcf_imodel_is_new(s->ctx->imodel) && i < spaces->count; i++)
        if (spaces->at[i]->kind != PCF_KIND_ELEMENT)
            pcf_entries_free(&spaces->at[i]->entries);
    PCF_TRY(pcf_meter_enter_phase(&s->job.meter, "index", 0, s->ctx->diags));
    return (s->job.recorder.notes_all ? pcf_bulk_index_ids : pcf_bulk_end)(s->ctx->imodel, s->ctx->diags);
}

static pcf_status write_rows(sync_job *s)
{
    PCF_TRY(pcf_elements_sync(&s->elements, &s->mapper, &s->feeds));
    PCF_TRY(pcf_bulk_leave_elements(s->ctx->imodel, s->ctx->diags));
    PCF_TRY(pcf_attachments_compare(&s->attachments, &s->mapper, &s->feeds));
    PCF_TRY(pcf_accounts_list_unused(&s->feeds, s->ctx->diags));
    /* Every row has been met, so those that were not have gone. */
    PCF_TRY(pcf_guard_entities(&s->job.is_refused, s->provenance));
    PCF_TRY(pcf_untaken_report(s->provenance, &s->feeds));
    PCF_TRY(pcf_release_gone(&s->parking));
    PCF_TRY(pcf_attachments_place(&s->attachments, &s->feeds));
    PCF_TRY(pcf_takeover_leftovers(s->provenance));
    PCF_TRY(pcf_release_gone(&s->parking));
    PCF_TRY(pcf_parking_sweep(&s->parking));
    if (s->feeds.bad_rows.failures > 0)
        return PCF_ERR_SOURCE;
    pcf_undrawn_report(&s->feeds, s->ctx->diags);
    pcf_site_review(&s->job.tasks, &s->systems);
    PCF_TRY(pcf_pairs_settle(&s->elements.changes, s->provenance));
    if (s->elements.changes.moved.count > 0)
        PCF_TRY(build_indexes(s)); /* Descendants are found through them. */
    s->job.recorder.has_moves = s->elements.changes.moved.count > 0 || s->move.happened;
    return pcf_changes_follow_moves(&s->elements.changes, s->provenance, &s->elements.codes);
}

/* The rules of BIS bind the result of a job, not the steps to it. */
static pcf_status check_result(sync_job *s)
{
    PCF_TRY(pcf_codes_restore(&s->elements.codes));
    PCF_TRY(pcf_sub_models_prune(s->provenance, &s->elements.changes.unmodeled));
    PCF_TRY(pcf_changes_check_models(&s->elements.changes, s->ctx));
    PCF_TRY(pcf_dependants_check_reclassed(s->provenance, &s->elements.changes.reclassed));
    PCF_TRY(pcf_restore_overwritten(s->provenance));
    if (pcf_imodel_has_changed(s->ctx->imodel) && !s->job.is_refused)
        PCF_TRY(pcf_multiplicity_verify(&s->multiplicity, &s->feeds, s->connector));
    return pcf_orphans_report(s->provenance);
}

/* The caller's options go before the connector's. */
static pcf_status settle_options(sync_job *s)
{
    const pcf_connector *connector = s->connector;
    const pcf_sync_options *options = s->options;
    s->path = options->job.imodel ? options->job.imodel : connector->job.imodel;
    if (!s->path) {
        pcf_error(s->ctx->diags, PCF_DIAG_NO_IMODEL, &(pcf_place){.file = connector->path},
                  "the path of the iModel is missing");
        pcf_hint(s->ctx->diags, "give the path of the iModel after the path of the connector, or set 'job: {imodel: "
                                "PATH}' in the connector");
        return PCF_ERR_USAGE;
    }
    s->ctx->enable_delete = options->enable_delete ? options->enable_delete == PCF_YES : connector->job.enable_delete;
    s->feeds.bad_rows.skip_all = options->skip_bad_rows || connector->job.skip_bad_rows;
    s->job.recorder.limit = connector->job.history;
    s->job.recorder.listener = (pcf_listener){options->changes, options->changes_arg};
    s->job.max_delete = s->job.max_delete ? s->job.max_delete : connector->job.max_delete;
    return pcf_guard_check_limit(s->job.max_delete, s->ctx->diags);
}

static pcf_status run(pcf_result **out, sync_job *s)
{
    PCF_TRY(settle_options(s));
    PCF_TRY(pcf_tasks_select(&s->job.tasks, s->ctx, s->connector, s->options));
    PCF_TRY(read_sources_and_prepare_imodel(s));
    PCF_TRY(start_writing(s));
    PCF_TRY(write_rows(s));
    PCF_TRY(pcf_accounts_close(s->ctx, &s->feeds));
    PCF_TRY(pcf_orphans_find_heirs(s->provenance));
    PCF_TRY(pcf_job_prune(&s->job));
    PCF_TRY(pcf_prune_count_stale(s->provenance));
    PCF_TRY(pcf_site_put_back(&s->move, s->provenance));
    PCF_TRY(build_indexes(s));
    PCF_TRY(check_result(s));
    PCF_TRY(pcf_spellings_store(s->provenance));
    PCF_TRY(pcf_scaffold_describe_loaders(s->ctx, &s->feeds));
    PCF_TRY(pcf_key_moves_remember(&s->key_moves, s->ctx));
    return pcf_job_finish(
        out, &s->job,
        (pcf_job_entry){.command = "sync", .connector = s->connector->name, .version = s->connector->version});
}

/* A job that its source has failed still says what became of the rows. */
static pcf_status account_for_failure(sync_job *s)
{
    PCF_TRY(pcf_accounts_close_failed(s->ctx, &s->feeds));
    if (!s->options->failed_result)
        return PCF_ERR_SOURCE;
    pcf_result *result = &s->ctx->result->result;
    *result = (pcf_result){.imodel = pcf_arena_strdup(&s->ctx->result->arena, s->path),
                           .entities = result->entities,
                           .entity_count = result->entity_count};
    if (!result->imodel)
        return pcf_nomem(s->ctx->diags);
    (void)pcf_job_hand_over(s->options->failed_result, &s->job);
    return PCF_ERR_SOURCE;
}

/* Give each step the parts of the job that it needs. */
static void connect_steps(sync_job *s)
{
    pcf_context *ctx = s->ctx = &s->job.ctx;
    pcf_provenance *provenance = s->provenance = &s->job.provenance;
    s->feeds = (pcf_feeds){.tasks = &s->job.tasks, .meter = &s->job.meter, .bad_rows.diags = ctx->diags};
    s->mapper = (pcf_mapper){.ctx = ctx, .tasks = &s->job.tasks};
    s->elements = (pcf_element_writer){.provenance = provenance, .codes = {.ctx = ctx, .provenance = provenance}};
    s->systems = (pcf_crs_set){.diags = ctx->diags};
    s->parking = (pcf_parking){.provenance = provenance};
    s->multiplicity = (pcf_multiplicity){.ctx = ctx};
    s->attachments.placer =
        (pcf_placer){.provenance = provenance, .parking = &s->parking, .multiplicity = &s->multiplicity};
}

static void free_steps(sync_job *s)
{
    pcf_multiplicity_forget(&s->multiplicity);
    pcf_parking_free(&s->parking);
    pcf_attachments_free(&s->attachments);
    pcf_changes_free(&s->elements.changes);
    pcf_codes_free(&s->elements.codes);
    pcf_crs_set_free(&s->systems);
    pcf_mapper_free(&s->mapper);
    pcf_key_moves_free(&s->key_moves);
    pcf_feeds_close(&s->feeds);
    pcf_plans_free(&s->job.tasks);
}

pcf_status pcf_sync_run(pcf_result **out, const pcf_connector *connector, const pcf_sync_options *options,
                        pcf_diags *diags)
{
    sync_job s = {.connector = connector, .options = options};
    pcf_status status = pcf_job_begin(&s.job, &options->job, diags);
    connect_steps(&s);
    if (status == PCF_OK)
        status = run(out, &s);
    if (status == PCF_ERR_SOURCE)
        status = account_for_failure(&s);
    free_steps(&s);
    pcf_job_end(&s.job);
    return status;
}
