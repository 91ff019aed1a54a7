/* Giving stored values the new type or unit of their property. */
#ifndef PCF_SYNC_SCHEMA_CONVERT_H
#define PCF_SYNC_SCHEMA_CONVERT_H

#include "sync/job/context.h"

/** `property` has a revision, which has been imported. PCF_ERR_CONFIG if a value cannot be converted.
 *  `*outdates_values` says that a value from before the revision might be wrong now. */
pcf_status pcf_convert_stored(bool *outdates_values, pcf_context *ctx, const pcf_ec_property *property);

#endif
