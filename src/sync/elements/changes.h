/* What writing some elements means for those that were not written: stale ones, those of skipped rows and other
 * loaders, and other people's. It is noted as it happens, and dealt with once. */
#ifndef PCF_SYNC_ELEMENTS_CHANGES_H
#define PCF_SYNC_ELEMENTS_CHANGES_H

#include "sync/elements/codes.h"
#include "sync/provenance/provenance.h"

/** Zero-initialise. */
typedef struct pcf_element_changes {
    pcf_idset moved;        /**< Elements that are now in another model, where their descendants have to follow. */
    pcf_idset kept_parents; /**< Elements that rows hang from, and that this job did not write. */
    bool any_reparented;
    pcf_idset reclassed;
    pcf_idset unmodeled; /**< Elements whose node no longer gives them a sub-model. */
    pcf_idset remodeled; /**< Sub-models that changed class, or took in descendants. */

    pcf_idmap homes;    /**< From those of `moved` that have lost their parent to the model that they go back to. */
    pcf_idset anchored; /**< Children by a pair, whose own rows say which model they lie in. */
    pcf_idmap anchors;  /**< From each of them to that model. */
    pcf_idset uncategorised; /**< New elements that a pair may give a category. */
} pcf_element_changes;

/** Once all elements are written: refuse a cycle that runs through kept elements, and bring the descendants of moved
 *  elements along. */
pcf_status pcf_changes_follow_moves(pcf_element_changes *changes, pcf_provenance *provenance, pcf_codes *codes);
/** After the prune: see that models hold only what they may. */
pcf_status pcf_changes_check_models(const pcf_element_changes *changes, pcf_context *ctx);
void pcf_changes_free(pcf_element_changes *changes);

#endif
