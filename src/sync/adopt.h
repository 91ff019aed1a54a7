/* Taking over what Bentley's PCF wrote, by entering it in our provenance tables with every id kept.
 *
 * PCF's elements are known by their ExternalSourceAspects. Its links, aspects and navigation values have no identity:
 * a row adopts the one in its place, and those between adopted elements that no row gives are leftovers. */
#ifndef PCF_SYNC_ADOPT_H
#define PCF_SYNC_ADOPT_H

#include "sync/job.h"

/** Before any row is met: adopt the elements of each group that is new under a subject of PCF's. */
pcf_status pcf_adopt_elements(pcf_job *job);

/** After every row has its place: enter the leftovers as rows that have gone. */
pcf_status pcf_adopt_leftovers(pcf_job *job);

#endif
