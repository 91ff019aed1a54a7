/* A rename is made whether or not its loader runs, since the nodes that do run may refer to its rows. */
#include "sync/renames/names.h"

#include "base/text.h"
#include "source/names.h"
#include "sync/elements/fallback_categories.h"
#include "sync/job/result.h"
#include "sync/provenance/renamed.h"

static pcf_status report(pcf_context *ctx, pcf_rename_outcome outcome, const pcf_place *place, pcf_rename rename,
                         int64_t id)
{
    if (outcome == PCF_BOTH_EXIST)
        return pcf_rename_refuse(ctx, place, rename.kind, rename.old_name, rename.new_name);
    bool is_news =
        outcome == PCF_RENAMED && !pcf_result_has_rename(ctx->result, rename.kind, rename.node, rename.new_name);
    return is_news ? pcf_count_rename(ctx, rename, id) : PCF_OK;
}

static pcf_status follow_loader(pcf_context *ctx, const pcf_task *subject, const pcf_task *loader)
{
    const pcf_node *node = loader->node;
    pcf_rename_outcome outcome = PCF_NOTHING_TO_RENAME;
    PCF_TRY(pcf_origins_rename_loader(&outcome, ctx, &(pcf_origin_rename){subject->id, node->was, node->key}));
    return report(ctx, outcome, &node->was_place, (pcf_rename){"loader", node->key, node->was, node->key}, loader->id);
}

/* One entity of one subject, while it is being renamed. */
typedef struct renaming {
    pcf_provenance *provenance;
    pcf_context *ctx;
    const pcf_task *task;
    const char *was, *now;
    pcf_idset source_aspects;
} renaming;

/* Whether another loader may still give rows under the old name, or give them another new one. */
static bool is_contested(const renaming *r)
{
    const pcf_tasks *tasks = r->provenance->tasks;
    for (size_t i = 0; i < tasks->count; i++) {
        const pcf_task *other = &tasks->at[i];
        if (other->subject != r->task->subject || pcf_same_name(other->node->dmo.entity, r->now))
            continue;
        if (pcf_same_name(other->node->dmo.entity, r->was))
            return true;
        for (size_t j = 0; j < other->loaders.count; j++) {
            const pcf_entity_settings *settings = pcf_task_entity(other, other->loaders.at[j]);
            if (settings && settings->was && pcf_same_name(settings->was, r->was))
                return true;
        }
    }
    return false;
}

typedef struct listing {
    pcf_context *ctx;
    pcf_idset *source_aspects;
} listing;

static pcf_status note_aspect(void *arg, sqlite3_stmt *row)
{
    const listing *list = arg;
    return pcf_idset_add(list->source_aspects, sqlite3_column_int64(row, PCF_SOURCED_ASPECT))
               ? PCF_OK
               : pcf_nomem(list->ctx->diags);
}

/* The source aspects by which the task will take over PCF's rows of that entity. */
static pcf_status list_pcfs(pcf_idset *out, const renaming *r, const char *entity)
{
    const pcf_source_aspects *aspects = &r->provenance->source_aspects;
    const pcf_task *task = r->task;
    pcf_source_aspect_filter filter = {task->subject->id, entity, task->subject->taken_over_up_to};
    if (task->node->kind == PCF_NODE_ASPECT)
        return pcf_source_aspects_list(out, aspects, &filter, r->ctx->diags);
    if (!pcf_node_is_element(task->node))
        return PCF_OK;
    filter.scope = pcf_task_of(r->provenance->tasks, task->node->model)->id;
    return pcf_source_aspects_each_element(aspects, &filter, note_aspect, &(listing){r->ctx, out}, r->ctx->diags);
}

/* PCF leaves the source aspects of deleted aspects behind, so only those of elements show that both names exist. */
static pcf_status find_pcfs(pcf_rename_outcome *out, renaming *r)
{
    PCF_TRY(list_pcfs(&r->source_aspects, r, r->was));
    if (r->source_aspects.count == 0 || *out != PCF_NOTHING_TO_RENAME)
        return PCF_OK;
    pcf_idset others = {0};
    pcf_status status = pcf_node_is_element(r->task->node) ? list_pcfs(&others, r, r->now) : PCF_OK;
    *out = others.count > 0 ? PCF_BOTH_EXIST : PCF_RENAMED;
    pcf_idset_free(&others);
    return status;
}

