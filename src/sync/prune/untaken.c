/* The entity is scanned again without a `where`, but only for a node that has one and has lost rows. */
#include "sync/prune/untaken.h"

#include "base/text.h"

enum { KEYS_SHOWN = 10 };

typedef struct untaken {
    int64_t count;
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

static pcf_status collect(untaken *out, pcf_scan *scan, const pcf_feed *feed, const pcf_feeds *feeds, pcf_diags *diags)
{
    for (;;) {
        const pcf_row *row = NULL;
        PCF_TRY(pcf_scan_next(&row, scan, diags));
        if (!row)
            return out->keys.failed ? pcf_nomem(diags) : PCF_OK;
        if (row->key.type == PCF_NULL || !is_lost_by(feed, pcf_key_space_find(feed->task->space, &row->key)) ||
            is_taken(feeds, feed->entity, &row->key))
            continue;
        if (++out->count <= KEYS_SHOWN)
            pcf_buf_printf(&out->keys, "%s'%s'", out->count > 1 ? ", " : "", row->key.bytes);
    }
}

static void warn(pcf_context *ctx, const pcf_feed *feed, untaken *found)
{
    bool is_one = found->count == 1;
    pcf_warn(ctx->diags, PCF_DIAG_UNTAKEN_ROWS,
             &(pcf_place){.file = pcf_source_location(feed->loader->source), .entity = feed->task->space->entity},
             "node '%s': %lld %s because no node takes %s any more, though %s still in the source: %s%s",
             feed->task->node->key, (long long)found->count,
             ctx->enable_delete ? (is_one ? "element goes" : "elements go")
                                : (is_one ? "element is stale" : "elements are stale"),
             is_one ? "its row" : "their rows", is_one ? "it is" : "they are", pcf_buf_text(&found->keys),
             found->count > KEYS_SHOWN ? " and more" : "");
    pcf_hint(ctx->diags, "no `where` matches them; look for a value that is now spelled another way");
}

static pcf_status examine(pcf_context *ctx, const pcf_feed *feed, const pcf_feeds *feeds)
{
    pcf_scan *scan = NULL;
    untaken found = {0};
    PCF_TRY(pcf_scan_open(&scan, feed->entity, NULL, 0, PCF_NO_SLOT, ctx->diags));
    pcf_status status = collect(&found, scan, feed, feeds, ctx->diags);
    if (status == PCF_OK && found.count > 0)
        warn(ctx, feed, &found);
    pcf_buf_free(&found.keys);
    pcf_scan_close(scan);
    return status;
}

pcf_status pcf_untaken_report(const pcf_provenance *provenance, const pcf_feeds *feeds)
{
    for (size_t i = 0; i < feeds->list.count; i++) {
        const pcf_feed *feed = feeds->list.at[i];
        if (pcf_feed_gives_elements(feed) && feed->task->node->dmo.where != PCF_NO_SLOT && has_lost_rows(feed))
            PCF_TRY(examine(provenance->ctx, feed, feeds));
    }
    return PCF_OK;
}
