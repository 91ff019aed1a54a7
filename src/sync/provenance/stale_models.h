/* The sub-models that their elements' nodes no longer give, and that have not been deleted yet. */
#ifndef PCF_SYNC_PROVENANCE_STALE_MODELS_H
#define PCF_SYNC_PROVENANCE_STALE_MODELS_H

#include "sync/provenance/provenance.h"

pcf_status pcf_stale_models_list(pcf_idset *out, const pcf_provenance *provenance);
pcf_status pcf_stale_models_add(pcf_provenance *provenance, int64_t model);
/** Accepts one that is not listed. */
pcf_status pcf_stale_models_remove(const pcf_provenance *provenance, int64_t model);

#endif
