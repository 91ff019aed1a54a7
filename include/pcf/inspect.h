/* Looking inside an iModel, whoever wrote it: its hierarchy, its jobs, where things came from, and its faults.
 *
 * Each call opens the file at `path` for reading, and closes it again. On PCF_OK the caller owns `*out`, with all that
 * it points at; on failure `*out` is NULL. Free functions accept NULL. Text is valid UTF-8, but is the file's own and
 * may hold control characters. Class names are like "BisCore:Subject". */
#ifndef PCF_INSPECT_H
#define PCF_INSPECT_H

#include <stdbool.h>

#include "pcf/change.h"
#include "pcf/diag.h"

PCF_BEGIN_DECLS

/* The hierarchy. */

typedef enum pcf_tree_kind {
    PCF_TREE_SUBJECT,
    PCF_TREE_MODEL, /**< The repository model, or the model of a partition. */
    PCF_TREE_SUB_MODEL,
    PCF_TREE_CLASS /**< The instances of one class. */
} pcf_tree_kind;

/** "subject", "model", "sub-model" or "class". */
PCF_API const char *pcf_tree_kind_name(pcf_tree_kind kind);

/** One subject or model, a group of like ones, or a class. A tree stays small however large the iModel is, because
 *  what is numerous or deeply nested is grouped; everything is still counted exactly once. */
typedef struct pcf_tree_node {
    pcf_tree_kind kind;
    const char *class_name;
    const char *modeled_class; /**< Of a sub-model: the class of the element that it models. Otherwise NULL. */
    const char *name;          /**< NULL unless the node is one subject or model. */
    int64_t id;                /**< 0 likewise. */
    int64_t count;             /**< How many subjects, models or instances the node stands for. */
    int64_t levels;            /**< Above 1 if the members of a group lie inside one another. */
    int64_t elements;          /**< How many elements its models hold themselves. */
    const struct pcf_tree_node *children; /**< The first: classes by name, then the others. */
    const struct pcf_tree_node *next;
} pcf_tree_node;

/** No node lies deeper below the root. */
enum { PCF_TREE_MAX_DEPTH = 40 };

typedef struct pcf_totals {
    int64_t elements, models, aspects, links;
} pcf_totals;

typedef struct pcf_tree {
    const pcf_tree_node *root;
    const pcf_tree_node *aspects, *links; /**< The first of a list of classes, or NULL. */
    pcf_totals totals;
} pcf_tree;

PCF_API pcf_status pcf_tree_read(pcf_tree **out, const char *path, pcf_diags *diags);
PCF_API void pcf_tree_free(pcf_tree *tree);

/* Past jobs. */

typedef struct pcf_log_source {
    const char *subject, *loader;
    const char *format, *location; /**< Either may be NULL. */
} pcf_log_source;

/** A job that changed the iModel. */
typedef struct pcf_log_job {
    int64_t id;
    const char *time;                          /**< ISO 8601, in UTC. */
    const char *command;                       /**< "sync", "unmap" or "undo". */
    const char *connector, *version, *message; /**< Each may be NULL. */
    int64_t inserted, updated, unchanged, deleted, stale, skipped;
    const pcf_log_source *sources;
    size_t source_count;
} pcf_log_job;

/** What has become of a job. */
typedef struct pcf_log_state {
    bool has_changes;          /**< The history still lists it. */
    int64_t undone_by, undoes; /**< Jobs, or 0. */
} pcf_log_state;

typedef struct pcf_log {
    const pcf_log_job *jobs; /**< The newest first. */
    size_t count;
    const pcf_log_state *const *states; /**< One for each job. */
} pcf_log;

PCF_API pcf_status pcf_log_read(pcf_log **out, const char *path, pcf_diags *diags);
PCF_API void pcf_log_free(pcf_log *log);

/** Give the changes of a past job to `function`. PCF_ERR_USAGE if there is no such job, or its history is not kept. */
PCF_API pcf_status pcf_log_changes(const char *path, int64_t job, pcf_change_function function, void *arg,
                                   pcf_diags *diags);

/* Provenance. */

/** A source row that a job wrote from. */
typedef struct pcf_trace_origin {
    const char *subject, *loader, *node, *entity, *key;
    bool borrowed;          /**< Someone else had made the thing already, and a prune leaves it. */
    const pcf_log_job *job; /**< The one that last changed it; NULL if the log has lost it. */
} pcf_trace_origin;

/** An ExternalSourceAspect: provenance as any connector may record it. Each text may be NULL. */
typedef struct pcf_trace_external {
    const char *kind, *identifier, *version;
    int64_t scope;
} pcf_trace_external;

/** A member that does not apply is NULL or 0. */
typedef struct pcf_trace_item {
    const char *kind; /**< "element", "aspect", "link" or "navigation". */
    int64_t id;       /**< For a navigation value, that of the element which holds it. */
    const char *class_name;
    const char *code, *label, *model; /**< Of an element. */
    const char *property;             /**< Of a navigation value. */
    int64_t element;                  /**< The owner of an aspect. */
    int64_t source, target;           /**< The ends of a link; `target` is also a navigation value. */
    const pcf_trace_origin *origins;  /**< None if no job wrote it; several if rows share it. */
    size_t origin_count;
    const pcf_trace_external *externals;
    size_t external_count;
    const struct pcf_trace_item *parts; /**< An element's aspects, and the navigation values that jobs gave it. */
    size_t part_count;
} pcf_trace_item;

typedef struct pcf_trace {
    const pcf_trace_item *items;
    size_t count;
} pcf_trace;

/** Trace all that `what` names: the element, aspect and link with that id (in hex or decimal), and the elements with
 *  that code; failing those, the elements with that label. PCF_ERR_USAGE if it names nothing. */
PCF_API pcf_status pcf_trace_read(pcf_trace **out, const char *path, const char *what, pcf_diags *diags);
PCF_API void pcf_trace_free(pcf_trace *trace);

/* Faults. */

/** Check the file's integrity and the BIS rules. Each fault is added to `faults` as an error, and what could not be
 *  checked as a warning. PCF_OK says that the check ran, whatever it found; if it could not, `diags` says why. The
 *  two lists may be one. `*out` is zero if the file is too damaged to count in. */
PCF_API pcf_status pcf_check(pcf_totals *out, const char *path, pcf_diags *faults, pcf_diags *diags);

/* The report. */

/** One HTML page that needs no network: a plan of the geometry, the hierarchy and the jobs. Release it with free(). */
PCF_API pcf_status pcf_html_report(char **out, const char *path, pcf_diags *diags);

PCF_END_DECLS

#endif
