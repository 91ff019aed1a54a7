/* Objects found by the id of their row. */
#ifndef PCF_IMODEL_SCHEMA_BY_ID_H
#define PCF_IMODEL_SCHEMA_BY_ID_H

#include "base/buf.h"
#include "base/map.h"

/** Zero-initialise to get it empty. The objects are borrowed. */
typedef struct pcf_by_id {
    pcf_idmap positions; /**< From 1. */
    pcf_buf objects;
} pcf_by_id;

/** False when out of memory, and so for a NULL `object`. Nothing is ever found under id 0. */
bool pcf_by_id_put(pcf_by_id *map, int64_t id, void *object);
/** NULL if absent. */
void *pcf_by_id_get(const pcf_by_id *map, int64_t id);
void pcf_by_id_free(pcf_by_id *map);

#endif
