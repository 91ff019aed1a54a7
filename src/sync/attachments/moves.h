/* Moving rows from their places to new ones, all at once.
 *
 * Which of them can move is decided before anything is written. A row that cannot is bad, and keeps what it has. */
#ifndef PCF_SYNC_ATTACHMENTS_MOVES_H
#define PCF_SYNC_ATTACHMENTS_MOVES_H

#include "sync/attachments/queue.h"

/** Move or skip each row of the queue, which is used up. */
pcf_status pcf_moves_make(pcf_placer *placer, pcf_attachment_queue *queue, const pcf_feeds *feeds);

#endif
