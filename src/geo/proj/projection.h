/* The part of crs.h that PROJ does. A build without PROJ has absent.c in its place. */
#ifndef PCF_GEO_PROJ_PROJECTION_H
#define PCF_GEO_PROJ_PROJECTION_H

#include "geo/crs.h"

#define PCF_PROJ_PURPOSE "a coordinate system other than WGS84's longitude and latitude"

typedef struct pcf_projection pcf_projection;

/** Fill in all of `crs` but its name, even in part after a failure. */
pcf_status pcf_projection_open(pcf_crs *crs, pcf_crs_set *set, const char *definition, const pcf_place *place);
bool pcf_projection_locate(pcf_geolocation *out, pcf_projection *projection, pcf_xyz point);
void pcf_projection_review(const pcf_projection *projection, pcf_diags *diags);
/** These two accept NULL. */
void pcf_projection_free(pcf_projection *projection);
void pcf_projection_context_free(void *context);

/** Maps of the world overshoot its edges by a rounding. */
static inline bool pcf_is_on_globe(double longitude, double latitude)
{
    return fabs(longitude) <= 180.00001 && fabs(latitude) <= 90.00001;
}

#endif
