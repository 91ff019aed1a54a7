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
    PCF_ACTION_SKIPPED,
    PCF_ACTION_RENAMED /**< Only for lines: such a row also counts as one of the others. */
} pcf_action;

/** One node's counts. */
typedef struct pcf_tally {
    pcf_node_result result;
    PCF_LIST(pcf_change) examples;
    PCF_LIST(const pcf_change_line *) example_lines;
    int64_t renamed_keys;
} pcf_tally;

struct pcf_counted_row;

typedef struct pcf_result_builder {
    pcf_result result; /**< First, so that pcf_result_free() finds the rest. */
    pcf_arena arena;
    PCF_LIST(pcf_tally *) tallies;
    PCF_LIST(const pcf_rename *) renames;
    pcf_ec_changes schema_changes;
    int64_t deletions; /**< The elements, aspects and links that pcf_delete() has deleted, counted as rows or not. */
    /** Told of each row that is inserted, updated, deleted or stale; may be NULL. */
    pcf_status (*observe)(void *arg, const struct pcf_counted_row *row, bool is_example);
    /** Told of each rename, with the id of what is renamed; may be NULL. */
    pcf_status (*observe_rename)(void *arg, const pcf_rename *rename, int64_t id);
    void *observer;
    bool (*lists_stale)(void *arg); /**< Whether the observer needs the key of each stale row. */
} pcf_result_builder;

/** NULL when out of memory. Free it with pcf_result_free(). */
pcf_result_builder *pcf_result_new(void);
/** The tally of the node with that key, which is added if it is new; NULL when out of memory. */
pcf_tally *pcf_result_tally(pcf_result_builder *builder, const char *node);

/** Count one, and keep its `key`, which may be NULL, if it is among the first few. False when out of memory. */
bool pcf_tally_count(pcf_tally *tally, pcf_arena *arena, pcf_action action, const pcf_value *key);
const char *pcf_action_name(pcf_action action);

/** What became of one row. */
typedef struct pcf_counted_row {
    pcf_origin *origin;
    pcf_action action;
    int64_t id;           /**< Its instance, or the holder of its navigation value. */
    const pcf_value *key; /**< May be NULL unless pcf_count_wants_key(). */
    int64_t former_id;    /**< The element that held an updated row's value, if that is another; else 0. */
    bool is_sub_model;    /**< It is only the sub-model of the element `id` that is deleted or stale. */
} pcf_counted_row;

/** Count a row for its origin's node, which may have gone from the connector. */
pcf_status pcf_count_row(pcf_context *ctx, pcf_counted_row row);
/** Whether the key of the next row counted so is needed. */
bool pcf_count_wants_key(const pcf_context *ctx, const pcf_origin *origin, pcf_action action);

#define PCF_RENAMED_KEY "key"
/** Count a rename, whose texts are copied. */
pcf_status pcf_count_rename(pcf_context *ctx, pcf_rename rename, int64_t id);
/** Whether such a rename, which is not that of a key, has been counted. */
bool pcf_result_has_rename(const pcf_result_builder *builder, const char *kind, const char *node, const char *new_name);

/** Fill in `builder->result` from the tallies; false when out of memory. */
bool pcf_result_sum(pcf_result_builder *builder, const char *imodel);

#endif
