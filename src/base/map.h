/* Hash maps. Zero-initialise one to get it empty; a `put` returns false when out of memory. */
#ifndef PCF_BASE_MAP_H
#define PCF_BASE_MAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/** Names, compared without ASCII case unless `with_case` is set, to pointers. The names are borrowed. */
typedef struct pcf_namemap {
    struct pcf_namemap_slot *slots;
    size_t capacity;
    size_t count;
    bool with_case; /**< Set it only while the map is empty. */
} pcf_namemap;

bool pcf_namemap_put(pcf_namemap *map, const char *name, void *value);
/** NULL if absent. */
void *pcf_namemap_get(const pcf_namemap *map, const char *name);
void pcf_namemap_free(pcf_namemap *map);

/** Non-zero integers to integers. */
typedef struct pcf_idmap {
    struct pcf_idmap_slot *slots;
    size_t capacity;
    size_t count;
} pcf_idmap;

bool pcf_idmap_put(pcf_idmap *map, int64_t id, int64_t value);
/** 0 if absent. */
int64_t pcf_idmap_get(const pcf_idmap *map, int64_t id);
void pcf_idmap_free(pcf_idmap *map);

/** Non-zero integers to pointers, which are borrowed. */
typedef struct pcf_objectmap {
    pcf_idmap ids;
} pcf_objectmap;

/** False for a NULL `object` too, so that a failed allocation can be passed straight in. */
bool pcf_objectmap_put(pcf_objectmap *map, int64_t id, void *object);
/** NULL if absent. */
void *pcf_objectmap_get(const pcf_objectmap *map, int64_t id);
void pcf_objectmap_free(pcf_objectmap *map);

/** Non-zero integers, each once, in the order in which they were first added. */
typedef struct pcf_idset {
    pcf_idmap positions; /**< From 1. */
    int64_t *at;
    size_t count;
} pcf_idset;

/** Adding 0 does nothing. */
bool pcf_idset_add(pcf_idset *set, int64_t id);
bool pcf_idset_has(const pcf_idset *set, int64_t id);
void pcf_idset_free(pcf_idset *set);

#endif
