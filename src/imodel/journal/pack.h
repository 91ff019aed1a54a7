/* Lists of values as bytes that are the same on every machine. Histories store them, so the form can never change.
 *
 * A list is a count and that many values; nulls at its end are left out. A value is a type byte (0 null, 1 integer,
 * 2 real, 3 text, 4 blob) and then: for an integer, its zigzag form; for a real, its 8 bytes, the lowest first; for
 * text and blobs, a size, the bytes and a NUL. Counts, sizes and integers are LEB128. */
#ifndef PCF_IMODEL_JOURNAL_PACK_H
#define PCF_IMODEL_JOURNAL_PACK_H

#include "base/value.h"

/** A boolean is packed as an integer, and JSON as text. */
void pcf_pack(pcf_buf *out, const pcf_value *values, size_t count);
/** Read the list at the start of `*bytes` into `count` values, which borrow from it, and step past it. False if it is
 *  malformed or longer. */
bool pcf_unpack(pcf_value *values, size_t count, pcf_value *bytes);

/** The contents of a buffer, as a blob. */
static inline pcf_value pcf_packed(const pcf_buf *buf)
{
    return pcf_bytes(PCF_BLOB, buf->data, buf->size);
}

#endif
