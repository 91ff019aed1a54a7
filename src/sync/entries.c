/* A dense array of entries with an open-addressing index over it. */
#include "sync/entries.h"

#include <stdlib.h>
#include <xxhash.h>

#include "base/text.h"

enum { FIRST_SLOTS = 64, MOST_ENTRIES = 1 << 30 };

pcf_identity pcf_identity_of(uint64_t seed, const pcf_value *key, pcf_buf *scratch)
{
    if (!pcf_buf_grow(scratch, key->size))
        return (pcf_identity){0};
    char *lower = scratch->data;
    for (size_t i = 0; i < key->size; i++)
        lower[i] = pcf_lower(key->bytes[i]);
    XXH128_hash_t hash = XXH3_128bits_withSeed(lower, key->size, seed);
    return (pcf_identity){hash.low64, hash.high64};
}

void pcf_identity_guid(unsigned char out[PCF_GUID_SIZE], pcf_identity identity)
{
    for (int i = 0; i < 8; i++) {
        out[i] = (unsigned char)(identity.high >> (56 - 8 * i));
        out[8 + i] = (unsigned char)(identity.low >> (56 - 8 * i));
    }
    out[6] = (out[6] & 0x0f) | 0x80;
    out[8] = (out[8] & 0x3f) | 0x80;
}

static bool is_entry_of(const pcf_entry *entry, pcf_identity identity)
{
    return entry->hash_low == identity.low && entry->hash_high == (uint32_t)identity.high;
}

/* A slot holds an entry's index plus one, and in its spare upper bits some of the entry's hash, so that a search seldom
 * has to fetch an entry that is not the one it wants. */
static uint32_t slot_for(const pcf_entries *entries, uint32_t index)
{
    return (entries->at[index].hash_high & ~(entries->slot_count - 1)) | (index + 1);
}

static pcf_entry *entry_in(const pcf_entries *entries, uint32_t slot)
{
    return &entries->at[(slot & (entries->slot_count - 1)) - 1];
}

static uint32_t *slot_of(const pcf_entries *entries, pcf_identity identity)
{
    uint32_t mask = entries->slot_count - 1;
    for (uint32_t at = (uint32_t)identity.low & mask;; at = (at + 1) & mask) {
        uint32_t slot = entries->slots[at];
        if (!slot ||
            (((slot ^ (uint32_t)identity.high) & ~mask) == 0 && is_entry_of(entry_in(entries, slot), identity)))
            return &entries->slots[at];
    }
}

static bool reindex(pcf_entries *entries, uint32_t slot_count)
{
    uint32_t *slots = realloc(entries->slots, slot_count * sizeof *slots);
    if (!slots)
        return false;
    entries->slots = memset(slots, 0, slot_count * sizeof *slots);
    entries->slot_count = slot_count;
    for (uint32_t i = 0; i < entries->count; i++)
        *slot_of(entries, (pcf_identity){entries->at[i].hash_low, entries->at[i].hash_high}) = slot_for(entries, i);
    return true;
}

bool pcf_entries_reserve(pcf_entries *entries, uint64_t count)
{
    if (count <= entries->capacity)
        return true;
    if (count > MOST_ENTRIES)
        return false;
    uint32_t slot_count = FIRST_SLOTS;
    while (slot_count / 3 * 2 < count)
        slot_count *= 2;
    uint32_t capacity = slot_count / 3 * 2;
    pcf_entry *at = realloc(entries->at, capacity * sizeof *at);
    if (!at)
        return false;
    entries->at = at;
    if (!reindex(entries, slot_count))
        return false;
    entries->capacity = capacity;
    return true;
}

pcf_entry *pcf_entries_find(const pcf_entries *entries, pcf_identity identity)
{
    uint32_t slot = entries->count ? *slot_of(entries, identity) : 0;
    return slot ? entry_in(entries, slot) : NULL;
}

pcf_entry *pcf_entries_get(pcf_entries *entries, pcf_identity identity)
{
    /* A source mostly gives its rows in the order in which they were first stored. */
    if (entries->expected < entries->count && is_entry_of(&entries->at[entries->expected], identity))
        return &entries->at[entries->expected++];
    if (!pcf_entries_reserve(entries, entries->count + 1ULL))
        return NULL;
    uint32_t *slot = slot_of(entries, identity);
    if (!*slot) {
        entries->at[entries->count] = (pcf_entry){.hash_low = identity.low, .hash_high = (uint32_t)identity.high};
        *slot = slot_for(entries, entries->count++);
    }
    pcf_entry *entry = entry_in(entries, *slot);
    entries->expected = (uint32_t)(entry - entries->at) + 1;
    return entry;
}

void pcf_entries_free(pcf_entries *entries)
{
    free(entries->at);
    free(entries->slots);
    *entries = (pcf_entries){0};
}

static uint64_t *sighting_of(const pcf_sightings *sightings, uint64_t hash)
{
    size_t at = (size_t)(hash >> 1) & (sightings->capacity - 1);
    while (sightings->slots[at] && sightings->slots[at] != hash)
        at = (at + 1) & (sightings->capacity - 1);
    return &sightings->slots[at];
}

bool pcf_sightings_reserve(pcf_sightings *sightings, size_t count)
{
    if (4 * count <= 3 * sightings->capacity)
        return true;
    pcf_sightings grown = {.count = sightings->count, .capacity = FIRST_SLOTS};
    while (4 * count > 3 * grown.capacity)
        grown.capacity *= 2;
    grown.slots = calloc(grown.capacity, sizeof *grown.slots);
    if (!grown.slots)
        return false;
    for (size_t i = 0; i < sightings->capacity; i++)
        if (sightings->slots[i])
            *sighting_of(&grown, sightings->slots[i]) = sightings->slots[i];
    free(sightings->slots);
    *sightings = grown;
    return true;
}

bool pcf_sightings_add(pcf_sightings *sightings, uint64_t hash)
{
    if (!pcf_sightings_reserve(sightings, sightings->count + 1))
        return false;
    uint64_t *slot = sighting_of(sightings, hash | 1);
    if (*slot)
        return false;
    *slot = hash | 1;
    sightings->count++;
    return true;
}

void pcf_sightings_clear(pcf_sightings *sightings)
{
    if (sightings->count > 0)
        memset(sightings->slots, 0, sightings->capacity * sizeof *sightings->slots);
    sightings->count = 0;
}

void pcf_sightings_free(pcf_sightings *sightings)
{
    free(sightings->slots);
    *sightings = (pcf_sightings){0};
}
