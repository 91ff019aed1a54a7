/* The guards against a missing entity, an empty one, and too many deletions. */
#include "sync/guards.h"

#include "base/text.h"
#include "connector/forms.h"
#include "sync/groups.h"

pcf_status pcf_guard_check_limit(pcf_job *job)
{
    double limit = 0;
    if (!job->max_delete || pcf_parse_max_delete(&limit, job->max_delete, 0))
        return PCF_OK;
    pcf_error(job->diags, PCF_DIAG_BAD_OPTION, NULL, "'%s' is no limit on deletions", job->max_delete);
    pcf_hint(job->diags, "give a count such as 500, or a share such as 10%%");
    return PCF_ERR_USAGE;
}

static int64_t count_gone(const pcf_job *job, const pcf_origin *origin)
{
    const pcf_entries *entries = &origin->group->entries;
    int64_t count = 0;
    for (uint32_t i = 0; i < entries->count; i++)
        count += entries->at[i].origin == origin->index && pcf_entry_is_gone(job, &entries->at[i]);
    return count;
}

/* The feed that gives the origin's rows now; NULL if its loader does not have the entity. */
static const pcf_feed *feed_of(const pcf_task *task, const pcf_origin *origin)
{
    for (size_t i = 0; i < task->feeds.count; i++)
        if (!origin->loader[0] || pcf_same_name(task->feeds.at[i]->loader->node->key, origin->loader))
            return task->feeds.at[i];
    return NULL;
}

static bool came_back_empty(const pcf_feed *feed)
{
    return pcf_entity_row_count(feed->entity) == 0 && !pcf_entity_is_optional(feed->entity);
}

bool pcf_entry_is_leaving(const pcf_job *job, const pcf_entry *entry)
{
    if (!job->enable_delete || !pcf_entry_is_gone(job, entry))
        return false;
    const pcf_origin *origin = pcf_origin_of(job, entry);
    const pcf_feed *feed = origin->task ? feed_of(origin->task, origin) : NULL;
    return !feed || !came_back_empty(feed);
}

static void refuse_empty(pcf_job *job, const pcf_feed *feed, const pcf_origin *origin)
{
    int64_t gone = count_gone(job, origin);
    if (gone == 0)
        return;
    job->is_refused = true;
    pcf_error(job->diags, PCF_DIAG_EMPTY_ENTITY,
              &(pcf_place){.file = pcf_source_location(feed->loader->source), .entity = feed->task->group->entity},
              "the entity came back empty, which would delete all %lld rows of node '%s'; nothing was written",
              (long long)gone, feed->task->node->key);
    pcf_hint(job->diags,
             "if that is right, set `optional: true` for it under the loader's `entities`, or use `pcf unmap`");
}

static pcf_status guard_origin(pcf_job *job, const pcf_origin *origin)
{
    const pcf_task *task = pcf_origin_keeper(job, origin);
    const pcf_feed *feed = feed_of(task, origin);
    if (feed && job->enable_delete && came_back_empty(feed))
        refuse_empty(job, feed, origin);
    for (size_t i = 0; !feed && origin->task && i < task->loaders.count; i++) {
        const pcf_task *loader = task->loaders.at[i];
        pcf_entity *missing = NULL;
        if (pcf_same_name(loader->node->key, origin->loader) && count_gone(job, origin) > 0)
            return pcf_source_entity(&missing, loader->source, task->node->dmo.entity, job->diags);
    }
    return PCF_OK;
}

pcf_status pcf_guard_entities(pcf_job *job)
{
    for (size_t i = 0; i < job->origins.count; i++)
        if (job->origins.at[i]->ran)
            PCF_TRY(guard_origin(job, job->origins.at[i]));
    return PCF_OK;
}

void pcf_guard_deletions(pcf_job *job)
{
    double limit = 0;
    int64_t deleted = job->result->result.total.deleted;
    if (!job->max_delete || !pcf_parse_max_delete(&limit, job->max_delete, job->owned_rows) || (double)deleted <= limit)
        return;
    job->is_refused = true;
    pcf_error(job->diags, PCF_DIAG_TOO_MANY_DELETES, NULL,
              "the job would delete %lld of its %lld rows, and the limit is %s; nothing was written",
              (long long)deleted, (long long)job->owned_rows, job->max_delete);
    pcf_hint(job->diags, "check that the source is whole; if it is, raise the limit with --max-delete");
}
