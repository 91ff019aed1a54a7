/* Running a job: sync, plan, unmap and undo. A job is one transaction: unless it returns PCF_OK, the content is as it
 * was. */
#ifndef PCF_SYNC_H
#define PCF_SYNC_H

#include <stdbool.h>

#include "pcf/change.h"
#include "pcf/connector.h"
#include "pcf/loader.h"
#include "pcf/rows.h"

PCF_BEGIN_DECLS

typedef struct pcf_counts {
    int64_t inserted, updated, unchanged, deleted;
    int64_t stale;   /**< Gone from the source, and kept. */
    int64_t skipped; /**< Bad rows that were passed over. */
} pcf_counts;

/** One row that a job inserted, updated, deleted or found stale. */
typedef struct pcf_change {
    const char *action; /**< "inserted", "updated", "deleted" or "stale". */
    const char *key;
} pcf_change;

typedef struct pcf_node_result {
    const char *key;
    pcf_counts counts;
    const pcf_change *examples; /**< The first few of each action. */
    size_t example_count;
    const pcf_change_line *const *example_lines; /**< Their values, in a plan and in a job that is refused. */
    size_t example_line_count;
} pcf_node_result;

/** Something that has a new name, or a row that has a new key, and has kept its id. */
typedef struct pcf_rename {
    const char *kind; /**< "connector", "subject", "model", "loader", "entity" or "key". */
    const char *node; /**< For an entity, its loader; for the connector, its name. */
    const char *old_name, *new_name;
} pcf_rename;

/** What a job did, or would do. */
typedef struct pcf_result {
    const char *imodel;
    bool created; /**< The iModel is new. */
    bool changed; /**< False if the file stays byte for byte as it was. */
    bool delete_enabled;
    pcf_counts total;
    const pcf_node_result *const *nodes;
    size_t node_count;
    const char *const *schema_changes;
    size_t schema_change_count;
    const pcf_entity_result *const *entities; /**< Each that a sync read. */
    size_t entity_count;
    int64_t undone_job;               /**< The one that an undo reversed. */
    const pcf_rename *const *renames; /**< Of keys, only the first few of each node. */
    size_t rename_count;
    int64_t renamed_keys; /**< How many there are in all. */
    /** What the job log says of `undone_job`. Each may be NULL. */
    const char *undone_time, *undone_command, *undone_message;
} pcf_result;

/** Accepts NULL. */
PCF_API void pcf_result_free(pcf_result *result);

typedef struct pcf_progress {
    const char *phase; /**< "read", "write", "index", "prune" or "commit"; publish.h has others. */
    const char *node;  /**< The node at work, or NULL. */
    int64_t rows;      /**< Done in this phase. */
    int64_t total;     /**< To do in this phase; 0 if that is not known. */
} pcf_progress;

/** What the jobs have in common. Zero means the default.
 *  Its size is fixed: a new option goes at the end of each struct that starts with this one. */
typedef struct pcf_job_options {
    const char *imodel;          /**< For a sync, the default is the connector's `job.imodel`. */
    bool plan;                   /**< Work on a private copy: report everything, and write and create nothing. */
    const char *max_delete;      /**< "N" or "N%"; overrides the connector's. */
    const char *message;         /**< For the job log. */
    const char *const *subjects; /**< Only these subjects and those below them. */
    size_t subject_count;
    /** Called often, on the calling thread. Returning false cancels the job with PCF_ERR_CANCELLED. */
    bool (*progress)(void *arg, const pcf_progress *progress);
    void *progress_arg;
    int64_t now; /**< The job's time in Unix milliseconds; the default is the present. */
} pcf_job_options;

typedef enum pcf_choice { PCF_AS_CONNECTOR_SAYS = 0, PCF_YES = 1, PCF_NO = 2 } pcf_choice;

typedef struct pcf_source_override {
    const char *loader;   /**< NULL if only one loader runs. */
    const char *location; /**< A path, a URL or "-". */
} pcf_source_override;

