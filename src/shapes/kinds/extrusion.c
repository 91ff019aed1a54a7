/* Level polygons, which may have holes, swept upwards: one that the connector spells out, or those of the feature.
 *
 * A polygon is gathered in the shaper's `points` and `ends`, with the number of each point's vertex in `indices`. */
#include "shapes/draw.h"

/* Metres. It only tilts a polygon with the ground, so a globe is near enough. */
static const double EARTH_RADIUS = 6371000;

/* Where the rings come from. */
typedef struct polygons {
    const pcf_feature *feature;
    pcf_slot outline_at, holes_at;
    double curvature;
} polygons;

static pcf_xyz *points_of(const pcf_shaper *shaper)
{
    return (pcf_xyz *)shaper->points.data;
}

static size_t point_count(const pcf_shaper *shaper)
{
    return shaper->points.size / sizeof(pcf_xyz);
}

static pcf_region region_of(const pcf_shaper *shaper)
{
    return (pcf_region){points_of(shaper), (const size_t *)shaper->ends.data, shaper->ends.size / sizeof(size_t)};
}

static void keep_points(pcf_shaper *shaper, size_t count)
{
    shaper->points.size = count * sizeof(pcf_xyz);
    shaper->indices.size = count * sizeof(size_t);
}

static bool same_spot(pcf_xyz a, pcf_xyz b)
{
    return a.x == b.x && a.y == b.y;
}

/* Gather a ring without its repeats, in the coordinates of `ground` if that is not NULL. False, with nothing gathered,
 * if it encloses no area. */
static bool gather_ring(pcf_shaper *shaper, pcf_ring ring, const pcf_frame *ground)
{
    size_t start = point_count(shaper);
    pcf_xyz last = pcf_xyz_of(NAN, NAN, NAN);
    for (size_t i = 0; i < ring.count; i++) {
        pcf_xyz point = ground ? pcf_frame_undo(ground, ring.at[i]) : ring.at[i];
        if (same_spot(point, last))
            continue;
        pcf_buf_add(&shaper->points, &point, sizeof point);
        pcf_buf_add(&shaper->indices, &(size_t){ring.first + i}, sizeof(size_t));
        last = point;
    }
    size_t end = point_count(shaper);
    if (end == start || !pcf_shaper_is_whole(shaper))
        return false;
    end -= same_spot(points_of(shaper)[start], last);
    bool has_area = !pcf_ring_is_empty(points_of(shaper) + start, end - start);
    keep_points(shaper, has_area ? end : start);
    if (has_area)
        pcf_buf_add(&shaper->ends, &end, sizeof end);
    return has_area;
}

/* Add words to the phrase of a flaw, and then where a gathered point came from. */
static void tell(pcf_shaper *shaper, const polygons *from, const char *words, size_t point)
{
    pcf_buf_puts(&shaper->phrase, words);
    pcf_feature_name_vertex(&shaper->phrase, from->feature, ((const size_t *)shaper->indices.data)[point]);
}

/* Whether what was gathered can be extruded. If not, there is a flaw. */
static bool check_region(pcf_shaper *shaper, const polygons *from)
{
    if (!pcf_shaper_is_whole(shaper))
        return false;
    pcf_region region = region_of(shaper);
    pcf_region_verdict verdict = pcf_region_check(&region, from->curvature, &shaper->scratch);
    if (verdict.fault == PCF_REGION_SOUND)
        return pcf_shaper_is_whole(shaper);
    bool in_hole = verdict.edge >= region.ends[0];
    pcf_buf_clear(&shaper->phrase);
    if (verdict.fault == PCF_REGION_CROSSING) {
        pcf_buf_puts(&shaper->phrase, in_hole ? "has a hole that crosses an edge" : "crosses itself");
        tell(shaper, from, ": the edge from ", verdict.edge);
        tell(shaper, from, " crosses the edge from ", verdict.earlier_edge);
    } else {
        pcf_buf_puts(&shaper->phrase, in_hole ? "has a hole that is outside the outline or inside another hole"
                                              : "crosses itself at a corner, or goes around an area twice");
        tell(shaper, from, ": see the edge from ", verdict.edge);
    }
    pcf_shaper_require(shaper, false, in_hole ? from->holes_at : from->outline_at, pcf_buf_text(&shaper->phrase));
    return false;
}

