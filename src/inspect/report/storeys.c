/* Telling the storeys of a building from its geometry alone, so that each can be drawn without the others.
 *
 * A floor is a height at which much area starts, and which lies over another floor. Things on a slope start at many
 * heights too, but side by side, and so stay in one drawing. */
#include "inspect/report/plan.h"

#include <stdlib.h>

enum { GRID = 256 };

static const double FLOOR_THICKNESS = 0.25; /* What starts within this many metres starts on one floor. */
static const double LOWEST_STOREY = 2.4;
static const double SUNK = 0.6;           /* How far below its floor a thing may start: slabs, drains. */
static const double LEAST_AREA = 0.12;    /* Of a floor, against the largest. */
static const double LEAST_OVERLAP = 0.30; /* Of a floor with those below it, against the smaller. */

/* A run of footprints, in order of height, that start on one level. */
typedef struct level {
    size_t first, count;
    double height, area;
} level;

/* The cells of the plan that a floor, or any floor below it, covers. */
typedef struct coverage {
    bool floor[GRID][GRID], below[GRID][GRID];
} coverage;

static int compare_heights(const void *a, const void *b)
{
    double x = ((const pcf_footprint *)a)->range.low.z, y = ((const pcf_footprint *)b)->range.low.z;
    return (x > y) - (x < y);
}

/* Its height is that of its largest footprint. */
static level level_at(const pcf_plan *plan, size_t first)
{
    const pcf_footprint *run = &plan->footprints[first];
    level found = {.first = first, .height = run->range.low.z};
    double largest = 0;
    while (first + found.count < plan->count && run[found.count].range.low.z - run->range.low.z <= FLOOR_THICKNESS) {
        const pcf_range *range = &run[found.count++].range;
        found.area += pcf_plan_area(range);
        if (pcf_plan_area(range) > largest) {
            largest = pcf_plan_area(range);
            found.height = range->low.z;
        }
    }
    return found;
}

static int cell(const pcf_plan *plan, pcf_xyz point, int axis)
{
    return (int)((point.at[axis] - plan->range.low.at[axis]) / pcf_plan_size(&plan->range) * (GRID - 1));
}

static void cover(coverage *cells, const pcf_plan *plan, const level *floor)
{
    memset(cells->floor, 0, sizeof cells->floor);
    for (size_t i = 0; i < floor->count; i++) {
        const pcf_range *range = &plan->footprints[floor->first + i].range;
        const int left = cell(plan, range->low, 0), right = cell(plan, range->high, 0);
        for (int y = cell(plan, range->low, 1); y <= cell(plan, range->high, 1); y++)
            memset(&cells->floor[y][left], true, right - left + 1);
    }
}

/* Whether the floor lies over those below; either way it then counts among them. */
static bool stack(coverage *cells)
{
    double floor = 0, below = 0, both = 0;
    for (int y = 0; y < GRID; y++) {
        for (int x = 0; x < GRID; x++) {
            floor += cells->floor[y][x];
            below += cells->below[y][x];
            both += cells->floor[y][x] && cells->below[y][x];
            cells->below[y][x] |= cells->floor[y][x];
        }
    }
    return both >= LEAST_OVERLAP * fmin(floor, below);
}

/* Keep the levels with much area; of two that are too close to be storeys, the one with more. */
static size_t find_candidates(level candidates[PCF_MOST_STOREYS], const pcf_plan *plan)
{
    double most_area = 0;
    for (size_t i = 0; i < plan->count;) {
        const level next = level_at(plan, i);
        most_area = fmax(most_area, next.area);
        i += next.count;
    }
    size_t count = 0;
    for (size_t i = 0; most_area > 0 && i < plan->count;) {
        const level next = level_at(plan, i);
        i += next.count;
        if (next.area < LEAST_AREA * most_area)
            continue;
        level *last = count ? &candidates[count - 1] : NULL;
        if (last && next.height - last->height < LOWEST_STOREY)
            *last = next.area > last->area ? next : *last;
        else if (count < PCF_MOST_STOREYS)
            candidates[count++] = next;
    }
    return count;
}

bool pcf_plan_find_storeys(pcf_plan *plan)
{
    coverage *cells = calloc(1, sizeof *cells);
    if (!cells)
        return false;
    qsort(plan->footprints, plan->count, sizeof *plan->footprints, compare_heights);
    level candidates[PCF_MOST_STOREYS];
    const size_t count = find_candidates(candidates, plan);
    plan->storey_count = 0;
    for (size_t i = 0; i < count; i++) {
        cover(cells, plan, &candidates[i]);
        if (stack(cells))
            plan->floors[plan->storey_count++] = candidates[i].height;
    }
    free(cells);
    if (plan->storey_count == 0)
        plan->floors[plan->storey_count++] = plan->range.low.z;

    uint32_t storey = 0;
    for (size_t i = 0; i < plan->count; i++) {
        while (storey + 1 < plan->storey_count && plan->footprints[i].range.low.z >= plan->floors[storey + 1] - SUNK)
            storey++;
        plan->footprints[i].storey = storey;
    }
    return true;
}
