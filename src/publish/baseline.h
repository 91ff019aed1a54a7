/* The file that the hub gets, which it calls the baseline: a checked and cleaned copy of the user's iModel. */
#ifndef PCF_PUBLISH_BASELINE_H
#define PCF_PUBLISH_BASELINE_H

#include "base/read/text_file.h"
#include "publish/options.h"

/** On PCF_OK the caller closes `out->fd`. The copy has no name by then, and nothing else is left on disk in any case.
 *  PCF_ERR_CANCELLED is left to the caller to report. */
pcf_status pcf_baseline_make(pcf_text_file *out, const pcf_publish_options *options, pcf_diags *diags);

#endif
