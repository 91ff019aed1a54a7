/* The name of a coordinate reference system that a file gives by number. */
#ifndef PCF_GEO_CRS_NAME_H
#define PCF_GEO_CRS_NAME_H

#include <stdint.h>

#include "base/buf.h"

/** Replace `out` with the name of the coordinate system that has this number; one below 1 stands for none. */
void pcf_crs_name_of_number(pcf_buf *out, int64_t number);

#endif
