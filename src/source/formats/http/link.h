/* The Link header of RFC 8288. */
#ifndef PCF_SOURCE_FORMATS_HTTP_LINK_H
#define PCF_SOURCE_FORMATS_HTTP_LINK_H

#include "base/buf.h"

/** Append the target of the first link whose relations include `next`; false if there is none. */
bool pcf_link_next(pcf_buf *out, const char *header);

#endif
