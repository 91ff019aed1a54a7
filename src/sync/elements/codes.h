/* Keeping codes unique while rows pass them to each other. */
#ifndef PCF_SYNC_ELEMENTS_CODES_H
#define PCF_SYNC_ELEMENTS_CODES_H

#include "sync/map/element.h"
#include "sync/provenance/provenance.h"

/** Zero-initialise with the first two set. */
typedef struct pcf_codes {
    pcf_context *ctx;
    const pcf_provenance *provenance;
    bool is_stalled;     /**< Every row has been met, so none may wait for a code to come free. */
    pcf_idmap unsettled; /**< From element id to pcf_entry_handle; filled at the first clash. */
    bool has_unsettled;
    PCF_LIST(struct pcf_lent_code) lent;
} pcf_codes;

/** Tell a bulk load that has just begun of the codes and guids that are taken. */
pcf_status pcf_codes_expect_load(pcf_context *ctx);
/** Whether a bulk load knows that no element has the guid, which is then taken. */
bool pcf_guid_is_surely_new(pcf_imodel *imodel, const pcf_value *guid);

/** Make sure that no element but `id` has the mapped code. If its holder is still to be written, `element->wait` is
 *  set. If that holder waits in turn, is being deleted, or may end up in another model, it goes without the code for
 *  now. A default code that stays with a key of another case is replaced. */
pcf_status pcf_codes_claim(pcf_codes *codes, const pcf_source_row *row, pcf_mapped_element *element, int64_t id);
/** Take the code of an element that no row writes, until pcf_codes_restore(). */
pcf_status pcf_codes_set_aside(pcf_codes *codes, int64_t element);
/** Give back the codes of elements that lost them and were kept after all. PCF_ERR_SOURCE if one is taken. */
pcf_status pcf_codes_restore(pcf_codes *codes);
void pcf_codes_free(pcf_codes *codes);

#endif
