/* A node is fed by the loaders of its subject; if that has none, by those of the nearest subject above it that has, or
 * failing that by all. */
#include "sync/job/tasks.h"

#include "base/text.h"
#include "sync/job/result.h"

typedef struct selection {
    pcf_tasks *tasks;
    pcf_context *ctx;
    const pcf_connector *connector;
} selection;

static pcf_status find_task(pcf_task **out, selection *s, pcf_node_kind kind, const char *key)
{
    const char *what = kind == PCF_NODE_LOADER ? "loader" : "subject";
    pcf_nearest nearest = {.wanted = key};
    const char *example = NULL;
    for (size_t i = 0; i < s->tasks->count; i++) {
        *out = &s->tasks->at[i];
        if ((*out)->node->kind != kind)
            continue;
        if (pcf_same_name((*out)->node->key, key))
            return PCF_OK;
        example = (*out)->node->key;
        pcf_nearest_offer(&nearest, example);
    }
    pcf_error(s->ctx->diags, PCF_DIAG_UNKNOWN_NODE, &(pcf_place){.file = s->connector->path},
              "the connector has no %s '%s'", what, key);
    pcf_hint_name(s->ctx->diags, nearest.best);
    if (example)
        pcf_hint(s->ctx->diags, "give the key of a %s node, such as '%s'", what, example);
    return PCF_ERR_USAGE;
}

/* Set `is_chosen` on the tasks of that kind that `keys` name, or on all if there are no keys. */
static pcf_status choose(selection *s, pcf_node_kind kind, const char *const *keys, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        pcf_task *task = NULL;
        PCF_TRY(find_task(&task, s, kind, keys[i]));
        task->is_chosen = true;
    }
    for (size_t i = 0; i < s->tasks->count; i++) {
        const pcf_node *node = s->tasks->at[i].node;
        if (node->kind == kind)
            s->tasks->at[i].is_chosen |= count == 0 || (kind == PCF_NODE_SUBJECT && node->subject &&
                                                        pcf_task_of(s->tasks, node->subject)->is_chosen);
    }
    return PCF_OK;
}

static pcf_status list_loaders(selection *s, pcf_task *task)
{
    task->subject = pcf_task_of(s->tasks, task->node->subject);
    for (const pcf_node *subject = task->node->subject;; subject = subject->subject) {
        for (size_t i = 0; i < s->tasks->count; i++) {
            const pcf_node *node = s->tasks->at[i].node;
            if (node->kind == PCF_NODE_LOADER && (!subject || node->subject == subject) &&
                !PCF_PUSH(&s->ctx->arena, task->loaders, &s->tasks->at[i]))
                return pcf_nomem(s->ctx->diags);
        }
        if (task->loaders.count > 0 || !subject)
            return PCF_OK;
    }
}

static void need(selection *s, const pcf_node *node)
{
    for (; node; node = node->model ? node->model : node->subject)
        pcf_task_of(s->tasks, node)->is_needed = true;
}

static pcf_status activate(selection *s, pcf_task *task, bool all_loaders)
{
    const pcf_node *node = task->node;
    bool in_subject = pcf_task_of(s->tasks, node->kind == PCF_NODE_SUBJECT ? node : node->subject)->is_chosen;
    if (pcf_node_has_dmo(node))
        PCF_TRY(list_loaders(s, task));
    else
        task->active = in_subject && (node->kind == PCF_NODE_LOADER ? task->is_chosen : all_loaders);
    for (size_t i = 0; in_subject && i < task->loaders.count; i++)
        if (task->loaders.at[i]->is_chosen)
            task->active = task->loaders.at[i]->is_used = true;
    if (task->active && pcf_node_has_dmo(node) && !(task->tally = pcf_result_tally(s->ctx->result, node->key)))
        return pcf_nomem(s->ctx->diags);
    return PCF_OK;
}

static bool is_unfilled_model(const selection *s, const pcf_node *node)
{
    for (size_t i = 0; node->kind == PCF_NODE_MODEL && i < s->tasks->count; i++)
        if (s->tasks->at[i].node->model == node)
            return false;
    return node->kind == PCF_NODE_MODEL;
}

