/* A set of 64-bit hashes, for noticing that something may have been seen before. */
#ifndef PCF_BASE_HASH_SET_H
#define PCF_BASE_HASH_SET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/** Zero-initialise. */
typedef struct pcf_hash_set {
    uint64_t *slots;
    size_t count, capacity;
} pcf_hash_set;

/** Add `hash`; false if it was there already, or might have been because memory ran out. */
bool pcf_hash_set_add(pcf_hash_set *set, uint64_t hash);
bool pcf_hash_set_has(const pcf_hash_set *set, uint64_t hash);
/** Start to fetch from memory what adding `hash` will need, while the caller does something else. */
void pcf_hash_set_prefetch(const pcf_hash_set *set, uint64_t hash);
/** Make room for `count` in all; false when out of memory. */
bool pcf_hash_set_reserve(pcf_hash_set *set, size_t count);
/** Empty the set, keeping its memory. */
void pcf_hash_set_clear(pcf_hash_set *set);
void pcf_hash_set_free(pcf_hash_set *set);

#endif
