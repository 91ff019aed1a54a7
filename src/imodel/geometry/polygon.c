/* Whether rings of points bound a region that can be extruded.
 *
 * A line sweeps from west to east and keeps the edges that it meets in order. Edges that cross are neighbours in that
 * order first. Rings can also pass through each other at a corner, or lie in the wrong place, so it counts the layers
 * of area in each gap between neighbours too: there must be none or one. */
#include "imodel/geometry/polygon.h"

#include <stdlib.h>

#include "imodel/geometry/ladder.h"

/* An area below this share of the square of a ring's reach is rounding. */
static const double THINNEST = 1e-10;
static const double WIDEST_HAIR = 0.01;

static double twice_area(const pcf_xyz *points, size_t count)
{
    double twice = 0;
    for (size_t i = 1; i < count; i++)
        twice += pcf_turn(points[0], points[i - 1], points[i]);
    return twice;
}

static double reach_of(const pcf_xyz *points, size_t count)
{
    double reach = 0;
    for (size_t i = 1; i < count; i++)
        reach = fmax(reach, fabs(points[i].x - points[0].x) + fabs(points[i].y - points[0].y));
    return reach;
}

double pcf_ring_area(const pcf_xyz *points, size_t count)
{
    double twice = twice_area(points, count);
    double reach = reach_of(points, count);
    return fabs(twice) > THINNEST * reach * reach ? twice / 2 : 0;
}

bool pcf_ring_is_empty(const pcf_xyz *points, size_t count)
{
    for (size_t i = 2; i < count; i++) {
        pcf_xyz triangle[] = {points[0], points[i - 1], points[i]};
        if (pcf_ring_area(triangle, PCF_COUNT(triangle)) != 0)
            return false;
    }
    return true;
}

/* The edge from a point to the next of its ring. */
typedef struct edge {
    pcf_rung rung; /* First, so that a rung is its edge. */
    pcf_xyz west, east;
    struct edge *before; /* In its ring. */
    double length;
    bool is_met;
    int step;     /* What passing it northwards adds to the layers of area: 1 or -1, and 0 once it has ended. */
    int layers;   /* In the gap north of it, */
    double since; /* from this x on. */
} edge;

/* The point at which an edge starts. */
typedef struct corner {
    pcf_xyz at;
    edge *after;
} corner;

typedef struct sweep {
    edge *edges;
    pcf_ladder met; /* The edges that the line meets, from south to north. */
    double x, hair, curvature;
    double miscounted; /* Square metres so far. */
    pcf_region_verdict verdict;
} sweep;

static edge *south_of(const edge *e)
{
    return (edge *)e->rung.below;
}

static edge *north_of(const edge *e)
{
    return (edge *)e->rung.above;
}

static bool is_west_of(pcf_xyz a, pcf_xyz b)
{
    return a.x < b.x || (a.x == b.x && a.y < b.y);
}

static double leeway(const sweep *s, const edge *a, const edge *b)
{
    double length = fmax(a->length, b->length);
    return s->hair + s->curvature * length * length / 2;
}

/* How far north of a line the two ends of an edge lie. */
typedef struct offsets {
    double west, east;
} offsets;

static offsets offsets_from(const edge *line, const edge *e)
{
    double scale = line->length > 0 ? 1 / line->length : 0;
    return (offsets){pcf_turn(line->west, line->east, e->west) * scale,
                     pcf_turn(line->west, line->east, e->east) * scale};
}

/* How far the nearer end pokes through the line. */
static double overstep(offsets ends)
{
    return ends.west * ends.east < 0 ? fmin(fabs(ends.west), fabs(ends.east)) : 0;
}

/* An edge that pokes through another counts as ending on it. One that ends where `rung` starts is neither north nor
 * south of it, so its neighbour answers. */
static bool lies_north(const pcf_rung *rung, const pcf_rung *other)
{
    const edge *e = (const edge *)rung;
    const edge *met = (const edge *)other;
    while (met && !is_west_of(e->west, met->east))
        met = north_of(met);
    if (!met)
        return false;
    offsets own = offsets_from(met, e);
    offsets others = offsets_from(e, met);
    return overstep(own) <= overstep(others) ? own.west + own.east > 0 : others.west + others.east < 0;
}

static void check_crossing(sweep *s, const edge *a, const edge *b)
{
    if (!a || !b || fmin(overstep(offsets_from(a, b)), overstep(offsets_from(b, a))) <= leeway(s, a, b))
        return;
    s->verdict = (pcf_region_verdict){PCF_REGION_CROSSING, (size_t)((a > b ? a : b) - s->edges),
                                      (size_t)((a > b ? b : a) - s->edges)};
}

static double y_at(const edge *e, double x)
{
    double width = e->east.x - e->west.x;
    return width > 0 ? e->west.y + (e->east.y - e->west.y) * (x - e->west.x) / width : e->west.y;
}

/* Account for the gap north of `e` up to the line. Of one with the wrong layers, only what is thicker than the leeway
 * counts. The first such gap is blamed. */
