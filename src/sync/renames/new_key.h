/* The key that a stored row gets: from its own previous key, or from those of the elements that its key is made of. */
#ifndef PCF_SYNC_RENAMES_NEW_KEY_H
#define PCF_SYNC_RENAMES_NEW_KEY_H

#include "sync/renames/key_moves.h"
#include "sync/renames/stored_key.h"

/** For one key space. Set the first five, and free `text` at the end. */
typedef struct pcf_key_follower {
    pcf_provenance *provenance;
    pcf_context *ctx;
    const pcf_key_moves *moves;
    pcf_key_space *space;
    const pcf_entity_moves *own;
    pcf_buf text;

    pcf_origin *origin;
    pcf_names key_names;
    enum { PCF_HAS_KEY, PCF_HAS_NO_KEY, PCF_MAY_HAVE_KEY } keying;
    bool is_kept; /**< The last key is, or is made of, one that a bad row may have had. */
} pcf_key_follower;

/** Whether any key of the space may change, or have to be kept. */
bool pcf_new_keys_exist(const pcf_key_follower *f);
/** The records that follow are that origin's. */
void pcf_new_keys_begin(pcf_key_follower *f, pcf_origin *origin);
/** The key of the instance `id`, without its number and in the row memory. It may be the one that is stored. */
pcf_status pcf_new_key(pcf_value *key, pcf_key_follower *f, const pcf_stored_key *stored, int64_t id);

#endif
