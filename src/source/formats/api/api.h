/* What a reader of the HTTP format can tell beyond its tables. */
#ifndef PCF_SOURCE_FORMATS_API_API_H
#define PCF_SOURCE_FORMATS_API_API_H

#include "source/formats/api/dialect.h"

/** If `paging` names a dialect: that, if the reply to `url` bears it out. Else the one that the reply suggests. Or
 * NULL.
 */
const pcf_dialect *pcf_api_dialect(void *reader);

/** What the layer at `url` calls itself, or NULL. */
const char *pcf_api_layer_name(const void *reader);

#endif
