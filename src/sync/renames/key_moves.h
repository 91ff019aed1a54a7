/* Deciding which stored rows get a new key, from what `previousKey` says.
 *
 * A previous key may stay in the source for ever, while other rows take that key, so each pair of a key and its
 * previous key counts only in the first job that meets it. The iModel remembers the pairs that have been dealt with. */
#ifndef PCF_SYNC_RENAMES_KEY_MOVES_H
#define PCF_SYNC_RENAMES_KEY_MOVES_H

#include "sync/provenance/provenance.h"

/** The keys of one entity of one subject. */
typedef struct pcf_entity_moves pcf_entity_moves;

/** Zero-initialise. */
typedef struct pcf_key_moves {
    PCF_LIST(pcf_entity_moves *) entities;
    pcf_arena arena;
} pcf_key_moves;

/** Call it before any row is met. It writes nothing. A row whose previous key is in doubt is made a bad one. */
pcf_status pcf_key_moves_decide(pcf_key_moves *moves, pcf_provenance *provenance, const pcf_feeds *feeds);
/** At the end of a job: store the pairs that it has dealt with, and drop those that the source no longer has. */
pcf_status pcf_key_moves_remember(const pcf_key_moves *moves, pcf_context *ctx);
void pcf_key_moves_free(pcf_key_moves *moves);

/** Those of the key space's entity; NULL if none of its rows moves, or is to be kept. */
const pcf_entity_moves *pcf_key_moves_of(const pcf_key_moves *moves, const pcf_key_space *space);
/** The new key of the row that is stored under `key`; NULL if it has none. Accepts NULL for `moves`. */
const char *pcf_key_move_target(const pcf_entity_moves *moves, const char *key);
/** Whether a bad row may be the one that is stored under `key`, which no row of the source has. Accepts NULL too. */
bool pcf_key_move_keeps(const pcf_entity_moves *moves, const char *key);
/** Whether the element with that key may be that of a skipped row whose previous key is not known. */
bool pcf_key_move_may_hide(const pcf_entity_moves *moves, const char *key);

#endif
