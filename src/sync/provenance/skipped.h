/* Letting rows that cannot be read keep what they gave before. */
#ifndef PCF_SYNC_PROVENANCE_SKIPPED_H
#define PCF_SYNC_PROVENANCE_SKIPPED_H

#include "sync/job/feeds.h"
#include "sync/provenance/provenance.h"

/** Note the key of a bad row whose lists of references are not to be trusted. False when out of memory. */
bool pcf_skipped_note(pcf_feed *feed, const pcf_value *key);

/** Once every feed has been scanned: keep what those rows had, and the rows that the source itself skipped. */
pcf_status pcf_skipped_keep(pcf_context *ctx, pcf_feed *feed);

#endif
