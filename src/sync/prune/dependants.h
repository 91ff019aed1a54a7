/* What else in the iModel depends on some elements, and which of that is ours. */
#ifndef PCF_SYNC_PRUNE_DEPENDANTS_H
#define PCF_SYNC_PRUNE_DEPENDANTS_H

#include "imodel/referrers.h"
#include "sync/provenance/records.h"

typedef PCF_LIST(pcf_referrer) pcf_referrer_list;

/** List in `arena` the references to `elements`, but for those that the aspects in `ignored` hold. */
pcf_status pcf_dependants_list(pcf_referrer_list *out, pcf_arena *arena, pcf_context *ctx, const pcf_idset *elements,
                               const pcf_idset *ignored, bool any_class);
/** Whether the reference is a link, aspect or navigation value that a row of ours made, or lies in one, and that no
 *  other connector gives as well. Its source aspects are added to `source_aspects`, which may be NULL. A parent
 *  or category never is, whichever row gave it: the element that has it needs it. */
pcf_status pcf_dependant_is_ours(bool *out, pcf_idset *source_aspects, pcf_provenance *provenance,
                                 const pcf_referrer *referrer);
/** Delete a reference that is ours, or a link of our view. */
pcf_status pcf_dependant_delete(pcf_provenance *provenance, const pcf_referrer *referrer);
/** Count and forget the navigation value that `origin` gave, which goes with its holder or with the holder's class. */
pcf_status pcf_dependant_delete_held(pcf_context *ctx, pcf_origin *origin, int64_t holder);
/** Stands for that value where it is to be described. */
pcf_referrer pcf_dependant_held(const pcf_origin *origin, int64_t holder);
/** Append what holds the reference, for people. It resets the row memory. */
void pcf_dependant_describe(pcf_buf *out, pcf_provenance *provenance, const pcf_referrer *referrer);

/** See that whatever refers to these elements, which have changed class, still may, and that they still have the
 *  navigation values that rows gave them. What is ours goes if deleting is
 *  enabled; anything else is PCF_ERR_SOURCE. */
pcf_status pcf_dependants_check_reclassed(pcf_provenance *provenance, const pcf_idset *elements);

#endif
