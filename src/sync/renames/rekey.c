/* The records of a key space all leave their old keys before any takes its new one, so they may swap. */
#include "sync/renames/rekey.h"

#include "sync/job/result.h"
#include "sync/provenance/records.h"
#include "sync/renames/new_key.h"

typedef struct change {
    pcf_row_record record;
    pcf_value key; /**< The new one; null if the record has to stay as it is. */
    bool is_kept;  /**< As `pcf_key_follower.is_kept`. */
    bool is_loaded;
} change;

/* One key space, while its keys are being changed. */
typedef struct rekeying {
    pcf_provenance *provenance;
    pcf_context *ctx;
    pcf_key_space *space;
    pcf_key_follower follower;
    PCF_LIST(change) changes;
    pcf_entries staying; /**< The keys that do not change. */
    pcf_arena arena;
} rekeying;

static pcf_status let_stay(rekeying *r, const pcf_value *key)
{
    return pcf_entries_get(&r->staying, pcf_key_space_identity(r->space, key)) ? PCF_OK : pcf_nomem(r->ctx->diags);
}

static pcf_status examine_record(void *arg, sqlite3_stmt *row)
{
    rekeying *r = arg;
    pcf_row_record record = {r->follower.origin, sqlite3_column_int64(row, 0), pcf_db_column(row, 1)};
    pcf_stored_key stored;
    pcf_value key;
    pcf_arena_reset(&r->ctx->row_memory);
    PCF_TRY(pcf_stored_key_read(&stored, r->ctx, r->space, record.key));
    PCF_TRY(pcf_new_key(&key, &r->follower, &stored, record.id));
    if (pcf_value_same(&key, &stored.whole)) {
        pcf_entry *entry = pcf_record_entry(&record);
        if (entry && r->follower.is_kept)
            pcf_entry_skip(entry, entry->id);
        return let_stay(r, &record.key);
    }
    record.key.bytes = pcf_arena_copy(&r->arena, record.key.bytes, record.key.size);
    key = pcf_text(pcf_arena_printf(&r->arena, "%s%s", key.bytes, stored.number));
    bool is_noted = record.key.bytes && key.type != PCF_NULL &&
                    PCF_PUSH(&r->arena, r->changes, (change){record, key, r->follower.is_kept});
    return is_noted ? PCF_OK : pcf_nomem(r->ctx->diags);
}

/* A stale attachment may have the key that another would get by following its ends. That one then stays too. */
static pcf_status drop_blocked(rekeying *r)
{
    for (bool has_dropped = true; has_dropped;) {
        has_dropped = false;
        for (size_t i = 0; i < r->changes.count; i++) {
            change *c = &r->changes.at[i];
            if (c->key.type == PCF_NULL || !pcf_entries_find(&r->staying, pcf_key_space_identity(r->space, &c->key)))
                continue;
            c->key = pcf_null();
            has_dropped = true;
            PCF_TRY(let_stay(r, &c->record.key));
        }
    }
    return PCF_OK;
}

static pcf_status leave(rekeying *r, change *c)
{
    pcf_row_record *record = &c->record;
    const pcf_value key = record->key;
    pcf_entry *entry = pcf_record_entry(record);
    c->is_loaded = entry != NULL;
    if (entry)
        pcf_entry_remove(entry);
    PCF_TRY(pcf_record_find(record, r->ctx, r->space, &(pcf_entry){.origin = record->origin->index, .id = record->id},
                            &key));
    return pcf_record_remove(r->ctx, record);
}

static pcf_status arrive(rekeying *r, const change *c)
{
    pcf_provenance *provenance = r->provenance;
    pcf_row_record record = c->record;
    const pcf_origin *origin = record.origin;
    pcf_entry *entry = c->is_loaded ? pcf_key_space_get(r->space, &c->key) : NULL;
    if ((c->is_loaded && !entry) ||
        (r->space->kind == PCF_KIND_ELEMENT && !pcf_idset_add(&provenance->rekeyed, record.id)))
        return pcf_nomem(r->ctx->diags);
    if (entry)
        pcf_entry_load(entry, origin->index, record.id, 0);
    if (entry && c->is_kept)
        pcf_entry_skip(entry, entry->id);
    record.key = c->key;
    record.job = 0;
    PCF_TRY(pcf_record_add(provenance, &record));
    if (record.source_aspect)
        PCF_TRY(pcf_source_aspect_rename(&provenance->source_aspects, record.source_aspect, r->space->entity,
                                         c->key.bytes, r->ctx->diags));
    const char *node = origin->task ? origin->task->node->key : origin->node;
    return pcf_count_rename(r->ctx, (pcf_rename){PCF_RENAMED_KEY, node, c->record.key.bytes, c->key.bytes}, record.id);
}

static pcf_status rekey_space(rekeying *r)
{
    for (size_t i = 0; i < r->space->origins.count; i++) {
        pcf_new_keys_begin(&r->follower, r->space->origins.at[i]);
        PCF_TRY(pcf_records_each(r->ctx, r->follower.origin, examine_record, r));
    }
    PCF_TRY(drop_blocked(r));
    for (size_t i = 0; i < r->changes.count; i++)
        if (r->changes.at[i].key.type != PCF_NULL)
            PCF_TRY(leave(r, &r->changes.at[i]));
    for (size_t i = 0; i < r->changes.count; i++)
        if (r->changes.at[i].key.type != PCF_NULL)
            PCF_TRY(arrive(r, &r->changes.at[i]));
    return PCF_OK;
}

/* The key spaces are in the order of their nodes, so an element has its new key before its attachments. */
pcf_status pcf_rekey(pcf_provenance *provenance, const pcf_key_moves *moves)
{
    for (size_t i = 0; moves->entities.count > 0 && i < provenance->spaces.count; i++) {
        pcf_key_space *space = provenance->spaces.at[i];
        rekeying r = {provenance, provenance->ctx, space};
        r.follower = (pcf_key_follower){provenance, provenance->ctx, moves, space, pcf_key_moves_of(moves, space)};
        pcf_status status = pcf_new_keys_exist(&r.follower) ? rekey_space(&r) : PCF_OK;
        pcf_entries_free(&r.staying);
        pcf_arena_free(&r.arena);
        pcf_buf_free(&r.follower.text);
        PCF_TRY(status);
    }
    return PCF_OK;
}
