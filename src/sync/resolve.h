/* Following a row's reference to the element that the iModel will hold when the job is done. */
#ifndef PCF_SYNC_RESOLVE_H
#define PCF_SYNC_RESOLVE_H

#include "sync/input.h"
#include "sync/locator.h"

/** Resolve `parts`, which stand in for the row's values in `reference->slots`. The key that they make is left in
 *  `job->key`. PCF_BAD_ROW if it dangles; PCF_ROW_WAITS while the element may still be written. */
pcf_status pcf_resolve(pcf_found *out, pcf_job *job, const pcf_input *input, const pcf_reference *reference,
                       const pcf_value *parts);

/** Whether the whole of `text` is the key of an element of the reference's node. Reports nothing. */
bool pcf_resolve_knows(pcf_job *job, const pcf_reference *reference, const pcf_value *text);

/** PCF_BAD_ROW unless the element may stand at that end of the relationship, which is the task's own. */
pcf_status pcf_resolve_check_end(pcf_job *job, const pcf_input *input, pcf_slot slot, const pcf_ec_class *relationship,
                                 pcf_ec_end end, const pcf_ec_class *cls);

#endif
