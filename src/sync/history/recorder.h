/* Recording a job: its counted rows as they come, and at its end their lines and its history. */
#ifndef PCF_SYNC_HISTORY_RECORDER_H
#define PCF_SYNC_HISTORY_RECORDER_H

#include "base/spool.h"
#include "sync/history/lines.h"
#include "sync/provenance/revisions.h"

/** Zero-initialise with the first four set. */
typedef struct pcf_recorder {
    pcf_provenance *provenance;
    pcf_listener listener;
    bool is_plan;
    int64_t limit; /**< How many jobs the history keeps. */

    bool has_moves; /**< Set it if elements may have moved, to another model or origin, without being counted. */
    bool notes_all; /**< Not only the examples. */
    pcf_revisions revisions;
    pcf_spool rows, renames;
} pcf_recorder;

/** Call it after the last import, and before anything else is written. */
pcf_status pcf_recorder_start(pcf_recorder *recorder);
/** Once the job has written all its rows: make their lines, for the listener, the examples and, if it `commits`, the
 *  history. */
pcf_status pcf_recorder_list(pcf_recorder *recorder, bool commits);
/** Just before the commit: store what reverses the job, and drop the history that is too old. */
pcf_status pcf_recorder_store(pcf_recorder *recorder);
void pcf_recorder_free(pcf_recorder *recorder);

#endif
