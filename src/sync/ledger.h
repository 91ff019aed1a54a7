/* Reading and keeping `pcf_row`. */
#ifndef PCF_SYNC_LEDGER_H
#define PCF_SYNC_LEDGER_H

#include "sync/job.h"

typedef struct pcf_record {
    int64_t id;
    pcf_value key;
    int64_t job; /**< 0 stands for this one. */
    int64_t tag; /**< The ExternalSourceAspect, or 0. */
    bool borrowed;
} pcf_record;

typedef PCF_LIST(pcf_record) pcf_records;

/** Add the rows of `origin` to its group's entries, with digests of what the iModel holds for them now. If its loader
 *  runs, rows whose instance someone has deleted are forgotten, so that they count as new. */
pcf_status pcf_ledger_load(pcf_job *job, pcf_origin *origin);

/** The records of `origin` for one instance. They last as long as the job's row memory. */
pcf_status pcf_ledger_records(pcf_records *out, pcf_job *job, const pcf_origin *origin, int64_t id);
/** The entry that stands for a record; NULL if its group is not loaded. */
pcf_entry *pcf_ledger_entry(pcf_job *job, const pcf_origin *origin, const pcf_record *record);
/** The record that an entry, whose key is `key`, stands for. */
pcf_status pcf_ledger_find(pcf_record *out, pcf_job *job, const pcf_entry *entry, const pcf_value *key);

pcf_status pcf_ledger_add(pcf_job *job, pcf_origin *origin, const pcf_record *record);
pcf_status pcf_ledger_remove(pcf_job *job, const pcf_origin *origin, const pcf_record *record);
/** Put `record` in the place of the one that `entry` stands for, and make the entry belong to `origin`. */
pcf_status pcf_ledger_replace(pcf_job *job, pcf_entry *entry, pcf_origin *origin, const pcf_record *record);

/** Which of our rows stand for an attachment. */
typedef struct pcf_holders {
    bool any;
    bool owned; /**< One of them has not merely borrowed it. */
} pcf_holders;

/** Whether attachments of `origin` can be the very ones that `like` has, whatever their subjects and entities. */
bool pcf_origin_overlaps(const pcf_origin *origin, const pcf_group *like);
pcf_status pcf_ledger_holders(pcf_holders *out, pcf_job *job, const pcf_group *like, int64_t id);

/** Count a row for the origin's node, which may have gone from the connector. */
pcf_status pcf_ledger_count(pcf_job *job, pcf_origin *origin, pcf_action action, const pcf_value *key);

/** Append how people know an element: by its entity and key if it is ours, else nothing. `arg` is the job. */
void pcf_ledger_describe(void *arg, int64_t element, pcf_buf *out);

/** Drop origins that have no rows left, and record the nodes' present keys. */
pcf_status pcf_ledger_tidy(pcf_job *job);

#endif
