/* Reads any bytes as a feature, as text and as a blob, and holds the result to what geo/feature.h promises. */
#include <stdlib.h>

#include "base/value.h"
#include "fuzz/fuzz.h"
#include "geo/read.h"

static bool is_sound_ring(pcf_ring ring)
{
    for (size_t i = 0; i < ring.count; i++)
        if (!isfinite(ring.at[i].x) || !isfinite(ring.at[i].y) || isinf(ring.at[i].z))
            return false;
    return ring.count > 0;
}

static bool is_sound(const pcf_feature *feature)
{
    size_t rings = 0;
    size_t vertices = 0;
    for (size_t i = 0; i < pcf_feature_part_count(feature); i++) {
        pcf_part part = pcf_feature_part(feature, i);
        if (part.first_ring != rings || part.ring_count == 0 || (part.kind != PCF_PART_POLYGON && part.ring_count > 1))
            return false;
        for (; rings < part.first_ring + part.ring_count; rings++) {
            pcf_ring ring = pcf_feature_ring(feature, rings);
            if (!is_sound_ring(ring) || (part.kind == PCF_PART_POINT && ring.count > 1))
                return false;
            vertices += ring.count;
        }
    }
    return rings == pcf_feature_ring_count(feature) && vertices == pcf_feature_vertex_count(feature);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const pcf_type types[] = {PCF_TEXT, PCF_BLOB};
    pcf_feature feature = {0};
    pcf_feature_notes notes = {0};
    for (size_t i = 0; i < PCF_COUNT(types); i++) {
        pcf_value value = pcf_bytes(types[i], data, size);
        pcf_status status = pcf_feature_read(&feature, &notes, &value);
        if (status == PCF_OK ? !is_sound(&feature) : notes.fault.size == 0)
            abort();
    }
    pcf_feature_free(&feature);
    pcf_feature_notes_free(&notes);
    return 0;
}
