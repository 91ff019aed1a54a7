/* Open addressing. A stored hash has its lowest bit set, so that 0 marks a free slot. */
#include "base/hash_set.h"

#include <stdlib.h>
#include <string.h>

enum { FIRST_CAPACITY = 64 };

static size_t home_of(const pcf_hash_set *set, uint64_t hash)
{
    return (size_t)((hash >> 1) % set->capacity);
}

void pcf_hash_set_prefetch(const pcf_hash_set *set, uint64_t hash)
{
    if (set->slots)
        __builtin_prefetch(&set->slots[home_of(set, hash)]);
}

static uint64_t *slot_of(const pcf_hash_set *set, uint64_t hash)
{
    size_t at = home_of(set, hash);
    while (set->slots[at] && set->slots[at] != hash)
        at = at + 1 < set->capacity ? at + 1 : 0;
    return &set->slots[at];
}

bool pcf_hash_set_reserve(pcf_hash_set *set, size_t count)
{
    if (4 * count <= 3 * set->capacity)
        return true;
    size_t needed = count / 3 * 4 + FIRST_CAPACITY;
    pcf_hash_set grown = {.count = set->count, .capacity = needed > 2 * set->capacity ? needed : 2 * set->capacity};
    grown.slots = calloc(grown.capacity, sizeof *grown.slots);
    if (!grown.slots)
        return false;
    for (size_t i = 0; i < set->capacity; i++)
        if (set->slots[i])
            *slot_of(&grown, set->slots[i]) = set->slots[i];
    free(set->slots);
    *set = grown;
    return true;
}

bool pcf_hash_set_add(pcf_hash_set *set, uint64_t hash)
{
    if (!pcf_hash_set_reserve(set, set->count + 1))
        return false;
    uint64_t *slot = slot_of(set, hash | 1);
    if (*slot)
        return false;
    *slot = hash | 1;
    set->count++;
    return true;
}

bool pcf_hash_set_has(const pcf_hash_set *set, uint64_t hash)
{
    return set->count > 0 && *slot_of(set, hash | 1);
}

void pcf_hash_set_clear(pcf_hash_set *set)
{
    if (set->count > 0)
        memset(set->slots, 0, set->capacity * sizeof *set->slots);
    set->count = 0;
}

void pcf_hash_set_free(pcf_hash_set *set)
{
    free(set->slots);
    *set = (pcf_hash_set){0};
}
