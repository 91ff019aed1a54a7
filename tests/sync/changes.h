/* Looking at the changes of jobs, and undoing them. */
#ifndef PCF_TESTS_SYNC_CHANGES_H
#define PCF_TESTS_SYNC_CHANGES_H

#include "sync/jobs.h"

/** A pcf_change_function that appends `node key action property old>new` and a line end to a pcf_buf. */
bool collect_change(void *buf, const pcf_change_line *line);
/** The text of such a buffer, which is freed. */
const char *collected(pcf_buf *buf);
/** Those of a past job of the iModel. */
const char *logged_changes(int64_t job);

/** With fresh diagnostics. `*summary`, which may be NULL, is as in synced(). */
pcf_status run_undo(const char **summary, pcf_undo_options options);

/** A line for each table that an undo restores, and for those of the schemas, which stands for its rows and ids. The
 * stamps of models, the counters, the log and the history are left out, and so are columns that are null. */
const char *restorable_content(const char *path);

/** Undo the last job, which must leave a sound file with that content. */
void assert_undone_to(const char *content);

#endif
