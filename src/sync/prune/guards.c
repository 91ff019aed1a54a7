/* The guards against a missing entity, an empty one, one that changed as it was read, and too many deletions. */
#include "sync/prune/guards.h"

#include "base/text.h"
#include "connector/forms.h"

pcf_status pcf_guard_check_limit(const char *max_delete, pcf_diags *diags)
{
    double limit = 0;
    if (!max_delete || pcf_parse_max_delete(&limit, max_delete, 0))
        return PCF_OK;
    pcf_error(diags, PCF_DIAG_BAD_OPTION, NULL, "'%s' is not a valid value for --max-delete", max_delete);
    pcf_hint(diags, "give a number such as 500, or a percentage such as 10%%");
    return PCF_ERR_USAGE;
}

static int64_t count_gone(const pcf_origin *origin)
{
    const pcf_entries *entries = &origin->space->entries;
    int64_t count = 0;
    for (uint32_t i = 0; i < entries->count; i++)
        count += entries->at[i].origin == origin->index && pcf_entry_is_gone(origin->space, &entries->at[i]);
    return count;
}

/* The feed that gives the origin's rows now; NULL if its loader does not have the entity. */
static const pcf_feed *feed_of(const pcf_task *task, const pcf_origin *origin)
{
    for (size_t i = 0; task && i < task->feeds.count; i++)
        if (!origin->loader[0] || pcf_same_name(task->feeds.at[i]->loader->node->key, origin->loader))
            return task->feeds.at[i];
    return NULL;
}

static bool came_back_empty(const pcf_feed *feed)
{
    return feed && pcf_entity_row_count(feed->entity) == 0 && !pcf_entity_is_optional(feed->entity);
}

/* The feed that has taken over from an origin that ran; or NULL. */
static const pcf_feed *successor_of(const pcf_provenance *provenance, const pcf_origin *origin)
{
    return origin->ran ? feed_of(pcf_origin_keeper(provenance->tasks, origin), origin) : NULL;
}

void pcf_guard_mark_pruning(pcf_provenance *provenance)
{
    for (size_t i = 0; i < provenance->origins.count; i++) {
        pcf_origin *origin = provenance->origins.at[i];
        const pcf_feed *successor = successor_of(provenance, origin);
        origin->is_doubted = successor && pcf_entity_doubt(successor->entity) != PCF_NO_DOUBT;
        origin->prunes = provenance->ctx->enable_delete && origin->ran && !origin->is_doubted &&
                         !came_back_empty(feed_of(origin->task, origin));
    }
}

static bool gives_elements_of(const pcf_provenance *provenance, const pcf_origin *origin, const pcf_feed *feed)
{
    const pcf_feed *own = successor_of(provenance, origin);
    if (origin->space->kind != PCF_KIND_ELEMENT || origin->space->is_foreign)
        return false;
    if (own)
        return own->entity == feed->entity;
    return pcf_same_name(origin->loader, feed->loader->node->key) &&
           pcf_same_name(origin->space->entity, feed->task->space->entity);
}

/* A row that waits may yet get its element. */
static bool keeps_an_element(const pcf_origin *origin)
{
    const pcf_entries *entries = &origin->space->entries;
    for (uint32_t i = 0; i < entries->count; i++) {
        const pcf_entry *entry = &entries->at[i];
        if (entry->state == PCF_CLAIMED ||
            (entry->id && entry->origin == origin->index && !pcf_entry_is_gone(origin->space, entry)))
            return true;
    }
    return false;
}

/* Whether the feed's entity is required, and would be left with no element by any node. */
static bool is_emptied(const pcf_provenance *provenance, const pcf_feed *feed)
{
    if (!provenance->ctx->enable_delete || !feed || !pcf_feed_gives_elements(feed) ||
        pcf_entity_is_optional(feed->entity))
        return false;
    for (size_t i = 0; i < provenance->origins.count; i++) {
        const pcf_origin *origin = provenance->origins.at[i];
        if (gives_elements_of(provenance, origin, feed) && keeps_an_element(origin))
            return false;
    }
    return true;
}

void pcf_guard_spare_emptied(pcf_provenance *provenance)
{
    for (size_t i = 0; i < provenance->origins.count; i++) {
        pcf_origin *origin = provenance->origins.at[i];
        origin->prunes = origin->prunes && !is_emptied(provenance, successor_of(provenance, origin));
    }
}

#define CHECK_SOURCE "check that the source is complete"
#define IF_THAT_IS_RIGHT \
    "To allow the deletion, set 'optional: true' for the entity under the loader's 'entities', or use 'pcf unmap'"

