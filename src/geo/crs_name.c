#include "geo/crs_name.h"

enum { LAST_EPSG_CODE = 32767, OLD_WEB_MERCATOR = 900913 };

/* ArcGIS and PostGIS both keep Esri's numbers beside EPSG's. */
void pcf_crs_name_of_number(pcf_buf *out, int64_t number)
{
    pcf_buf_clear(out);
    if (number > 0)
        pcf_buf_printf(out, "%s:%lld", number <= LAST_EPSG_CODE || number == OLD_WEB_MERCATOR ? "EPSG" : "ESRI",
                       (long long)number);
}
