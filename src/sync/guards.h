/* Refusing deletions that look like an accident. A refused job is still worked out in full, so that its plan can be
 * shown, and is then not committed. */
#ifndef PCF_SYNC_GUARDS_H
#define PCF_SYNC_GUARDS_H

#include "sync/job.h"

/** PCF_ERR_USAGE unless the job's `max_delete` is absent or well-formed. */
pcf_status pcf_guard_check_limit(pcf_job *job);

/** Once every row has been met: an entity that a loader used to have and now lacks is PCF_ERR_SOURCE, and pruning one
 *  that came back empty sets `job->is_refused`. */
pcf_status pcf_guard_entities(pcf_job *job);

/** Whether the entry's row is about to be pruned, so that references to it dangle. Not so if its entity came back
 *  empty: the job will be refused for that, and a heap of bad rows would hide the one cause. */
bool pcf_entry_is_leaving(const pcf_job *job, const pcf_entry *entry);

/** Set `job->is_refused` if the job's result deletes more than `max_delete`. */
void pcf_guard_deletions(pcf_job *job);

#endif
