/* What an iModel keeps of its last jobs.
 *
 * A job's history has up to three parts, each a run of packed lists of values. A part is stored in `pcf_history` as
 * pieces that Snappy has compressed, each of whole lists and with a checksum in front. */
#ifndef PCF_SYNC_PROVENANCE_HISTORY_H
#define PCF_SYNC_PROVENANCE_HISTORY_H

#include "base/spool.h"
#include "sync/provenance/provenance.h"

typedef enum pcf_history_part {
    PCF_HISTORY_CHANGES,  /**< The lines that list the job; see history/lines.h. */
    PCF_HISTORY_DELTAS,   /**< What reverses it; see imodel/journal/journal.h. */
    PCF_HISTORY_REVISIONS /**< The properties that it changed in place, if any; see revisions.h. */
} pcf_history_part;

/** Zero-initialise with the first three set. */
typedef struct pcf_history_writer {
    pcf_context *ctx;
    int64_t job;
    pcf_history_part part;
    pcf_spool pieces; /**< They are stored at the end, since the worker may have the iModel until then. */
    pcf_buf plain, compressed;
} pcf_history_writer;

pcf_status pcf_history_add(pcf_history_writer *writer, const pcf_value *values, size_t count);
/** Store the rest if `status` is PCF_OK, and free the writer. A part that is empty is kept too. */
pcf_status pcf_history_end(pcf_history_writer *writer, pcf_status status);

enum { PCF_HISTORY_MOST_VALUES = 16 };
/** `values` has PCF_HISTORY_MOST_VALUES, of which those that were not stored are null. */
typedef pcf_status (*pcf_history_visit)(void *arg, const pcf_value *values);
pcf_status pcf_history_each(pcf_imodel *imodel, int64_t job, pcf_history_part part, pcf_history_visit visit, void *arg,
                            pcf_diags *diags);

/** What has become of a job. */
typedef struct pcf_job_state {
    bool exists;
    bool has_changes, has_deltas;
    int64_t undone_by, undoes; /**< Jobs, or 0. */
} pcf_job_state;

/** `format` is that of the provenance tables. */
pcf_status pcf_history_job_state(pcf_job_state *out, pcf_imodel *imodel, int format, int64_t job, pcf_diags *diags);
/** The newest job that is no undo and has not been undone; or 0. */
pcf_status pcf_history_newest_job(int64_t *out, pcf_provenance *provenance);
/** Record that this job reverses `undone`, whose deltas are dropped. */
pcf_status pcf_history_note_undo(pcf_provenance *provenance, int64_t undone);

/** How many jobs the last sync asked to keep. */
pcf_status pcf_history_limit(int64_t *out, pcf_provenance *provenance);
/** Drop the history of all but the last `limit` jobs, this one included. */
pcf_status pcf_history_trim(pcf_provenance *provenance, int64_t limit);
pcf_status pcf_history_set_limit(pcf_provenance *provenance, int64_t limit);

#endif
