/* Remembering the pairs of a key and its previous key that a job has dealt with. */
#include "sync/provenance/renamed.h"
#include "sync/renames/known_keys.h"

/* A pair lasts while its row says it, or is kept without being read. */
static const pcf_known_key *pair_to_remember(const pcf_entity_moves *m, const pcf_known_key *key)
{
    if (key->is_read && !key->is_bad)
        return key->previous != key ? key->previous : NULL;
    bool has_left = pcf_known_key_is_left(key) || (!key->is_in_use && m->ctx->enable_delete);
    return key->is_stored && !has_left ? key->past : NULL;
}

/* That a pair has ended is worth a write of its own only if the same pair, given again, would move a row. */
static bool must_forget(const pcf_entity_moves *m)
{
    for (size_t i = 0; i < m->keys.count; i++) {
        const pcf_known_key *key = m->keys.at[i];
        if (key->past && key->past->is_stored && pair_to_remember(m, key) != key->past)
            return true;
    }
    return false;
}

static pcf_status remember(const pcf_entity_moves *m)
{
    bool has_table = false;
    for (size_t i = 0; i < m->keys.count; i++) {
        const pcf_known_key *key = m->keys.at[i];
        const pcf_known_key *previous = pair_to_remember(m, key);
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
