/* Giving other people's elements back the navigation values that rows had overwritten. */
#ifndef PCF_SYNC_ATTACHMENTS_RESTORE_H
#define PCF_SYNC_ATTACHMENTS_RESTORE_H

#include "sync/provenance/provenance.h"

/** After the prune: put back each value whose place no row holds any more. An element that is then left
 *  without a category gets a default one. */
pcf_status pcf_restore_overwritten(pcf_provenance *provenance);

#endif
