/* Reading all the pages of one resource, or failing: rows that were missed would be pruned as gone. */
#ifndef PCF_SOURCE_FORMATS_API_PAGES_H
#define PCF_SOURCE_FORMATS_API_PAGES_H

#include "source/formats/api/resource.h"

/** Feed `sink` the rows at the JSON pointer `items` of every page. `*found` tells whether any page had them. The first
 *  page has been surveyed. */
pcf_status pcf_resource_read(bool *found, pcf_resource *resource, const char *items, pcf_sink *sink, pcf_diags *diags);

#endif
