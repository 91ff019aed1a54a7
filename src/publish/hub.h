/* The steps by which the iModels API creates an iModel from a file: create, upload, complete and wait. */
#ifndef PCF_PUBLISH_HUB_H
#define PCF_PUBLISH_HUB_H

#include "base/read/text_file.h"
#include "publish/options.h"

enum { PCF_HUB_ID_SIZE = 64 };

typedef struct pcf_hub_imodel {
    pcf_hub_state state;
    char id[PCF_HUB_ID_SIZE]; /**< Empty until the hub has given one. */
} pcf_hub_imodel;

/** `*out` says what is on the hub, whatever the result. PCF_ERR_CANCELLED is left to the caller to report. */
pcf_status pcf_hub_publish(pcf_hub_imodel *out, const pcf_publish_options *options, const pcf_text_file *file,
                           pcf_diags *diags);

#endif
