/* Syncing links, aspects and navigation values.
 *
 * Most of them occupy a *place* that only one can have: a link its class and ends, a unique aspect its class and
 * element, a navigation value its property and holder. Rows may exchange places, so those that leave theirs all do so
 * first, and only then does any take a new one. Meanwhile a link or aspect that will move, and keep its id, is
 * *parked*: its first end is negated, which hides it from every look-up. */
#ifndef PCF_SYNC_ATTACHMENT_H
#define PCF_SYNC_ATTACHMENT_H

#include "base/spool.h"
#include "sync/ledger.h"
#include "sync/mapping.h"

/** One row, or one item of its list. The values of its leaves are in the task's plan. */
typedef struct pcf_attachment {
    pcf_input input; /**< With the row's own key. */
    pcf_value key;   /**< The one that identifies the attachment. */
    uint32_t entry;
    int64_t holder; /**< Of a navigation value. */
    const pcf_ec_class *holder_class;
    int64_t sequence;  /**< Of rows that share a link, the first gives the properties. */
    pcf_record before; /**< What the row had; `id` is 0 if it is new. */
} pcf_attachment;

typedef struct pcf_parked {
    pcf_origin *origin;
    pcf_value key; /**< Null unless its row has gone. */
    bool is_taken;
} pcf_parked;

enum { PCF_MOVING_ROWS, PCF_NEW_ROWS };

typedef struct pcf_attachments {
    pcf_arena arena;
    bool has_history; /**< Some row may leave a place, so new ones have to queue. */
    int64_t sequence;
    pcf_spool queues[2];
    pcf_idset parked_ids;
    PCF_LIST(pcf_parked) parked;
    pcf_idmap first_rows; /**< From a link that has properties to the least `sequence` that gave it. */
} pcf_attachments;

/** Bring every attachment up to date, and with `enable_delete` remove those whose rows have gone. */
pcf_status pcf_attachments_sync(pcf_job *job);
void pcf_attachments_free(pcf_attachments *attachments);

/** Map each attachment that a row gives, and pass it to one of the next three. */
pcf_status pcf_attachment_read_row(pcf_job *job, const pcf_input *input, const pcf_row *row);

/** Compare a mapped attachment with what its row had, and leave it, update it or queue it for a new place. */
pcf_status pcf_attachment_take(pcf_job *job, pcf_attachment *attachment);
/** The row is bad, and keeps what it had. */
pcf_status pcf_attachment_keep(pcf_job *job, const pcf_attachment *attachment);
/** The row now says that there is no navigation value. */
pcf_status pcf_attachment_clear(pcf_job *job, const pcf_attachment *attachment);

/** Give it the place that its values name, once every row has left its old one. */
pcf_status pcf_attachment_place(pcf_job *job, const pcf_attachment *attachment);
/** Make the instance `id`, which is in the right place, hold the attachment's values; set `*changed` if it did not. */
pcf_status pcf_attachment_refresh(bool *changed, pcf_job *job, const pcf_attachment *attachment, pcf_record *record);
/** Whether it is the first row to give the link `id`, which is then noted. */
pcf_status pcf_attachment_is_first(bool *out, pcf_job *job, const pcf_attachment *attachment, int64_t id);

/** Forget the record. If no other row needs its instance, that is parked, or if it is a navigation value, cleared.
 *  `is_gone` says that its row has gone from the source, so that it counts as deleted unless another row takes it. */
pcf_status pcf_attachment_release(pcf_job *job, pcf_origin *origin, const pcf_record *record, bool is_gone);
/** Release the attachments of rows that have gone. */
pcf_status pcf_attachments_release_gone(pcf_job *job);
/** Take a parked instance, which the caller must update; false if `id` is not parked, or has been taken. */
bool pcf_attachment_unpark(pcf_job *job, int64_t id);
/** Delete what is still parked. */
pcf_status pcf_attachments_sweep(pcf_job *job);

/** The instance of the group's class whose first end, and for a link also second, are these; or 0. */
pcf_status pcf_attachment_occupant(int64_t *out, pcf_job *job, pcf_group *group, int64_t first, int64_t second);
/** Set a navigation property of any instance to null, if its class has that property. */
pcf_status pcf_navigation_clear(pcf_job *job, const pcf_ec_class *cls, int64_t id, const char *property);

#endif
