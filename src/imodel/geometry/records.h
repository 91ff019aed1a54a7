/* Unpacking a stored geometry stream, and walking its records. Damage ends either early, and is never an error. */
#ifndef PCF_IMODEL_GEOMETRY_RECORDS_H
#define PCF_IMODEL_GEOMETRY_RECORDS_H

#include "base/buf.h"
#include "base/value.h"
#include "imodel/geometry/format.h"

/** Fill `out` from as many chunks as are sound, stopping once it holds more than `most` bytes. */
void pcf_stream_unpack(pcf_buf *out, const pcf_value *blob, size_t most);

/** Whether both are sound streams with the same content. Bentley's engine packs a stream anew, in other bytes, whenever
 * it updates the element. False when out of memory. */
bool pcf_stream_is_same(const pcf_value *a, const pcf_value *b);

typedef struct pcf_stream_walk {
    const pcf_buf *plain;
    size_t next;
    bool damaged;
    pcf_stream_head head; /**< Of the record at hand. */
    const char *payload;
} pcf_stream_walk;

/** A walk that stands before the first record of an unpacked stream. */
pcf_stream_walk pcf_stream_walk_of(const pcf_buf *plain);
/** Move to the next record; false if there is none. */
bool pcf_stream_walk_next(pcf_stream_walk *walk);

#endif
