/* What the key of a stored row is made of. */
#ifndef PCF_SYNC_RENAMES_STORED_KEY_H
#define PCF_SYNC_RENAMES_STORED_KEY_H

#include "sync/provenance/provenance.h"

/** A stored key, taken apart. */
typedef struct pcf_stored_key {
    pcf_value whole;    /**< Without the number. */
    const char *number; /**< The `|#2` of a numbered attachment, or empty. */
    const char *row;    /**< If it may be that of a list's item: the key of the row. Else NULL. */
} pcf_stored_key;

/** In the row memory, with NUL-ended texts. */
pcf_status pcf_stored_key_read(pcf_stored_key *out, pcf_context *ctx, const pcf_key_space *space, pcf_value key);

#endif
