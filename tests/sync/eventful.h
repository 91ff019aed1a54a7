/* A history in which two connectors sync spoilt rows into one iModel, and jobs are unmapped and undone. */
#ifndef PCF_TESTS_SYNC_EVENTFUL_H
#define PCF_TESTS_SYNC_EVENTFUL_H

#include "sync/history.h"
#include "sync/jobs.h"

/** Create the iModel, run random jobs on it, and judge each. */
void eventful_run(history connectors[2], int seed);

/** Call before the tests are forked. */
void eventful_start_counting(void);
/** Print how many jobs have come to each case, and require that none is without. */
void eventful_assert_reached(void);

#endif
