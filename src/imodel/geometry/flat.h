/* As much of FlatBuffers as geometry streams need: a front-to-back writer and a bounds-checked reader. */
#ifndef PCF_IMODEL_GEOMETRY_FLAT_H
#define PCF_IMODEL_GEOMETRY_FLAT_H

#include <stdint.h>

#include "base/buf.h"

/* Writing. A parent is written before its children: it leaves a link, which is the position of an offset still to be
 * filled in, and the child is written to that link. The FlatBuffer must start at a multiple of 8 in `out`. */

typedef struct pcf_flat_field {
    int slot;
    const void *value; /**< A scalar or a struct; NULL for a link to a child. */
    size_t size;
} pcf_flat_field;

#define PCF_FLAT_VALUE(slot, variable) ((pcf_flat_field){slot, &(variable), sizeof(variable)})
#define PCF_FLAT_CHILD(slot) ((pcf_flat_field){slot, NULL, sizeof(uint32_t)})

/** Start a FlatBuffer, and return the link to its root table. */
size_t pcf_flat_begin(pcf_buf *out);

/** Write a table of `fields`, which are in the order of their slots. `links` gets one link for each child. */
void pcf_flat_put_table(size_t *links, pcf_buf *out, size_t link, const pcf_flat_field *fields, size_t count);

/** Start a vector of `count` items, which the caller appends. */
void pcf_flat_put_vector(pcf_buf *out, size_t link, size_t count);

/** Write a vector of `count` tables and return the link to the first; the others follow, a uint32_t apart. */
size_t pcf_flat_put_links(pcf_buf *out, size_t link, size_t count);

/** Append zeros up to a multiple of 8 bytes. */
void pcf_flat_align(pcf_buf *out);

/* Reading. Whatever is absent, or would lie outside the bytes, reads as an empty table or vector. */

typedef struct pcf_flat_table {
    const char *bytes;
    size_t size;
    size_t at; /**< 0 for the empty table. */
} pcf_flat_table;

typedef struct pcf_flat_vector {
    const char *items; /**< Not aligned. */
    size_t count;
} pcf_flat_vector;

pcf_flat_table pcf_flat_root(const char *bytes, size_t size);
/** Copy a scalar or struct; false, with `out` untouched, if there is none. */
bool pcf_flat_get(void *out, size_t size, const pcf_flat_table *table, int slot);
pcf_flat_table pcf_flat_child(const pcf_flat_table *table, int slot);
pcf_flat_vector pcf_flat_items(const pcf_flat_table *table, int slot, size_t item_size);
/** Table `index` of `tables`, a vector of `table` whose items are uint32_t. */
pcf_flat_table pcf_flat_item(const pcf_flat_table *table, const pcf_flat_vector *tables, size_t index);

#endif
