/* Points, apart or joined into lines. */
#include "shapes/draw.h"

void pcf_draw_line(pcf_shaper *shaper, const pcf_shape_spec *shape)
{
    if (!pcf_shaper_read_paths(shaper, pcf_shape_slot(shape, "points")) ||
        !pcf_shaper_start_weighted(shaper, shape, pcf_shape_slot(shape, "weight")))
        return;
    for (size_t i = 0; i < pcf_shaper_path_count(shaper); i++) {
        pcf_ring path = pcf_shaper_path(shaper, i);
        pcf_stream_points(&shaper->stream, path.at, path.count, true);
    }
}

static pcf_ring read_points(pcf_shaper *shaper, pcf_slot slot)
{
    pcf_read_points(&shaper->points, &shaper->reader, slot);
    pcf_shaper_require(shaper, shaper->points.size > 0, slot, "contains no points");
    return (pcf_ring){(const pcf_xyz *)shaper->points.data, shaper->points.size / sizeof(pcf_xyz), 0};
}

void pcf_draw_points(pcf_shaper *shaper, const pcf_shape_spec *shape)
{
    pcf_slot points_at = pcf_shape_slot(shape, "points");
    pcf_ring points = points_at == PCF_NO_SLOT ? pcf_shaper_spots(shaper) : read_points(shaper, points_at);
    if (pcf_shaper_start_weighted(shaper, shape, pcf_shape_slot(shape, "weight")))
        pcf_stream_points(&shaper->stream, points.at, points.count, false);
}
