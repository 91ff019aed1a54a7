/* A cylinder, upright or between two points. */
#include "shapes/draw.h"

void pcf_draw_cylinder(pcf_shaper *shaper, const pcf_shape_spec *shape)
{
    pcf_slot radius_at = pcf_shape_slot(shape, "radius");
    pcf_slot height_at = pcf_shape_slot(shape, "height");
    pcf_slots to_at = pcf_shape_slots(shape, "to");
    double radius = pcf_read_length(&shaper->reader, radius_at);
    double height = pcf_read_length(&shaper->reader, height_at);
    pcf_xyz from = pcf_read_point(&shaper->reader, pcf_shape_slots(shape, "from"));
    pcf_xyz to = pcf_read_point(&shaper->reader, to_at);
    pcf_shaper_require_size(shaper, radius, radius_at);
    if (to_at.count == 0) {
        pcf_shaper_require_size(shaper, height, height_at);
        to = pcf_xyz_add(from, pcf_xyz_of(0, 0, height));
    } else {
        pcf_shaper_require(shaper, pcf_xyz_length(pcf_xyz_sub(to, from)) >= PCF_MIN_LENGTH, to_at.first,
                           "gives a cylinder that starts and ends at the same point");
    }
    if (!pcf_shaper_start(shaper, shape))
        return;
    pcf_ring spots = pcf_shaper_spots(shaper);
    for (size_t i = 0; i < spots.count; i++)
        pcf_stream_cylinder(&shaper->stream, pcf_xyz_add(spots.at[i], from), pcf_xyz_add(spots.at[i], to), radius);
}
