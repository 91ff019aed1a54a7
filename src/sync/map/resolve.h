/* Following a row's reference to the element that the iModel will hold when the job is done. */
#ifndef PCF_SYNC_MAP_RESOLVE_H
#define PCF_SYNC_MAP_RESOLVE_H

#include "sync/map/mapper.h"

/** Why a row cannot be written yet. */
typedef struct pcf_wait {
    enum {
        PCF_WAIT_NONE,
        PCF_WAIT_FOR_ELEMENT, /**< It names the element of that entry, which may still be written. */
        PCF_WAIT_FOR_CODE,    /**< It needs the code that the element of that entry has. */
        PCF_WAIT_FOR_LOCATOR  /**< It has a locator, which may match an element that is still to come. */
    } reason;
    pcf_key_space *space; /**< With `identity`: the entry, which may not exist yet. */
    pcf_identity identity;
} pcf_wait;

typedef struct pcf_resolved {
    pcf_found found;
    pcf_value key; /**< What the reference says, also if the row is bad. Valid until the next call. */
    pcf_wait wait; /**< There is none once every element row has been written. */
} pcf_resolved;

/** Resolve `parts`, which stand in for the row's values in `reference->slots`. A missing element makes the row bad. */
pcf_status pcf_resolve(pcf_resolved *out, pcf_mapper *mapper, const pcf_source_row *row, const pcf_reference *reference,
                       const pcf_value *parts);
/** Whether the whole of `text` is the key of an element of the reference's node, or makes its written locator match
 * one. It never reports the row. */
bool pcf_resolve_knows(pcf_mapper *mapper, const pcf_source_row *row, const pcf_reference *reference,
                       const pcf_value *text);
/** The row is bad unless an element of `cls` may stand at that end of the relationship, which is the task's own. */
pcf_status pcf_resolve_check_end(const pcf_source_row *row, pcf_slot slot, const pcf_ec_class *relationship,
                                 pcf_ec_end end, const pcf_ec_class *cls);

/** Start to fetch from memory what pcf_resolve() will need for a plain key, while the caller does something else. */
void pcf_resolve_prefetch(const pcf_mapper *mapper, const pcf_reference *reference, const pcf_value *parts);

#endif