/* It is said once for the entity, at the first of its origins. */
static void refuse_emptied(bool *is_refused, const pcf_provenance *provenance, const pcf_feed *feed,
                           const pcf_origin *at)
{
    const pcf_origin *first = NULL;
    int64_t gone = 0;
    for (size_t i = 0; i < provenance->origins.count; i++) {
        const pcf_origin *origin = provenance->origins.at[i];
        if (origin->ran && gives_elements_of(provenance, origin, feed)) {
            first = first ? first : origin;
            gone += count_gone(origin);
        }
    }
    if (first != at || gone == 0)
        return;
    *is_refused = true;
    pcf_error(provenance->ctx->diags, PCF_DIAG_EMPTY_ENTITY,
              &(pcf_place){.file = pcf_source_location(feed->loader->source), .entity = feed->task->space->entity},
              "no row of the entity produces an element (rows read: %lld), so the job would delete all its elements "
              "(%lld); nothing was written",
              (long long)pcf_entity_row_count(feed->entity), (long long)gone);
    pcf_hint(provenance->ctx->diags,
             CHECK_SOURCE ". Look for empty keys, skipped rows, or a 'where' that matches no row. " IF_THAT_IS_RIGHT);
}

static void refuse_empty(bool *is_refused, const pcf_feed *feed, const pcf_origin *origin, pcf_diags *diags)
{
    int64_t gone = count_gone(origin);
    if (gone == 0)
        return;
    *is_refused = true;
    bool had_rows = pcf_entity_account(feed->entity).read > 0;
    pcf_error(diags, PCF_DIAG_EMPTY_ENTITY,
              &(pcf_place){.file = pcf_source_location(feed->loader->source), .entity = feed->task->space->entity},
              "%s, so the job would delete all rows of node '%s' (%lld); nothing was written",
              had_rows ? "every row of the entity is skipped or filtered out" : "the entity has no rows",
              feed->task->node->key, (long long)gone);
    pcf_hint(diags, CHECK_SOURCE ". %s" IF_THAT_IS_RIGHT,
             had_rows ? "Use --rejects FILE to see why the rows are not used. " : "");
}

static pcf_status guard_shifted(const pcf_feed *feed, const pcf_origin *origin, pcf_diags *diags)
{
    const pcf_entries *entries = &origin->space->entries;
    int64_t missing = 0;
    for (uint32_t i = 0; i < entries->count; i++)
        missing += entries->at[i].origin == origin->index && entries->at[i].state == PCF_KNOWN;
    if (missing == 0)
        return PCF_OK;
    pcf_error(diags, PCF_DIAG_HTTP_INCOMPLETE,
              &(pcf_place){.file = pcf_source_location(feed->loader->source), .entity = feed->task->space->entity},
              "the total number of rows changed while pcf read the pages, so %lld missing %s of node '%s' may still be "
              "in the source; nothing was written",
              (long long)missing, missing == 1 ? "row" : "rows", feed->task->node->key);
    pcf_hint(diags, "run the job again when nobody is changing the data");
    return PCF_ERR_SOURCE;
}

static pcf_status guard_origin(bool *is_refused, pcf_provenance *provenance, const pcf_origin *origin)
{
    pcf_context *ctx = provenance->ctx;
    const pcf_feed *feed = successor_of(provenance, origin);
    if (ctx->enable_delete && feed && pcf_entity_doubt(feed->entity) == PCF_SHIFTED)
        return guard_shifted(feed, origin, ctx->diags);
    if (ctx->enable_delete && came_back_empty(feed))
        refuse_empty(is_refused, feed, origin, ctx->diags);
    else if (feed && is_emptied(provenance, feed))
        refuse_emptied(is_refused, provenance, feed, origin);
    const pcf_task *loader = feed ? NULL : pcf_task_loader(origin->task, origin->loader);
    if (!loader || count_gone(origin) == 0)
        return PCF_OK;
    /* Asking a source for what it lacks gets the error that suggests the near name. */
    pcf_entity *missing = NULL;
    return pcf_source_entity(&missing, loader->source, origin->task->node->dmo.entity, ctx->diags);
}

pcf_status pcf_guard_entities(bool *is_refused, pcf_provenance *provenance)
{
    for (size_t i = 0; i < provenance->origins.count; i++)
        if (provenance->origins.at[i]->ran)
            PCF_TRY(guard_origin(is_refused, provenance, provenance->origins.at[i]));
    return PCF_OK;
}

void pcf_guard_deletions(bool *is_refused, const char *max_delete, const pcf_counts *counts, int64_t owned,
                         pcf_diags *diags)
{
    int64_t deleted = counts->deleted;
    double limit = 0;
    if (!max_delete || !pcf_parse_max_delete(&limit, max_delete, owned) || (double)deleted <= limit)
        return;
    *is_refused = true;
    pcf_error(diags, PCF_DIAG_TOO_MANY_DELETES, NULL,
              "the job would delete %lld of %lld rows, but the maximum is %s; nothing was written", (long long)deleted,
              (long long)owned, max_delete);
    /* The deletions include the links and aspects of each element, so they can be several times the insertions. */
    bool may_be_new_keys = counts->inserted * 4 >= deleted;
    pcf_hint(diags, CHECK_SOURCE "%s allow more deletions with --max-delete",
             may_be_new_keys ? ". The job also inserts rows. If only the keys have changed, set "
                               "the entity's 'previousKey' to the column with the old key. Otherwise"
                             : ", and if it is,");
}
