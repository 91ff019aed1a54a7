/* What else in the iModel depends on some elements, and which of that is ours. */
#ifndef PCF_SYNC_PRUNE_DEPENDANTS_H
#define PCF_SYNC_PRUNE_DEPENDANTS_H

#include "imodel/referrers.h"
#include "sync/provenance/records.h"

typedef PCF_LIST(pcf_referrer) pcf_referrer_list;

/** List in `arena` the references to `elements`, but for those that the aspects in `ignored` hold. */
pcf_status pcf_dependants_list(pcf_referrer_list *out, pcf_arena *arena, pcf_context *ctx, const pcf_idset *elements,
                               const pcf_idset *ignored, bool any_class);
/** Whether the reference is a link, aspect or navigation value that a row of ours made, or lies in one.
 *  Its source aspects are added to `source_aspects`, which may be NULL. */
pcf_status pcf_dependant_is_ours(bool *out, pcf_idset *source_aspects, pcf_provenance *provenance,
                                 const pcf_referrer *referrer);
/** Delete a reference that is ours, or a link of our view. */
pcf_status pcf_dependant_delete(pcf_provenance *provenance, const pcf_referrer *referrer);
/** Append what holds the reference, for people. */
void pcf_dependant_describe(pcf_buf *out, pcf_context *ctx, const pcf_referrer *referrer);

/** See that whatever refers to these elements, which have changed class, still may. What is ours goes if deleting is
 *  enabled; anything else is PCF_ERR_SOURCE. */
pcf_status pcf_dependants_check_reclassed(pcf_provenance *provenance, const pcf_idset *elements);

#endif
