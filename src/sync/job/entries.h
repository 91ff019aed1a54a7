/* What a job knows of each row of one key space, by the hash of its key. It is the only thing in a job that grows with
 * the source: 32 bytes for an entry and at most 12 for its place in the index. Keys themselves are not kept; 96 bits of
 * hash tell a billion of them apart with a chance of error below one in a hundred billion.
 *
 * An entry's state changes only through the five functions below:
 *
 *              load            claim              settle
 *     ABSENT <------> KNOWN ---------> CLAIMED ----------> SETTLED
 *       |     remove    |                ^ | skip
 *       |               |          claim | v
 *       +---------------+------------> SKIPPED
 *                 skip
 *
 * A new row is claimed straight from ABSENT. Only an attachment is claimed after a skip, by a later row with its key.
 */
#ifndef PCF_SYNC_JOB_ENTRIES_H
#define PCF_SYNC_JOB_ENTRIES_H

#include "base/bytes.h"
#include "base/diag.h"
#include "base/value.h"

typedef enum pcf_entry_state {
    PCF_ABSENT,  /**< Only waited for, or removed. */
    PCF_KNOWN,   /**< In the iModel, and not met in the source so far. */
    PCF_CLAIMED, /**< Met, and not yet written. */
    PCF_SETTLED, /**< Met, and up to date. */
    PCF_SKIPPED  /**< Met in a bad row. What it had in the iModel, if `id` is not 0, stays. */
} pcf_entry_state;

typedef struct pcf_entry {
    uint64_t hash_low;
    uint32_t hash_high;
    uint32_t origin : 29; /**< Its index in the key space. */
    uint32_t state : 3;
    int64_t id;
    union {
        uint64_t digest; /**< Of the stored values; 0 if they have to be read. */
        int64_t model;   /**< Of a settled element. */
    };
} pcf_entry;

/** An earlier job gave the row the instance `id`. */
void pcf_entry_load(pcf_entry *entry, uint32_t origin, int64_t id, uint64_t digest);
/** A row with its key has been met. */
void pcf_entry_claim(pcf_entry *entry);
/** The row is up to date in the instance `id`. */
void pcf_entry_settle(pcf_entry *entry, uint32_t origin, int64_t id);
/** The row is bad, and is left with the instance `id`, or with none if that is 0. */
void pcf_entry_skip(pcf_entry *entry, int64_t id);
/** The row no longer has an instance. */
void pcf_entry_remove(pcf_entry *entry);

/** Whether a row with its key has been met in this job. */
static inline bool pcf_entry_is_met(const pcf_entry *entry)
{
    return entry->state >= PCF_CLAIMED;
}

typedef struct pcf_identity {
    uint64_t low, high;
} pcf_identity;

/** Hash `key`, without ASCII case, within the space that `seed` stands for. FederationGuids come from this hash, so it
 *  can never change. */
pcf_identity pcf_identity_of(uint64_t seed, const pcf_value *key);
/** The same with the letter case of `key`. */
pcf_identity pcf_identity_exact(uint64_t seed, const pcf_value *key);
/** A version 8 UUID, as a blob that points at `bytes`. */
pcf_value pcf_identity_guid(unsigned char bytes[PCF_GUID_SIZE], pcf_identity identity);

/** As much of its identity as finds the entry again. */
static inline pcf_identity pcf_entry_identity(const pcf_entry *entry)
{
    return (pcf_identity){entry->hash_low, entry->hash_high};
}

enum { PCF_MOST_ENTRIES = 1 << 30 };

/** Zero-initialise. */
typedef struct pcf_entries {
    pcf_entry *at; /**< Adding may move them. */
    uint32_t count, capacity;
    uint32_t *slots;
    uint32_t slot_count;
    uint32_t expected; /**< The index after that of the last pcf_entries_get(). */
} pcf_entries;

/** NULL if there is none. */
pcf_entry *pcf_entries_find(const pcf_entries *entries, pcf_identity identity);
/** The same, but quicker if it is the one after `*last`, which may be any index and becomes that of the entry. */
pcf_entry *pcf_entries_find_next(const pcf_entries *entries, pcf_identity identity, uint32_t *last);
/** The entry, added as PCF_ABSENT if need be; NULL when out of memory. */
pcf_entry *pcf_entries_get(pcf_entries *entries, pcf_identity identity);
/** Make room for `count` entries in all; false when out of memory. */
bool pcf_entries_reserve(pcf_entries *entries, uint64_t count);
/** Report why there was no room for `count` entries: PCF_MOST_ENTRIES, or the memory. Returns PCF_ERR_NOMEM. */
pcf_status pcf_entries_no_room(uint64_t count, pcf_diags *diags);
void pcf_entries_free(pcf_entries *entries);

/** Start to fetch from memory what a search for `identity` will need, while the caller does something else. */
static inline void pcf_entries_prefetch(const pcf_entries *entries, pcf_identity identity)
{
    if (entries->slot_count)
        __builtin_prefetch(&entries->slots[identity.low & (entries->slot_count - 1)]);
}

/** The bytes of memory that are in use. */
static inline size_t pcf_entries_size(const pcf_entries *entries)
{
    return entries->count * sizeof *entries->at + entries->slot_count * sizeof *entries->slots;
}

static inline uint32_t pcf_entries_index(const pcf_entries *entries, const pcf_entry *entry)
{
    return (uint32_t)(entry - entries->at);
}

#endif