typedef struct pcf_sync_options {
    pcf_job_options job;
    pcf_choice enable_delete;
    bool skip_bad_rows;
    const pcf_source_override *sources;
    size_t source_count;
    const char *const *loaders; /**< Only these loaders. */
    size_t loader_count;
    const pcf_loader_type *loader_types; /**< The host program's own formats. */
    size_t loader_type_count;
    /** Called on the calling thread, once for each row that is not used, also if the job then fails. `reject` lasts for
     *  the call. Returning false ends the job with PCF_ERR_CANCELLED. */
    bool (*reject)(void *arg, const pcf_reject *reject);
    void *reject_arg;
    pcf_change_function changes; /**< Told of every change; see change.h. */
    void *changes_arg;
    /** Where to put a result, which the caller then owns, if the job fails with PCF_ERR_SOURCE. It has only `imodel`
     * and `entities`. It is not written otherwise, and may be the place of `*out`. */
    pcf_result **failed_result;
} pcf_sync_options;

typedef struct pcf_unmap_options {
    pcf_job_options job;
    const char *loader; /**< At least one of these three is needed; a row must match all that are given. */
    const char *entity;
    const char *node; /**< The key of a node with a DMO, or of a model. */
    pcf_change_function changes;
    void *changes_arg;
} pcf_unmap_options;

typedef struct pcf_undo_options {
    pcf_job_options job; /**< Without `subjects` and `max_delete`. */
    pcf_change_function changes;
    void *changes_arg;
} pcf_undo_options;

/** Whether `path` is the connector's own file, one of its schemas, its `job.imodel`, or a file that one of its loaders
 * may read, with or without the `sources`. A program that writes a report asks this first. */
PCF_API bool pcf_sync_uses_file(const pcf_connector *connector, const pcf_source_override *sources, size_t source_count,
                                const char *path);

/* What the three functions below call, with the sizes that the structs have in this header. */
PCF_API pcf_status pcf_sync_sized(pcf_result **out, const pcf_connector *connector, const pcf_sync_options *options,
                                  size_t options_size, size_t loader_type_size, pcf_diags *diags);
PCF_API pcf_status pcf_unmap_sized(pcf_result **out, const pcf_unmap_options *options, size_t options_size,
                                   pcf_diags *diags);
PCF_API pcf_status pcf_undo_sized(pcf_result **out, const pcf_undo_options *options, size_t options_size,
                                  pcf_diags *diags);

/** Create or update the iModel. `options` may be NULL.
 *  On PCF_OK, and on PCF_ERR_GUARD, the caller owns `*out`; otherwise it is NULL. */
PCF_WRAPPER pcf_status pcf_sync(pcf_result **out, const pcf_connector *connector, const pcf_sync_options *options,
                                pcf_diags *diags);

/** Remove what a loader, entity or node gave, as a prune would. `*out` is as for pcf_sync(). */
PCF_WRAPPER pcf_status pcf_unmap(pcf_result **out, const pcf_unmap_options *options, pcf_diags *diags);

/** Reverse the newest job that has not been undone. PCF_ERR_GUARD if its history is not kept, or if someone has since
 *  changed what it would restore or depends on what it would remove. `*out` is as for pcf_sync(). */
static inline pcf_status pcf_undo(pcf_result **out, const pcf_undo_options *options, pcf_diags *diags)
{
    return pcf_undo_sized(out, options, sizeof *options, diags);
}

#ifndef PCF_NO_INLINE_WRAPPERS
PCF_WRAPPER pcf_status pcf_sync(pcf_result **out, const pcf_connector *connector, const pcf_sync_options *options,
                                pcf_diags *diags)
{
    return pcf_sync_sized(out, connector, options, sizeof *options, sizeof(pcf_loader_type), diags);
}

PCF_WRAPPER pcf_status pcf_unmap(pcf_result **out, const pcf_unmap_options *options, pcf_diags *diags)
{
    return pcf_unmap_sized(out, options, sizeof *options, diags);
}
#endif

PCF_END_DECLS

#endif
