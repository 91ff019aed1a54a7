/* A row can take the instances of its previous key once nothing is stored under its own, so pairs form chains, which
 * move if their first key is free, and circles, which always can. */
#include "sync/renames/key_moves.h"

#include "base/text.h"
#include "sync/provenance/records.h"
#include "sync/provenance/renamed.h"

enum { ITEM_KEY_PARTS = 3 };

/* A key that is part of a pair. */
typedef struct known_key {
    const char *text;
    struct known_key *previous; /**< What its row says now; NULL if nothing. */
    struct known_key *past;     /**< What it said to an earlier job. */
    struct known_key *claimant; /**< A row that wants what is stored under this key. */
    struct known_key *rival;    /**< A second one. */
    const char *past_text;      /**< The spelling under which `past` is stored. */
    bool is_stored, is_read;    /**< The second: a row that has it has been scanned. */
    bool is_in_use;             /**< The same, or it is a skipped row's, or that of a loader which does not run. */
    bool moves, is_bad, is_kept;
} known_key;

struct pcf_entity_moves {
    pcf_context *ctx;
    pcf_arena *arena;
    const pcf_key_space *space; /**< One of the entity's. */
    pcf_namemap by_text, faults;
    PCF_LIST(known_key *) keys;
    bool has_work;
    bool hides_keys; /**< As `pcf_feed.hides_previous_keys`. */
    pcf_buf text;
};

static bool has_space(const pcf_entity_moves *m, const pcf_key_space *space)
{
    return space->subject == m->space->subject && pcf_same_name(space->entity, m->space->entity);
}

static known_key *find_key(const pcf_entity_moves *m, const char *text)
{
    return m && text ? pcf_namemap_get(&m->by_text, text) : NULL;
}

static pcf_status get_key(known_key **out, pcf_entity_moves *m, const char *text)
{
    *out = find_key(m, text);
    if (*out)
        return PCF_OK;
    known_key *key = *out = PCF_NEW(m->arena, known_key);
    bool is_added = key && (key->text = pcf_arena_strdup(m->arena, text)) && PCF_PUSH(m->arena, m->keys, key) &&
                    pcf_namemap_put(&m->by_text, key->text, key);
    return is_added ? PCF_OK : pcf_nomem(m->ctx->diags);
}

static pcf_status make_bad(pcf_entity_moves *m, known_key *key, pcf_key_fault fault)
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

/* Reading. */

static pcf_status note_past(void *arg, const pcf_past_key *past)
{
    pcf_entity_moves *m = arg;
    known_key *key = NULL;
    PCF_TRY(get_key(&key, m, past->key));
    key->past_text = strcmp(key->text, past->key) == 0 ? key->text : pcf_arena_strdup(m->arena, past->key);
    return key->past_text ? get_key(&key->past, m, past->previous) : pcf_nomem(m->ctx->diags);
}

static pcf_status note_unreadable(pcf_entity_moves *m, const pcf_row *row)
{
    known_key *key = NULL;
    m->hides_keys = true;
    if (row->key.type == PCF_NULL)
        return PCF_OK;
    PCF_TRY(get_key(&key, m, row->key.bytes));
    return make_bad(
        m, key, (pcf_key_fault){PCF_DIAG_BAD_VALUE, pcf_arena_printf(m->arena, "its previous key: %s", row->problem)});
}

static pcf_status note_pair(pcf_entity_moves *m, const pcf_row *row, size_t parts)
{
    known_key *key = NULL;
    known_key *previous = NULL;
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
    known_key *key = find_key(arg, text->bytes);
    if (key)
        key->is_read = key->is_in_use = true;
    return PCF_OK;
}

/* No scan gives such a row, so its previous key is not known. That matters unless it is stored under its own. */
static pcf_status note_skipped(void *arg, const pcf_value *text)
{
    pcf_entity_moves *m = arg;
    known_key *key = NULL;
    const char *copy = pcf_arena_copy(&m->ctx->row_memory, text->bytes, text->size);
    PCF_TRY(copy ? get_key(&key, m, copy) : pcf_nomem(m->ctx->diags));
    key->is_in_use = true;
    return PCF_OK;
}

