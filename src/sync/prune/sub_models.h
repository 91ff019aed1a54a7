/* Sub-models whose elements stay, under a node that no longer gives them one. */
#ifndef PCF_SYNC_PRUNE_SUB_MODELS_H
#define PCF_SYNC_PRUNE_SUB_MODELS_H

#include "sync/provenance/provenance.h"

/** After the prune: delete the sub-models of these elements, and those that earlier jobs had to keep. Each counts as
 *  deleted, or as stale if deleting is off or something needs it. PCF_ERR_SOURCE if one has to stay and its element's
 *  class cannot have one. */
pcf_status pcf_sub_models_prune(pcf_provenance *provenance, const pcf_idset *elements);

#endif
