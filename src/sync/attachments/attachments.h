/* Syncing links, aspects and navigation values.
 *
 * Rows may exchange places, so those that leave theirs all do so first, and only then does any take a new one.
 * Meanwhile a link or aspect that will move, and keep its id, is parked. */
#ifndef PCF_SYNC_ATTACHMENTS_ATTACHMENTS_H
#define PCF_SYNC_ATTACHMENTS_ATTACHMENTS_H

#include "sync/attachments/queue.h"

/** Zero-initialise with `placer` set. */
typedef struct pcf_attachments {
    pcf_placer placer;
    pcf_attachment_queue moving_rows, new_rows;
    bool may_free_places; /**< Some row may leave a place or overwrite a value, so new ones have to queue. */
    int64_t sequence;
} pcf_attachments;

/** Map the rows of every feed of attachments, and compare each with what it had. It is left as it is, updated in its
 *  place, or queued for a new one. Bad rows are counted in `feeds`. */
pcf_status pcf_attachments_compare(pcf_attachments *attachments, pcf_mapper *mapper, const pcf_feeds *feeds);
/** Place the queued rows: first those that move, and then the new ones. */
pcf_status pcf_attachments_place(pcf_attachments *attachments, const pcf_feeds *feeds);
void pcf_attachments_free(pcf_attachments *attachments);

#endif
