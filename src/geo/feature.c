#include "geo/feature.h"

static size_t ring_start(const pcf_feature *feature, size_t ring)
{
    return ring == 0 ? 0 : ((const size_t *)feature->ends.data)[ring - 1];
}

pcf_ring pcf_feature_ring(const pcf_feature *feature, size_t ring)
{
    size_t first = ring_start(feature, ring);
    return (pcf_ring){(const pcf_xyz *)feature->vertices.data + first, ring_start(feature, ring + 1) - first, first};
}

static size_t ring_after(pcf_part part)
{
    return part.first_ring + part.ring_count;
}

/* "part 2, ring 3", "ring 1", or "part 1" for the only ring of a line. */
static void name_ring(pcf_buf *out, const pcf_feature *feature, size_t ring)
{
    size_t index = 0;
    while (ring_after(pcf_feature_part(feature, index)) <= ring)
        index++;
    pcf_part part = pcf_feature_part(feature, index);
    bool names_part = part.kind != PCF_PART_POLYGON || pcf_feature_part_count(feature) > 1;
    if (names_part)
        pcf_buf_printf(out, "part %zu", index + 1);
    if (part.kind == PCF_PART_POLYGON)
        pcf_buf_printf(out, "%sring %zu", names_part ? ", " : "", ring - part.first_ring + 1);
}

void pcf_feature_name_vertex(pcf_buf *out, const pcf_feature *feature, size_t vertex)
{
    size_t ring = 0;
    while (ring_start(feature, ring + 1) <= vertex)
        ring++;
    if (pcf_feature_ring_count(feature) > 1) {
        name_ring(out, feature, ring);
        pcf_buf_puts(out, ", ");
    }
    pcf_buf_printf(out, "vertex %zu", vertex - ring_start(feature, ring) + 1);
}

void pcf_feature_end_ring(pcf_feature *feature)
{
    size_t end = pcf_feature_vertex_count(feature);
    if (end > ring_start(feature, pcf_feature_ring_count(feature)))
        pcf_buf_add(&feature->ends, &end, sizeof end);
}

void pcf_feature_end_part(pcf_feature *feature, pcf_part_kind kind)
{
    pcf_feature_end_ring(feature);
    size_t count = pcf_feature_part_count(feature);
    size_t first = count == 0 ? 0 : ring_after(pcf_feature_part(feature, count - 1));
    pcf_part part = {kind, first, pcf_feature_ring_count(feature) - first};
    if (part.ring_count > 0)
        pcf_buf_add(&feature->parts, &part, sizeof part);
}

void pcf_feature_clear(pcf_feature *feature)
{
    pcf_buf_clear(&feature->vertices);
    pcf_buf_clear(&feature->ends);
    pcf_buf_clear(&feature->parts);
    feature->has_z = false;
}

void pcf_feature_free(pcf_feature *feature)
{
    pcf_buf_free(&feature->vertices);
    pcf_buf_free(&feature->ends);
    pcf_buf_free(&feature->parts);
}
