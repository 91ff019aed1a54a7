/* The end that a sync and an unmap share. */
#ifndef PCF_SYNC_FINISH_H
#define PCF_SYNC_FINISH_H

#include "sync/job.h"

/** Delete the elements of gone rows if that is enabled, and then the fallback categories that nothing uses. */
pcf_status pcf_job_prune(pcf_job *job);

/** Apply the delete guards; if anything changed, refresh the scene, log the job and commit. The caller owns `*out` on
 *  PCF_OK and PCF_ERR_GUARD. */
pcf_status pcf_job_finish(pcf_result **out, pcf_job *job);

#endif
