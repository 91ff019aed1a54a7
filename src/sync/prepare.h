/* Getting the iModel ready for a sync's rows. */
#ifndef PCF_SYNC_PREPARE_H
#define PCF_SYNC_PREPARE_H

#include "sync/job.h"

/** Open or create the iModel, import the schemas, build the scaffold, bind the DMOs and load the provenance. It needs
 *  nothing from the sources. If `job->stopping` is set it may give up with PCF_ERR_CANCELLED, unreported. */
pcf_status pcf_job_prepare(pcf_job *job, const char *path);

#endif
