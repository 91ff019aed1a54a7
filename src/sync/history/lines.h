/* The lines that list a job's changes: giving them to the caller, and storing and reading them. */
#ifndef PCF_SYNC_HISTORY_LINES_H
#define PCF_SYNC_HISTORY_LINES_H

#include "sync/job/result.h"
#include "sync/provenance/history.h"

typedef struct pcf_line {
    pcf_change_line shown;
    pcf_action action;
    bool starts_row; /**< The lines of a row follow each other. */
    bool is_counted; /**< The row is in the job's counts. One that only followed its parent to another model is not. */
} pcf_line;

typedef pcf_status (*pcf_line_visit)(void *arg, const pcf_line *line);

/** The caller's function for changes, if there is one. */
typedef struct pcf_listener {
    pcf_change_function function;
    void *arg;
} pcf_listener;

/** It borrows the texts. */
pcf_line pcf_line_of_rename(const pcf_rename *rename, int64_t id);
/** PCF_ERR_CANCELLED, reported, if the caller wants to stop. */
pcf_status pcf_line_tell(const pcf_listener *listener, const pcf_line *line, pcf_diags *diags);
pcf_status pcf_line_store(pcf_history_writer *writer, const pcf_line *line);
/** Lend the stored lines of a job to `visit`. */
pcf_status pcf_lines_each(pcf_imodel *imodel, int64_t job, pcf_line_visit visit, void *arg, pcf_diags *diags);
/** Keep a copy among the examples of its node. */
pcf_status pcf_line_keep_example(pcf_context *ctx, const pcf_line *line);

#endif
