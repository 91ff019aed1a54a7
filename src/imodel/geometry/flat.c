/* Writing and reading FlatBuffers. */
#include "imodel/geometry/flat.h"

#include <assert.h>

enum { ALIGNMENT = 8, VTABLE_HEAD = 2, MAX_SLOTS = 16 };

static const char zeros[ALIGNMENT];

static size_t padding(size_t position, size_t alignment)
{
    return (alignment - position % alignment) % alignment;
}

void pcf_flat_align(pcf_buf *out)
{
    pcf_buf_add(out, zeros, padding(out->size, ALIGNMENT));
}

/* Point `link` at what is written next. */
static void fill_link(pcf_buf *out, size_t link)
{
    uint32_t distance = (uint32_t)(out->size - link);
    if (!out->failed)
        memcpy(out->data + link, &distance, sizeof distance);
}

size_t pcf_flat_begin(pcf_buf *out)
{
    size_t link = out->size;
    pcf_buf_add(out, zeros, sizeof(uint32_t));
    return link;
}

static size_t alignment_of(const pcf_flat_field *field)
{
    return field->size < ALIGNMENT ? field->size : ALIGNMENT;
}

static void put_vtable(pcf_buf *out, const pcf_flat_field *fields, size_t count)
{
    uint16_t vtable[VTABLE_HEAD + MAX_SLOTS] = {0};
    size_t end = sizeof(int32_t);
    for (size_t i = 0; i < count; i++) {
        assert(fields[i].slot < MAX_SLOTS);
        end += padding(end, alignment_of(&fields[i]));
        vtable[VTABLE_HEAD + fields[i].slot] = (uint16_t)end;
        end += fields[i].size;
    }
    vtable[0] = (uint16_t)((VTABLE_HEAD + (size_t)fields[count - 1].slot + 1) * sizeof(uint16_t));
    vtable[1] = (uint16_t)end;
    pcf_buf_add(out, vtable, vtable[0]);
}

void pcf_flat_put_table(size_t *links, pcf_buf *out, size_t link, const pcf_flat_field *fields, size_t count)
{
    pcf_buf_add(out, zeros, padding(out->size, sizeof(uint16_t)));
    size_t vtable = out->size;
    put_vtable(out, fields, count);
    pcf_flat_align(out);
    fill_link(out, link);
    int32_t back = (int32_t)(out->size - vtable);
    pcf_buf_add(out, &back, sizeof back);
    for (size_t i = 0; i < count; i++) {
        pcf_buf_add(out, zeros, padding(out->size, alignment_of(&fields[i])));
        if (fields[i].value)
            pcf_buf_add(out, fields[i].value, fields[i].size);
        else
            *links++ = pcf_flat_begin(out);
    }
}

void pcf_flat_put_vector(pcf_buf *out, size_t link, size_t count)
{
    uint32_t length = (uint32_t)count;
    pcf_buf_add(out, zeros, padding(out->size + sizeof length, ALIGNMENT));
    fill_link(out, link);
    pcf_buf_add(out, &length, sizeof length);
}

size_t pcf_flat_put_links(pcf_buf *out, size_t link, size_t count)
{
    pcf_flat_put_vector(out, link, count);
    size_t first = out->size;
    for (size_t i = 0; i < count; i++)
        pcf_flat_begin(out);
    return first;
}

static bool copy_at(void *out, size_t size, const pcf_flat_table *table, uint64_t at)
{
    if (at > table->size || size > table->size - at)
        return false;
    memcpy(out, table->bytes + at, size);
    return true;
}

/* Where the offset at `at` leads; 0 if nowhere. */
static size_t follow(const pcf_flat_table *table, size_t at)
{
    uint32_t distance = 0;
    if (!copy_at(&distance, sizeof distance, table, at) || distance == 0 || distance >= table->size - at)
        return 0;
    return at + distance;
}

/* The position of a field; 0 if there is none. */
static size_t find_field(const pcf_flat_table *table, int slot)
{
    int32_t back = 0;
    if (table->at == 0 || !copy_at(&back, sizeof back, table, table->at))
        return 0;
    uint64_t vtable = (uint64_t)((int64_t)table->at - back);
    size_t entry = (VTABLE_HEAD + (size_t)slot) * sizeof(uint16_t);
    uint16_t vtable_size = 0;
    uint16_t offset = 0;
    if (!copy_at(&vtable_size, sizeof vtable_size, table, vtable) || entry >= vtable_size ||
        !copy_at(&offset, sizeof offset, table, vtable + entry) || offset == 0)
        return 0;
    return table->at + offset;
}

pcf_flat_table pcf_flat_root(const char *bytes, size_t size)
{
    pcf_flat_table root = {bytes, size, 0};
    root.at = follow(&root, 0);
    return root;
}

bool pcf_flat_get(void *out, size_t size, const pcf_flat_table *table, int slot)
{
    size_t at = find_field(table, slot);
    return at != 0 && copy_at(out, size, table, at);
}

pcf_flat_table pcf_flat_child(const pcf_flat_table *table, int slot)
{
    size_t at = find_field(table, slot);
    return (pcf_flat_table){table->bytes, table->size, at ? follow(table, at) : 0};
}

pcf_flat_vector pcf_flat_items(const pcf_flat_table *table, int slot, size_t item_size)
{
    size_t at = pcf_flat_child(table, slot).at;
    uint32_t count = 0;
    if (at == 0 || !copy_at(&count, sizeof count, table, at) || count > (table->size - at - sizeof count) / item_size)
        return (pcf_flat_vector){table->bytes, 0};
    return (pcf_flat_vector){table->bytes + at + sizeof count, count};
}

pcf_flat_table pcf_flat_item(const pcf_flat_table *table, const pcf_flat_vector *tables, size_t index)
{
    size_t at = (size_t)(tables->items - table->bytes) + index * sizeof(uint32_t);
    return (pcf_flat_table){table->bytes, table->size, follow(table, at)};
}
