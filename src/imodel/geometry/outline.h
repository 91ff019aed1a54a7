/* What an element looks like from above: its geometry stream as paths in world x and y.
 *
 * Reads what we write, and of the engine's streams also part instances, arcs and curve collections. Whatever else a
 * stream holds, or however it is damaged, is passed over and noted; that is never an error. */
#ifndef PCF_IMODEL_GEOMETRY_OUTLINE_H
#define PCF_IMODEL_GEOMETRY_OUTLINE_H

#include "imodel/geometry/space.h"
#include "imodel/imodel.h"
#include "pcf/value.h"

typedef enum pcf_path_kind {
    PCF_PATH_DOTS,
    PCF_PATH_LINE,
    /** A closed ring that does not repeat its first point. Holes run clockwise and all else anticlockwise, so the
     *  areas of one element, filled together by the non-zero rule, are its silhouette. */
    PCF_PATH_AREA,
    PCF_PATH_DISC /**< One point, and `radius`. */
} pcf_path_kind;

typedef struct pcf_outline_path {
    pcf_path_kind kind;
    size_t first, count; /**< Its run of `pcf_outline.points`, which is never empty. */
    double radius;
} pcf_outline_path;

typedef struct pcf_outline {
    const pcf_outline_path *paths;
    size_t path_count;
    const pcf_xyz *points; /**< Finite, with z zero. */
    bool partial;          /**< Something was passed over, so the element's bounding box may serve better. */
    bool damaged;          /**< Its chunks or records are broken, or it places a part that is broken or missing. */
} pcf_outline;

/** Reusable memory for many elements. */
typedef struct pcf_outliner pcf_outliner;

/** Geometry parts are looked up in `imodel`; if it is NULL they are passed over. NULL when out of memory. */
pcf_outliner *pcf_outliner_new(pcf_imodel *imodel);
/** Accepts NULL. Call it before the iModel is closed. */
void pcf_outliner_free(pcf_outliner *outliner);

/** Trace `stream`, a GeometryStream as stored, or null. `placement` comes from pcf_frame_of(). `*out` is valid until
 *  the next call. */
pcf_status pcf_outliner_trace(pcf_outline *out, pcf_outliner *outliner, const pcf_value *stream,
                              const pcf_frame *placement, pcf_diags *diags);

#endif
