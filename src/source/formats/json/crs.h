/* What GeoJSON's `crs` and Esri JSON's `spatialReference` say. */
#ifndef PCF_SOURCE_FORMATS_JSON_CRS_H
#define PCF_SOURCE_FORMATS_JSON_CRS_H

#include "base/read/json.h"
#include "source/format.h"

enum { PCF_JSON_CRS_MEMBERS = 2 };

/** Replace `out` with the pointer of one of the members that may give the CRS of the features at the pointer `table`.
 *  False if those are no features. */
bool pcf_json_crs_pointer(pcf_buf *out, const char *table, size_t index);

/** Read the value of such a member, and tell the pcf_sink what it says. */
void pcf_json_read_crs(void *sink, pcf_json_lexer *lexer);

#endif
