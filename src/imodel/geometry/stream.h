/* Writing an element's geometry stream. Coordinates are local to its placement, and the shapes must be sound. */
#ifndef PCF_IMODEL_GEOMETRY_STREAM_H
#define PCF_IMODEL_GEOMETRY_STREAM_H

#include "base/value.h"
#include "imodel/geometry/polygon.h"

/** How shapes look. All zeros is the look of the element's category. */
typedef struct pcf_look {
    bool has_color;
    uint32_t color;
    double transparency;
    uint32_t weight; /**< Of lines and points, in pixels. */
} pcf_look;

/** Zero-initialise it, then begin each stream; its memory is reused. */
typedef struct pcf_stream {
    pcf_range range; /**< The tight range of the shapes so far. */
    pcf_look look;
    pcf_buf plain, packed;
} pcf_stream;

void pcf_stream_begin(pcf_stream *stream);
void pcf_stream_free(pcf_stream *stream);

/** Give the shapes that follow this look. */
void pcf_stream_look(pcf_stream *stream, const pcf_look *look);

void pcf_stream_box(pcf_stream *stream, const pcf_range *box);
void pcf_stream_cylinder(pcf_stream *stream, pcf_xyz from, pcf_xyz to, double radius);
void pcf_stream_sphere(pcf_stream *stream, pcf_xyz center, double radius);
/** Round off the corner between two cylinders that run along the unit vectors `in` and `out`, with the slice of a ball
 *  that spans the gap between their ends. It is a surface, and has no volume. */
void pcf_stream_elbow(pcf_stream *stream, pcf_xyz corner, pcf_xyz in, pcf_xyz out, double radius);
/** Sweep a flat region, whose rings may run either way round. */
void pcf_stream_extrusion(pcf_stream *stream, const pcf_region *base, pcf_xyz sweep);
/** Separate points, or a line through them if `joined`. */
void pcf_stream_points(pcf_stream *stream, const pcf_xyz *points, size_t count, bool joined);
/** In `indices` the points count from 1, and a 0 ends each face. */
void pcf_stream_mesh(pcf_stream *stream, const pcf_xyz *points, size_t point_count, const int32_t *indices,
                     size_t index_count);

/** The blob to store, valid until the stream is begun again; false when out of memory. */
bool pcf_stream_finish(pcf_value *out, pcf_stream *stream);

#endif
