/* Such a row is known at best by its key. Its entry is stored under that key, and the links of its lists under keys
 * that start with it. If it has no key, or only feeds another entity, then any entry that was not met may be its own.
 */
#include "sync/provenance/skipped.h"

#include <inttypes.h>

#include "sync/job/key_space.h"
#include "sync/provenance/records.h"

typedef struct keeping {
    pcf_context *ctx;
    pcf_feed *feed;
    pcf_buf key;
} keeping;

static bool keep(pcf_entry *entry)
{
    bool is_unmet = entry && entry->state == PCF_KNOWN;
    if (is_unmet)
        pcf_entry_skip(entry, entry->id);
    return is_unmet;
}

static pcf_identity identity_of(const pcf_feed *feed, const pcf_value *key)
{
    return feed->task->space->compares_case ? pcf_identity_exact(0, key) : pcf_identity_of(0, key);
}

bool pcf_skipped_note(pcf_feed *feed, const pcf_value *key)
{
    return feed->task->space->kind != PCF_KIND_LINK || pcf_entries_get(&feed->unread_rows, identity_of(feed, key));
}

static pcf_status keep_row(void *arg, const pcf_value *key)
{
    const keeping *job = arg;
    keep(pcf_key_space_find(job->feed->task->space, key));
    return pcf_skipped_note(job->feed, key) ? PCF_OK : pcf_nomem(job->ctx->diags);
}

static pcf_status keep_if_item(void *arg, sqlite3_stmt *record)
{
    keeping *job = arg;
    const pcf_value key = pcf_db_column(record, 1);
    if (pcf_key_part(&job->key, &key, 0) < PCF_ITEM_KEY_PARTS)
        return PCF_OK;
    const pcf_value row = pcf_buf_value(&job->key);
    if (pcf_entries_find(&job->feed->unread_rows, identity_of(job->feed, &row)))
        keep(pcf_key_space_find(job->feed->task->space, &key));
    return job->key.failed ? pcf_nomem(job->ctx->diags) : PCF_OK;
}

static void keep_all(const pcf_feed *feed, const pcf_entity *skipping, pcf_diags *diags)
{
    pcf_entries *entries = &feed->task->space->entries;
    int64_t kept = 0;
    for (uint32_t i = 0; i < entries->count; i++)
        kept += entries->at[i].origin == feed->origin->index && keep(&entries->at[i]);
    if (kept == 0)
        return;
    pcf_place place = pcf_scan_place(feed->scan, 0, PCF_NO_SLOT);
    place.attribute = NULL;
    pcf_warn(diags, PCF_DIAG_KEPT_FOR_SKIPPED_ROW, &place,
             "node '%s': %" PRId64 " %s missing but not deleted, because a skipped row of '%s' may contain %s",
             feed->task->node->key, kept, kept == 1 ? "row is" : "rows are", pcf_entity_name(skipping),
             kept == 1 ? "it" : "them");
    pcf_hint(diags, "fix the skipped rows (use --rejects FILE to list them)");
}

pcf_status pcf_skipped_keep(pcf_context *ctx, pcf_feed *feed)
{
    keeping job = {ctx, feed};
    pcf_status status = pcf_entity_each_skipped_key(feed->entity, keep_row, &job, ctx->diags);
    if (status == PCF_OK && feed->unread_rows.count > 0)
        status = pcf_records_each(ctx, feed->origin, keep_if_item, &job);
    pcf_buf_free(&job.key);
    const pcf_entity *skipping = pcf_entity_skips_without_key(feed->entity);
    if (!skipping && feed->hides_previous_keys)
        skipping = feed->entity;
    if (status == PCF_OK && skipping)
        keep_all(feed, skipping, ctx->diags);
    return status;
}
