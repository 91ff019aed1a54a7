/* Refusing deletions that look like an accident. A refused job is still worked out in full, so that its plan can be
 * shown, and is then not committed. */
#ifndef PCF_SYNC_PRUNE_GUARDS_H
#define PCF_SYNC_PRUNE_GUARDS_H

#include "sync/provenance/provenance.h"

/** PCF_ERR_USAGE unless `max_delete` is NULL or well-formed. */
pcf_status pcf_guard_check_limit(const char *max_delete, pcf_diags *diags);
/** Before any row is met: set `prunes` on the origins whose gone rows are to be deleted. One whose entity came back
 *  empty is left out: the job will be refused for that, and a heap of rows that refer to it would hide the one cause.
 */
void pcf_guard_mark_pruning(pcf_provenance *provenance);
/** Once every element row has been met: leave out likewise the origins of an entity that is left with no element. */
void pcf_guard_spare_emptied(pcf_provenance *provenance);
/** Once every row has been met: an entity that a loader used to have and now lacks is PCF_ERR_SOURCE, and pruning one
 *  that came back empty, or down to no element, sets `*is_refused`. */
pcf_status pcf_guard_entities(bool *is_refused, pcf_provenance *provenance);
/** Set `*is_refused` if the deletions, out of the rows that the job owns, exceed `max_delete`, which may be NULL. */
void pcf_guard_deletions(bool *is_refused, const char *max_delete, const pcf_counts *counts, int64_t owned,
                         pcf_diags *diags);

#endif
