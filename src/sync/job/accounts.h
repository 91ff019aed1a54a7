/* The first law of a sync: every row that is read is used, unused, a duplicate or skipped, and is reported so. */
#ifndef PCF_SYNC_JOB_ACCOUNTS_H
#define PCF_SYNC_JOB_ACCOUNTS_H

#include "sync/job/feeds.h"

/** Once the feeds have been scanned: tell the caller of the rows that no node took. */
pcf_status pcf_accounts_list_unused(const pcf_feeds *feeds, pcf_diags *diags);
/** Put each entity's counts in the result. It is an internal error if they do not add up. */
pcf_status pcf_accounts_close(pcf_context *ctx, const pcf_feeds *feeds);

/** Note a fault that shows only once all rows are written, and fails the job, against the element's row if it has one.
 *  Returns PCF_ERR_SOURCE, unless memory has run out. */
pcf_status pcf_accounts_blame(pcf_context *ctx, int64_t element, pcf_buf *fault);
/** Close the accounts of a job that its source has failed: the rows that were blamed are skipped, and those in which
 *  nothing was found are used. An entity that could not be read is left out. */
pcf_status pcf_accounts_close_failed(pcf_context *ctx, const pcf_feeds *feeds);

#endif
