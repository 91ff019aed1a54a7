/* A node is fed by the loaders of its subject; if that has none, by those of the nearest subject above it that has, or
 * failing that by all. */
#include "sync/selection.h"

#include "base/text.h"

static pcf_status find_task(pcf_task **out, pcf_job *job, pcf_node_kind kind, const char *key)
{
    const char *what = kind == PCF_NODE_LOADER ? "loader" : "subject";
    pcf_nearest nearest = {.wanted = key};
    const char *example = NULL;
    for (size_t i = 0; i < job->task_count; i++) {
        *out = &job->tasks[i];
        if ((*out)->node->kind != kind)
            continue;
        if (pcf_same_name((*out)->node->key, key))
            return PCF_OK;
        example = (*out)->node->key;
        pcf_nearest_offer(&nearest, example);
    }
    pcf_error(job->diags, PCF_DIAG_UNKNOWN_NODE, &(pcf_place){.file = job->connector->path},
              "the connector has no %s '%s'", what, key);
    pcf_hint_name(job->diags, nearest.best);
    if (example)
        pcf_hint(job->diags, "give the key of a %s node, such as '%s'", what, example);
    return PCF_ERR_USAGE;
}

/* Set `is_chosen` on the tasks of that kind that `keys` name, or on all if there are no keys. */
static pcf_status choose(pcf_job *job, pcf_node_kind kind, const char *const *keys, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        pcf_task *task = NULL;
        PCF_TRY(find_task(&task, job, kind, keys[i]));
        task->is_chosen = true;
    }
    for (size_t i = 0; i < job->task_count; i++) {
        const pcf_node *node = job->tasks[i].node;
        if (node->kind == kind)
            job->tasks[i].is_chosen |=
                count == 0 || (kind == PCF_NODE_SUBJECT && node->subject && pcf_task_of(job, node->subject)->is_chosen);
    }
    return PCF_OK;
}

static pcf_status list_loaders(pcf_job *job, pcf_task *task)
{
    for (const pcf_node *subject = task->node->subject;; subject = subject->subject) {
        for (size_t i = 0; i < job->task_count; i++) {
            const pcf_node *node = job->tasks[i].node;
            if (node->kind == PCF_NODE_LOADER && (!subject || node->subject == subject) &&
                !PCF_PUSH(&job->arena, task->loaders, &job->tasks[i]))
                return pcf_nomem(job->diags);
        }
        if (task->loaders.count > 0 || !subject)
            return PCF_OK;
    }
}

static void need(pcf_job *job, const pcf_node *node)
{
    for (; node; node = node->model ? node->model : node->subject)
        pcf_task_of(job, node)->is_needed = true;
}

static pcf_status activate(pcf_job *job, pcf_task *task, bool all_loaders)
{
    const pcf_node *node = task->node;
    bool in_subject = pcf_task_of(job, node->kind == PCF_NODE_SUBJECT ? node : node->subject)->is_chosen;
    if (pcf_node_has_dmo(node))
        PCF_TRY(list_loaders(job, task));
    else
        task->active = in_subject && (node->kind == PCF_NODE_LOADER ? task->is_chosen : all_loaders);
    for (size_t i = 0; in_subject && i < task->loaders.count; i++)
        if (task->loaders.at[i]->is_chosen)
            task->active = task->loaders.at[i]->is_used = true;
    if (task->active && pcf_node_has_dmo(node) && !(task->tally = pcf_result_tally(job->result, node->key)))
        return pcf_nomem(job->diags);
    return PCF_OK;
}

static void relocate(pcf_source_settings *settings, const char *location)
{
    bool is_url = strstr(location, "://") != NULL;
    settings->url = is_url ? location : NULL;
    settings->path = is_url ? NULL : location;
    settings->base_file = NULL;
    settings->verbatim = true;
}

static pcf_status only_loader(pcf_task **out, pcf_job *job)
{
    size_t count = 0;
    for (size_t i = 0; i < job->task_count; i++) {
        if (job->tasks[i].node->kind == PCF_NODE_LOADER && job->tasks[i].active) {
            *out = &job->tasks[i];
            count++;
        }
    }
    if (count == 1)
        return PCF_OK;
    pcf_error(job->diags, PCF_DIAG_BAD_OPTION, NULL, "the job runs %zu loaders, so a source has to say which it is for",
              count);
    pcf_hint(job->diags, "write --source LOADER=PATH");
    return PCF_ERR_USAGE;
}

static pcf_status override_sources(pcf_job *job, const pcf_sync_options *options)
{
    for (size_t i = 0; i < options->source_count; i++) {
        const pcf_source_override *source = &options->sources[i];
        pcf_task *loader = NULL;
        PCF_TRY(source->loader ? find_task(&loader, job, PCF_NODE_LOADER, source->loader) : only_loader(&loader, job));
        if (loader->settings.verbatim)
            return pcf_fail(job->diags, PCF_ERR_USAGE, PCF_DIAG_BAD_OPTION, NULL, "loader '%s' is given two sources",
                            loader->node->key);
        relocate(&loader->settings, source->location);
    }
    return PCF_OK;
}

pcf_status pcf_selection_make(pcf_job *job, const pcf_sync_options *options)
{
    const pcf_connector *connector = job->connector;
    job->tasks = PCF_NEW_ARRAY(&job->arena, pcf_task, connector->nodes.count);
    if (!job->tasks)
        return pcf_nomem(job->diags);
    job->task_count = connector->nodes.count;
    for (size_t i = 0; i < job->task_count; i++)
        job->tasks[i] = (pcf_task){.node = connector->nodes.at[i], .settings = connector->nodes.at[i]->source};
    PCF_TRY(choose(job, PCF_NODE_SUBJECT, options->job.subjects, options->job.subject_count));
    PCF_TRY(choose(job, PCF_NODE_LOADER, options->loaders, options->loader_count));
    for (size_t i = 0; i < job->task_count; i++)
        PCF_TRY(activate(job, &job->tasks[i], options->loader_count == 0));
    for (size_t i = 0; i < job->task_count; i++) {
        job->tasks[i].active |= job->tasks[i].is_used;
        if (job->tasks[i].active)
            need(job, job->tasks[i].node);
    }
    return override_sources(job, options);
}
