/* Attachments that wait for a place, kept in a spool so that memory stays flat. */
#ifndef PCF_SYNC_ATTACHMENTS_QUEUE_H
#define PCF_SYNC_ATTACHMENTS_QUEUE_H

#include "base/spool.h"
#include "sync/attachments/place.h"

/** Zero-initialise. */
typedef struct pcf_attachment_queue {
    pcf_spool spool;
    size_t most_values;
} pcf_attachment_queue;

pcf_status pcf_queue_add(pcf_attachment_queue *queue, pcf_context *ctx, const pcf_attachment *attachment);
/** Lend each attachment to `visit`, in order. The row memory is reset for each. */
pcf_status pcf_queue_each(const pcf_attachment_queue *queue, pcf_context *ctx, const pcf_feeds *feeds,
                          pcf_status (*visit)(void *arg, const pcf_attachment *attachment), void *arg);

#endif
