/* Points, apart or joined into a line. */
#include "shapes/draw.h"

static bool has_length(const pcf_xyz *points, size_t count)
{
    for (size_t i = 1; i < count; i++)
        if (pcf_xyz_length(pcf_xyz_sub(points[i], points[0])) >= PCF_MIN_LENGTH)
            return true;
    return false;
}

static void draw(pcf_shaper *shaper, const pcf_shape_spec *shape, bool joined)
{
    pcf_slot points_at = pcf_shape_slot(shape, "points");
    pcf_read_points(&shaper->points, &shaper->reader, points_at);
    const pcf_xyz *points = (const pcf_xyz *)shaper->points.data;
    size_t count = shaper->points.size / sizeof *points;
    pcf_shaper_require(shaper, count > 0, points_at, "holds no points");
    pcf_shaper_require(shaper, !joined || has_length(points, count), points_at, "makes a line of no length");
    if (pcf_shaper_start(shaper, shape))
        pcf_stream_points(&shaper->stream, points, count, joined);
}

void pcf_draw_line(pcf_shaper *shaper, const pcf_shape_spec *shape)
{
    draw(shaper, shape, true);
}

void pcf_draw_points(pcf_shaper *shaper, const pcf_shape_spec *shape)
{
    draw(shaper, shape, false);
}
