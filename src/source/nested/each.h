/* An entity with `each`: a row for each item of an attribute of another, the outer entity. */
#ifndef PCF_SOURCE_NESTED_EACH_H
#define PCF_SOURCE_NESTED_EACH_H

#include "source/entity.h"

/** Feed `sink` the items, numbered from 1 through all the outer rows. */
pcf_status pcf_each_read(pcf_entity *entity, pcf_sink *sink, pcf_diags *diags);

/** If `name` is `parent.NAME`, and the outer entity has such an attribute, make it a member of the entity. */
pcf_status pcf_each_add_outer(pcf_entity *entity, const char *name, pcf_diags *diags);

/** Append which item of which outer row the row `number` is, in brackets; nothing unless the entity has `each`. */
void pcf_each_describe(pcf_buf *out, const pcf_entity *entity, int64_t number);

#endif
