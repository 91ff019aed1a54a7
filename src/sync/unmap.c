/* An unmap is a sync without a connector, in which the chosen origins have run and given no rows. */
#include "base/text.h"
#include "sync/attachment.h"
#include "sync/finish.h"
#include "sync/groups.h"
#include "sync/guards.h"
#include "sync/prune.h"
#include "sync/run.h"
#include "sync/scaffold.h"
#include "sync/tags.h"

static pcf_status is_in_subjects(bool *out, pcf_job *job, int64_t subject)
{
    int64_t found = job->options->subject_count == 0;
    for (size_t i = 0; !found && i < job->options->subject_count; i++)
        PCF_TRY(pcf_job_lookup(
            &found, 1, job,
            "WITH RECURSIVE above(id) AS (SELECT ? UNION SELECT ParentId FROM bis_Element JOIN above USING (id)) "
            "SELECT 1 FROM bis_Element WHERE Id IN above AND CodeValue = ?",
            PCF_VALUES(pcf_int(subject), pcf_text(job->options->subjects[i]))));
    *out = found != 0;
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

static pcf_status choose_origins(pcf_job *job, const pcf_unmap_options *options)
{
    pcf_nearest nearest = {0};
    bool any = false;
    for (size_t i = 0; i < job->origins.count; i++) {
        pcf_origin *origin = job->origins.at[i];
        const char *model = NULL;
        PCF_TRY(pcf_scaffold_key(&model, job, origin->group->model));
        if (matches(options->loader, origin->loader, &nearest) &&
            matches(options->entity, origin->group->entity, &nearest) &&
            (matches(options->node, origin->node, &nearest) || (model[0] && matches(options->node, model, &nearest))))
            PCF_TRY(is_in_subjects(&origin->ran, job, origin->group->subject));
        any = any || origin->ran;
    }
    if (any)
        return PCF_OK;
    pcf_error(job->diags, PCF_DIAG_NOTHING_TO_UNMAP, &(pcf_place){.file = pcf_imodel_path(job->imodel)},
              "the iModel holds nothing from that %s",
              options->loader   ? "loader"
              : options->entity ? "entity"
                                : "node");
    pcf_hint_name(job->diags, nearest.best);
    pcf_hint(job->diags, "`pcf log` names the loaders of past jobs, and `pcf trace` an element's entity");
    return PCF_ERR_USAGE;
}

typedef struct links {
    pcf_job *job;
    pcf_idset elements, tags;
} links;

static pcf_status note_link(void *arg, sqlite3_stmt *row)
{
    links *found = arg;
    bool noted = pcf_idset_add(&found->elements, sqlite3_column_int64(row, 0)) &&
                 pcf_idset_add(&found->tags, sqlite3_column_int64(row, 1));
    return noted ? PCF_OK : pcf_nomem(found->job->diags);
}

/* The repository link of a loader goes once nothing that the loader gave is left. */
static pcf_status remove_repository_links(pcf_job *job, const char *loader)
{
    links found = {.job = job};
    pcf_status status = pcf_db_each(
        job->imodel, note_link, &found, job->diags,
        "SELECT t.ElementId, t.Id FROM bis_ElementMultiAspect t JOIN bis_Element link ON link.Id = t.ElementId "
        "JOIN bis_Element partition ON partition.Id = link.ModelId WHERE t.ECClassId = %lld AND t.\"%w\" = %Q "
        "AND t.\"%w\" = %Q COLLATE NOCASE AND partition.ParentId IN (SELECT subject FROM pcf_origin WHERE loader = %Q) "
        "AND NOT EXISTS (SELECT 1 FROM pcf_origin o JOIN pcf_row r ON r.origin = o.id WHERE o.loader = %Q AND "
        "o.subject = partition.ParentId)",
        job->bis.source_aspect->item.id, job->tags->kind_column, PCF_LOADER_TAG_KIND, job->tags->identifier_column,
        loader, loader, loader);
    if (status == PCF_OK)
        status = pcf_prune_quietly(job, &found.elements, &found.tags);
    pcf_idset_free(&found.elements);
    pcf_idset_free(&found.tags);
    return status;
}

static pcf_status run(pcf_result **out, pcf_job *job, const pcf_unmap_options *options)
{
    if (!options->job.imodel || !(options->loader || options->entity || options->node)) {
        pcf_error(job->diags, PCF_DIAG_BAD_OPTION, NULL, "an unmap needs an iModel, and a loader, entity or node");
        pcf_hint(job->diags, "add --loader KEY or --entity NAME");
        return PCF_ERR_USAGE;
    }
    job->enable_delete = true;
    PCF_TRY(pcf_guard_check_limit(job));
    PCF_TRY(pcf_job_open(job, options->job.imodel, false));
    pcf_job_watch_statements(job);
    PCF_TRY(pcf_tags_prepare(job));
    PCF_TRY(pcf_groups_load(job));
    PCF_TRY(choose_origins(job, options));
    for (size_t i = 0; i < job->origins.count; i++)
        if (job->origins.at[i]->ran)
            PCF_TRY(pcf_ledger_load(job, job->origins.at[i]));
    PCF_TRY(pcf_attachments_release_gone(job));
    PCF_TRY(pcf_job_prune(job));
    if (options->loader)
        PCF_TRY(remove_repository_links(job, options->loader));
    PCF_TRY(pcf_prune_count_stale(job));
    return pcf_job_finish(out, job);
}

pcf_status pcf_unmap_run(pcf_result **out, const pcf_unmap_options *options, pcf_diags *diags)
{
    pcf_job job;
    pcf_status status = pcf_job_init(&job, &options->job, diags);
    if (status == PCF_OK)
        status = run(out, &job, options);
    pcf_job_free(&job);
    return status;
}
