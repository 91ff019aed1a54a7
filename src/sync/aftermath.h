/* What writing one element means for others, noted as it happens and dealt with once. */
#ifndef PCF_SYNC_AFTERMATH_H
#define PCF_SYNC_AFTERMATH_H

#include "sync/job.h"

typedef struct pcf_aftermath {
    pcf_idset changed_models; /**< They get a new LastMod. */
    pcf_idset redrawn_models; /**< They also get a new geometry guid. */
    pcf_idset recoloured;     /**< Categories. */
    pcf_idset moved;          /**< Elements that are now in another model, where their descendants have to follow. */
    pcf_idset kept_parents;   /**< Elements that rows hang from, and that this job did not write. */
    bool reparented;
    pcf_idset reclassed;
    pcf_idset unmodeled; /**< Elements whose node no longer gives them a sub-model. */
    pcf_idset remodeled; /**< Sub-models that changed class. */
    bool failed;         /**< Memory ran out. */
} pcf_aftermath;

static inline void pcf_aftermath_note(pcf_job *job, pcf_idset *set, int64_t id)
{
    job->aftermath->failed |= !pcf_idset_add(set, id);
}

/** Note that something which the element holds has changed. */
pcf_status pcf_aftermath_note_element(pcf_job *job, int64_t element);

/** Once all elements are written: refuse a cycle that runs through kept elements, and bring the descendants of moved
 *  elements along. */
pcf_status pcf_aftermath_follow_moves(pcf_job *job);

/** After the prune: remove the sub-models that are no longer wanted, and see that models hold only what they may. */
pcf_status pcf_aftermath_check_models(pcf_job *job);

/** Stamp the models that changed. */
pcf_status pcf_aftermath_stamp(pcf_job *job);

void pcf_aftermath_free(pcf_aftermath *aftermath);

#endif