static void settle(sweep *s, edge *e)
{
    if (!e)
        return;
    double since = e->since;
    e->since = s->x;
    const edge *north = north_of(e);
    if (e->layers == 0 || e->layers == 1 || !north)
        return;
    double width = s->x - since;
    double middle = since + width / 2;
    double rise = fmax(fabs(y_at(e, s->x) - y_at(e, since)), fabs(y_at(north, s->x) - y_at(north, since)));
    double excess = width * (y_at(north, middle) - y_at(e, middle)) - leeway(s, e, north) * (width + rise);
    if (excess <= 0 || s->verdict.fault != PCF_REGION_SOUND)
        return;
    if (s->miscounted == 0)
        s->verdict.edge = (size_t)((e > north ? e : north) - s->edges);
    s->miscounted += excess;
}

static void meet(sweep *s, edge *e)
{
    pcf_ladder_spot spot = pcf_ladder_find(&s->met, &e->rung, lies_north);
    settle(s, (edge *)spot.below);
    pcf_ladder_insert(&s->met, &e->rung, spot);
    e->is_met = true;
    e->since = s->x;
    check_crossing(s, south_of(e), e);
    check_crossing(s, e, north_of(e));
}

static void leave(sweep *s, edge *e)
{
    settle(s, south_of(e));
    check_crossing(s, south_of(e), north_of(e));
    pcf_ladder_remove(&s->met, &e->rung);
}

/* Count the layers anew from one edge of a corner to the other. Only edges that pass by that corner lie between. */
static void recount(sweep *s, edge *a, edge *b)
{
    const edge *from_a = a;
    const edge *from_b = b;
    while (from_a != b && from_b != a) {
        from_a = from_a ? north_of(from_a) : NULL;
        from_b = from_b ? north_of(from_b) : NULL;
    }
    const edge *end = north_of(from_a == b ? b : a);
    for (edge *e = from_a == b ? a : b; e != end; e = north_of(e)) {
        settle(s, e);
        e->layers = (south_of(e) ? south_of(e)->layers : 0) + e->step;
    }
}

static void pass_corner(sweep *s, const corner *c)
{
    edge *both[] = {c->after->before, c->after};
    s->x = c->at.x;
    for (size_t i = 0; i < PCF_COUNT(both); i++) {
        if (both[i]->is_met)
            both[i]->step = 0;
        else
            meet(s, both[i]);
    }
    recount(s, both[0], both[1]);
    for (size_t i = 0; i < PCF_COUNT(both); i++)
        if (both[i]->step == 0)
            leave(s, both[i]);
}

static int compare_corners(const void *a, const void *b)
{
    const corner *left = a;
    const corner *right = b;
    if (is_west_of(left->at, right->at))
        return -1;
    return is_west_of(right->at, left->at) ? 1 : (left->after > right->after) - (left->after < right->after);
}

/* Turned by an odd angle, so that the walls of buildings do not lie along the line. */
static pcf_xyz askew(const pcf_region *region, size_t point)
{
    pcf_xyz p = pcf_xyz_sub(region->points[point], region->points[0]);
    return pcf_xyz_of(p.x * cos(0.3) - p.y * sin(0.3), p.x * sin(0.3) + p.y * cos(0.3), 0);
}

static void add_ring(edge *edges, corner *corners, const pcf_region *region, size_t ring)
{
    size_t start = pcf_region_start(region, ring);
    size_t end = region->ends[ring];
    bool area_is_left = (twice_area(region->points + start, end - start) >= 0) == (ring == 0);
    for (size_t i = start; i < end; i++)
        corners[i] = (corner){askew(region, i), &edges[i]};
    for (size_t i = start; i < end; i++) {
        const corner *from = &corners[i];
        const corner *to = &corners[i + 1 < end ? i + 1 : start];
        bool eastwards = compare_corners(from, to) < 0;
        edges[i] = (edge){.west = eastwards ? from->at : to->at,
                          .east = eastwards ? to->at : from->at,
                          .before = &edges[i > start ? i - 1 : end - 1],
                          .length = pcf_xyz_length(pcf_xyz_sub(to->at, from->at)),
                          .step = eastwards == area_is_left ? 1 : -1};
    }
}

pcf_region_verdict pcf_region_check(const pcf_region *region, double curvature, pcf_buf *scratch)
{
    size_t count = region->ends[region->ring_count - 1];
    size_t room = count * (sizeof(edge) + sizeof(corner));
    pcf_buf_clear(scratch);
    if (scratch->capacity <= room && !pcf_buf_grow(scratch, room))
        return (pcf_region_verdict){0};
    sweep s = {.edges = (edge *)scratch->data, .curvature = curvature};
    corner *corners = (corner *)(s.edges + count);
    for (size_t ring = 0; ring < region->ring_count; ring++)
        add_ring(s.edges, corners, region, ring);
    s.hair = fmin(WIDEST_HAIR, reach_of(region->points, region->ends[0]) / 1000);
    qsort(corners, count, sizeof *corners, compare_corners);
    for (size_t i = 0; i < count && s.verdict.fault == PCF_REGION_SOUND; i++)
        pass_corner(&s, &corners[i]);
    if (s.verdict.fault == PCF_REGION_SOUND && s.miscounted > 10 * s.hair * s.hair)
        s.verdict.fault = PCF_REGION_MISCOUNTED;
    return s.verdict;
}
