/* Where a row's key means something, and who gave the row.
 *
 * A *key space* is a set of rows in which a key names one thing, such as the elements of one entity in one top-level
 * model. An *origin* is the share of a key space that one loader gave through one node. Links, aspects and navigation
 * values are together called *attachments*. */
#ifndef PCF_SYNC_JOB_KEY_SPACE_H
#define PCF_SYNC_JOB_KEY_SPACE_H

#include "connector/graph.h"
#include "imodel/content/attachments.h"
#include "sync/job/entries.h"

/** The stored key of a link that is one item of a list has the row's key, and the two ends. */
enum { PCF_ITEM_KEY_PARTS = 3 };

typedef enum pcf_kind { PCF_KIND_ELEMENT, PCF_KIND_ASPECT, PCF_KIND_LINK, PCF_KIND_NAVIGATION } pcf_kind;

typedef struct pcf_key_space {
    size_t index; /**< Among the job's. */
    pcf_kind kind;
    int64_t subject;
    int64_t model;    /**< Elements: their top-level model. */
    int64_t class_id; /**< Attachments, as in `pcf_origin.class`. */
    const char *property, *entity;
    const char *former_entity; /**< What `was` says; or NULL. */
    uint64_t seed;             /**< For pcf_identity_of(). */
    bool is_case_sensitive;    /**< Its entity has `keyCase: sensitive`. */
    bool compares_case;        /**< Also if its keys may be made of such keys, or no row will look one up. */
    pcf_entries entries;
    PCF_LIST(struct pcf_task *) tasks;
    PCF_LIST(struct pcf_origin *) origins;
    pcf_instance_table table; /**< Links and aspects; opened on first use. */
    bool is_foreign;          /**< Its subject is another connector's. */
    bool is_new;              /**< No earlier job left anything of it. */
    size_t pending_feeds;     /**< Elements: the feeds that may still give it rows. */

    bool has_other_spellings, has_spellings_index; /**< See provenance/spellings.h. */
    pcf_idmap spellings;                           /**< From a hash that all spellings share to a pcf_entry_handle. */

    pcf_pairing pairing; /**< Navigation values; see elements/pairs.h. */
    pcf_idset touched;   /**< The elements whose parent or category its pairs have set or cleared in this job. */
    pcf_idset inherited; /**< Those whose parent or category PCF set, as one of its pairs would. */
} pcf_key_space;

typedef PCF_LIST(pcf_key_space *) pcf_key_spaces;

typedef struct pcf_origin {
    uint32_t index; /**< In its key space. */
    int64_t id;     /**< In the provenance tables; 0 until it has a row. */
    pcf_key_space *space;
    int64_t class_id;
    const pcf_ec_class *cls; /**< NULL if we do not understand it. */
    const char *loader, *node;
    struct pcf_task *task; /**< The node that is responsible for it now; NULL if that has gone from the connector. */
    bool ran;              /**< Its loader ran, so a row that was not met has gone from the source. */
    bool is_doubted;       /**< But its source may not have given all rows, so such a row is only stale. */
    bool prunes;           /**< Such rows are going to be deleted, so nothing may refer to them. */
    bool has_exact_keys;   /**< Its stored keys have the letter case that the source gave last. */
    struct pcf_tally *tally;
    const struct pcf_origin *heir; /**< If no node has it: a new one with much the same keys; or NULL. */
} pcf_origin;

static inline pcf_origin *pcf_origin_of(const pcf_key_space *space, const pcf_entry *entry)
{
    return space->origins.at[entry->origin];
}

static inline pcf_identity pcf_key_space_identity(const pcf_key_space *space, const pcf_value *key)
{
    return space->compares_case ? pcf_identity_exact(space->seed, key) : pcf_identity_of(space->seed, key);
}

/** The entry of that key; NULL if there is none. */
static inline pcf_entry *pcf_key_space_find(const pcf_key_space *space, const pcf_value *key)
{
    return pcf_entries_find(&space->entries, pcf_key_space_identity(space, key));
}

/** The entry of that key, added as PCF_ABSENT if need be; NULL when out of memory. */
static inline pcf_entry *pcf_key_space_get(pcf_key_space *space, const pcf_value *key)
{
    return pcf_entries_get(&space->entries, pcf_key_space_identity(space, key));
}

/** Once every row has been met: whether the entry's row has gone from the source. */
static inline bool pcf_entry_is_gone(const pcf_key_space *space, const pcf_entry *entry)
{
    return entry->state == PCF_KNOWN && pcf_origin_of(space, entry)->ran && !pcf_origin_of(space, entry)->is_doubted;
}

/** Likewise: whether it has gone and is about to be pruned. */
static inline bool pcf_entry_is_leaving(const pcf_key_space *space, const pcf_entry *entry)
{
    return entry->state == PCF_KNOWN && pcf_origin_of(space, entry)->prunes;
}

/** Names an entry among those of all key spaces, also while entries are added. It is never 0. */
typedef int64_t pcf_entry_handle;

static inline pcf_entry_handle pcf_entry_handle_of(const pcf_key_space *space, uint32_t index)
{
    return (int64_t)(space->index + 1) << 32 | index;
}

static inline pcf_key_space *pcf_handle_space(const pcf_key_spaces *spaces, pcf_entry_handle handle)
{
    return spaces->at[(handle >> 32) - 1];
}

static inline pcf_entry *pcf_handle_entry(const pcf_key_spaces *spaces, pcf_entry_handle handle)
{
    return &pcf_handle_space(spaces, handle)->entries.at[(uint32_t)handle];
}

#endif
