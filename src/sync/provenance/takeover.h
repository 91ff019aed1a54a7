/* Taking over what Bentley's PCF wrote, by entering it in our provenance tables with every id kept.
 *
 * PCF's elements are known by their source aspects. Its links, aspects and navigation values have no identity: a row
 * takes the one in its place, and those between PCF's elements that no row gives are *leftovers*. */
#ifndef PCF_SYNC_PROVENANCE_TAKEOVER_H
#define PCF_SYNC_PROVENANCE_TAKEOVER_H

#include "sync/provenance/provenance.h"

/** Enter a subject that the job syncs under, and set its `taken_over_up_to`. Call it before writing to the subject:
 *  one that PCF synced is taken over the first time that we meet it. */
pcf_status pcf_takeover_register(pcf_provenance *provenance, pcf_task *subject);
/** Before any row is met: take over the elements of each key space that is new under a subject of PCF's. */
pcf_status pcf_takeover_elements(pcf_provenance *provenance);
/** After every row has its place: enter the leftovers as rows that have gone. */
pcf_status pcf_takeover_leftovers(pcf_provenance *provenance);

#endif
