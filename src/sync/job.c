/* The life of a job's state, and the small services that its steps share. */
#include "sync/job.h"

#include "sync/aftermath.h"
#include "sync/attachment.h"
#include "sync/codes.h"
#include "sync/limits.h"
#include "sync/locator.h"
#include "sync/mapping.h"
#include "sync/provenance.h"
#include "sync/tags.h"
#include "sync/waiting.h"

enum { ROWS_PER_TICK = 1024, STEPS_PER_TICK = 200000 };

pcf_status pcf_job_init(pcf_job *job, const pcf_job_options *options, pcf_diags *diags)
{
    *job = (pcf_job){.diags = diags, .options = options, .max_delete = options->max_delete};
    job->progress.phase = "read";
    job->result = pcf_result_new();
    job->attachments = PCF_NEW(&job->arena, pcf_attachments);
    job->tags = PCF_NEW(&job->arena, pcf_tags);
    job->waiting = PCF_NEW(&job->arena, pcf_waiting);
    job->codes = PCF_NEW(&job->arena, pcf_codes);
    job->locators = PCF_NEW(&job->arena, pcf_locators);
    job->limits = PCF_NEW(&job->arena, pcf_limits);
    job->aftermath = PCF_NEW(&job->arena, pcf_aftermath);
    bool whole = job->result && job->attachments && job->tags && job->waiting && job->codes && job->locators &&
                 job->limits && job->aftermath;
    return whole ? PCF_OK : pcf_nomem(diags);
}

void pcf_job_free(pcf_job *job)
{
    for (size_t i = 0; i < job->feeds.count; i++)
        pcf_scan_close(job->feeds.at[i]->scan);
    for (size_t i = 0; i < job->task_count; i++) {
        pcf_mapping_free(job->tasks[i].plan);
        pcf_source_close(job->tasks[i].source);
    }
    for (size_t i = 0; i < job->groups.count; i++)
        pcf_entries_free(&job->groups.at[i]->entries);
    pcf_attachments_free(job->attachments);
    pcf_tags_free(job->tags);
    pcf_waiting_free(job->waiting);
    pcf_codes_free(job->codes);
    pcf_locators_free(job->locators);
    pcf_limits_free(job->limits);
    pcf_aftermath_free(job->aftermath);
    if (job->imodel)
        sqlite3_progress_handler(pcf_imodel_db(job->imodel), 0, NULL, NULL);
    pcf_imodel_close(job->imodel);
    pcf_result_free(job->result ? &job->result->result : NULL);
    pcf_namemap_free(&job->groups_by_name);
    pcf_idmap_free(&job->statements);
    pcf_sightings_free(&job->sightings);
    pcf_buf_free(&job->key);
    pcf_buf_free(&job->hashed);
    pcf_arena_free(&job->row_memory);
    pcf_arena_free(&job->feed_memory);
    pcf_arena_free(&job->arena);
}

pcf_status pcf_job_learn_classes(pcf_job *job)
{
    pcf_vocabulary *bis = &job->bis;
    bis->element = pcf_imodel_class_named(job->imodel, "BisCore:Element");
    bis->model = pcf_imodel_class_named(job->imodel, "BisCore:Model");
    bis->sub_category = pcf_imodel_class_named(job->imodel, "BisCore:SubCategory");
    bis->source_aspect = pcf_imodel_class_named(job->imodel, "BisCore:ExternalSourceAspect");
    if (bis->element && bis->model && bis->sub_category && bis->source_aspect)
        return PCF_OK;
    return pcf_fail(job->diags, PCF_ERR_IMODEL, PCF_DIAG_IMODEL_DAMAGED,
                    &(pcf_place){.file = pcf_imodel_path(job->imodel)}, "the iModel's BisCore lacks its basic classes");
}

pcf_status pcf_job_open(pcf_job *job, const char *path, bool create)
{
    const pcf_open_options options = {
        .mode = job->options->plan ? PCF_OPEN_COPY : PCF_OPEN_WRITE, .create = create, .now = job->options->now};
    PCF_TRY(pcf_imodel_open(&job->imodel, path, &options, job->diags));
    /* Rows that refer to each other are moved and deleted in any order; the keys must hold when the job ends. */
    PCF_TRY(pcf_db_exec(job->imodel, job->diags, "PRAGMA defer_foreign_keys = ON"));
    job->last_instance_before = pcf_imodel_last_instance_id(job->imodel);
    job->scratch_changes = sqlite3_total_changes64(pcf_imodel_db(job->imodel));
    PCF_TRY(pcf_provenance_prepare(job->imodel, job->diags));
    PCF_TRY(pcf_db_int(&job->id, job->imodel, job->diags, "SELECT coalesce(max(id), 0) + 1 FROM pcf_job"));
    return pcf_job_learn_classes(job);
}

pcf_status pcf_job_statement(sqlite3_stmt **out, pcf_job *job, const char *sql)
{
    int64_t position = pcf_idmap_get(&job->statements, (intptr_t)sql);
    if (position) {
        *out = job->prepared.at[position - 1];
        return PCF_OK;
    }
    PCF_TRY(pcf_db_prepare(out, job->imodel, job->diags, "%s", sql));
    bool kept = PCF_PUSH(pcf_imodel_arena(job->imodel), job->prepared, *out) &&
                pcf_idmap_put(&job->statements, (intptr_t)sql, (int64_t)job->prepared.count);
    return kept ? PCF_OK : pcf_nomem(job->diags);
}

pcf_status pcf_job_lookup(int64_t *out, int columns, pcf_job *job, const char *sql, const pcf_value *values,
                          size_t count)
{
    sqlite3_stmt *statement = NULL;
    PCF_TRY(pcf_job_statement(&statement, job, sql));
    return pcf_db_lookup(out, columns, job->imodel, statement, values, count, job->diags);
}

pcf_status pcf_job_run(pcf_job *job, const char *sql, const pcf_value *values, size_t count)
{
    return pcf_job_lookup(NULL, 0, job, sql, values, count);
}

bool pcf_job_has_changed(const pcf_job *job)
{
    return pcf_imodel_is_new(job->imodel) || sqlite3_total_changes64(pcf_imodel_db(job->imodel)) > job->scratch_changes;
}

pcf_status pcf_job_need_indexes(pcf_job *job)
{
    pcf_sightings_free(&job->sightings);
    return pcf_bulk_end(&job->bulk, job->imodel, job->diags);
}

pcf_status pcf_job_is_surely_new(bool *out, pcf_job *job, uint64_t hash)
{
    *out = job->bulk.active && pcf_sightings_add(&job->sightings, hash);
    return *out || !job->bulk.active ? PCF_OK : pcf_job_need_indexes(job);
}

bool pcf_job_may_go_on(pcf_job *job)
{
    const pcf_job_options *options = job->options;
    return !options->progress || options->progress(options->progress_arg, &job->progress);
}

pcf_status pcf_job_tick(pcf_job *job, int64_t rows)
{
    job->progress.rows += rows;
    if ((rows == 1 && job->progress.rows % ROWS_PER_TICK != 0) || pcf_job_may_go_on(job))
        return PCF_OK;
    return pcf_cancelled(job->diags);
}

pcf_status pcf_job_enter_phase(pcf_job *job, const char *phase, int64_t total)
{
    job->progress = (pcf_progress){.phase = phase, .total = total};
    return pcf_job_tick(job, 0);
}

static int interrupts(void *job)
{
    return !pcf_job_may_go_on(job);
}

void pcf_job_watch_statements(pcf_job *job)
{
    sqlite3_progress_handler(pcf_imodel_db(job->imodel), STEPS_PER_TICK, interrupts, job);
}
