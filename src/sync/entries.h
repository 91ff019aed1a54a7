/* The rows of one identity space, by the hash of their keys. It is the only thing in a job that grows with the source:
 * 32 bytes for an entry and at most 12 for its place in the index. Keys themselves are not kept; 96 bits of hash tell a
 * billion of them apart with a chance of error below one in a hundred billion. */
#ifndef PCF_SYNC_ENTRIES_H
#define PCF_SYNC_ENTRIES_H

#include "base/buf.h"
#include "base/value.h"

typedef struct pcf_identity {
    uint64_t low, high;
} pcf_identity;

typedef enum pcf_entry_state {
    PCF_ABSENT,  /**< Only referred to, or removed. */
    PCF_KNOWN,   /**< In the iModel, and not met in the source so far. */
    PCF_CLAIMED, /**< Met, and waiting to be written. */
    PCF_SETTLED, /**< Met, and up to date. */
    PCF_SKIPPED  /**< Met in a bad row. What it had in the iModel, if `id` is not 0, stays. */
} pcf_entry_state;

typedef struct pcf_entry {
    uint64_t hash_low;
    uint32_t hash_high;
    uint32_t origin : 29; /**< Its index in the job. */
    uint32_t state : 3;
    int64_t id;
    union {
        uint64_t digest; /**< Of the stored values; 0 if they have to be read. */
        int64_t model;   /**< Of a settled element. */
    };
} pcf_entry;

/** Zero-initialise. */
typedef struct pcf_entries {
    pcf_entry *at; /**< Adding may move them. */
    uint32_t count, capacity;
    uint32_t *slots;
    uint32_t slot_count;
    uint32_t expected; /**< The index after that of the last pcf_entries_get(). */
} pcf_entries;

/** Hash `key`, without ASCII case, within the space that `seed` stands for. FederationGuids come from this hash, so it
 *  can never change. `scratch` is reused from call to call. */
pcf_identity pcf_identity_of(uint64_t seed, const pcf_value *key, pcf_buf *scratch);

enum { PCF_GUID_SIZE = 16 };

/** A version 8 UUID. */
void pcf_identity_guid(unsigned char out[PCF_GUID_SIZE], pcf_identity identity);

/** NULL if there is none. */
pcf_entry *pcf_entries_find(const pcf_entries *entries, pcf_identity identity);
/** The entry, added as PCF_ABSENT if need be; NULL when out of memory. */
pcf_entry *pcf_entries_get(pcf_entries *entries, pcf_identity identity);
/** Make room for `count` entries in all; false when out of memory. */
bool pcf_entries_reserve(pcf_entries *entries, uint64_t count);
void pcf_entries_free(pcf_entries *entries);

/** A set of hashes, for noticing that something may have been seen before. Zero-initialise. */
typedef struct pcf_sightings {
    uint64_t *slots;
    size_t count, capacity;
} pcf_sightings;

/** Add `hash`; false if it was there already, or might have been because memory ran out. */
bool pcf_sightings_add(pcf_sightings *sightings, uint64_t hash);
/** Make room for `count` in all; false when out of memory. */
bool pcf_sightings_reserve(pcf_sightings *sightings, size_t count);
void pcf_sightings_clear(pcf_sightings *sightings);
void pcf_sightings_free(pcf_sightings *sightings);

#endif
