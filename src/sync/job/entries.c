/* The life of an entry, its identity, and a dense array of entries with an open-addressing index over it. */
#include "sync/job/entries.h"

#include <assert.h>
#include <stdlib.h>

#define XXH_INLINE_ALL
#define XXH_NO_INLINE_HINTS 1 /* gcc -Og cannot obey them. */
#include <xxhash.h>

#include "base/text.h"

enum { FIRST_SLOTS = 64, HASHED_AT_ONCE = 256 };

void pcf_entry_load(pcf_entry *entry, uint32_t origin, int64_t id, uint64_t digest)
{
    assert(!pcf_entry_is_met(entry));
    entry->state = PCF_KNOWN;
    entry->origin = origin;
    entry->id = id;
    entry->digest = digest;
}

void pcf_entry_claim(pcf_entry *entry)
{
    assert(entry->state != PCF_CLAIMED && entry->state != PCF_SETTLED);
    entry->state = PCF_CLAIMED;
}

void pcf_entry_settle(pcf_entry *entry, uint32_t origin, int64_t id)
{
    assert(entry->state == PCF_CLAIMED && id != 0);
    entry->state = PCF_SETTLED;
    entry->origin = origin;
    entry->id = id;
}

void pcf_entry_skip(pcf_entry *entry, int64_t id)
{
    assert(entry->state != PCF_SETTLED);
    entry->state = PCF_SKIPPED;
    entry->id = id;
}

void pcf_entry_remove(pcf_entry *entry)
{
    assert(entry->state == PCF_KNOWN);
    entry->state = PCF_ABSENT;
    entry->id = 0;
}

/* Copy the key from `at` on, in lower case, as far as it fits. Returns how much that is. */
static size_t lower_piece(char out[HASHED_AT_ONCE], const pcf_value *key, size_t at)
{
    size_t size = key->size - at < HASHED_AT_ONCE ? key->size - at : HASHED_AT_ONCE;
    for (size_t i = 0; i < size; i++)
        out[i] = pcf_lower(key->bytes[at + i]);
    return size;
}

static XXH128_hash_t hash_in_pieces(uint64_t seed, const pcf_value *key)
{
    char lower[HASHED_AT_ONCE];
    XXH3_state_t state;
    XXH3_INITSTATE(&state);
    XXH3_128bits_reset_withSeed(&state, seed);
    for (size_t at = 0; at < key->size; at += HASHED_AT_ONCE)
        XXH3_128bits_update(&state, lower, lower_piece(lower, key, at));
    return XXH3_128bits_digest(&state);
}

pcf_identity pcf_identity_of(uint64_t seed, const pcf_value *key)
{
    char lower[HASHED_AT_ONCE];
    XXH128_hash_t hash = key->size <= HASHED_AT_ONCE ? XXH3_128bits_withSeed(lower, lower_piece(lower, key, 0), seed)
                                                     : hash_in_pieces(seed, key);
    return (pcf_identity){hash.low64, hash.high64};
}

pcf_identity pcf_identity_exact(uint64_t seed, const pcf_value *key)
{
    XXH128_hash_t hash = XXH3_128bits_withSeed(key->bytes, key->size, ~seed);
    return (pcf_identity){hash.low64, hash.high64};
}

pcf_value pcf_identity_guid(unsigned char bytes[PCF_GUID_SIZE], pcf_identity identity)
{
    for (int i = 0; i < 8; i++) {
        bytes[i] = (unsigned char)(identity.high >> (56 - 8 * i));
        bytes[8 + i] = (unsigned char)(identity.low >> (56 - 8 * i));
    }
    bytes[6] = (bytes[6] & 0x0f) | 0x80;
    bytes[8] = (bytes[8] & 0x3f) | 0x80;
    return pcf_bytes(PCF_BLOB, bytes, PCF_GUID_SIZE);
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
        *slot_of(entries, pcf_entry_identity(&entries->at[i])) = slot_for(entries, i);
    return true;
}

bool pcf_entries_reserve(pcf_entries *entries, uint64_t count)
{
    if (count <= entries->capacity)
        return true;
    if (count > PCF_MOST_ENTRIES)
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

pcf_status pcf_entries_no_room(uint64_t count, pcf_diags *diags)
{
    if (count <= PCF_MOST_ENTRIES)
        return pcf_nomem(diags);
    pcf_error(diags, PCF_DIAG_SOURCE_LIMIT, NULL,
              "the stored rows and the new rows of an entity are together more than the maximum of %d",
              PCF_MOST_ENTRIES);
    pcf_hint(diags, "split the data into several entities");
    return PCF_ERR_NOMEM;
}

pcf_entry *pcf_entries_find(const pcf_entries *entries, pcf_identity identity)
{
    uint32_t slot = entries->count ? *slot_of(entries, identity) : 0;
    return slot ? entry_in(entries, slot) : NULL;
}

static bool is_at(const pcf_entries *entries, uint32_t index, pcf_identity identity)
{
    return index < entries->count && is_entry_of(&entries->at[index], identity);
}

pcf_entry *pcf_entries_find_next(const pcf_entries *entries, pcf_identity identity, uint32_t *last)
{
    if (is_at(entries, *last + 1, identity))
        return &entries->at[++*last];
    pcf_entry *entry = pcf_entries_find(entries, identity);
    if (entry)
        *last = pcf_entries_index(entries, entry);
    return entry;
}

pcf_entry *pcf_entries_get(pcf_entries *entries, pcf_identity identity)
{
    /* A source mostly gives its rows in the order in which they were first stored. */
    if (is_at(entries, entries->expected, identity))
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
