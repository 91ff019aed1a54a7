#include "geo/forms/rings.h"

#include <stdlib.h>

/* A hole may touch its outline, so several of its vertices vote on whether it is inside. */
enum { MOST_VOTES = 5 };

typedef struct loop {
    pcf_ring ring;
    pcf_range range;
    double area;           /* Negative if it runs clockwise. */
    size_t index, outline; /* Its own place, and that of its polygon's outline. */
} loop;

static loop measure(pcf_ring ring, size_t index)
{
    loop it = {ring, pcf_range_empty(), 0, index, index};
    for (size_t i = 0; i < ring.count; i++) {
        pcf_xyz next = ring.at[(i + 1) % ring.count];
        pcf_range_add(&it.range, ring.at[i]);
        it.area += pcf_xyz_cross(pcf_xyz_sub(ring.at[i], ring.at[0]), pcf_xyz_sub(next, ring.at[0])).z / 2;
    }
    return it;
}

static bool holds_point(pcf_ring ring, pcf_xyz point)
{
    bool is_inside = false;
    for (size_t i = 0; i < ring.count; i++) {
        pcf_xyz a = ring.at[i];
        pcf_xyz b = ring.at[(i + 1) % ring.count];
        if ((a.y > point.y) != (b.y > point.y) && point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x))
            is_inside = !is_inside;
    }
    return is_inside;
}

static bool holds(const loop *outer, const loop *inner)
{
    for (int axis = 0; axis < 2; axis++)
        if (inner->range.low.at[axis] < outer->range.low.at[axis] ||
            inner->range.high.at[axis] > outer->range.high.at[axis])
            return false;
    size_t votes = inner->ring.count < MOST_VOTES ? inner->ring.count : MOST_VOTES;
    size_t ayes = 0;
    for (size_t i = 0; i < votes; i++)
        ayes += holds_point(outer->ring, inner->ring.at[i * inner->ring.count / votes]);
    return 2 * ayes >= votes;
}

/* Give each ring that runs against `sense` to the smallest around it that runs with it. */
static void find_outlines(loop *loops, size_t count, double sense)
{
    for (loop *hole = loops; hole < loops + count; hole++) {
        loop *best = NULL;
        for (loop *it = loops; sense * hole->area <= 0 && it < loops + count; it++)
            if (sense * it->area > fabs(hole->area) && (!best || fabs(it->area) < fabs(best->area)) && holds(it, hole))
                best = it;
        if (best)
            hole->outline = best->index;
    }
}

static const loop *largest(const loop *loops, size_t count)
{
    const loop *best = loops;
    for (size_t i = 1; i < count; i++)
        if (fabs(loops[i].area) > fabs(best->area))
            best = &loops[i];
    return best;
}

static int by_polygon(const void *left, const void *right)
{
    const loop *a = left;
    const loop *b = right;
    if (a->outline != b->outline)
        return a->outline < b->outline ? -1 : 1;
    if (a->index == a->outline || b->index == b->outline)
        return (b->index == b->outline) - (a->index == a->outline);
    return (a->index > b->index) - (a->index < b->index);
}

/* `loops` point into a copy of the feature's vertices. */
static void rebuild(pcf_feature *feature, size_t first, loop *loops, size_t count)
{
    feature->vertices.size = loops[0].ring.first * sizeof(pcf_xyz);
    feature->ends.size = pcf_feature_part(feature, first).first_ring * sizeof(size_t);
    feature->parts.size = first * sizeof(pcf_part);
    qsort(loops, count, sizeof *loops, by_polygon);
    for (size_t i = 0; i < count; i++) {
        pcf_buf_add(&feature->vertices, loops[i].ring.at, loops[i].ring.count * sizeof(pcf_xyz));
        pcf_feature_end_ring(feature);
        if (i + 1 == count || loops[i + 1].outline != loops[i].outline)
            pcf_feature_end_part(feature, PCF_PART_POLYGON);
    }
}

void pcf_rings_gather(pcf_feature *feature, size_t first)
{
    size_t count = pcf_feature_part_count(feature) - first;
    if (count < 2)
        return;
    size_t first_ring = pcf_feature_part(feature, first).first_ring;
    pcf_ring start = pcf_feature_ring(feature, first_ring);
    size_t size = feature->vertices.size - start.first * sizeof(pcf_xyz);
    pcf_xyz *copy = malloc(size);
    loop *loops = calloc(count, sizeof *loops);
    if (copy && loops) {
        memcpy(copy, start.at, size);
        for (size_t i = 0; i < count; i++) {
            pcf_ring ring = pcf_feature_ring(feature, first_ring + i);
            ring.at = copy + (ring.first - start.first);
            loops[i] = measure(ring, i);
        }
        find_outlines(loops, count, largest(loops, count)->area > 0 ? 1 : -1);
        rebuild(feature, first, loops, count);
    } else {
        feature->parts.failed = true;
    }
    free(loops);
    free(copy);
}
