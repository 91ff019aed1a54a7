/* A round solid along a path: a cylinder for each straight run, and an elbow on the outside of each bend.
 *
 * The cylinders overlap on the inside of a bend by about what the elbow adds, so only they have a volume, and the
 * pipe's is that of a straight one of its length. One sweep through mitred sections would be smaller, but the engine
 * measures those as octagons, a tenth short. */
#include "shapes/draw.h"

/* The radians below which the crack at a bend is too fine to see. */
static const double SLIGHTEST_BEND = 1e-3;

static void bend(pcf_stream *stream, pcf_xyz corner, pcf_xyz in, pcf_xyz out, double radius)
{
    if (pcf_xyz_length(pcf_xyz_sub(out, in)) >= SLIGHTEST_BEND)
        pcf_stream_elbow(stream, corner, in, out, radius);
}

static void draw_path(pcf_stream *stream, pcf_ring path, double radius)
{
    pcf_xyz from = path.at[0];
    pcf_xyz first_heading = pcf_xyz_of(0, 0, 0);
    pcf_xyz heading = first_heading;
    size_t runs = 0;
    for (size_t i = 1; i < path.count; i++) {
        if (!pcf_xyz_are_apart(from, path.at[i]))
            continue;
        pcf_xyz next_heading = pcf_xyz_unit(pcf_xyz_sub(path.at[i], from));
        if (runs++ == 0)
            first_heading = next_heading;
        else
            bend(stream, from, heading, next_heading, radius);
        pcf_stream_cylinder(stream, from, path.at[i], radius);
        from = path.at[i];
        heading = next_heading;
    }
    if (!pcf_xyz_are_apart(from, path.at[0]))
        bend(stream, from, heading, first_heading, radius);
}

void pcf_draw_pipe(pcf_shaper *shaper, const pcf_shape_spec *shape)
{
    if (!pcf_shaper_read_paths(shaper, pcf_shape_slot(shape, "points")))
        return;
    pcf_slot radius_at = pcf_shape_slot(shape, "radius");
    double radius = pcf_read_length(&shaper->reader, radius_at);
    pcf_shaper_require_size(shaper, radius, radius_at);
    if (!pcf_shaper_start(shaper, shape))
        return;
    for (size_t i = 0; i < pcf_shaper_path_count(shaper); i++)
        draw_path(&shaper->stream, pcf_shaper_path(shaper, i), radius);
}
