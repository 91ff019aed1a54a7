/* Data that no node looks after any more. */
#ifndef PCF_SYNC_PROVENANCE_ORPHANS_H
#define PCF_SYNC_PROVENANCE_ORPHANS_H

#include "sync/provenance/provenance.h"

/** Once the rows are written, and before elements are pruned: set the `heir` of each origin that has one. */
pcf_status pcf_orphans_find_heirs(pcf_provenance *provenance);
/** Warn of data under the job's subjects whose node, model or loader has gone from the connector, and of data that the
 *  job has just written a second time because its subject has a new key. Where there is an heir, suggest `was`. */
pcf_status pcf_orphans_report(pcf_provenance *provenance);

#endif
