/* Writing the connector and the sources of a random history. */
#ifndef PCF_TESTS_SYNC_HISTORY_FILES_H
#define PCF_TESTS_SYNC_HISTORY_FILES_H

#include "sync/history.h"

/** Write job.yaml, with its nodes in a new order, and the sources, in which about `flaws` rows in 100 are spoilt.
 *  Returns the rows as SQL for the table `given` of laws.sql. */
const char *history_write(history *h, int flaws);

#endif
