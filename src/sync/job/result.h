/* Counting what a job does. */
#ifndef PCF_SYNC_JOB_RESULT_H
#define PCF_SYNC_JOB_RESULT_H

#include "ec/rules/evolve.h"
#include "pcf/sync.h"
#include "sync/job/context.h"
#include "sync/job/key_space.h"

typedef enum pcf_action {
    PCF_ACTION_INSERTED,
    PCF_ACTION_UPDATED,
    PCF_ACTION_DELETED,
    PCF_ACTION_STALE,
    PCF_ACTION_UNCHANGED,
    PCF_ACTION_SKIPPED
} pcf_action;

/** One node's counts. */
typedef struct pcf_tally {
    pcf_node_result result;
    PCF_LIST(pcf_change) examples;
} pcf_tally;

typedef struct pcf_result_builder {
    pcf_result result; /**< First, so that pcf_result_free() finds the rest. */
    pcf_arena arena;
    PCF_LIST(pcf_tally *) tallies;
    pcf_ec_changes schema_changes;
} pcf_result_builder;

/** NULL when out of memory. Free it with pcf_result_free(). */
pcf_result_builder *pcf_result_new(void);
/** The tally of the node with that key, which is added if it is new; NULL when out of memory. */
pcf_tally *pcf_result_tally(pcf_result_builder *builder, const char *node);

/** Count a row for the origin's node, which may have gone from the connector. `key` may be NULL. */
pcf_status pcf_count_row(pcf_context *ctx, pcf_origin *origin, pcf_action action, const pcf_value *key);
/** Whether the key of the next row counted so would be kept as an example. */
bool pcf_count_wants_key(const pcf_origin *origin, pcf_action action);

/** Fill in `builder->result` from the tallies; false when out of memory. */
bool pcf_result_sum(pcf_result_builder *builder, const char *imodel);

#endif