pcf_status pcf_stored_key_read(pcf_stored_key *out, pcf_context *ctx, const pcf_key_space *space, pcf_value key)
{
    size_t size = key.size;
    while (size > 0 && pcf_is_digit(key.bytes[size - 1]))
        size--;
    bool is_numbered = space->kind != PCF_KIND_ELEMENT && space->origins.count > 1 && size < key.size && size > 2 &&
                       memcmp(key.bytes + size - 2, "|#", 2) == 0;
    size = is_numbered ? size - 2 : key.size;
    *out = (pcf_stored_key){pcf_bytes(PCF_TEXT, pcf_arena_copy(&ctx->row_memory, key.bytes, size), size),
                            pcf_arena_copy(&ctx->row_memory, key.bytes + size, key.size - size)};
    bool is_whole = out->whole.bytes && out->number;
    pcf_buf row = {0};
    if (is_whole && space->kind == PCF_KIND_LINK && pcf_key_first_part(&row, &out->whole) == ITEM_KEY_PARTS)
        is_whole = !row.failed && (out->row = pcf_arena_strdup(&ctx->row_memory, pcf_buf_text(&row)));
    pcf_buf_free(&row);
    return is_whole ? PCF_OK : pcf_nomem(ctx->diags);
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
    known_key *key = find_key(walk->moves, stored.whole.bytes);
    key = key ? key : find_key(walk->moves, stored.row);
    if (key) {
        key->is_stored = true;
        key->is_in_use |= !walk->origin->ran && pcf_task_loader(walk->origin->task, walk->origin->loader);
    }
    return PCF_OK;
}

static pcf_status read_keys(pcf_entity_moves *m, const pcf_provenance *provenance, const pcf_feeds *feeds)
{
    pcf_context *ctx = m->ctx;
    PCF_TRY(pcf_past_keys_each(ctx, m->space->subject, m->space->entity, note_past, m));
    for (size_t i = 0; i < feeds->list.count; i++) {
        const pcf_feed *feed = feeds->list.at[i];
        if (!feed->previous_keys || !has_space(m, feed->task->space))
            continue;
        PCF_TRY(read_pairs(m, feed));
        PCF_TRY(pcf_entity_each_skipped_key(feed->entity, note_skipped, m, ctx->diags));
    }
    const pcf_entity *last = NULL;
    for (size_t i = 0; m->keys.count > 0 && i < feeds->list.count; i++) {
        const pcf_feed *feed = feeds->list.at[i];
        if (feed->entity != last && has_space(m, feed->task->space))
            PCF_TRY(pcf_entity_each_key(last = feed->entity, note_read, m, ctx->diags));
    }
    for (size_t i = 0; m->keys.count > 0 && i < provenance->origins.count; i++) {
        const pcf_origin *origin = provenance->origins.at[i];
        if (has_space(m, origin->space))
            PCF_TRY(pcf_records_each(ctx, origin, note_stored, &(origin_walk){m, origin}));
    }
    return PCF_OK;
}

/* Deciding. */

/* Whether the row is known to be the one that is stored under its own key, if any is. */
static bool is_dealt_with(const known_key *key)
{
    return key->past && (key->past == key->previous || !key->is_read || key->is_bad) && key->is_in_use;
}

static bool wants_to_move(const known_key *key)
{
    return key->previous && key->previous->is_stored && !is_dealt_with(key) && !is_dealt_with(key->previous);
}

