/* Reading the numbers, points and lists that a row gives for its geometry.
 *
 * A reader remembers what went wrong, so a caller reads all that a shape needs and then asks once. */
#ifndef PCF_SHAPES_READ_H
#define PCF_SHAPES_READ_H

#include "geo/feature.h"
#include "shapes/shapes.h"

/** The engine takes a placement with a length beyond the earth's circumference, in metres, to be no placement. */
#define PCF_MAX_LENGTH 4.0e7

typedef struct pcf_shape_reader {
    pcf_scan *scan;
    const pcf_value *values;
    pcf_flaw *flaw; /**< The first one found. */
    bool met_null, out_of_memory;
} pcf_shape_reader;

static inline bool pcf_read_ok(const pcf_shape_reader *reader)
{
    return !reader->met_null && !reader->flaw->why;
}

/** Whether the connector gives a value for `slot`, and it is not null in this row. */
static inline bool pcf_read_has(const pcf_shape_reader *reader, pcf_slot slot)
{
    return slot != PCF_NO_SLOT && reader->values[slot].type != PCF_NULL;
}

/** Record a flaw, unless there is one already. */
void pcf_read_reject(pcf_shape_reader *reader, pcf_slot slot, const char *why);
/** Record that a value which is needed is null. */
void pcf_read_meet_null(pcf_shape_reader *reader, pcf_slot slot);

/** A condition: true for PCF_NO_SLOT, false for null. */
bool pcf_read_condition(pcf_shape_reader *reader, pcf_slot slot);

/* These give 0 for what the connector leaves out, for null and after a flaw. */
double pcf_shape_number(pcf_shape_reader *reader, pcf_slot slot);
double pcf_read_length(pcf_shape_reader *reader, pcf_slot slot);
pcf_xyz pcf_read_point(pcf_shape_reader *reader, pcf_slots slots);

/** Append each pcf_xyz of a JSON array of points. */
void pcf_read_points(pcf_buf *points, pcf_shape_reader *reader, pcf_slot slot);

/** Append a ring, or with `several` each of a JSON array of rings, even if it is empty. */
void pcf_read_rings(pcf_feature *polygon, pcf_shape_reader *reader, pcf_slot slot, bool several);

/** Append a JSON array of faces as the int32_t indices that pcf_stream_mesh() takes. */
void pcf_read_faces(pcf_buf *indices, pcf_shape_reader *reader, pcf_slot slot, size_t point_count);

#endif
