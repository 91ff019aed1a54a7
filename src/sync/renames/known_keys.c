#include "sync/renames/known_keys.h"

#include "sync/provenance/records.h"
#include "sync/provenance/renamed.h"
#include "sync/renames/stored_key.h"

static pcf_status get_key(pcf_known_key **out, pcf_entity_moves *m, const char *text)
{
    *out = pcf_known_key_find(m, text);
    if (*out)
        return PCF_OK;
    pcf_known_key *key = *out = PCF_NEW(m->arena, pcf_known_key);
    bool is_added = key && (key->text = pcf_arena_strdup(m->arena, text)) && PCF_PUSH(m->arena, m->keys, key) &&
                    pcf_namemap_put(&m->by_text, key->text, key);
    return is_added ? PCF_OK : pcf_nomem(m->ctx->diags);
}

pcf_status pcf_known_key_refuse(pcf_entity_moves *m, pcf_known_key *key, pcf_key_fault fault)
{
    pcf_key_fault *copy = PCF_NEW(m->arena, pcf_key_fault);
    if (!copy || !fault.why || !pcf_namemap_put(&m->faults, key->text, copy))
        return pcf_nomem(m->ctx->diags);
    *copy = fault;
    key->is_bad = m->has_work = true;
    if (key->previous)
        key->previous->is_kept = true;
    return PCF_OK;
}

static pcf_status note_past(void *arg, const pcf_past_key *past)
{
    pcf_entity_moves *m = arg;
    pcf_known_key *key = NULL;
    PCF_TRY(get_key(&key, m, past->key));
    key->past_text = strcmp(key->text, past->key) == 0 ? key->text : pcf_arena_strdup(m->arena, past->key);
    return key->past_text ? get_key(&key->past, m, past->previous) : pcf_nomem(m->ctx->diags);
}

static pcf_status note_unreadable(pcf_entity_moves *m, const pcf_row *row)
{
    pcf_known_key *key = NULL;
    m->hides_keys = true;
    if (row->key.type == PCF_NULL)
        return PCF_OK;
    PCF_TRY(get_key(&key, m, row->key.bytes));
    return pcf_known_key_refuse(
        m, key,
        (pcf_key_fault){PCF_DIAG_BAD_VALUE,
                        pcf_arena_printf(m->arena, "the previous key cannot be read: %s", row->problem)});
}

static pcf_status note_pair(pcf_entity_moves *m, const pcf_row *row, size_t parts)
{
    pcf_known_key *key = NULL;
    pcf_known_key *previous = NULL;
    if (row->problem && row->problem_value >= 0)
        return note_unreadable(m, row);
    pcf_buf_clear(&m->text);
    bool is_given = pcf_key_build(&m->text, row->values, parts);
    if (m->text.failed || !is_given)
        return m->text.failed ? pcf_nomem(m->ctx->diags) : PCF_OK;
    if (row->key.type == PCF_NULL || strlen(row->key.bytes) != row->key.size) {
        PCF_TRY(get_key(&previous, m, pcf_buf_text(&m->text)));
        previous->is_kept = m->has_work = true;
        return PCF_OK;
    }
    PCF_TRY(get_key(&key, m, row->key.bytes));
    if (strcmp(key->text, row->key.bytes) != 0) /* It may have been met in another letter case. */
        key->text = pcf_arena_strdup(m->arena, row->key.bytes);
    return key->text ? get_key(&key->previous, m, pcf_buf_text(&m->text)) : pcf_nomem(m->ctx->diags);
}

static pcf_status read_pairs(pcf_entity_moves *m, const pcf_feed *feed)
{
    size_t parts = pcf_task_entity(feed->task, feed->loader)->previous_key.count;
    for (;;) {
        const pcf_row *row = NULL;
        PCF_TRY(pcf_scan_next(&row, feed->previous_keys, m->ctx->diags));
        if (!row)
            return PCF_OK;
        PCF_TRY(note_pair(m, row, parts));
    }
}

static pcf_status note_read(void *arg, const pcf_value *text)
{
    pcf_known_key *key = pcf_known_key_find(arg, text->bytes);
    if (key)
        key->is_read = key->is_in_use = true;
    return PCF_OK;
}

