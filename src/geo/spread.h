/* Where many points are on the earth, and how near they come to an iModel's location. */
#ifndef PCF_GEO_SPREAD_H
#define PCF_GEO_SPREAD_H

#include "imodel/geometry/space.h"

typedef struct pcf_spread {
    pcf_range range; /**< In earth-centred coordinates. */
    double nearest;  /**< The least distance from the location, in a straight line; INFINITY if there is no point. */
} pcf_spread;

pcf_spread pcf_spread_empty(void);

/** Both `point` and `location` are earth-centred. */
void pcf_spread_add(pcf_spread *spread, pcf_xyz point, pcf_xyz location);
void pcf_spread_join(pcf_spread *spread, const pcf_spread *other);

/** Whether every point is more than 100 km from the location, and further from it than their range is wide. So points
 *  that lie around the location, as the towns of a coast do, are not far. */
bool pcf_spread_is_far(const pcf_spread *spread);

/** The distance to the nearest point, over the ground. */
double pcf_spread_kilometres(const pcf_spread *spread);

#endif