/* A category that other rows still have under the old name stays theirs. */
static pcf_status rename_belongings(const renaming *r)
{
    bool is_in_use = false;
    for (size_t i = 0; i < r->source_aspects.count; i++)
        PCF_TRY(pcf_source_aspect_rename(&r->provenance->source_aspects, r->source_aspects.at[i], r->now, NULL,
                                         r->ctx->diags));
    if (!pcf_same_name(r->was, r->now))
        PCF_TRY(pcf_origins_have_entity(&is_in_use, r->ctx, r->was));
    return is_in_use ? PCF_OK : pcf_fallback_categories_rename(r->ctx, r->was, r->now);
}

static pcf_status rename_entity(renaming *r, const pcf_task *loader, const pcf_place *place)
{
    const pcf_task *subject = r->task->subject;
    bool is_own = is_contested(r);
    const pcf_origin_rename rename = {subject->id, r->was, r->now, is_own ? loader->node->key : NULL};
    pcf_rename_outcome outcome = PCF_NOTHING_TO_RENAME;
    PCF_TRY(pcf_origins_rename_entity(&outcome, &r->source_aspects, r->ctx, &rename));
    if (subject->taken_over_up_to && !is_own && !pcf_same_name(r->was, r->now))
        PCF_TRY(find_pcfs(&outcome, r));
    PCF_TRY(report(r->ctx, outcome, place, (pcf_rename){"entity", loader->node->key, r->was, r->now}, loader->id));
    return outcome == PCF_RENAMED ? rename_belongings(r) : PCF_OK;
}

static pcf_status follow_entity(pcf_provenance *provenance, const pcf_task *task, const pcf_task *loader)
{
    const pcf_entity_settings *settings = pcf_task_entity(task, loader);
    if (!settings || !settings->was || strcmp(settings->was, settings->name) == 0)
        return PCF_OK;
    /* Nodes may spell a name in several ways, so a change of case alone goes by the loader's spelling. */
    const char *now = pcf_same_name(settings->was, settings->name) ? settings->name : task->node->dmo.entity;
    renaming r = {provenance, provenance->ctx, task, settings->was, now};
    pcf_status status = rename_entity(&r, loader, &settings->was_place);
    pcf_idset_free(&r.source_aspects);
    return status;
}

pcf_status pcf_names_follow(pcf_provenance *provenance)
{
    const pcf_tasks *tasks = provenance->tasks;
    for (size_t i = 0; i < tasks->count; i++) {
        const pcf_task *loader = &tasks->at[i];
        for (size_t j = 0; loader->node->kind == PCF_NODE_LOADER && loader->node->was && j < tasks->count; j++)
            if (tasks->at[j].node->kind == PCF_NODE_SUBJECT)
                PCF_TRY(follow_loader(provenance->ctx, &tasks->at[j], loader));
    }
    for (size_t i = 0; i < tasks->count; i++)
        for (size_t j = 0; j < tasks->at[i].loaders.count; j++)
            PCF_TRY(follow_entity(provenance, &tasks->at[i], tasks->at[i].loaders.at[j]));
    return PCF_OK;
}

pcf_status pcf_names_check_feeds(const pcf_feeds *feeds, pcf_diags *diags)
{
    for (size_t i = 0; i < feeds->list.count; i++) {
        const pcf_feed *feed = feeds->list.at[i];
        const pcf_entity_settings *settings = pcf_task_entity(feed->task, feed->loader);
        for (size_t j = 0; settings && settings->was && j < feeds->list.count; j++) {
            const pcf_feed *other = feeds->list.at[j];
            if (other->loader != feed->loader || other->entity == feed->entity ||
                other->task->subject != feed->task->subject ||
                !pcf_names_match(other->task->node->dmo.entity, settings->was))
                continue;
            pcf_error(diags, PCF_DIAG_RENAME_CONFLICT, &settings->was_place,
                      "entity '%s' has 'was: %s', but node '%s' still uses '%s'", settings->name, settings->was,
                      other->task->node->key, settings->was);
            pcf_hint(diags, "write the new name in the node's 'irEntity'; to use the old name for other rows, first "
                            "sync the rename, and then remove 'was'");
            return PCF_ERR_CONFIG;
        }
    }
    return PCF_OK;
}
