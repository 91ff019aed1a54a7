/* Records of values, appended once and read back in order or by position. A spool lives in memory while it is small
 * and in a nameless temporary file after that, so memory stays flat and a crash leaves nothing behind. */
#ifndef PCF_BASE_SPOOL_H
#define PCF_BASE_SPOOL_H

#include "base/buf.h"
#include "base/diag.h"
#include "pcf/value.h"

/** Zero-initialise to get an empty spool. */
typedef struct pcf_spool {
    pcf_buf tail;     /**< The records that are not in the file. */
    uint64_t spilled; /**< The bytes in the file, which exists once this is above 0. */
    int fd;
} pcf_spool;

/** Zero-initialise with `spool` set. Several may read one spool, also while it grows. Set `position` to seek. */
typedef struct pcf_spool_reader {
    const pcf_spool *spool;
    uint64_t position;
    pcf_buf window;
    uint64_t window_start;
} pcf_spool_reader;

/** The position that the next record will have. */
static inline uint64_t pcf_spool_size(const pcf_spool *spool)
{
    return spool->spilled + spool->tail.size;
}

pcf_status pcf_spool_append(pcf_spool *spool, const pcf_value *values, size_t count, pcf_diags *diags);
void pcf_spool_free(pcf_spool *spool);

static inline bool pcf_spool_at_end(const pcf_spool_reader *reader)
{
    return reader->position >= pcf_spool_size(reader->spool);
}

/** Read the first `count` values of the next record, which must exist; those that it lacks are null.
 *  Their bytes are followed by a NUL, and are valid until the next read. */
pcf_status pcf_spool_read(pcf_spool_reader *reader, pcf_value *values, size_t count, pcf_diags *diags);
void pcf_spool_reader_free(pcf_spool_reader *reader);

#endif
