/* The state of one job, which every step of the synchronizer works on.
 *
 * Invariants:
 *  1. Everything happens in the iModel's one transaction. A failure anywhere is undone by not committing.
 *  2. Nothing is written for a row whose mapped values equal the stored ones, so a repeated job writes nothing.
 *  3. An element is written only after the elements that it names, whatever the order of rows and nodes.
 *  4. Only what the provenance tables list is ever deleted.
 *
 * A *task* is a node at work, and a *feed* is one loader's rows for one task. A *group* is one identity space, such as
 * the elements of one entity in one top-level model. An *origin* is a stored share of a group: that of one loader and
 * node. Links, aspects and navigation values are together called *attachments*. */
#ifndef PCF_SYNC_JOB_H
#define PCF_SYNC_JOB_H

#include <stdatomic.h>

#include "connector/graph.h"
#include "imodel/bulk.h"
#include "imodel/db.h"
#include "imodel/writer.h"
#include "source/source.h"
#include "sync/entries.h"
#include "sync/result.h"

typedef struct pcf_task pcf_task;
typedef struct pcf_feed pcf_feed;

typedef enum pcf_kind { PCF_KIND_ELEMENT, PCF_KIND_ASPECT, PCF_KIND_LINK, PCF_KIND_NAVIGATION } pcf_kind;

typedef struct pcf_group {
    size_t index;
    pcf_kind kind;
    int64_t subject;
    int64_t model;    /**< Elements: their top-level model. */
    int64_t class_id; /**< Attachments, as in `pcf_origin.class`. */
    const char *property, *entity;
    uint64_t seed; /**< For pcf_identity_of(). */
    pcf_entries entries;
    PCF_LIST(pcf_task *) tasks;
    PCF_LIST(struct pcf_origin *) origins;
    sqlite3_stmt *find, *park, *erase; /**< Links and aspects; prepared on first use. */
    bool is_new;                       /**< No earlier job left anything of it. */
    size_t pending_feeds;              /**< Those that may still give it rows. */
} pcf_group;

typedef struct pcf_origin {
    uint32_t index;
    int64_t id; /**< 0 until it has a row. */
    pcf_group *group;
    int64_t class_id;
    const pcf_ec_class *cls; /**< NULL if we do not understand it. */
    const char *loader, *node;
    pcf_task *task; /**< The node that is responsible for it now; NULL if that has gone from the connector. */
    bool ran;       /**< Its loader ran, so a row that was not met has gone from the source. */
    pcf_tally *tally;
} pcf_origin;

struct pcf_task {
    const pcf_node *node;
    bool is_chosen; /**< A subject or loader that the options do not leave out. */
    bool is_used;   /**< A loader that feeds a node which runs. */
    bool active;    /**< It runs in this job. Other tasks are only referred to. */
    bool is_needed; /**< Its subject, model or repository link has to exist. */
    int64_t id;     /**< Of a subject, model or loader; 0 if the iModel lacks it. */
    uint64_t seed;  /**< Stands for its key and those of the subjects above it. */

    int64_t adopted_up_to; /**< Subjects, as in `pcf_subject`. */

    const pcf_ec_class *model_class; /**< Models: the iModel's. */

    pcf_source_settings settings; /**< Loaders. */
    pcf_source *source;

    PCF_LIST(pcf_task *) loaders; /**< Nodes with a DMO: those that may feed it, running or not. */
    PCF_LIST(pcf_feed *) feeds;
    pcf_group *group;
    pcf_tally *tally;
    struct pcf_mapping_plan *plan;
};

struct pcf_feed {
    size_t index;
    pcf_task *task, *loader;
    pcf_entity *entity;
    pcf_scan *scan;
    pcf_origin *origin;
};

/** Ids that the code specs and classes of BisCore have in this iModel. */
typedef struct pcf_vocabulary {
    int64_t key_spec; /**< Of the codes that rows get. */
    int64_t sub_category_spec;
    const pcf_ec_class *element, *model, *sub_category, *source_aspect;
} pcf_vocabulary;

