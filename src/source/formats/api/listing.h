/* The tables that a service lists at its own URL: entity sets, layers or collections. */
#ifndef PCF_SOURCE_FORMATS_API_LISTING_H
#define PCF_SOURCE_FORMATS_API_LISTING_H

#include "source/formats/api/resource.h"

typedef PCF_LIST(pcf_setting) pcf_listing; /**< Each table's name, and its path below the service. */

/** Fill `out` from the first page, which has been surveyed; it stays empty if that holds rows. */
pcf_status pcf_listing_read(pcf_listing *out, pcf_resource *service, pcf_diags *diags);

#endif
