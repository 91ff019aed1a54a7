/* Moving the rows that are stored under the old name of a loader or entity, which `was` gives, to the new. */
#ifndef PCF_SYNC_RENAMES_NAMES_H
#define PCF_SYNC_RENAMES_NAMES_H

#include "sync/provenance/provenance.h"

/** Call it once the scaffold is built, and before the origins are read. Source aspects and default categories follow at
 *  once, and a default code when its row is written. PCF_ERR_CONFIG if the iModel has both names. */
pcf_status pcf_names_follow(pcf_provenance *provenance);
/** PCF_ERR_CONFIG if a loader still feeds a node under the old name of an entity. */
pcf_status pcf_names_check_feeds(const pcf_feeds *feeds, pcf_diags *diags);

#endif
