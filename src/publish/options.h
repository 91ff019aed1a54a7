/* What the caller of pcf_publish() asks for. All other files here take options that have been settled. */
#ifndef PCF_PUBLISH_OPTIONS_H
#define PCF_PUBLISH_OPTIONS_H

#include "base/diag.h"
#include "pcf/publish.h"

/** Fill in the defaults, and report each option that is wrong: PCF_ERR_USAGE. */
pcf_status pcf_publish_settle(pcf_publish_options *options, pcf_diags *diags);

/** Tell the caller of progress. False if it cancels. */
bool pcf_publish_tell(const pcf_publish_options *options, const char *phase, int64_t done, int64_t total);

#endif
