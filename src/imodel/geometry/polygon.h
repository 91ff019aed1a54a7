/* Flat regions: an outline with holes. Only x and y count. */
#ifndef PCF_IMODEL_GEOMETRY_POLYGON_H
#define PCF_IMODEL_GEOMETRY_POLYGON_H

#include "base/buf.h"
#include "imodel/geometry/space.h"

/** Rings of points, end to end. The first is the outline and the rest are holes. A ring does not repeat its first
 *  point, and no point equals the one before it. */
typedef struct pcf_region {
    const pcf_xyz *points;
    const size_t *ends; /**< For each ring, the index after its last point. */
    size_t ring_count;
} pcf_region;

static inline size_t pcf_region_start(const pcf_region *region, size_t ring)
{
    return ring ? region->ends[ring - 1] : 0;
}

/** Above zero if the path from `a` through `b` to `c` turns left. */
static inline double pcf_turn(pcf_xyz a, pcf_xyz b, pcf_xyz c)
{
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

/** Above zero if the ring runs anticlockwise, and zero if it is too thin to tell from rounding. */
double pcf_ring_area(const pcf_xyz *points, size_t count);

typedef enum pcf_region_fault {
    PCF_REGION_SOUND,
    PCF_REGION_OUTLINE_EMPTY,
    PCF_REGION_OUTLINE_CROSSES, /**< Or touches itself. */
    PCF_REGION_HOLE_EMPTY,
    PCF_REGION_HOLE_CROSSES, /**< Or touches itself, another hole or the outline. */
    PCF_REGION_HOLE_OUTSIDE  /**< Or inside another hole. */
} pcf_region_fault;

/** The answer means nothing if `scratch` has failed. */
pcf_region_fault pcf_region_check(const pcf_region *region, pcf_buf *scratch);

#endif
