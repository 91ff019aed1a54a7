/* Counting what a job does. */
#ifndef PCF_SYNC_RESULT_H
#define PCF_SYNC_RESULT_H

#include "base/value.h"
#include "ec/rules/evolve.h"
#include "pcf/sync.h"

typedef enum pcf_action {
    PCF_INSERTED,
    PCF_UPDATED,
    PCF_DELETED,
    PCF_STALE,
    PCF_UNCHANGED,
    PCF_PASSED_OVER
} pcf_action;

/** One node's counts. */
typedef struct pcf_tally {
    pcf_node_result result;
    PCF_LIST(pcf_change) examples;
    pcf_arena *arena;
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

/** Whether the next row counted so would be kept as an example. */
bool pcf_tally_wants_example(pcf_tally *tally, pcf_action action);
/** `key` may be NULL. */
void pcf_tally_count(pcf_tally *tally, pcf_action action, const pcf_value *key);

/** Fill in `builder->result` from the tallies; false when out of memory. */
bool pcf_result_sum(pcf_result_builder *builder, const char *imodel);

#endif
