/* The entity's keys are read again, but only for a node that has lost rows while some `where` left rows out. */
#include "sync/prune/untaken.h"

#include "base/text.h"

enum { KEYS_SHOWN = 10 };

typedef struct untaken {
    pcf_context *ctx;
    const pcf_feed *feed;
    const pcf_feeds *feeds;
    pcf_idset elements;
    pcf_buf keys;
} untaken;

static bool is_lost_by(const pcf_feed *feed, const pcf_entry *entry)
{
    const pcf_key_space *space = feed->task->space;
    if (!entry || !pcf_entry_is_gone(space, entry))
        return false;
    const pcf_origin *origin = pcf_origin_of(space, entry);
    return origin->task == feed->task && pcf_same_name(origin->loader, feed->origin->loader);
}

static bool has_lost_rows(const pcf_feed *feed)
{
    const pcf_entries *entries = &feed->task->space->entries;
    for (uint32_t i = 0; i < entries->count; i++)
        if (is_lost_by(feed, &entries->at[i]))
            return true;
    return false;
}

/* A node of another model may have the row now. */
static bool is_taken(const pcf_feeds *feeds, const pcf_entity *entity, const pcf_value *key)
{
    for (size_t i = 0; i < feeds->list.count; i++) {
        const pcf_feed *feed = feeds->list.at[i];
        const pcf_entry *entry =
            feed->entity == entity && pcf_feed_gives_elements(feed) ? pcf_key_space_find(feed->task->space, key) : NULL;
        if (entry && pcf_entry_is_met(entry))
            return true;
    }
    return false;
}

static pcf_status collect(void *arg, const pcf_value *key)
{
    untaken *found = arg;
    const pcf_entry *entry = pcf_key_space_find(found->feed->task->space, key);
    if (!is_lost_by(found->feed, entry) || pcf_idset_has(&found->elements, entry->id) ||
        is_taken(found->feeds, found->feed->entity, key))
        return PCF_OK;
    if (found->elements.count < KEYS_SHOWN)
        pcf_buf_printf(&found->keys, "%s'%.*s'", found->elements.count ? ", " : "", (int)key->size, key->bytes);
    return pcf_idset_add(&found->elements, entry->id) && !found->keys.failed ? PCF_OK : pcf_nomem(found->ctx->diags);
}

static void warn(pcf_context *ctx, const pcf_feed *feed, untaken *found)
{
    bool is_one = found->elements.count == 1;
    pcf_warn(ctx->diags, PCF_DIAG_UNTAKEN_ROWS,
             &(pcf_place){.file = pcf_source_location(feed->loader->source), .entity = feed->task->space->entity},
             "node '%s': %lld %s because no node uses %s any more, although %s still in the source: %s%s",
             feed->task->node->key, (long long)found->elements.count,
             ctx->enable_delete ? (is_one ? "element is deleted" : "elements are deleted")
                                : (is_one ? "element is stale" : "elements are stale"),
             is_one ? "its row" : "their rows", is_one ? "it is" : "they are", pcf_buf_text(&found->keys),
             found->elements.count > KEYS_SHOWN ? " and more" : "");
    pcf_hint(ctx->diags,
             "check the 'where' of the nodes, and look for a value whose spelling has changed in the source");
}

static pcf_status examine(pcf_context *ctx, const pcf_feed *feed, const pcf_feeds *feeds)
{
    untaken found = {ctx, feed, feeds};
    pcf_status status = pcf_entity_each_sifted_key(feed->entity, collect, &found, ctx->diags);
    if (status == PCF_OK && feed->task->node->dmo.where != PCF_NO_SLOT)
        status = pcf_entity_each_key(feed->entity, collect, &found, ctx->diags);
    if (status == PCF_OK && found.elements.count > 0)
        warn(ctx, feed, &found);
    pcf_idset_free(&found.elements);
    pcf_buf_free(&found.keys);
    return status;
}

pcf_status pcf_untaken_report(const pcf_provenance *provenance, const pcf_feeds *feeds)
{
    for (size_t i = 0; i < feeds->list.count; i++) {
        const pcf_feed *feed = feeds->list.at[i];
        bool may_leave_out = feed->task->node->dmo.where != PCF_NO_SLOT || pcf_entity_account(feed->entity).unused > 0;
        if (pcf_feed_gives_elements(feed) && may_leave_out && has_lost_rows(feed))
            PCF_TRY(examine(provenance->ctx, feed, feeds));
    }
    return PCF_OK;
}
