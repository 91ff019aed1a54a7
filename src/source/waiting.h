/* Letting the host cancel a format that is busy but has no row to show for it. */
#ifndef PCF_SOURCE_WAITING_H
#define PCF_SOURCE_WAITING_H

#include "source/format.h"

/** Tick the host; false if it asks to stop. */
static inline bool pcf_may_go_on(const pcf_connection *connection)
{
    return !connection->host->tick || connection->host->tick(connection->host->arg, 0);
}

#endif
