/* Coordinate reference systems, and the way from each to WGS84. PROJ is loaded for the first that is not WGS84's own
 * longitude and latitude. Whatever a system says of the order of its axes, x is east or longitude. */
#ifndef PCF_GEO_CRS_H
#define PCF_GEO_CRS_H

#include "base/diag.h"
#include "imodel/geometry/space.h"

#define PCF_LONGITUDE_LATITUDE "OGC:CRS84"

typedef struct pcf_crs {
    char *name;        /**< As it was asked for. */
    const char *title; /**< For messages. */
    const char *fault; /**< Why it cannot be used, or NULL. */
    bool is_projected;
    struct pcf_projection *projection; /**< NULL for WGS84's longitude and latitude. */
    struct pcf_crs *next;
} pcf_crs;

/** The systems of one job, for one thread at a time. Zero-initialise with `diags` set. */
typedef struct pcf_crs_set {
    pcf_diags *diags;
    pcf_crs *first;
    void *context; /**< PROJ's. */
} pcf_crs_set;

/** The system that PROJ knows by that text, or that has that EPSG number; it lasts as long as the set. One that is
 *  unknown has a `fault`. PCF_ERR_CONFIG, reported at `place`, if PROJ is needed and cannot be had.
 *  PCF_ERR_NOMEM is left for the caller to report. */
pcf_status pcf_crs_find(pcf_crs **out, pcf_crs_set *set, const char *name, const pcf_place *place);

/** Where a point is; false if it is outside the system's range. A z of NAN gives a height of NAN. In a system without
 *  heights, z is above the ellipsoid, in the unit of x if that is a length and else in metres. */
bool pcf_crs_locate(pcf_geolocation *out, pcf_crs *crs, pcf_xyz point);

/** Warn once of each system for which PROJ has had only a rough datum shift, where points have been located. */
void pcf_crs_set_review(const pcf_crs_set *set);
void pcf_crs_set_free(pcf_crs_set *set);

#endif
