/* Giving stored values the new type or unit of their property. */
#ifndef PCF_SYNC_SCHEMA_CONVERT_H
#define PCF_SYNC_SCHEMA_CONVERT_H

#include "sync/provenance/revisions.h"

/** `property` has a revision, which has been imported. It is added to `revisions` if a value from before might be wrong
 *  now. PCF_ERR_CONFIG if a value cannot be converted. */
pcf_status pcf_convert_stored(pcf_revisions *revisions, const pcf_provenance *provenance,
                              const pcf_ec_property *property);

#endif
