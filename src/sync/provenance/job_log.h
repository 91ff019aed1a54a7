/* The log of the jobs that changed an iModel. */
#ifndef PCF_SYNC_PROVENANCE_JOB_LOG_H
#define PCF_SYNC_PROVENANCE_JOB_LOG_H

#include "sync/provenance/provenance.h"

typedef struct pcf_job_entry {
    const char *command;
    const char *connector, *version, *message; /**< Each may be NULL. */
    pcf_counts counts;
} pcf_job_entry;

/** Log this job, with the sources of the loaders that ran. */
pcf_status pcf_job_log_add(pcf_provenance *provenance, const pcf_job_entry *entry);
/** Whether that job created the iModel. */
pcf_status pcf_job_log_created_file(bool *out, pcf_context *ctx, int64_t job);
/** Put that job, with its time, command and message, in the result as the one that is undone. */
pcf_status pcf_job_log_describe_undone(pcf_context *ctx, int64_t job);

#endif
