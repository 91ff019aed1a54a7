/* Bringing the connector's `location` and the iModel's together: the iModel moves, or our coordinates are carried.
 * A connector that has map data and no `location` takes the iModel's, or gives it one. */
#ifndef PCF_SYNC_ELEMENTS_SITE_H
#define PCF_SYNC_ELEMENTS_SITE_H

#include "geo/crs.h"
#include "sync/provenance/provenance.h"

/** Zero-initialise. */
typedef struct pcf_move {
    bool happened;
    pcf_frame change; /**< From the old coordinates of a spot on the earth to the new. */
} pcf_move;

/** Give the shapers of the feeds the job's coordinate systems. PCF_ERR_CONFIG if a `crs` is of no use. */
pcf_status pcf_site_share_systems(const pcf_feeds *feeds, pcf_crs_set *systems);

/** After the last row: warn of rough datum shifts, and of lengths that look like degrees. */
void pcf_site_review(const pcf_tasks *tasks, const pcf_crs_set *systems);

/** Place or move the iModel, or else have the shapers carry each placement into its frame. Call it after the takeover
 *  and before the first row. PCF_ERR_IMODEL if there are rows to place and the iModel's location cannot be read. */
pcf_status pcf_site_settle(pcf_move *out, pcf_provenance *provenance, const pcf_feeds *feeds,
                           const pcf_connector *connector);

/** After a move and the last row: put back on their spots the elements that were placed on the earth, and
 *  that this job has not written because they are stale, skipped or not selected. */
pcf_status pcf_site_put_back(const pcf_move *move, pcf_provenance *provenance);

#endif
