/* Where a job's map data lies, found before any row is written. */
#ifndef PCF_SYNC_ELEMENTS_DATA_MIDDLE_H
#define PCF_SYNC_ELEMENTS_DATA_MIDDLE_H

#include "imodel/geometry/space.h"
#include "sync/job/feeds.h"

/** The middle of the rows that are placed by `feature` or `crs`, if any is. Bad rows are passed over in silence. */
pcf_status pcf_data_middle(pcf_geolocation *out, bool *found, const pcf_feeds *feeds, pcf_diags *diags);

#endif
