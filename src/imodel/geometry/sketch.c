/* Paths in the plan: rings, hulls, ellipses and sweeps. */
#include "imodel/geometry/sketch.h"

#include <stdlib.h>

#include "imodel/geometry/polygon.h"

enum { MAX_STEPS = 1000000, CHORDS_IN_A_TURN = 24 };

/* Lengths that differ by less than this share of themselves are equal. */
static const double ROUNDING = 1e-9;
/* Further than this from the origin, in metres, a coordinate is damage. */
static const double MAX_COORDINATE = 1e12;

void pcf_sketch_clear(pcf_sketch *sketch)
{
    pcf_buf_clear(&sketch->paths);
    pcf_buf_clear(&sketch->points);
    sketch->open = 0;
    sketch->spent = 0;
    sketch->partial = false;
    sketch->damaged = false;
}

void pcf_sketch_free(pcf_sketch *sketch)
{
    pcf_buf_free(&sketch->paths);
    pcf_buf_free(&sketch->points);
    pcf_buf_free(&sketch->hull);
}

pcf_outline pcf_sketch_outline(const pcf_sketch *sketch)
{
    return (pcf_outline){(const pcf_outline_path *)sketch->paths.data, sketch->paths.size / sizeof(pcf_outline_path),
                         (const pcf_xyz *)sketch->points.data, sketch->partial || sketch->damaged, sketch->damaged};
}

bool pcf_sketch_step(pcf_sketch *sketch)
{
    if (sketch->spent < MAX_STEPS) {
        sketch->spent++;
        return true;
    }
    sketch->partial = true;
    return false;
}

static pcf_xyz *points_of(const pcf_sketch *sketch)
{
    return (pcf_xyz *)sketch->points.data;
}

static size_t open_count(const pcf_sketch *sketch)
{
    return sketch->points.size / sizeof(pcf_xyz) - sketch->open;
}

static bool same_spot(pcf_xyz a, pcf_xyz b)
{
    return a.x == b.x && a.y == b.y;
}

static void add_world_point(pcf_sketch *sketch, pcf_xyz point)
{
    size_t count = open_count(sketch);
    point.z = 0;
    if (!pcf_sketch_step(sketch) || !(fabs(point.x) < MAX_COORDINATE && fabs(point.y) < MAX_COORDINATE))
        sketch->partial = true;
    else if (count == 0 || !same_spot(point, points_of(sketch)[sketch->open + count - 1]))
        pcf_buf_add(&sketch->points, &point, sizeof point);
}

void pcf_sketch_point(pcf_sketch *sketch, pcf_xyz point)
{
    add_world_point(sketch, pcf_frame_apply(&sketch->frame, point));
}

static pcf_xyz on_ellipse(pcf_xyz center, pcf_xyz u, pcf_xyz v, double angle)
{
    return pcf_xyz_add(center, pcf_xyz_add(pcf_xyz_scale(u, cos(angle)), pcf_xyz_scale(v, sin(angle))));
}

void pcf_sketch_arc(pcf_sketch *sketch, pcf_xyz center, pcf_xyz u, pcf_xyz v, double start, double sweep)
{
    bool whole = sweep == 0 || !(fabs(sweep) < 2 * M_PI * (1 - ROUNDING));
    if (whole)
        sweep = 2 * M_PI;
    int chords = (int)ceil(fabs(sweep) / (2 * M_PI) * CHORDS_IN_A_TURN);
    for (int i = 0; i <= chords; i++)
        pcf_sketch_point(sketch, on_ellipse(center, u, v, whole && i == chords ? start : start + sweep * i / chords));
}

static void close_path(pcf_sketch *sketch, pcf_path_kind kind, double radius)
{
    pcf_outline_path path = {kind, sketch->open, open_count(sketch), radius};
    if (path.count == 1 && kind == PCF_PATH_LINE)
        path.kind = PCF_PATH_DOTS;
    if (path.count > 0)
        pcf_buf_add(&sketch->paths, &path, sizeof path);
    sketch->open += path.count;
}

static void close_ring(pcf_sketch *sketch, bool hole)
{
    size_t count = open_count(sketch);
    if (count == 0)
        return;
    pcf_xyz *ring = points_of(sketch) + sketch->open;
    if (count > 1 && same_spot(ring[0], ring[count - 1])) {
        count--;
        sketch->points.size -= sizeof *ring;
    }
    double area = pcf_ring_area(ring, count);
    for (size_t i = 0; (hole ? area > 0 : area < 0) && i < count / 2; i++) {
        pcf_xyz other = ring[count - 1 - i];
        ring[count - 1 - i] = ring[i];
        ring[i] = other;
    }
    close_path(sketch, area != 0 ? PCF_PATH_AREA : PCF_PATH_LINE, 0);
}

void pcf_sketch_end(pcf_sketch *sketch, pcf_path_kind kind)
{
    if (kind == PCF_PATH_AREA)
        close_ring(sketch, false);
    else
        close_path(sketch, kind, 0);
}

void pcf_sketch_end_hole(pcf_sketch *sketch)
{
    close_ring(sketch, true);
}

static int compare_points(const void *a, const void *b)
{
    const pcf_xyz *left = a;
    const pcf_xyz *right = b;
    if (left->x != right->x)
        return left->x < right->x ? -1 : 1;
    return (left->y > right->y) - (left->y < right->y);
}

/* Add a point to the chain that starts at point `start`, dropping those at which it would not turn left. */
static void extend_chain(pcf_sketch *sketch, size_t start, pcf_xyz point)
{
    for (size_t end = sketch->open + open_count(sketch); end >= start + 2; end--) {
        if (pcf_turn(points_of(sketch)[end - 2], points_of(sketch)[end - 1], point) > 0)
            break;
        sketch->points.size -= sizeof point;
    }
    add_world_point(sketch, point);
}