/* A model that no node fills belongs to no loader, so it comes with its subject. */
static void need_unfilled_models(selection *s)
{
    for (size_t i = 0; i < s->tasks->count; i++) {
        pcf_task *task = &s->tasks->at[i];
        if (task->is_needed || !is_unfilled_model(s, task->node))
            continue;
        const pcf_task *subject = pcf_task_of(s->tasks, task->node->subject);
        task->is_needed = subject->is_chosen && subject->is_needed;
    }
}

static void relocate(pcf_source_settings *settings, const char *location)
{
    bool is_url = strstr(location, "://") || pcf_source_has_scheme(location);
    settings->url = is_url ? location : NULL;
    settings->path = is_url ? NULL : location;
    settings->base_file = NULL;
    settings->verbatim = true;
}

static pcf_status only_loader(pcf_task **out, selection *s)
{
    size_t count = 0;
    for (size_t i = 0; i < s->tasks->count; i++) {
        if (s->tasks->at[i].node->kind == PCF_NODE_LOADER && s->tasks->at[i].active) {
            *out = &s->tasks->at[i];
            count++;
        }
    }
    if (count == 1)
        return PCF_OK;
    pcf_error(s->ctx->diags, PCF_DIAG_BAD_OPTION, NULL,
              "the job runs %zu loaders, so --source must include the name of a loader", count);
    pcf_hint(s->ctx->diags, "write --source LOADER=PATH");
    return PCF_ERR_USAGE;
}

static pcf_status override_sources(selection *s, const pcf_sync_options *options)
{
    for (size_t i = 0; i < options->source_count; i++) {
        const pcf_source_override *source = &options->sources[i];
        pcf_task *loader = NULL;
        PCF_TRY(source->loader ? find_task(&loader, s, PCF_NODE_LOADER, source->loader) : only_loader(&loader, s));
        if (loader->settings.verbatim)
            return pcf_fail(s->ctx->diags, PCF_ERR_USAGE, PCF_DIAG_BAD_OPTION, NULL,
                            "--source is given twice for loader '%s'", loader->node->key);
        relocate(&loader->settings, source->location);
    }
    return PCF_OK;
}

pcf_status pcf_tasks_select(pcf_tasks *out, pcf_context *ctx, const pcf_connector *connector,
                            const pcf_sync_options *options)
{
    selection *s = &(selection){out, ctx, connector};
    out->at = PCF_NEW_ARRAY(&ctx->arena, pcf_task, connector->nodes.count);
    if (!out->at)
        return pcf_nomem(s->ctx->diags);
    s->tasks->count = connector->nodes.count;
    for (size_t i = 0; i < s->tasks->count; i++)
        s->tasks->at[i] = (pcf_task){.node = connector->nodes.at[i], .settings = connector->nodes.at[i]->source};
    PCF_TRY(choose(s, PCF_NODE_SUBJECT, options->job.subjects, options->job.subject_count));
    PCF_TRY(choose(s, PCF_NODE_LOADER, options->loaders, options->loader_count));
    for (size_t i = 0; i < s->tasks->count; i++)
        PCF_TRY(activate(s, &s->tasks->at[i], options->loader_count == 0));
    for (size_t i = 0; i < s->tasks->count; i++) {
        s->tasks->at[i].active |= s->tasks->at[i].is_used;
        if (s->tasks->at[i].active)
            need(s, s->tasks->at[i].node);
    }
    need_unfilled_models(s);
    return override_sources(s, options);
}

const pcf_task *pcf_task_with_id(const pcf_tasks *tasks, pcf_node_kind kind, int64_t id)
{
    for (size_t i = 0; i < tasks->count; i++)
        if (tasks->at[i].node->kind == kind && tasks->at[i].id == id)
            return &tasks->at[i];
    return NULL;
}

const pcf_task *pcf_task_loader(const pcf_task *task, const char *key)
{
    for (size_t i = 0; task && i < task->loaders.count; i++)
        if (pcf_same_name(task->loaders.at[i]->node->key, key))
            return task->loaders.at[i];
    return NULL;
}

const pcf_entity_settings *pcf_task_entity(const pcf_task *task, const pcf_task *loader)
{
    return pcf_settings_of_entity(&loader->node->source, task->node->dmo.entity);
}

bool pcf_task_runs_all_loaders(const pcf_task *task)
{
    for (size_t i = 0; i < task->loaders.count; i++)
        if (!task->loaders.at[i]->active)
            return false;
    return true;
}
