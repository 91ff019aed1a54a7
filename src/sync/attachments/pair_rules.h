/* The rules that pairs keep beyond those of other navigation values. See elements/pairs.h. */
#ifndef PCF_SYNC_ATTACHMENTS_PAIR_RULES_H
#define PCF_SYNC_ATTACHMENTS_PAIR_RULES_H

#include "sync/attachments/queue.h"

/** The pair is bad if its element gets that value in another way. */
pcf_status pcf_pair_check(pcf_provenance *provenance, const pcf_attachment *pair);
/** Before any queued row is placed: skip the pairs that would close a circle of parents, or join two models. */
pcf_status pcf_pairs_sift(pcf_provenance *provenance, pcf_attachment_queue *moving_rows, pcf_attachment_queue *new_rows,
                          const pcf_feeds *feeds);

#endif
