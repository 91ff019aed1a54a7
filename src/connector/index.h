/* Names to pointers, where letter case counts, as it does in YAML keys. */
#ifndef PCF_CONNECTOR_INDEX_H
#define PCF_CONNECTOR_INDEX_H

#include <stdbool.h>

/** Zero-initialise to get an empty index. The names are borrowed. */
typedef struct pcf_index {
    void *root;
} pcf_index;

/** Add or replace; false when out of memory. */
bool pcf_index_put(pcf_index *index, const char *name, void *value);
/** NULL if absent. */
void *pcf_index_get(const pcf_index *index, const char *name);
void pcf_index_free(pcf_index *index);

#endif
