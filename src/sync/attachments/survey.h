/* Reading what the rows that move have, and what is in the places that they want. It writes nothing. */
#ifndef PCF_SYNC_ATTACHMENTS_SURVEY_H
#define PCF_SYNC_ATTACHMENTS_SURVEY_H

#include "sync/attachments/queue.h"
#include "sync/attachments/rooms.h"

/** Add to `rooms` a move for each queued row, in order. */
pcf_status pcf_survey_moves(pcf_rooms *rooms, pcf_placer *placer, const pcf_attachment_queue *queue,
                            const pcf_feeds *feeds);

#endif
