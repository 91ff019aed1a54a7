/* Traces any bytes as a geometry stream: as they are stored, and as the records inside a sound wrapping. */
#include <stdlib.h>

#include "fuzz/fuzz.h"
#include "imodel/geometry/outline.h"
#include "imodel/geometry/stream.h"

static void trace(const pcf_value *blob)
{
    pcf_diags *diags = pcf_diags_new();
    pcf_outliner *outliner = pcf_outliner_new(NULL);
    pcf_frame frame = pcf_frame_of(pcf_xyz_of(1, 2, 3), pcf_xyz_of(30, blob->size % 2 ? 20 : 0, 0));
    pcf_outline outline = {0};
    if (diags && outliner && pcf_outliner_trace(&outline, outliner, blob, &frame, diags) != PCF_OK)
        abort();
    for (size_t i = 0; i < outline.path_count; i++) {
        const pcf_outline_path *path = &outline.paths[i];
        pcf_xyz last = outline.points[path->first + path->count - 1];
        if (path->count == 0 || !isfinite(last.x + last.y + path->radius))
            abort();
    }
    pcf_outliner_free(outliner);
    pcf_diags_free(diags);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    pcf_value blob = pcf_bytes(PCF_BLOB, data, size);
    trace(&blob);
    pcf_stream stream = {0};
    pcf_stream_begin(&stream);
    pcf_buf_add(&stream.plain, data, size);
    if (pcf_stream_finish(&blob, &stream))
        trace(&blob);
    pcf_stream_free(&stream);
    return 0;
}
