/* A sync from end to end: read and prepare, write elements, write attachments, prune, verify, commit. A plan takes the
 * same path on a private copy of the iModel, so the two cannot disagree. */
#include <pthread.h>

#include "sync/adopt.h"
#include "sync/aftermath.h"
#include "sync/attachment.h"
#include "sync/codes.h"
#include "sync/dependants.h"
#include "sync/element.h"
#include "sync/feeds.h"
#include "sync/finish.h"
#include "sync/groups.h"
#include "sync/guards.h"
#include "sync/limits.h"
#include "sync/prepare.h"
#include "sync/prune.h"
#include "sync/run.h"
#include "sync/scaffold.h"
#include "sync/selection.h"

/* Below this many rows, rebuilding the indexes costs more than it saves. */
enum { BULK_ROWS = 2000 };

typedef struct preparation {
    pcf_job *job;
    const char *path;
    pcf_status status;
} preparation;

static void *prepare(void *arg)
{
    preparation *work = arg;
    work->status = pcf_job_prepare(work->job, work->path);
    if (work->status != PCF_OK)
        work->job->stopping = true;
    return NULL;
}

/* The sources are read on the calling thread, where a host's own loaders expect to run, while a second one prepares the
 * iModel. A failure of either stops the other, and the iModel's is the one reported. */
static pcf_status read_and_prepare(pcf_job *job, const pcf_sync_options *options, const char *path)
{
    pcf_diags *source_diags = pcf_diags_new();
    if (!source_diags)
        return pcf_nomem(job->diags);
    preparation work = {job, path, PCF_OK};
    pthread_t thread;
    bool is_parallel = pthread_create(&thread, NULL, prepare, &work) == 0;
    if (!is_parallel)
        prepare(&work);
    pcf_status status = pcf_feeds_open(job, options, source_diags);
    if (status != PCF_OK)
        job->stopping = true;
    if (is_parallel)
        pthread_join(thread, NULL);

    if (work.status != PCF_OK && work.status != PCF_ERR_CANCELLED)
        status = work.status;
    else
        pcf_diags_merge(job->diags, source_diags);
    pcf_diags_free(source_diags);
    return status == PCF_ERR_CANCELLED ? pcf_cancelled(job->diags) : status;
}

static pcf_status begin_bulk_load(pcf_job *job)
{
    size_t elements = 0;
    for (size_t i = 0; i < job->feeds.count; i++)
        if (job->feeds.at[i]->task->group->kind == PCF_KIND_ELEMENT)
            elements += (size_t)pcf_entity_row_count(job->feeds.at[i]->entity);
    if (!pcf_sightings_reserve(&job->sightings, elements))
        return pcf_nomem(job->diags);
    return pcf_bulk_begin(&job->bulk, job->imodel, job->diags);
}

static pcf_status write_rows(pcf_job *job)
{
    int64_t rows = 0;
    PCF_TRY(pcf_adopt_elements(job));
    PCF_TRY(pcf_feeds_connect(&rows, job));
    PCF_TRY(pcf_job_enter_phase(job, "write", rows));
    if (pcf_imodel_is_new(job->imodel) && rows >= BULK_ROWS)
        PCF_TRY(begin_bulk_load(job));
    PCF_TRY(pcf_elements_sync(job));
    pcf_sightings_clear(&job->sightings);
    PCF_TRY(pcf_attachments_sync(job));
    if (job->bad_rows)
        return PCF_ERR_SOURCE;
    PCF_TRY(pcf_aftermath_follow_moves(job));
    return pcf_job_prune(job);
}

static pcf_status wind_up(pcf_job *job)
{
    PCF_TRY(pcf_prune_count_stale(job));
    for (size_t i = 0; i < job->groups.count; i++)
        if (job->groups.at[i]->kind != PCF_KIND_ELEMENT)
            pcf_entries_free(&job->groups.at[i]->entries);
    if (job->bulk.active)
        PCF_TRY(pcf_job_enter_phase(job, "index", 0));
    PCF_TRY(pcf_job_need_indexes(job));
    PCF_TRY(pcf_codes_restore(job));
    PCF_TRY(pcf_aftermath_check_models(job));
    PCF_TRY(pcf_dependants_check_reclassed(job));
    if (pcf_job_has_changed(job) && !job->is_refused)
        PCF_TRY(pcf_limits_verify(job));
    PCF_TRY(pcf_groups_report_orphans(job));
    return pcf_scaffold_describe_loaders(job);
}

static pcf_status run(pcf_result **out, pcf_job *job, const pcf_connector *connector, const pcf_sync_options *options)
{
    const char *path = options->job.imodel ? options->job.imodel : connector->job.imodel;
    if (!path) {
        pcf_error(job->diags, PCF_DIAG_NO_IMODEL, &(pcf_place){.file = connector->path}, "no iModel is named");
        pcf_hint(job->diags, "give its path after the connector's, or set `job: {imodel: PATH}` in the connector");
        return PCF_ERR_USAGE;
    }
    job->connector = connector;
    job->enable_delete = options->enable_delete ? options->enable_delete == PCF_YES : connector->job.enable_delete;
    job->skip_bad_rows = options->skip_bad_rows || connector->job.skip_bad_rows;
    job->max_delete = job->max_delete ? job->max_delete : connector->job.max_delete;
    PCF_TRY(pcf_guard_check_limit(job));
    PCF_TRY(pcf_selection_make(job, options));
    PCF_TRY(read_and_prepare(job, options, path));
    pcf_job_watch_statements(job);
    PCF_TRY(write_rows(job));
    PCF_TRY(wind_up(job));
    return pcf_job_finish(out, job);
}

pcf_status pcf_sync_run(pcf_result **out, const pcf_connector *connector, const pcf_sync_options *options,
                        pcf_diags *diags)
{
    pcf_job job;
    pcf_status status = pcf_job_init(&job, &options->job, diags);
    if (status == PCF_OK)
        status = run(out, &job, connector, options);
    pcf_job_free(&job);
    return status;
}
