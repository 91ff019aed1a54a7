/* Whether rings of points bound a region that can be extruded. */
#include "imodel/geometry/polygon.h"

#include <stdlib.h>

/* An area below this share of the square of a ring's reach is rounding. */
static const double THINNEST = 1e-10;

double pcf_ring_area(const pcf_xyz *points, size_t count)
{
    double twice = 0;
    double reach = 0;
    for (size_t i = 1; i < count; i++) {
        twice += pcf_turn(points[0], points[i - 1], points[i]);
        reach = fmax(reach, fabs(points[i].x - points[0].x) + fabs(points[i].y - points[0].y));
    }
    return fabs(twice) > THINNEST * reach * reach ? twice / 2 : 0;
}

typedef struct edge {
    double west, east, south, north;
    size_t from, to;
} edge;

static int compare_west(const void *a, const void *b)
{
    const edge *left = a;
    const edge *right = b;
    if (left->west != right->west)
        return left->west < right->west ? -1 : 1;
    return (left->from > right->from) - (left->from < right->from);
}

static bool straddles(const pcf_xyz *points, const edge *line, const edge *other)
{
    double from = pcf_turn(points[line->from], points[line->to], points[other->from]);
    double to = pcf_turn(points[line->from], points[line->to], points[other->to]);
    return !(from > 0 && to > 0) && !(from < 0 && to < 0);
}

/* For two edges that overlap in x. Neighbours share a point by right; if one doubles back on the other, it also meets
 * the edge after that. */
static bool edges_meet(const pcf_xyz *points, const edge *a, const edge *b)
{
    return a->south <= b->north && b->south <= a->north && a->to != b->from && b->to != a->from &&
           straddles(points, a, b) && straddles(points, b, a);
}

/* Sweeps from west to east, so that only edges that overlap in x are compared. */
static pcf_region_fault find_crossing(const pcf_region *region, pcf_buf *scratch)
{
    pcf_buf_clear(scratch);
    for (size_t ring = 0; ring < region->ring_count; ring++) {
        size_t start = pcf_region_start(region, ring);
        for (size_t from = start; from < region->ends[ring]; from++) {
            size_t to = from + 1 < region->ends[ring] ? from + 1 : start;
            pcf_xyz a = region->points[from];
            pcf_xyz b = region->points[to];
            edge side = {fmin(a.x, b.x), fmax(a.x, b.x), fmin(a.y, b.y), fmax(a.y, b.y), from, to};
            pcf_buf_add(scratch, &side, sizeof side);
        }
    }
    edge *edges = (edge *)scratch->data;
    size_t count = scratch->size / sizeof *edges;
    if (count > 0)
        qsort(edges, count, sizeof *edges, compare_west);
    for (size_t i = 0; i < count; i++) {
        for (size_t j = i + 1; j < count && edges[j].west <= edges[i].east; j++) {
            if (!edges_meet(region->points, &edges[i], &edges[j]))
                continue;
            bool outline = edges[i].from < region->ends[0] && edges[j].from < region->ends[0];
            return outline ? PCF_REGION_OUTLINE_CROSSES : PCF_REGION_HOLE_CROSSES;
        }
    }
    return PCF_REGION_SOUND;
}

static bool ring_holds(const pcf_region *region, size_t ring, pcf_xyz point)
{
    bool inside = false;
    pcf_xyz from = region->points[region->ends[ring] - 1];
    for (size_t i = pcf_region_start(region, ring); i < region->ends[ring]; i++) {
        pcf_xyz to = region->points[i];
        if ((from.y > point.y) != (to.y > point.y) && (pcf_turn(from, to, point) > 0) == (to.y > from.y))
            inside = !inside;
        from = to;
    }
    return inside;
}

/* Once no rings meet, any one point of a hole tells where all of it is. */
static bool hole_is_in_place(const pcf_region *region, size_t hole)
{
    pcf_xyz point = region->points[pcf_region_start(region, hole)];
    for (size_t ring = 0; ring < region->ring_count; ring++)
        if (ring != hole && ring_holds(region, ring, point) != (ring == 0))
            return false;
    return true;
}

/* Whether all of a ring lies on one line. Its area cannot tell, since the halves of a figure of eight cancel. */
static bool ring_is_empty(const pcf_region *region, size_t ring)
{
    size_t start = pcf_region_start(region, ring);
    for (size_t i = start + 2; i < region->ends[ring]; i++) {
        pcf_xyz triangle[] = {region->points[start], region->points[i - 1], region->points[i]};
        if (pcf_ring_area(triangle, PCF_COUNT(triangle)) != 0)
            return false;
    }
    return true;
}

pcf_region_fault pcf_region_check(const pcf_region *region, pcf_buf *scratch)
{
    for (size_t ring = 0; ring < region->ring_count; ring++)
        if (ring_is_empty(region, ring))
            return ring == 0 ? PCF_REGION_OUTLINE_EMPTY : PCF_REGION_HOLE_EMPTY;
    pcf_region_fault fault = find_crossing(region, scratch);
    for (size_t hole = 1; hole < region->ring_count && fault == PCF_REGION_SOUND; hole++)
        if (!hole_is_in_place(region, hole))
            fault = PCF_REGION_HOLE_OUTSIDE;
    return fault;
}
