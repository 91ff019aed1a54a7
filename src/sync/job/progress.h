/* Telling the caller how far a job has come, which is also the caller's chance to cancel it. */
#ifndef PCF_SYNC_JOB_PROGRESS_H
#define PCF_SYNC_JOB_PROGRESS_H

#include <stdatomic.h>

#include "imodel/imodel.h"
#include "pcf/sync.h"

typedef struct pcf_meter {
    const pcf_job_options *options;
    pcf_progress progress;
    atomic_bool stopping; /**< One of a sync's two threads has failed, so the other may give up. */
} pcf_meter;

/** Tell the caller of `meter->progress`; false if the caller wants to stop. */
bool pcf_meter_may_go_on(pcf_meter *meter);
/** Count a row, and tell the caller now and then. PCF_ERR_CANCELLED, reported, if the caller wants to stop. */
pcf_status pcf_meter_tick(pcf_meter *meter, pcf_diags *diags);
pcf_status pcf_meter_enter_phase(pcf_meter *meter, const char *phase, int64_t total, pcf_diags *diags);
/** Report progress, and allow cancelling, during long SQL statements too. A NULL `meter` ends that. */
void pcf_meter_watch(pcf_meter *meter, pcf_imodel *imodel);

#endif
