/* The container of an .xls workbook: Microsoft's Compound File Binary format. */
#ifndef PCF_SOURCE_FORMATS_MAPS_COMPOUND_H
#define PCF_SOURCE_FORMATS_MAPS_COMPOUND_H

#include "base/buf.h"

/** Append the workbook's stream. False if it has none, or not all of it, or if `out` has failed. */
bool pcf_compound_workbook(pcf_buf *out, const pcf_buf *file);

#endif
