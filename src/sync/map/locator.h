/* Finding an element by its id, or by a locator: a JSON object of ECClassId and property values. */
#ifndef PCF_SYNC_MAP_LOCATOR_H
#define PCF_SYNC_MAP_LOCATOR_H

#include "sync/job/key_space.h"
#include "sync/map/encode.h"

typedef struct pcf_found {
    int64_t id; /**< 0 for an empty reference. */
    const pcf_ec_class *cls;
    const pcf_entry *entry; /**< If it was found by key. Valid until an entry is added. */
} pcf_found;

/** Zero-initialise. */
typedef struct pcf_locators {
    pcf_arena arena, scratch;
    PCF_LIST(struct pcf_locator_index *) indexes;
    pcf_idset leaving; /**< Elements that this job means to prune, which nothing may name. */
} pcf_locators;

/** Refuses the value, as an encoder does, unless exactly one element matches. A locator with a null or blank value is
 *  an empty reference. */
pcf_status pcf_locate(pcf_found *out, pcf_locators *locators, pcf_encoder *encoder, const pcf_value *value);
/** Forget what has been read, since elements have been written. */
void pcf_locators_refresh(pcf_locators *locators);
/** Once every element row has been met: hide from locators what is about to be pruned. */
pcf_status pcf_locators_note_leaving(pcf_locators *locators, const pcf_key_spaces *spaces, pcf_diags *diags);
void pcf_locators_free(pcf_locators *locators);

#endif
