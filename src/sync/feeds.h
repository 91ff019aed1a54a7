/* Reading the sources, and pairing their entities with the nodes that ask for them. */
#ifndef PCF_SYNC_FEEDS_H
#define PCF_SYNC_FEEDS_H

#include "sync/job.h"

/** Open the source of each loader that runs, read what the nodes ask for, and make the feeds. It touches neither the
 *  iModel nor `job->arena` and reports to `diags`, so another thread may prepare the iModel meanwhile. */
pcf_status pcf_feeds_open(pcf_job *job, const pcf_sync_options *options, pcf_diags *diags);

/** Give each feed its origin, and make room for its rows. `*rows` is how many they have in all. */
pcf_status pcf_feeds_connect(int64_t *rows, pcf_job *job);

#endif
