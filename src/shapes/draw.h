/* What a kind of shape implements, and what it is given to do so. */
#ifndef PCF_SHAPES_DRAW_H
#define PCF_SHAPES_DRAW_H

#include "geo/degrees.h"
#include "geo/read.h"
#include "imodel/geometry/stream.h"
#include "shapes/read.h"

/** Below a micrometre the engine cannot tell the faces of a solid apart. */
#define PCF_MIN_LENGTH 1e-6

static inline bool pcf_xyz_are_apart(pcf_xyz a, pcf_xyz b)
{
    return pcf_xyz_length(pcf_xyz_sub(b, a)) >= PCF_MIN_LENGTH;
}

struct pcf_shaper {
    const pcf_dmo *dmo;
    pcf_frame earth;      /* From the connector's coordinates to earth-centred ones. */
    double ground_height; /* Of the connector's origin. */
    pcf_xyz location;     /* The iModel's, earth-centred. */
    pcf_spread spread;
    bool carries;
    pcf_frame carry, turn; /* From the connector's coordinates to the iModel's: for points, and for directions. */
    /* The row's `placement.feature`, in metres in the element's own frame, whose origin is the first vertex. It has
     * parts whenever shapes are drawn, unless the DMO has no `feature`. Its vertices follow the curve of the earth, so
     * those of one height are not quite level. */
    pcf_feature feature;
    pcf_xyz up; /* At that origin, in that frame. */
    pcf_feature_notes notes;
    pcf_crs_set *systems;
    pcf_degree_signs shape_signs, map_signs; /* Of the points that shapes list, and of features in a projection. */
    pcf_shape_reader reader;
    pcf_stream stream;
    pcf_buf points, ends, indices; /* Empty at the start of each shape. */
    pcf_buf scratch;
    pcf_feature outline; /* That an extrusion spells out. */
    pcf_buf phrase;      /* Of a flaw that says where. */
};

/* Each reads its values from the row, checks them and, if pcf_shaper_start() agrees, adds the shape to the stream. */
#define SHAPE(name, ...) void pcf_draw_##name(pcf_shaper *shaper, const pcf_shape_spec *shape);
#include "connector/shapes.def"
#undef SHAPE

/** Whether all that was read for the shape is there and sound. */
bool pcf_shaper_is_whole(const pcf_shaper *shaper);
/** Unless `condition` holds, a shape that is whole so far has a flaw in `slot`. */
void pcf_shaper_require(pcf_shaper *shaper, bool condition, pcf_slot slot, const char *why);
/** The same for a size, which must reach PCF_MIN_LENGTH. */
void pcf_shaper_require_size(pcf_shaper *shaper, double size, pcf_slot slot);
/** Whether to draw the shape that has been read. If so, its look is in the stream. */
bool pcf_shaper_start(pcf_shaper *shaper, const pcf_shape_spec *shape);
/** The same for lines and points, which `weight` may widen. */
bool pcf_shaper_start_weighted(pcf_shaper *shaper, const pcf_shape_spec *shape, pcf_slot weight);

/** Fill `points` and `ends` with the paths that a shape follows: the list in `slot` or, for PCF_NO_SLOT, the feature's
 *  lines and closed outlines. Those of no length are left out, and it is a flaw if all are. False if there are none. */
bool pcf_shaper_read_paths(pcf_shaper *shaper, pcf_slot slot);

static inline size_t pcf_shaper_path_count(const pcf_shaper *shaper)
{
    return shaper->ends.size / sizeof(size_t);
}

pcf_ring pcf_shaper_path(const pcf_shaper *shaper, size_t index);

/** Fill `points` with the spots at which a shape stands: the feature's points, or else the origin. Returns them. */
pcf_ring pcf_shaper_spots(pcf_shaper *shaper);

#endif