static pcf_status refuse_rival(pcf_entity_moves *m, known_key *key)
{
    const known_key *previous = key->previous;
    const known_key *other = previous->claimant == key ? previous->rival : previous->claimant;
    return make_bad(m, key,
                    (pcf_key_fault){PCF_DIAG_PREVIOUS_KEY_CONFLICT,
                                    pcf_arena_printf(m->arena, "the row '%s' has the same previous key, '%s'",
                                                     other->text, previous->text),
                                    "only one row can take over what is stored; clear the previous key of the other"});
}

static pcf_status refuse_taken(pcf_entity_moves *m, known_key *key)
{
    return make_bad(
        m, key,
        (pcf_key_fault){
            PCF_DIAG_PREVIOUS_KEY_CONFLICT,
            pcf_arena_printf(m->arena, "the iModel has both this key and its previous key, '%s'", key->previous->text),
            "to keep what the previous key has, first sync without this key in the source, "
            "with --enable-delete, or use `pcf undo`; to keep what this key has, clear the "
            "previous key"});
}

static void claim(known_key *key)
{
    known_key *previous = key->previous;
    *(previous->claimant ? &previous->rival : &previous->claimant) = key;
}

/* Whether it is the only row that wants its previous key. One that names its own key wants that. */
static bool is_link(const known_key *key)
{
    return key->previous && key->previous != key && key->previous->claimant == key && !key->previous->rival;
}

/* `first` is a link whose own key no link wants. If that key is stored, nothing can move. That is right if another row
 * has the chain's last key, since the keys were then changed before. */
static pcf_status settle_chain(pcf_entity_moves *m, known_key *first)
{
    const known_key *last = first;
    while (is_link(last))
        last = last->previous;
    for (known_key *key = first; key != last; key = key->previous) {
        key->moves = !first->is_stored;
        if (first->is_stored && (!last->is_in_use || last->is_bad || first->is_kept))
            PCF_TRY(refuse_taken(m, key));
    }
    return PCF_OK;
}

static pcf_status decide(pcf_entity_moves *m)
{
    for (size_t i = 0; i < m->keys.count; i++) {
        known_key *key = m->keys.at[i];
        m->hides_keys |= key->is_in_use && !key->is_read && !key->is_stored;
        if (wants_to_move(key))
            claim(key);
    }
    for (size_t i = 0; i < m->keys.count; i++) {
        known_key *key = m->keys.at[i];
        key->moves = is_link(key); /* What no chain settles is a circle. */
        if (wants_to_move(key) && key->previous != key && !key->moves)
            PCF_TRY(refuse_rival(m, key));
    }
    for (size_t i = 0; i < m->keys.count; i++) {
        known_key *key = m->keys.at[i];
        if (is_link(key) && !(key->claimant && is_link(key->claimant)))
            PCF_TRY(settle_chain(m, key));
    }
    for (size_t i = 0; i < m->keys.count; i++)
        m->has_work |= m->keys.at[i]->moves;
    return PCF_OK;
}

static pcf_entity_moves *find_entity(const pcf_key_moves *moves, const pcf_key_space *space)
{
    for (size_t i = 0; i < moves->entities.count; i++)
        if (has_space(moves->entities.at[i], space))
            return moves->entities.at[i];
    return NULL;
}

static pcf_status add_entity(pcf_key_moves *moves, pcf_provenance *provenance, const pcf_feeds *feeds,
                             const pcf_key_space *space)
{
    pcf_entity_moves *m = PCF_NEW(&moves->arena, pcf_entity_moves);
    if (!m || !PCF_PUSH(&moves->arena, moves->entities, m))
        return pcf_nomem(provenance->ctx->diags);
    *m = (pcf_entity_moves){provenance->ctx, &moves->arena, space};
    m->by_text.with_case = m->faults.with_case = space->is_case_sensitive;
    PCF_TRY(read_keys(m, provenance, feeds));
    PCF_TRY(decide(m));
    for (size_t i = 0; i < feeds->list.count; i++) {
        pcf_feed *feed = feeds->list.at[i];
        if (!has_space(m, feed->task->space))
            continue;
        feed->key_faults = m->faults.count > 0 ? &m->faults : NULL;
        feed->hides_previous_keys = m->hides_keys;
    }
    return PCF_OK;
}

