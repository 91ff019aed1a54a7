/* Elements whose rows are still in the source, where no node takes them any more. */
#ifndef PCF_SYNC_PRUNE_UNTAKEN_H
#define PCF_SYNC_PRUNE_UNTAKEN_H

#include "sync/provenance/provenance.h"

/** Once every row has been met, and before the prune: warn of them, node by node. */
pcf_status pcf_untaken_report(const pcf_provenance *provenance, const pcf_feeds *feeds);

#endif
