/* A level polygon, which may have holes, swept upwards. */
#include "shapes/draw.h"

/* Finding crossings can take time that grows with the square of this. */
enum { MAX_REGION_POINTS = 50000 };

static void check_region(pcf_shaper *shaper, const pcf_region *region, pcf_slot outline_at, pcf_slot holes_at)
{
    static const char *const faults[] = {
        [PCF_REGION_OUTLINE_EMPTY] = "encloses no area",
        [PCF_REGION_OUTLINE_CROSSES] = "crosses or touches itself",
        [PCF_REGION_HOLE_EMPTY] = "has a hole that encloses no area",
        [PCF_REGION_HOLE_CROSSES] = "has a hole that crosses or touches itself, another hole or the outline",
        [PCF_REGION_HOLE_OUTSIDE] = "has a hole that is outside the outline or inside another hole"};
    size_t count = region->ends[region->ring_count - 1];
    pcf_shaper_require(shaper, count <= MAX_REGION_POINTS, outline_at, "has, with its holes, more than 50,000 points");
    for (size_t i = 1; i < count; i++)
        pcf_shaper_require(shaper, fabs(region->points[i].z - region->points[0].z) < PCF_MIN_LENGTH,
                           i < region->ends[0] ? outline_at : holes_at,
                           "is not level: all points of an outline and its holes need the same z");
    if (!pcf_shaper_is_whole(shaper))
        return;
    pcf_region_fault fault = pcf_region_check(region, &shaper->scratch);
    pcf_shaper_require(shaper, fault == PCF_REGION_SOUND, fault >= PCF_REGION_HOLE_EMPTY ? holes_at : outline_at,
                       faults[fault]);
}

void pcf_draw_extrusion(pcf_shaper *shaper, const pcf_shape_spec *shape)
{
    pcf_slot outline_at = pcf_shape_slot(shape, "outline");
    pcf_slot holes_at = pcf_shape_slot(shape, "holes");
    pcf_slot height_at = pcf_shape_slot(shape, "height");
    double height = pcf_read_length(&shaper->reader, height_at);
    pcf_read_rings(&shaper->points, &shaper->ends, &shaper->reader, outline_at, false);
    if (pcf_read_has(&shaper->reader, holes_at))
        pcf_read_rings(&shaper->points, &shaper->ends, &shaper->reader, holes_at, true);
    pcf_shaper_require_size(shaper, height, height_at);
    if (!pcf_shaper_is_whole(shaper))
        return;
    pcf_region region = {(const pcf_xyz *)shaper->points.data, (const size_t *)shaper->ends.data,
                         shaper->ends.size / sizeof(size_t)};
    check_region(shaper, &region, outline_at, holes_at);
    if (pcf_shaper_start(shaper, shape))
        pcf_stream_extrusion(&shaper->stream, &region, height);
}
