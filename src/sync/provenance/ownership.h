/* Telling this connector's data from another's. Data is ours if its subject is. */
#ifndef PCF_SYNC_PROVENANCE_OWNERSHIP_H
#define PCF_SYNC_PROVENANCE_OWNERSHIP_H

#include "sync/provenance/provenance.h"

/** For a sync: mark as foreign the key spaces whose subject the connector neither declares nor implies. */
void pcf_ownership_by_tasks(pcf_provenance *provenance);
/** For an unmap: ours are the subjects of the origins that run, and those that a connector of the same name synced. */
pcf_status pcf_ownership_by_choice(pcf_provenance *provenance);

/** The name of the connector that last synced the key space's subject, in the row memory; empty if there is none. */
pcf_status pcf_ownership_connector(const char **out, pcf_context *ctx, const pcf_key_space *space);
/** The origin, of any connector, that has a row for the element; NULL if there is none. */
pcf_status pcf_ownership_of_element(pcf_origin **out, const pcf_provenance *provenance, int64_t element);

#endif
