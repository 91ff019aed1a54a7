/* Taking attachments out of their places, and deleting those that no row takes up again. */
#ifndef PCF_SYNC_ATTACHMENTS_RELEASE_H
#define PCF_SYNC_ATTACHMENTS_RELEASE_H

#include "sync/provenance/records.h"

typedef struct pcf_parked {
    pcf_origin *origin;
    pcf_value key; /**< Of the row that had it. */
    bool is_taken;
} pcf_parked;

/** The links and aspects that are parked. Zero-initialise with `provenance` set. */
typedef struct pcf_parking {
    pcf_provenance *provenance;
    bool expects_new_rows; /**< One of them could take a link whose row has gone. */
    pcf_idset ids;
    PCF_LIST(pcf_parked) parked; /**< In the order of `ids`. */
    pcf_arena arena;
} pcf_parking;

/** Remove the record of a row that now gives something else. If no other row needs its instance, that is parked, or
 *  if it is a navigation value, cleared. With a `keeper`, a link or aspect is left in its place as a stale row of that
 *  origin. */
pcf_status pcf_release_changed(pcf_parking *parking, const pcf_row_record *record, pcf_origin *keeper);
/** With `enable_delete`, the same for all rows that have gone. Their instances count as deleted unless a row takes
 * them. */
pcf_status pcf_release_gone(pcf_parking *parking);

/** Take a parked instance, which the caller must update; false if `id` is not parked, or has been taken. */
bool pcf_parking_take(pcf_parking *parking, int64_t id);
/** Delete and count what is still parked, which nothing is without `enable_delete`. */
pcf_status pcf_parking_sweep(pcf_parking *parking);
void pcf_parking_free(pcf_parking *parking);

#endif
