/* A map feature: its points, lines and polygons, whatever form they were written in.
 *
 * Multi-part features and collections are one flat list of parts. A part is made of rings, which are runs of vertices:
 * a point has one ring of one vertex, a line one ring, and a polygon its outline and then its holes. No part or ring is
 * empty. Nothing else is checked or tidied: a ring may repeat vertices, run either way, end on its first vertex or not,
 * and have too few vertices to draw. */
#ifndef PCF_GEO_FEATURE_H
#define PCF_GEO_FEATURE_H

#include "base/buf.h"
#include "imodel/geometry/space.h"

typedef enum pcf_part_kind { PCF_PART_POINT, PCF_PART_LINE, PCF_PART_POLYGON } pcf_part_kind;

typedef struct pcf_part {
    pcf_part_kind kind;
    size_t first_ring, ring_count; /**< Rings are numbered through the whole feature, as vertices are. */
} pcf_part;

typedef struct pcf_ring {
    const pcf_xyz *at;
    size_t count;
    size_t first; /**< The number of `at[0]` in the feature. */
} pcf_ring;

/** Zero-initialise. */
typedef struct pcf_feature {
    pcf_buf vertices; /**< pcf_xyz */
    pcf_buf ends;     /**< size_t: for each ring, the number of the vertex after its last. */
    pcf_buf parts;    /**< pcf_part */
    bool has_z;       /**< Whether the source gives any vertex a height. */
} pcf_feature;

static inline size_t pcf_feature_part_count(const pcf_feature *feature)
{
    return feature->parts.size / sizeof(pcf_part);
}

static inline pcf_part pcf_feature_part(const pcf_feature *feature, size_t part)
{
    return ((const pcf_part *)feature->parts.data)[part];
}

static inline size_t pcf_feature_ring_count(const pcf_feature *feature)
{
    return feature->ends.size / sizeof(size_t);
}

static inline size_t pcf_feature_vertex_count(const pcf_feature *feature)
{
    return feature->vertices.size / sizeof(pcf_xyz);
}

/** `ring` is a part's `first_ring` plus the index within the part. */
pcf_ring pcf_feature_ring(const pcf_feature *feature, size_t ring);

/** Append where a vertex is, counting from 1 and leaving out what goes without saying: "vertex 7", or
 *  "part 2, ring 3, vertex 7". */
void pcf_feature_name_vertex(pcf_buf *out, const pcf_feature *feature, size_t vertex);

/* To build a feature, add a ring's vertices and end it; after a part's rings, end the part. Ending an empty one does
 * nothing. */

static inline void pcf_feature_add(pcf_feature *feature, pcf_xyz vertex)
{
    pcf_buf_add(&feature->vertices, &vertex, sizeof vertex);
}

void pcf_feature_end_ring(pcf_feature *feature);
/** Also ends the ring. */
void pcf_feature_end_part(pcf_feature *feature, pcf_part_kind kind);

/** Whether memory ran out. Such a feature must not be read. */
static inline bool pcf_feature_failed(const pcf_feature *feature)
{
    return feature->vertices.failed || feature->ends.failed || feature->parts.failed;
}

/** Empty it, keeping its memory. */
void pcf_feature_clear(pcf_feature *feature);
void pcf_feature_free(pcf_feature *feature);

#endif
