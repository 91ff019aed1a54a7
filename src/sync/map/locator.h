/* Finding an element by its id, or by a locator that a value gives: a JSON object of ECClassId and property values. */
#ifndef PCF_SYNC_MAP_LOCATOR_H
#define PCF_SYNC_MAP_LOCATOR_H

#include "sync/map/search.h"

typedef struct pcf_found {
    int64_t id; /**< 0 for an empty reference. */
    const pcf_ec_class *cls;
    const pcf_entry *entry; /**< If it was found by key. Valid until an entry is added. */
} pcf_found;

/** Refuses the value, as an encoder does, unless exactly one element matches. A locator with a null or blank value is
 *  an empty reference. */
pcf_status pcf_locate(pcf_found *out, pcf_locators *locators, pcf_encoder *encoder, const pcf_value *value);
/** The same for an id. */
pcf_status pcf_locate_id(pcf_found *out, const pcf_locators *locators, pcf_encoder *encoder, int64_t id);

/** Read an integer, or text such as `0x1f`. */
bool pcf_locator_read_id(int64_t *out, const pcf_value *value);

#endif
