/* A sphere. */
#include "shapes/draw.h"

void pcf_draw_sphere(pcf_shaper *shaper, const pcf_shape_spec *shape)
{
    pcf_slot radius_at = pcf_shape_slot(shape, "radius");
    double radius = pcf_read_length(&shaper->reader, radius_at);
    pcf_xyz center = pcf_read_point(&shaper->reader, pcf_shape_slots(shape, "center"));
    pcf_shaper_require_size(shaper, radius, radius_at);
    if (!pcf_shaper_start(shaper, shape))
        return;
    pcf_ring spots = pcf_shaper_spots(shaper);
    for (size_t i = 0; i < spots.count; i++)
        pcf_stream_sphere(&shaper->stream, pcf_xyz_add(spots.at[i], center), radius);
}
