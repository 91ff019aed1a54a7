/* Deleting the elements whose rows have gone, short of those that something else still needs. */
#ifndef PCF_SYNC_PRUNE_H
#define PCF_SYNC_PRUNE_H

#include "sync/job.h"

/** Delete the elements of gone rows, with our attachments on them. Each that has to stay gets a warning. */
pcf_status pcf_prune_gone(pcf_job *job);

/** Delete those of our own `elements` that nothing needs, without counting or naming them. `tags` are their own. */
pcf_status pcf_prune_quietly(pcf_job *job, const pcf_idset *elements, const pcf_idset *tags);

/** Count the gone rows that are still there. */
pcf_status pcf_prune_count_stale(pcf_job *job);

#endif