pcf_status pcf_key_moves_decide(pcf_key_moves *moves, pcf_provenance *provenance, const pcf_feeds *feeds)
{
    for (size_t i = 0; i < feeds->list.count; i++) {
        const pcf_key_space *space = feeds->list.at[i]->task->space;
        bool has_pairs = feeds->list.at[i]->previous_keys != NULL;
        if (!has_pairs)
            PCF_TRY(pcf_past_keys_exist(&has_pairs, provenance->ctx, space->subject, space->entity));
        if (has_pairs && !find_entity(moves, space))
            PCF_TRY(add_entity(moves, provenance, feeds, space));
    }
    return PCF_OK;
}

const pcf_entity_moves *pcf_key_moves_of(const pcf_key_moves *moves, const pcf_key_space *space)
{
    const pcf_entity_moves *m = find_entity(moves, space);
    return m && m->has_work ? m : NULL;
}

const char *pcf_key_move_target(const pcf_entity_moves *moves, const char *key)
{
    const known_key *old = find_key(moves, key);
    return old && old->claimant && old->claimant->moves ? old->claimant->text : NULL;
}

bool pcf_key_move_keeps(const pcf_entity_moves *moves, const char *key)
{
    const known_key *old = find_key(moves, key);
    return old && old->is_kept && !old->is_read;
}

/* Remembering. */

/* A pair lasts while its row says it, or is kept without being read. */
static const known_key *pair_to_remember(const pcf_entity_moves *m, const known_key *key)
{
    if (key->is_read && !key->is_bad)
        return key->previous != key ? key->previous : NULL;
    bool has_left = (key->claimant && key->claimant->moves) || (!key->is_in_use && m->ctx->enable_delete);
    return key->is_stored && !has_left ? key->past : NULL;
}

/* That a pair has ended is worth a write of its own only if the same pair, given again, would move a row. */
static bool must_forget(const pcf_entity_moves *m)
{
    for (size_t i = 0; i < m->keys.count; i++) {
        const known_key *key = m->keys.at[i];
        if (key->past && key->past->is_stored && pair_to_remember(m, key) != key->past)
            return true;
    }
    return false;
}

static pcf_status remember(const pcf_entity_moves *m)
{
    bool has_table = false;
    for (size_t i = 0; i < m->keys.count; i++) {
        const known_key *key = m->keys.at[i];
        const known_key *previous = pair_to_remember(m, key);
        pcf_past_key past = {m->space->subject, m->space->entity, key->past_text};
        if (previous == key->past)
            continue;
        if (!has_table)
            PCF_TRY(pcf_past_keys_prepare(m->ctx));
        has_table = true;
        if (key->past)
            PCF_TRY(pcf_past_key_remove(m->ctx, &past));
        if (!previous)
            continue;
        past.key = key->text;
        past.previous = previous->text;
        PCF_TRY(pcf_past_key_add(m->ctx, &past));
    }
    return PCF_OK;
}

pcf_status pcf_key_moves_remember(const pcf_key_moves *moves, pcf_context *ctx)
{
    bool writes = pcf_imodel_has_changed(ctx->imodel);
    for (size_t i = 0; !writes && i < moves->entities.count; i++)
        writes = must_forget(moves->entities.at[i]);
    for (size_t i = 0; writes && i < moves->entities.count; i++)
        PCF_TRY(remember(moves->entities.at[i]));
    return PCF_OK;
}

void pcf_key_moves_free(pcf_key_moves *moves)
{
    for (size_t i = 0; i < moves->entities.count; i++) {
        pcf_entity_moves *m = moves->entities.at[i];
        pcf_namemap_free(&m->by_text);
        pcf_namemap_free(&m->faults);
        pcf_buf_free(&m->text);
    }
    pcf_arena_free(&moves->arena);
}
