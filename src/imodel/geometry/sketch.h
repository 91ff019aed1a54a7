/* Building the paths of an outline from shapes that are seen from above. */
#ifndef PCF_IMODEL_GEOMETRY_SKETCH_H
#define PCF_IMODEL_GEOMETRY_SKETCH_H

#include "imodel/geometry/flat.h"
#include "imodel/geometry/format.h"
#include "imodel/geometry/outline.h"

/** Zero-initialise it, then clear it for each element. Points are added to an open path, which one of the calls below
 *  ends. */
typedef struct pcf_sketch {
    pcf_frame frame; /**< From the coordinates of the shapes to the world. */
    pcf_buf paths, points, hull;
    size_t open;  /**< Where the open path starts. */
    size_t spent; /**< The work done on this element. */
    bool partial, damaged;
} pcf_sketch;

void pcf_sketch_clear(pcf_sketch *sketch);
void pcf_sketch_free(pcf_sketch *sketch);
pcf_outline pcf_sketch_outline(const pcf_sketch *sketch);

/** Count a step of work; false, and the sketch is partial, once an element has had its share. Tables and parts can be
 *  referred to many times over, so the size of a stream does not bound the work. */
bool pcf_sketch_step(pcf_sketch *sketch);

void pcf_sketch_point(pcf_sketch *sketch, pcf_xyz point);
/** Add points along `center + u * cos(t) + v * sin(t)`, from `start` through `sweep` radians. */
void pcf_sketch_arc(pcf_sketch *sketch, pcf_xyz center, pcf_xyz u, pcf_xyz v, double start, double sweep);

/** An area that is seen edge on becomes a line. */
void pcf_sketch_end(pcf_sketch *sketch, pcf_path_kind kind);
void pcf_sketch_end_hole(pcf_sketch *sketch);
/** End the path as the convex hull of its points. */
void pcf_sketch_end_hull(pcf_sketch *sketch);

/** Add the ellipse `center + u * cos(t) + v * sin(t)`, or with `w` the ellipsoid that has these three radii. */
void pcf_sketch_round(pcf_sketch *sketch, pcf_xyz center, pcf_xyz u, pcf_xyz v, pcf_xyz w);
/** Sweep the paths from `first_path` on along `sweep`. */
void pcf_sketch_sweep(pcf_sketch *sketch, size_t first_path, pcf_xyz sweep);
/** Remove the lines from `first_path` on, unless they are all that there is. */
void pcf_sketch_prefer_areas(pcf_sketch *sketch, size_t first_path);

/** Whether `direction` points straight up or down in the world. */
bool pcf_sketch_is_plumb(const pcf_sketch *sketch, pcf_xyz direction);

/** Add the shape of one record of a stream, other than a part. */
void pcf_sketch_record(pcf_sketch *sketch, uint32_t opcode, const char *payload, size_t size);

#endif
