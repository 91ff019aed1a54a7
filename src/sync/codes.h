/* Elements' codes: making them, and keeping them unique while rows pass them to each other. */
#ifndef PCF_SYNC_CODES_H
#define PCF_SYNC_CODES_H

#include "sync/input.h"

typedef struct pcf_codes {
    pcf_idmap unsettled; /**< From element id to group and entry; filled at the first clash. */
    bool has_unsettled;
    PCF_LIST(struct pcf_parked_code) parked;
} pcf_codes;

/** `text`, or where the format forbids it, a mended form that ends in a hash of it, in the job's row memory. */
pcf_status pcf_code_mend(pcf_value *text, pcf_job *job, bool for_category);

/** Set the code value of the row at hand: trim and check the mapped one, or make the default. */
pcf_status pcf_code_fill(pcf_job *job, const pcf_input *input);

/** Make sure that no element but `id` has the code of the row at hand. If its holder is still to be written the row
 *  waits; if that holder waits in turn, or is being deleted, it loses the code. */
pcf_status pcf_code_claim(pcf_job *job, const pcf_input *input, int64_t id);

/** Take the code of an element that no row writes, until pcf_codes_restore(). */
pcf_status pcf_code_set_aside(pcf_job *job, int64_t element);

/** Give back the codes of elements that lost them and were kept after all. PCF_ERR_SOURCE if one is taken. */
pcf_status pcf_codes_restore(pcf_job *job);

void pcf_codes_free(pcf_codes *codes);

#endif
