/* What the source, the iModel and earlier jobs say about the keys of an entity that has a `previousKey`. */
#ifndef PCF_SYNC_RENAMES_KNOWN_KEYS_H
#define PCF_SYNC_RENAMES_KNOWN_KEYS_H

#include "base/text.h"
#include "sync/renames/key_moves.h"

/** A key that is part of a pair. */
typedef struct pcf_known_key {
    const char *text;
    struct pcf_known_key *previous; /**< What its row says now; NULL if nothing. */
    struct pcf_known_key *past;     /**< What it said to an earlier job. */
    struct pcf_known_key *claimant; /**< A row that wants what is stored under this key. */
    struct pcf_known_key *rival;    /**< A second one. */
    const char *past_text;          /**< The spelling under which `past` is stored. */
    bool is_stored, is_read;        /**< The second: a row that has it has been scanned. */
    bool is_in_use;                 /**< The same, or it is a skipped row's, or that of a loader which does not run. */
    bool is_skipped;                /**< Its row was skipped before its previous key could be read. */
    bool is_missing;                /**< An element has it, and no row does. Known only if the entity `hides_keys`. */
    bool waits;                     /**< Its row is bad until such a skipped row is mended. */
    bool moves, is_bad, is_kept;
} pcf_known_key;

struct pcf_entity_moves {
    pcf_context *ctx;
    pcf_arena *arena;
    const pcf_key_space *space; /**< One of the entity's. */
    pcf_namemap by_text, faults;
    PCF_LIST(pcf_known_key *) keys;
    bool has_work;
    bool hides_keys; /**< As `pcf_feed.hides_previous_keys`. */
    pcf_buf text;
};

static inline bool pcf_known_keys_cover(const pcf_entity_moves *m, const pcf_key_space *space)
{
    return space->subject == m->space->subject && pcf_same_name(space->entity, m->space->entity);
}

static inline pcf_known_key *pcf_known_key_find(const pcf_entity_moves *m, const char *text)
{
    return m && text ? pcf_namemap_get(&m->by_text, text) : NULL;
}

/** Whether what is stored under that key gets another. */
static inline bool pcf_known_key_is_left(const pcf_known_key *key)
{
    return key->claimant && key->claimant->moves;
}

/** Note each key that is part of a pair, or a skipped row's. */
pcf_status pcf_known_keys_read(pcf_entity_moves *m, const pcf_provenance *provenance, const pcf_feeds *feeds);
/** Once the moves are decided: find the keys that are `is_missing`. */
pcf_status pcf_known_keys_find_missing(pcf_entity_moves *m, const pcf_provenance *provenance, const pcf_feeds *feeds);
/** Make the row with that key a bad one. What its previous key has is kept. */
pcf_status pcf_known_key_refuse(pcf_entity_moves *m, pcf_known_key *key, pcf_key_fault fault);

#endif
