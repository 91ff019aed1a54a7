/* The first law of a sync: every row that is read is used, unused, a duplicate or skipped, and is reported so. */
#ifndef PCF_SYNC_JOB_ACCOUNTS_H
#define PCF_SYNC_JOB_ACCOUNTS_H

#include "sync/job/feeds.h"

/** Once the feeds have been scanned: tell the caller of the rows that no node took. */
pcf_status pcf_accounts_list_unused(const pcf_feeds *feeds, pcf_diags *diags);
/** Put each entity's counts in the result. It is an internal error if they do not add up. */
pcf_status pcf_accounts_close(pcf_context *ctx, const pcf_feeds *feeds);

#endif
