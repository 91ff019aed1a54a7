/* A box, by its size or by two corners. */
#include "shapes/draw.h"

static pcf_slot slot_of_axis(pcf_slots point, int axis)
{
    return (size_t)axis < point.count ? point.first + axis : point.first;
}

void pcf_draw_box(pcf_shaper *shaper, const pcf_shape_spec *shape)
{
    pcf_slots size_at = pcf_shape_slots(shape, "size");
    bool by_size = size_at.count > 0;
    pcf_slots far = by_size ? size_at : pcf_shape_slots(shape, "high");
    pcf_range box;
    box.low = pcf_read_point(&shaper->reader, pcf_shape_slots(shape, "low"));
    box.high = pcf_read_point(&shaper->reader, far);
    for (int axis = 0; axis < 3; axis++) {
        double size = box.high.at[axis] - box.low.at[axis];
        if (by_size && far.count == 3)
            pcf_shaper_require_size(shaper, size, slot_of_axis(far, axis));
        else
            pcf_shaper_require(shaper, size >= PCF_MIN_LENGTH, slot_of_axis(far, axis),
                               by_size ? "does not give three sizes that are greater than zero"
                                       : "is not greater than the 'low' corner of the box");
    }
    if (!pcf_shaper_start(shaper, shape))
        return;
    pcf_ring spots = pcf_shaper_spots(shaper);
    for (size_t i = 0; i < spots.count; i++)
        pcf_stream_box(&shaper->stream,
                       &(pcf_range){pcf_xyz_add(spots.at[i], box.low), pcf_xyz_add(spots.at[i], box.high)});
}