typedef struct pcf_job {
    pcf_arena arena;
    pcf_diags *diags;
    const pcf_job_options *options;
    const pcf_connector *connector; /**< NULL in an unmap. */
    bool enable_delete, skip_bad_rows;
    const char *max_delete;

    pcf_imodel *imodel;
    int64_t id;
    int64_t last_instance_before; /**< The last aspect or link id that was in use when the job began. */
    pcf_vocabulary bis;
    pcf_result_builder *result;

    pcf_task *tasks; /**< By node index. */
    size_t task_count;
    pcf_arena feed_memory;
    pcf_source_host host;
    PCF_LIST(pcf_feed *) feeds;
    PCF_LIST(pcf_group *) groups;
    PCF_LIST(pcf_origin *) origins;
    pcf_namemap groups_by_name;
    int64_t owned_rows; /**< What the loaders that run had written before. */
    bool is_refused;    /**< By a delete guard. */
    size_t bad_rows;    /**< Those that fail the job. */

    pcf_progress progress;
    atomic_bool stopping;
    int64_t scratch_changes; /**< Rows changed in temporary tables, which SQLite counts with the others. */

    pcf_bulk bulk;
    pcf_sightings sightings; /**< Stands in for the unique indexes during a bulk load. */
    pcf_idmap statements;    /**< From the address of SQL text to a position in `prepared`, plus one. */
    PCF_LIST(sqlite3_stmt *) prepared;
    pcf_arena row_memory; /**< Reset for each row. */
    pcf_buf key, hashed;

    struct pcf_attachments *attachments;
    struct pcf_tags *tags;
    struct pcf_waiting *waiting;
    struct pcf_codes *codes;
    struct pcf_locators *locators;
    struct pcf_limits *limits;
    struct pcf_aftermath *aftermath;
} pcf_job;

/** Set up what every job needs. Call pcf_job_free() whatever the result. */
pcf_status pcf_job_init(pcf_job *job, const pcf_job_options *options, pcf_diags *diags);
void pcf_job_free(pcf_job *job);

/** Open the iModel, as the job's options say, and look up BisCore's classes. */
pcf_status pcf_job_open(pcf_job *job, const char *path, bool create);
/** Look up BisCore's classes again, as an import requires. */
pcf_status pcf_job_learn_classes(pcf_job *job);

static inline pcf_task *pcf_task_of(const pcf_job *job, const pcf_node *node)
{
    return &job->tasks[node->index];
}

static inline pcf_origin *pcf_origin_of(const pcf_job *job, const pcf_entry *entry)
{
    return job->origins.at[entry->origin];
}

/** Once every row has been met: whether the entry's row has gone from the source. */
static inline bool pcf_entry_is_gone(const pcf_job *job, const pcf_entry *entry)
{
    return entry->state == PCF_KNOWN && pcf_origin_of(job, entry)->ran;
}

static inline pcf_identity pcf_job_identity(pcf_job *job, const pcf_group *group, const pcf_value *key)
{
    return pcf_identity_of(group->seed, key, &job->hashed);
}

/** The prepared form of `sql`, a string literal, which is remembered by its address. */
pcf_status pcf_job_statement(sqlite3_stmt **out, pcf_job *job, const char *sql);
/** pcf_db_run() and pcf_db_lookup() on such a statement. */
pcf_status pcf_job_run(pcf_job *job, const char *sql, const pcf_value *values, size_t count);
pcf_status pcf_job_lookup(int64_t *out, int columns, pcf_job *job, const char *sql, const pcf_value *values,
                          size_t count);

/** Whether the iModel has been changed so far. */
bool pcf_job_has_changed(const pcf_job *job);

/** Whether nothing with that hash was written before in a bulk load. Otherwise the indexes are in place on return,
 *  and the caller has to look. */
pcf_status pcf_job_is_surely_new(bool *out, pcf_job *job, uint64_t hash);
/** End a bulk load, if one is under way. */
pcf_status pcf_job_need_indexes(pcf_job *job);

/** Tell the caller of `job->progress`; false if the caller wants to stop. */
bool pcf_job_may_go_on(pcf_job *job);
/** The same now and then, for that many more rows. PCF_ERR_CANCELLED, reported, if the caller wants to stop. */
pcf_status pcf_job_tick(pcf_job *job, int64_t rows);
pcf_status pcf_job_enter_phase(pcf_job *job, const char *phase, int64_t total);
/** Report progress, and allow cancelling, during long SQL statements too. */
void pcf_job_watch_statements(pcf_job *job);

#endif
