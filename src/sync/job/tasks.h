/* A *task* is a node's part in one job. */
#ifndef PCF_SYNC_JOB_TASKS_H
#define PCF_SYNC_JOB_TASKS_H

#include "connector/graph.h"
#include "pcf/sync.h"
#include "source/source.h"
#include "sync/job/context.h"
#include "sync/job/key_space.h"

typedef struct pcf_task {
    const pcf_node *node;
    bool is_chosen; /**< A subject or loader that the options do not leave out. */
    bool is_used;   /**< A loader that feeds a node which runs. */
    bool active;    /**< It runs in this job. Other tasks are only referred to. */
    bool is_needed; /**< Its subject, model or repository link has to exist. */

    /* Subjects, models and loaders. */
    int64_t id;                   /**< Its element; 0 if the iModel lacks it. */
    uint64_t seed;                /**< Stands for its key and those of the subjects above it. */
    uint64_t former_seed;         /**< The same for the keys that `was` gives. */
    bool is_new;                  /**< This job has inserted it. */
    bool is_renamed;              /**< This job has renamed it, or what it lies under. */
    int64_t taken_over_up_to;     /**< Subjects: `pcf_subject.adopted_up_to`. */
    pcf_source_settings settings; /**< Loaders. */
    pcf_source *source;

    /* Nodes with a DMO. */
    struct pcf_task *subject;
    PCF_LIST(struct pcf_task *) loaders; /**< Those that may feed it, running or not. */
    PCF_LIST(struct pcf_feed *) feeds;
    pcf_key_space *space;
    struct pcf_tally *tally;
    struct pcf_mapping_plan *plan;
} pcf_task;

/** By node index. An unmap has none. */
typedef PCF_LIST(pcf_task) pcf_tasks;

/** Make a task for each node, and mark those that run. PCF_ERR_USAGE if the options name a node that is not there. */
pcf_status pcf_tasks_select(pcf_tasks *out, pcf_context *ctx, const pcf_connector *connector,
                            const pcf_sync_options *options);

static inline pcf_task *pcf_task_of(const pcf_tasks *tasks, const pcf_node *node)
{
    return &tasks->at[node->index];
}

/** The subject or model that stands for that element; NULL if the connector has none. */
const pcf_task *pcf_task_with_id(const pcf_tasks *tasks, pcf_node_kind kind, int64_t id);
/** The one of the task's loaders that has that key; NULL if there is none, or no task. */
const pcf_task *pcf_task_loader(const pcf_task *task, const char *key);
/** What that loader says of the task's entity; NULL if nothing. */
const pcf_entity_settings *pcf_task_entity(const pcf_task *task, const pcf_task *loader);
bool pcf_task_runs_all_loaders(const pcf_task *task);

#endif