static pcf_status mark_read_keys(pcf_entity_moves *m, const pcf_feeds *feeds)
{
    const pcf_entity *last = NULL;
    for (size_t i = 0; m->keys.count > 0 && i < feeds->list.count; i++) {
        const pcf_feed *feed = feeds->list.at[i];
        if (feed->entity != last && pcf_known_keys_cover(m, feed->task->space))
            PCF_TRY(pcf_entity_each_key(last = feed->entity, note_read, m, m->ctx->diags));
    }
    return PCF_OK;
}

/* No scan gives such a row, so its previous key is not known. That matters unless it is stored under its own. */
static pcf_status note_skipped(void *arg, const pcf_value *text)
{
    pcf_entity_moves *m = arg;
    pcf_known_key *key = NULL;
    const char *copy = pcf_arena_copy(&m->ctx->row_memory, text->bytes, text->size);
    PCF_TRY(copy ? get_key(&key, m, copy) : pcf_nomem(m->ctx->diags));
    key->is_skipped = key->is_in_use = true;
    return PCF_OK;
}

typedef struct origin_walk {
    pcf_entity_moves *moves;
    const pcf_origin *origin;
} origin_walk;

static pcf_status note_stored(void *arg, sqlite3_stmt *record)
{
    const origin_walk *walk = arg;
    pcf_context *ctx = walk->moves->ctx;
    pcf_stored_key stored;
    pcf_arena_reset(&ctx->row_memory);
    PCF_TRY(pcf_stored_key_read(&stored, ctx, walk->origin->space, pcf_db_column(record, 1)));
    pcf_known_key *key = pcf_known_key_find(walk->moves, stored.whole.bytes);
    key = key ? key : pcf_known_key_find(walk->moves, stored.row);
    if (key) {
        key->is_stored = true;
        key->is_in_use |= !walk->origin->ran && pcf_task_loader(walk->origin->task, walk->origin->loader);
    }
    return PCF_OK;
}

pcf_status pcf_known_keys_read(pcf_entity_moves *m, const pcf_provenance *provenance, const pcf_feeds *feeds)
{
    pcf_context *ctx = m->ctx;
    PCF_TRY(pcf_past_keys_each(ctx, m->space->subject, m->space->entity, note_past, m));
    for (size_t i = 0; i < feeds->list.count; i++) {
        const pcf_feed *feed = feeds->list.at[i];
        if (!feed->previous_keys || !pcf_known_keys_cover(m, feed->task->space))
            continue;
        m->hides_keys |= pcf_entity_skips_without_key(feed->entity) != NULL;
        PCF_TRY(read_pairs(m, feed));
        PCF_TRY(pcf_entity_each_skipped_key(feed->entity, note_skipped, m, ctx->diags));
    }
    PCF_TRY(mark_read_keys(m, feeds));
    for (size_t i = 0; m->keys.count > 0 && i < provenance->origins.count; i++) {
        const pcf_origin *origin = provenance->origins.at[i];
        if (pcf_known_keys_cover(m, origin->space))
            PCF_TRY(pcf_records_each(ctx, origin, note_stored, &(origin_walk){m, origin}));
    }
    return PCF_OK;
}

static pcf_status note_element(void *arg, sqlite3_stmt *record)
{
    pcf_entity_moves *m = arg;
    pcf_known_key *key = NULL;
    const char *text = pcf_db_column_text(record, 1);
    PCF_TRY(text ? get_key(&key, m, text) : pcf_nomem(m->ctx->diags));
    key->is_stored = key->is_missing = true;
    return PCF_OK;
}

pcf_status pcf_known_keys_find_missing(pcf_entity_moves *m, const pcf_provenance *provenance, const pcf_feeds *feeds)
{
    for (size_t i = 0; i < provenance->origins.count; i++) {
        const pcf_origin *origin = provenance->origins.at[i];
        if (origin->ran && origin->space->kind == PCF_KIND_ELEMENT && pcf_known_keys_cover(m, origin->space))
            PCF_TRY(pcf_records_each(m->ctx, origin, note_element, m));
    }
    PCF_TRY(mark_read_keys(m, feeds));
    for (size_t i = 0; i < m->keys.count; i++) {
        pcf_known_key *key = m->keys.at[i];
        key->is_missing &= !key->is_in_use && !pcf_known_key_is_left(key);
        m->has_work |= key->is_missing;
    }
    return PCF_OK;
}
