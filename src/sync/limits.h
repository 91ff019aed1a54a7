/* Holding the data to the multiplicities of its relationships. */
#ifndef PCF_SYNC_LIMITS_H
#define PCF_SYNC_LIMITS_H

#include "sync/input.h"

typedef struct pcf_limits {
    PCF_LIST(struct pcf_census *) censuses;
} pcf_limits;

/** Count one more instance of the task's relationship, unless that would pass an upper bound of it or of a base, which
 *  makes the row bad. */
pcf_status pcf_limits_admit(pcf_job *job, const pcf_input *input, int64_t source, int64_t target);

/** PCF_ERR_SOURCE if one of the job's own elements ends up outside a bound of a relationship that the connector uses
 *  or declares, or lacks a navigation value that its class requires. */
pcf_status pcf_limits_verify(pcf_job *job);

void pcf_limits_free(pcf_limits *limits);

#endif