/* Andrew's monotone chain: the south side from west to east, then the north side back. */
void pcf_sketch_end_hull(pcf_sketch *sketch)
{
    size_t count = open_count(sketch);
    if (count == 0)
        return;
    pcf_buf_clear(&sketch->hull);
    pcf_buf_add(&sketch->hull, points_of(sketch) + sketch->open, count * sizeof(pcf_xyz));
    sketch->points.size = sketch->open * sizeof(pcf_xyz);
    if (sketch->hull.failed)
        return;
    pcf_xyz *sorted = (pcf_xyz *)sketch->hull.data;
    qsort(sorted, count, sizeof *sorted, compare_points);
    for (size_t i = 0; i < count; i++)
        extend_chain(sketch, sketch->open, sorted[i]);
    size_t east = sketch->open + (open_count(sketch) ? open_count(sketch) - 1 : 0);
    for (size_t i = count - 1; i > 0; i--)
        extend_chain(sketch, east, sorted[i - 1]);
    close_ring(sketch, false);
}

static pcf_xyz world_direction(const pcf_sketch *sketch, pcf_xyz direction)
{
    const pcf_xyz *rows = sketch->frame.rows;
    return pcf_xyz_of(pcf_xyz_dot(rows[0], direction), pcf_xyz_dot(rows[1], direction),
                      pcf_xyz_dot(rows[2], direction));
}

bool pcf_sketch_is_plumb(const pcf_sketch *sketch, pcf_xyz direction)
{
    pcf_xyz world = world_direction(sketch, direction);
    return fabs(world.x) + fabs(world.y) <= ROUNDING * fabs(world.z);
}

/* The shadow of the radii M is the ellipse whose matrix is M times its transpose; a Cholesky factor of that gives two
 * radii in the plan. */
void pcf_sketch_round(pcf_sketch *sketch, pcf_xyz center, pcf_xyz u, pcf_xyz v, pcf_xyz w)
{
    u = world_direction(sketch, u);
    v = world_direction(sketch, v);
    w = world_direction(sketch, w);
    pcf_xyz along_x = pcf_xyz_of(u.x, v.x, w.x);
    pcf_xyz along_y = pcf_xyz_of(u.y, v.y, w.y);
    double width = pcf_xyz_length(along_x);
    double shear = width > 0 ? pcf_xyz_dot(along_x, along_y) / width : 0;
    double depth = sqrt(fmax(0, pcf_xyz_dot(along_y, along_y) - shear * shear));
    center = pcf_frame_apply(&sketch->frame, center);
    if (width < MAX_COORDINATE && fabs(width - depth) + fabs(shear) < ROUNDING * width) {
        add_world_point(sketch, center);
        close_path(sketch, PCF_PATH_DISC, width);
        return;
    }
    for (int i = 0; i < CHORDS_IN_A_TURN; i++)
        add_world_point(sketch, on_ellipse(center, pcf_xyz_of(width, shear, 0), pcf_xyz_of(0, depth, 0),
                                           2 * M_PI * i / CHORDS_IN_A_TURN));
    close_ring(sketch, false);
}

/* Whether `shift` is too small to see beside the path, as when an upright slab leans with the curve of the earth. */
static bool is_slight(const pcf_sketch *sketch, pcf_outline_path path, pcf_xyz shift)
{
    const pcf_xyz *points = points_of(sketch) + path.first;
    for (size_t i = 1; i < path.count; i++)
        if (pcf_xyz_length(pcf_xyz_sub(points[i], points[0])) > 100 * hypot(shift.x, shift.y))
            return path.kind == PCF_PATH_AREA;
    return false;
}

/* What a region covers on its way is the region itself and what its edges cover. */
void pcf_sketch_sweep(pcf_sketch *sketch, size_t first_path, pcf_xyz sweep)
{
    if (pcf_sketch_is_plumb(sketch, sweep))
        return;
    pcf_xyz shift = world_direction(sketch, sweep);
    size_t end_path = pcf_sketch_outline(sketch).path_count;
    if (first_path < end_path && is_slight(sketch, pcf_sketch_outline(sketch).paths[first_path], shift))
        return;
    for (size_t p = first_path; p < end_path; p++) {
        pcf_outline_path path = pcf_sketch_outline(sketch).paths[p];
        size_t edges = path.kind == PCF_PATH_AREA ? path.count : path.count - 1;
        for (size_t i = 0; i < edges; i++) {
            pcf_xyz from = points_of(sketch)[path.first + i];
            pcf_xyz to = points_of(sketch)[path.first + (i + 1 < path.count ? i + 1 : 0)];
            const pcf_xyz side[] = {from, to, pcf_xyz_add(to, shift), pcf_xyz_add(from, shift)};
            for (size_t corner = 0; corner < PCF_COUNT(side); corner++)
                add_world_point(sketch, side[corner]);
            close_ring(sketch, false);
        }
    }
    pcf_sketch_prefer_areas(sketch, first_path);
}

void pcf_sketch_prefer_areas(pcf_sketch *sketch, size_t first_path)
{
    pcf_outline_path *paths = (pcf_outline_path *)sketch->paths.data;
    size_t kept = first_path;
    for (size_t i = first_path; i < sketch->paths.size / sizeof *paths; i++)
        if (paths[i].kind == PCF_PATH_AREA)
            paths[kept++] = paths[i];
    if (kept > first_path)
        sketch->paths.size = kept * sizeof *paths;
}
