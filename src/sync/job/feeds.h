/* Reading the sources. A *feed* is one loader's rows for one task. */
#ifndef PCF_SYNC_JOB_FEEDS_H
#define PCF_SYNC_JOB_FEEDS_H

#include "sync/job/progress.h"
#include "sync/job/tasks.h"

/** What a job does with bad rows, and how many have failed it. */
typedef struct pcf_bad_rows {
    pcf_diags *diags;
    bool skip_all;
    size_t failures;
    bool is_cancelled; /**< The caller refused a reject. */
} pcf_bad_rows;

/** Why its `previousKey` makes a row bad. */
typedef struct pcf_key_fault {
    pcf_diag_code code;
    const char *why, *hint; /**< The second may be NULL. */
} pcf_key_fault;

typedef struct pcf_feed {
    size_t index;
    pcf_task *task, *loader;
    pcf_entity *entity;
    pcf_scan *scan;
    pcf_origin *origin;
    pcf_bad_rows *bad_rows;
    pcf_entries unread_rows; /**< The keys of skipped rows whose lists of references could not be read. */
    pcf_scan *previous_keys; /**< Gives the parts of `previousKey`. Only the first feed of such an entity has it. */
    const pcf_namemap *key_faults; /**< From a key to a pcf_key_fault; may be NULL. */
    bool hides_previous_keys;      /**< A skipped row may be stored under a key that is not known. */
} pcf_feed;

/** Zero-initialise with `tasks`, `meter` and `bad_rows` set. */
typedef struct pcf_feeds {
    const pcf_tasks *tasks;
    pcf_meter *meter;
    pcf_bad_rows bad_rows;
    PCF_LIST(pcf_feed *) list;
    const pcf_sync_options *options;
    pcf_source_host host;
    pcf_arena arena;
} pcf_feeds;

/** Open the source of each loader that runs, read what the nodes ask for, and make the feeds. Of a task it writes only
 *  `source` and `feeds`, so another thread may prepare the iModel meanwhile. */
pcf_status pcf_feeds_open(pcf_feeds *feeds, const pcf_sync_options *options, pcf_diags *diags);
/** Closes the sources too. */
void pcf_feeds_close(pcf_feeds *feeds);

static inline bool pcf_feed_gives_elements(const pcf_feed *feed)
{
    return pcf_node_is_element(feed->task->node);
}

#endif
