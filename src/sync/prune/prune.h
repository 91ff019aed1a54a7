/* Deleting the elements whose rows have gone, short of those that something else still needs. */
#ifndef PCF_SYNC_PRUNE_PRUNE_H
#define PCF_SYNC_PRUNE_PRUNE_H

#include "sync/provenance/provenance.h"

/** Delete the elements of gone rows, with our attachments on them. Each that has to stay gets a warning. */
pcf_status pcf_prune_gone(pcf_provenance *provenance);
/** Delete those of `elements`, which we made and no row gave, that nothing needs. `source_aspects` are their own. */
pcf_status pcf_prune_unused(pcf_provenance *provenance, const pcf_idset *elements, const pcf_idset *source_aspects);
/** Count the gone rows that are still there. */
pcf_status pcf_prune_count_stale(pcf_provenance *provenance);

#endif
