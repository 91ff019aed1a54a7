/* The paths that a shape follows and the spots at which it stands, from a row's value or from its feature. */
#include "shapes/draw.h"

static size_t point_count(const pcf_shaper *shaper)
{
    return shaper->points.size / sizeof(pcf_xyz);
}

static size_t path_start(const pcf_shaper *shaper, size_t index)
{
    return index == 0 ? 0 : ((const size_t *)shaper->ends.data)[index - 1];
}

pcf_ring pcf_shaper_path(const pcf_shaper *shaper, size_t index)
{
    size_t first = path_start(shaper, index);
    return (pcf_ring){(const pcf_xyz *)shaper->points.data + first, path_start(shaper, index + 1) - first, first};
}

/* Makes a path of the points since the last one, or drops them if they have no length. */
static void end_path(pcf_shaper *shaper)
{
    const pcf_xyz *points = (const pcf_xyz *)shaper->points.data;
    size_t first = path_start(shaper, pcf_shaper_path_count(shaper));
    size_t end = point_count(shaper);
    for (size_t i = first + 1; i < end; i++) {
        if (pcf_xyz_are_apart(points[first], points[i])) {
            pcf_buf_add(&shaper->ends, &end, sizeof end);
            return;
        }
    }
    shaper->points.size = first * sizeof *points;
}

/* Returns whether the feature has a line or an outline. */
static bool follow_feature(pcf_shaper *shaper)
{
    const pcf_feature *feature = &shaper->feature;
    bool found = false;
    for (size_t p = 0; p < pcf_feature_part_count(feature); p++) {
        pcf_part part = pcf_feature_part(feature, p);
        for (size_t r = 0; part.kind != PCF_PART_POINT && r < part.ring_count; r++) {
            pcf_ring ring = pcf_feature_ring(feature, part.first_ring + r);
            pcf_buf_add(&shaper->points, ring.at, ring.count * sizeof *ring.at);
            if (part.kind == PCF_PART_POLYGON && pcf_xyz_are_apart(ring.at[0], ring.at[ring.count - 1]))
                pcf_buf_add(&shaper->points, ring.at, sizeof *ring.at);
            end_path(shaper);
            found = true;
        }
    }
    return found;
}

bool pcf_shaper_read_paths(pcf_shaper *shaper, pcf_slot slot)
{
    if (slot != PCF_NO_SLOT) {
        pcf_read_points(&shaper->points, &shaper->reader, slot);
        pcf_shaper_require(shaper, point_count(shaper) > 0, slot, "contains no points");
        end_path(shaper);
    } else if (follow_feature(shaper)) {
        slot = shaper->dmo->placement.feature;
    } else {
        return false;
    }
    pcf_shaper_require(shaper, pcf_shaper_path_count(shaper) > 0, slot, "gives a line with a length of zero");
    return pcf_shaper_is_whole(shaper);
}

pcf_ring pcf_shaper_spots(pcf_shaper *shaper)
{
    static const pcf_xyz origin;
    const pcf_feature *feature = &shaper->feature;
    for (size_t p = 0; p < pcf_feature_part_count(feature); p++) {
        pcf_part part = pcf_feature_part(feature, p);
        if (part.kind == PCF_PART_POINT)
            pcf_buf_add(&shaper->points, pcf_feature_ring(feature, part.first_ring).at, sizeof(pcf_xyz));
    }
    if (point_count(shaper) == 0)
        return (pcf_ring){&origin, 1, 0};
    return (pcf_ring){(const pcf_xyz *)shaper->points.data, point_count(shaper), 0};
}
