/* Placing a row by its `feature`, or by its x, y and z in a `crs`. */
#ifndef PCF_SHAPES_PLACE_H
#define PCF_SHAPES_PLACE_H

#include "shapes/draw.h"

/** Fill the shaper's `feature` with longitudes, latitudes and heights, unless its reader then has a null or a flaw.
 *  It fails as pcf_shaper_build() does. */
pcf_status pcf_place_on_earth(pcf_shaper *shaper);

/** Stand the element upright on the first vertex of that feature, turned by `angles`. Replace `origin` and `angles`
 *  with its placement in the connector's frame, and the vertices with those in its own. */
void pcf_place_in_model(pcf_xyz *origin, pcf_xyz *angles, pcf_shaper *shaper);

#endif
