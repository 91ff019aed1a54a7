/* Matching what earlier jobs wrote with the nodes of today's connector. */
#ifndef PCF_SYNC_GROUPS_H
#define PCF_SYNC_GROUPS_H

#include "sync/job.h"

/** As `pcf_origin.kind` spells it. */
const char *pcf_kind_name(pcf_kind kind);

/** Give each bound task its group, read every stored origin, and find the task that is responsible for it now. The rows
 *  of a group that its node has left are loaded here, since no task will ask for them. */
pcf_status pcf_groups_load(pcf_job *job);

/** The origin's task; or the node of its key, if that now maps another entity, class or model, so that all of the
 *  origin's rows have gone. NULL if the node, or the model that it wrote to, has gone from the connector. */
const pcf_task *pcf_origin_keeper(const pcf_job *job, const pcf_origin *origin);

/** The one of the task's loaders that has the origin's key; NULL if there is none, or no task. */
const pcf_task *pcf_origin_loader(const pcf_origin *origin, const pcf_task *task);

/** The subject or model that stands for that element; NULL if the connector has none. */
const pcf_task *pcf_task_with_id(const pcf_job *job, pcf_node_kind kind, int64_t id);

/** The origin of that task and loader for instances of `cls`, added if there is none. */
pcf_status pcf_groups_origin(pcf_origin **out, pcf_job *job, pcf_task *task, const char *loader,
                             const pcf_ec_class *cls);

/** The class that the task's origins record. */
const pcf_ec_class *pcf_task_stored_class(const pcf_task *task);

/** Warn of data under the job's subjects whose node, model or loader has gone from the connector, and of data that the
 *  job has just written a second time because its subject has a new key. */
pcf_status pcf_groups_report_orphans(pcf_job *job);

#endif
