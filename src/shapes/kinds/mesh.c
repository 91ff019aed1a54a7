/* A surface of flat faces. */
#include "shapes/draw.h"

/* Real meshes have slivers, so it is enough that one face has an area. */
static bool has_area(const pcf_xyz *points, const int32_t *indices, size_t count)
{
    size_t first = 0;
    for (size_t i = 0; i < count; i++) {
        if (indices[i] == 0) {
            first = i + 1;
        } else if (i >= first + 2) {
            pcf_xyz corner = points[indices[first] - 1];
            pcf_xyz a = pcf_xyz_sub(points[indices[i - 1] - 1], corner);
            pcf_xyz b = pcf_xyz_sub(points[indices[i] - 1], corner);
            if (pcf_xyz_length(pcf_xyz_cross(a, b)) > PCF_MIN_LENGTH * fmax(pcf_xyz_length(a), pcf_xyz_length(b)))
                return true;
        }
    }
    return false;
}

void pcf_draw_mesh(pcf_shaper *shaper, const pcf_shape_spec *shape)
{
    pcf_slot faces_at = pcf_shape_slot(shape, "faces");
    pcf_read_points(&shaper->points, &shaper->reader, pcf_shape_slot(shape, "points"));
    const pcf_xyz *points = (const pcf_xyz *)shaper->points.data;
    size_t point_count = shaper->points.size / sizeof *points;
    pcf_read_faces(&shaper->indices, &shaper->reader, faces_at, point_count);
    if (!pcf_shaper_is_whole(shaper))
        return;
    const int32_t *indices = (const int32_t *)shaper->indices.data;
    size_t index_count = shaper->indices.size / sizeof *indices;
    pcf_shaper_require(shaper, has_area(points, indices, index_count), faces_at, "has no face with an area");
    if (pcf_shaper_start(shaper, shape))
        pcf_stream_mesh(&shaper->stream, points, point_count, indices, index_count);
}
