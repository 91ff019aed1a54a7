/* Syncing rows that are placed by map coordinates, and finding them on the earth. */
#ifndef PCF_TESTS_GEO_MAPPED_H
#define PCF_TESTS_GEO_MAPPED_H

#include "imodel/geometry/location.h"
#include "sync/changes.h"

/** Write the connector `name`, with the lines `top`, whose one node gives that entity's rows a placement and more. */
void given_map(const char *name, const char *top, const char *placement, const char *more);

/** The source for those `rows`, which are JSON objects written with ' for ". */
const char *map_rows(const char *rows);

/** Read three numbers of a result of sql(), and move past them. */
pcf_xyz take_triple(const char **text);

pcf_location location_of(const char *path);
/** From the coordinates of the element with that code to earth-centred ones. */
pcf_frame frame_on_earth(const char *code);

/** Fail unless the earth-centred `point` is within `metres` of `place`. */
void assert_near(pcf_xyz point, pcf_geolocation place, double metres);
/** Fail unless the element stands there, with x east, y north and z up. */
void assert_upright_at(const char *code, pcf_geolocation place);

#endif
