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

/** Whether all of a ring lies on one line. Its area cannot tell, since the halves of a figure of eight cancel. */
bool pcf_ring_is_empty(const pcf_xyz *points, size_t count);

typedef enum pcf_region_fault {
    PCF_REGION_SOUND,
    PCF_REGION_CROSSING,  /**< Two edges cross. */
    PCF_REGION_MISCOUNTED /**< An area beside an edge is enclosed twice, or cut out where there is nothing to cut. */
} pcf_region_fault;

typedef struct pcf_region_verdict {
    pcf_region_fault fault;
    size_t edge, earlier_edge; /**< The points at which they start. Only a crossing has an earlier one. */
} pcf_region_verdict;

/** Whether rings, none of them empty, bound one layer of area. They may touch, run along each other and double back.
 *  They may also overstep by a hair: a thousandth of the region's width and at most a centimetre, and by as much as an
 *  edge would bow if it were drawn on a map of a globe with this `curvature`, which is 1 / radius or 0.
 *  Takes n log n time. The answer means nothing if `scratch` has failed. */
pcf_region_verdict pcf_region_check(const pcf_region *region, double curvature, pcf_buf *scratch);

#endif