static void draw_outline(pcf_shaper *shaper, const pcf_shape_spec *shape, double height)
{
    pcf_feature *outline = &shaper->outline;
    polygons from = {outline, pcf_shape_slot(shape, "outline"), pcf_shape_slot(shape, "holes"), 0};
    pcf_feature_clear(outline);
    pcf_read_rings(outline, &shaper->reader, from.outline_at, false);
    if (pcf_read_has(&shaper->reader, from.holes_at))
        pcf_read_rings(outline, &shaper->reader, from.holes_at, true);
    pcf_feature_end_part(outline, PCF_PART_POLYGON);
    pcf_shaper_require_size(shaper, height, pcf_shape_slot(shape, "height"));
    pcf_shaper_require(shaper, pcf_feature_vertex_count(outline) > 0, from.outline_at, "encloses no area");

    for (size_t r = 0; r < pcf_feature_ring_count(outline) && pcf_shaper_is_whole(shaper); r++) {
        pcf_ring ring = pcf_feature_ring(outline, r);
        pcf_slot slot = r == 0 ? from.outline_at : from.holes_at;
        for (size_t i = 0; i < ring.count; i++)
            pcf_shaper_require(shaper, fabs(ring.at[i].z - pcf_feature_ring(outline, 0).at[0].z) < PCF_MIN_LENGTH, slot,
                               "is not level: all points of an outline and its holes must have the same z");
        bool is_usable = gather_ring(shaper, ring, NULL) || (r > 0 && ring.count >= 3);
        pcf_shaper_require(shaper, is_usable, slot, r == 0 ? "encloses no area" : "has a hole that encloses no area");
    }
    pcf_region region = region_of(shaper);
    if (check_region(shaper, &from) && pcf_shaper_start(shaper, shape))
        pcf_stream_extrusion(&shaper->stream, &region, pcf_xyz_of(0, 0, height));
}

/* The frame at the centre of the earth whose z is up at the middle of a ring. The element's own is upright at the
 * feature's first vertex, which may be far away, and is then turned by the placement's angles. */
static pcf_frame ground_under(const pcf_shaper *shaper, pcf_ring ring)
{
    pcf_range range = pcf_range_empty();
    for (size_t i = 0; i < ring.count; i++)
        pcf_range_add(&range, ring.at[i]);
    pcf_xyz middle = pcf_xyz_scale(pcf_xyz_add(range.low, range.high), 0.5);
    pcf_xyz center = pcf_xyz_scale(shaper->up, -EARTH_RADIUS);
    pcf_xyz radial = pcf_xyz_sub(middle, center);
    pcf_xyz up = pcf_xyz_are_apart(middle, center) ? pcf_xyz_unit(radial) : shaper->up;
    pcf_xyz x = pcf_xyz_across(up);
    return pcf_frame_of_axes(center, x, pcf_xyz_cross(up, x), up);
}

/* Lay what was gathered level at the height of its lowest point, and take it back to the element's coordinates. */
static void lay_flat(pcf_shaper *shaper, const pcf_frame *ground)
{
    pcf_xyz *points = points_of(shaper);
    double lowest = INFINITY;
    for (size_t i = 0; i < point_count(shaper); i++)
        lowest = fmin(lowest, pcf_xyz_length(points[i]));
    for (size_t i = 0; i < point_count(shaper); i++)
        points[i] = pcf_frame_apply(ground, pcf_xyz_of(points[i].x, points[i].y, lowest));
}

/* Returns whether it has an area. */
static bool draw_part(pcf_shaper *shaper, const pcf_shape_spec *shape, pcf_part part, double height)
{
    pcf_slot slot = shaper->dmo->placement.feature;
    polygons from = {&shaper->feature, slot, slot, 1 / EARTH_RADIUS};
    pcf_ring outline = pcf_feature_ring(from.feature, part.first_ring);
    pcf_frame ground = ground_under(shaper, outline);
    keep_points(shaper, 0);
    pcf_buf_clear(&shaper->ends);
    if (!gather_ring(shaper, outline, &ground))
        return false;
    for (size_t r = 1; r < part.ring_count; r++)
        gather_ring(shaper, pcf_feature_ring(from.feature, part.first_ring + r), &ground);
    if (check_region(shaper, &from) && pcf_shaper_start(shaper, shape)) {
        lay_flat(shaper, &ground);
        pcf_region region = region_of(shaper);
        pcf_xyz up = pcf_xyz_of(ground.rows[0].z, ground.rows[1].z, ground.rows[2].z);
        pcf_stream_extrusion(&shaper->stream, &region, pcf_xyz_scale(up, height));
    }
    return true;
}

static void draw_feature(pcf_shaper *shaper, const pcf_shape_spec *shape, double height)
{
    bool has_polygon = false;
    bool has_area = false;
    for (size_t p = 0; p < pcf_feature_part_count(&shaper->feature) && pcf_shaper_is_whole(shaper); p++) {
        pcf_part part = pcf_feature_part(&shaper->feature, p);
        if (part.kind != PCF_PART_POLYGON)
            continue;
        pcf_shaper_require_size(shaper, height, pcf_shape_slot(shape, "height"));
        has_polygon = true;
        has_area |= draw_part(shaper, shape, part, height);
    }
    pcf_shaper_require(shaper, has_area || !has_polygon, shaper->dmo->placement.feature, "encloses no area");
}

void pcf_draw_extrusion(pcf_shaper *shaper, const pcf_shape_spec *shape)
{
    double height = pcf_read_length(&shaper->reader, pcf_shape_slot(shape, "height"));
    if (pcf_shape_slot(shape, "outline") == PCF_NO_SLOT)
        draw_feature(shaper, shape, height);
    else
        draw_outline(shaper, shape, height);
}
