/* The beginning and end that all jobs share.
 *
 * Invariants:
 *  1. Everything happens in the iModel's one transaction. A failure anywhere is undone by not committing.
 *  2. Nothing is written for a row whose mapped values equal the stored ones, so a repeated job writes nothing.
 *  3. Only what the provenance tables list, or what we made for it, is ever deleted. */
#ifndef PCF_SYNC_LIFECYCLE_H
#define PCF_SYNC_LIFECYCLE_H

#include "sync/history/recorder.h"
#include "sync/job/progress.h"
#include "sync/provenance/job_log.h"

/** Only the files at the top of `src/sync` see a whole job. They hand its parts to the steps. */
typedef struct pcf_job {
    const pcf_job_options *options;
    pcf_context ctx;
    pcf_meter meter;
    pcf_tasks tasks;
    pcf_provenance provenance;
    pcf_recorder recorder;
    const char *max_delete;
    bool is_refused; /**< By a guard. */
} pcf_job;

/** Call pcf_job_end() whatever the result. */
pcf_status pcf_job_begin(pcf_job *job, const pcf_job_options *options, pcf_diags *diags);
/** Open the iModel as the options say, and its provenance tables. */
pcf_status pcf_job_open(pcf_job *job, const char *path, bool create);
/** Fill the key spaces, and forget the rows whose instances someone has deleted. */
pcf_status pcf_job_load_entries(pcf_job *job);
/** If deleting is enabled: delete the elements of gone rows, and then the fallback categories that nothing uses. */
pcf_status pcf_job_prune(pcf_job *job);
/** The end of a sync or unmap: apply the limit on deletions and list the changes. If there are any and no guard has
 *  refused them, keep their history, log the job as `entry` and commit. `*out` is as for pcf_job_hand_over(). */
pcf_status pcf_job_finish(pcf_result **out, pcf_job *job, pcf_job_entry entry);

/* The parts of that, for an undo. */
pcf_status pcf_job_sum(pcf_job *job);
/** Stamp the models that changed, and fit the extents and our view to the content. */
pcf_status pcf_job_refresh(pcf_job *job);
pcf_status pcf_job_commit(pcf_job *job, pcf_job_entry entry);
/** Give the result to the caller, who then owns it. PCF_ERR_GUARD if the job is refused, else PCF_OK. */
pcf_status pcf_job_hand_over(pcf_result **out, pcf_job *job);

/** Roll back what was not committed. Every writer must have been freed. */
void pcf_job_end(pcf_job *job);

#endif
