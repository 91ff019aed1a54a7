/* What else in the iModel depends on some elements, and which of that is ours. */
#ifndef PCF_SYNC_DEPENDANTS_H
#define PCF_SYNC_DEPENDANTS_H

#include "imodel/referrers.h"
#include "sync/job.h"

/** The temporary table of element ids that pcf_dependants_list() fills. */
#define PCF_TARGETS "temp.pcf_targets"

typedef PCF_LIST(pcf_referrer) pcf_referrer_list;

/** Make the table hold exactly these ids. */
pcf_status pcf_targets_fill(pcf_job *job, const int64_t *ids, size_t count);

/** List in `arena` the references to `elements`, but for those that the aspects in `ignored` hold. */
pcf_status pcf_dependants_list(pcf_referrer_list *out, pcf_arena *arena, pcf_job *job, const pcf_idset *elements,
                               const pcf_idset *ignored, bool any_class);

/** Whether the reference is a link, aspect or navigation value that a row of ours made, or lies in one.
 *  Its tags are added to `tags`, which may be NULL. */
pcf_status pcf_dependant_is_ours(bool *out, pcf_idset *tags, pcf_job *job, const pcf_referrer *referrer);

/** Remove a reference that is ours, or a link of our view. A link, aspect or navigation value counts as deleted. */
pcf_status pcf_dependant_remove(pcf_job *job, const pcf_referrer *referrer);

/** Append what holds the reference, for people. */
void pcf_dependant_describe(pcf_buf *out, pcf_job *job, const pcf_referrer *referrer);

/** See that whatever refers to an element that changed class still may. What is ours goes if deleting is enabled;
 *  anything else is PCF_ERR_SOURCE. */
pcf_status pcf_dependants_check_reclassed(pcf_job *job);

#endif
