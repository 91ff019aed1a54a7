/* Which nodes of a connector take part in a job. */
#ifndef PCF_SYNC_SELECTION_H
#define PCF_SYNC_SELECTION_H

#include "sync/job.h"

/** Make a task for each node, and mark those that run. PCF_ERR_USAGE if the options name a node that is not there. */
pcf_status pcf_selection_make(pcf_job *job, const pcf_sync_options *options);

#endif
