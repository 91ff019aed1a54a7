/* A row can take the instances of its previous key once nothing is stored under its own, so pairs form chains, which
 * move if their first key is free, and circles, which always can. */
#include "sync/renames/key_moves.h"

#include "sync/provenance/renamed.h"
#include "sync/renames/known_keys.h"

/* Whether the row is known to be the one that is stored under its own key, if any is. */
static bool is_dealt_with(const pcf_known_key *key)
{
    return key->past && (key->past == key->previous || !key->is_read || key->is_bad) && key->is_in_use;
}

static bool wants_to_move(const pcf_known_key *key)
{
    return key->previous && key->previous->is_stored && !is_dealt_with(key) && !is_dealt_with(key->previous);
}

/* Whether its row may have a previous key that is not known. */
static bool is_hidden(const pcf_known_key *key)
{
    return key->is_skipped && !key->is_read;
}

/* Whether only a guess keeps it from moving: that the hidden row with its previous key still says what it said. */
static bool rests_on_guess(const pcf_known_key *key)
{
    const pcf_known_key *previous = key->previous;
    return previous && previous->is_stored && !is_dealt_with(key) && is_hidden(previous) && is_dealt_with(previous);
}

static pcf_status refuse_rival(pcf_entity_moves *m, pcf_known_key *key)
{
    const pcf_known_key *previous = key->previous;
    const pcf_known_key *other = previous->claimant == key ? previous->rival : previous->claimant;
    return pcf_known_key_refuse(
        m, key,
        (pcf_key_fault){
            PCF_DIAG_PREVIOUS_KEY_CONFLICT,
            pcf_arena_printf(m->arena, "the row '%s' has the same previous key, '%s'", other->text, previous->text),
            "clear the previous key in one of the two rows, because only one row can replace the old row"});
}

static pcf_status refuse_taken(pcf_entity_moves *m, pcf_known_key *key)
{
    return pcf_known_key_refuse(
        m, key,
        (pcf_key_fault){
            PCF_DIAG_PREVIOUS_KEY_CONFLICT,
            pcf_arena_printf(m->arena, "the iModel already has both this key and the previous key, '%s'",
                             key->previous->text),
            "to keep the data of the previous key, first remove this key with 'pcf undo', or with a sync that has "
            "--enable-delete and no row with this key; to keep the data of this key, clear the previous key"});
}

static pcf_status refuse_unknown(pcf_entity_moves *m, pcf_known_key *key, const pcf_known_key *hidden)
{
    const char *why =
        pcf_arena_printf(m->arena, "the new key of this row depends on the row '%s', which is skipped", hidden->text);
    key->waits = m->hides_keys = true;
    return pcf_known_key_refuse(m, key,
                                (pcf_key_fault){PCF_DIAG_PREVIOUS_KEY_CONFLICT, why, "fix the skipped row first"});
}

static void claim(pcf_known_key *key)
{
    pcf_known_key *previous = key->previous;
    *(previous->claimant ? &previous->rival : &previous->claimant) = key;
}

/* Whether it is the only row that wants its previous key. One that names its own key wants that. */
static bool is_link(const pcf_known_key *key)
{
    return key->previous && key->previous != key && key->previous->claimant == key && !key->previous->rival;
}

/* `first` is a link whose own key no link wants. If that key is stored, nothing can move. That is right if another row
 * has the chain's last key, since the keys were then changed before. */
static pcf_status settle_chain(pcf_entity_moves *m, pcf_known_key *first)
{
    const pcf_known_key *last = first;
    while (is_link(last))
        last = last->previous;
    for (pcf_known_key *key = first; key != last; key = key->previous) {
        key->moves = !first->is_stored;
        if (first->is_stored && (!last->is_in_use || last->is_bad || first->is_kept))
            PCF_TRY(refuse_taken(m, key));
        else if (first->is_stored && is_hidden(last))
            PCF_TRY(refuse_unknown(m, key, last));
    }
    return PCF_OK;
}

static pcf_status decide(pcf_entity_moves *m)
{
    for (size_t i = 0; i < m->keys.count; i++) {
        pcf_known_key *key = m->keys.at[i];
        if (wants_to_move(key))
            claim(key);
        else if (rests_on_guess(key))
            PCF_TRY(refuse_unknown(m, key, key->previous));
    }
    for (size_t i = 0; i < m->keys.count; i++) {
        pcf_known_key *key = m->keys.at[i];
        key->moves = is_link(key); /* What no chain settles is a circle. */
        if (wants_to_move(key) && key->previous != key && !key->moves)
            PCF_TRY(refuse_rival(m, key));
    }
    for (size_t i = 0; i < m->keys.count; i++) {
        pcf_known_key *key = m->keys.at[i];
        if (is_link(key) && !(key->claimant && is_link(key->claimant)))
            PCF_TRY(settle_chain(m, key));
    }
    for (size_t i = 0; i < m->keys.count; i++) {
        const pcf_known_key *key = m->keys.at[i];
        m->has_work |= key->moves;
        m->hides_keys |= is_hidden(key) && (!key->is_stored || pcf_known_key_is_left(key));
    }
    return PCF_OK;
}

static pcf_entity_moves *find_entity(const pcf_key_moves *moves, const pcf_key_space *space)
{
    for (size_t i = 0; i < moves->entities.count; i++)
        if (pcf_known_keys_cover(moves->entities.at[i], space))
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
    PCF_TRY(pcf_known_keys_read(m, provenance, feeds));
    PCF_TRY(decide(m));
    if (m->hides_keys)
        PCF_TRY(pcf_known_keys_find_missing(m, provenance, feeds));
    for (size_t i = 0; i < feeds->list.count; i++) {
        pcf_feed *feed = feeds->list.at[i];
        if (!pcf_known_keys_cover(m, feed->task->space))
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
    const pcf_known_key *old = pcf_known_key_find(moves, key);
    return old && pcf_known_key_is_left(old) ? old->claimant->text : NULL;
}

bool pcf_key_move_keeps(const pcf_entity_moves *moves, const char *key)
{
    const pcf_known_key *old = pcf_known_key_find(moves, key);
    return old && old->is_kept && !old->is_read;
}

bool pcf_key_move_may_hide(const pcf_entity_moves *moves, const char *key)
{
    const pcf_known_key *old = pcf_known_key_find(moves, key);
    return old && (old->is_missing || old->waits);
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
