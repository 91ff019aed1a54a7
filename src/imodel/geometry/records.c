/* The chunks and records of a geometry stream, with every length checked. */
#include "imodel/geometry/records.h"

#include <snappy-c.h>

static bool unpack_block(pcf_buf *out, const char *block, size_t size)
{
    size_t length = 0;
    if (snappy_uncompressed_length(block, size, &length) != SNAPPY_OK || length > UINT16_MAX ||
        !pcf_buf_grow(out, length) || snappy_uncompress(block, size, out->data + out->size, &length) != SNAPPY_OK)
        return false;
    out->size += length;
    return true;
}

void pcf_stream_unpack(pcf_buf *out, const pcf_value *blob, size_t most)
{
    pcf_buf_clear(out);
    uint16_t size = 0;
    for (size_t at = 0; blob->type == PCF_BLOB && blob->size - at > sizeof size && out->size <= most; at += size) {
        memcpy(&size, blob->bytes + at, sizeof size);
        if (size <= sizeof size || size > blob->size - at ||
            !unpack_block(out, blob->bytes + at + sizeof size, size - sizeof size))
            return;
    }
}

bool pcf_stream_is_same(const pcf_value *a, const pcf_value *b)
{
    pcf_buf first = {0};
    pcf_buf second = {0};
    pcf_stream_unpack(&first, a, SIZE_MAX);
    pcf_stream_unpack(&second, b, first.size);
    bool is_same = first.size == second.size && !pcf_stream_walk_of(&first).damaged &&
                   memcmp(first.data, second.data, first.size) == 0;
    pcf_buf_free(&first);
    pcf_buf_free(&second);
    return is_same;
}

pcf_stream_walk pcf_stream_walk_of(const pcf_buf *plain)
{
    pcf_stream_head head = {0};
    if (plain->size >= sizeof head)
        memcpy(&head, plain->data, sizeof head);
    bool is_stream = head.kind == PCF_STREAM_SIGNATURE;
    return (pcf_stream_walk){.plain = plain,
                             .next = is_stream ? sizeof head : plain->size,
                             .damaged = !is_stream || head.size != plain->size - sizeof head};
}

bool pcf_stream_walk_next(pcf_stream_walk *walk)
{
    size_t left = walk->plain->size - walk->next;
    if (left < sizeof walk->head)
        return false;
    memcpy(&walk->head, walk->plain->data + walk->next, sizeof walk->head);
    if (walk->head.size > left - sizeof walk->head) {
        walk->damaged = true;
        return false;
    }
    walk->payload = walk->plain->data + walk->next + sizeof walk->head;
    walk->next += sizeof walk->head + walk->head.size;
    return true;
}
