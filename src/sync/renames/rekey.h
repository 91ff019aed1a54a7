/* Giving stored rows their new keys. */
#ifndef PCF_SYNC_RENAMES_REKEY_H
#define PCF_SYNC_RENAMES_REKEY_H

#include "sync/renames/key_moves.h"

/** Before any row is met: give the records, entries and source aspects the keys that `moves` says. So too for the
 *  attachments whose keys are made of those of their ends. Default codes and labels follow when a row is written. */
pcf_status pcf_rekey(pcf_provenance *provenance, const pcf_key_moves *moves);

#endif
