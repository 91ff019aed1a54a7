/* The jobs behind the public functions of api.c. No argument is NULL, `*out` starts as NULL, the options have this
 * release's size, and each of their lists has all the items that it counts. */
#ifndef PCF_SYNC_RUN_H
#define PCF_SYNC_RUN_H

#include "pcf/sync.h"

pcf_status pcf_sync_run(pcf_result **out, const pcf_connector *connector, const pcf_sync_options *options,
                        pcf_diags *diags);

pcf_status pcf_unmap_run(pcf_result **out, const pcf_unmap_options *options, pcf_diags *diags);

pcf_status pcf_undo_run(pcf_result **out, const pcf_undo_options *options, pcf_diags *diags);

#endif
