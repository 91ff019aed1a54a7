/* Matching what earlier jobs wrote with the nodes of today's connector. */
#ifndef PCF_SYNC_GROUPS_H
#define PCF_SYNC_GROUPS_H

#include "sync/job.h"

/** As `pcf_origin.kind` spells it. */
const char *pcf_kind_name(pcf_kind kind);

/** Give each bound task its group, read every stored origin, and find the task that is responsible for it now. */
pcf_status pcf_groups_load(pcf_job *job);

/** The origin of that task and loader for instances of `cls`, added if there is none. */
pcf_status pcf_groups_origin(pcf_origin **out, pcf_job *job, pcf_task *task, const char *loader,
                             const pcf_ec_class *cls);

/** The class that the task's origins record. */
const pcf_ec_class *pcf_task_stored_class(const pcf_task *task);

/** Warn of data under the job's subjects whose node or loader has gone from the connector. */
pcf_status pcf_groups_report_orphans(pcf_job *job);

#endif
