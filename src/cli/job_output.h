/* Showing a job while it runs and when it is done. */
#ifndef PCF_CLI_JOB_OUTPUT_H
#define PCF_CLI_JOB_OUTPUT_H

#include "cli/cli.h"
#include "pcf/sync.h"

typedef struct cli_meter {
    bool is_visible; /**< Standard error is a terminal that wants it. */
    bool is_drawn;
    bool counts_bytes; /**< And not rows. Set it after starting. */
    const char *phase;
    double job_started, phase_started, drawn_at;
} cli_meter;

/** Make `options` report to `meter`, and let SIGINT, SIGTERM and SIGHUP cancel the job. A second signal kills. */
void cli_meter_start(cli_meter *meter, pcf_job_options *options, bool quiet);
/** After that: a second signal does not kill either. For a command that has files to remove. */
void cli_meter_survive_signals(void);
/** Erase the line. */
void cli_meter_stop(cli_meter *meter);

/** What the library made of a job. The command can still fail after it, at writing a report. */
typedef struct cli_job {
    pcf_result *result; /**< May be NULL. */
    pcf_status status;
} cli_job;

/** Print the result as the command line asks. Returns `status`, which is the command's, unless printing fails. */
pcf_status cli_print_job(const cli_args *args, const cli_job *job, bool is_plan, pcf_status status,
                         const pcf_diags *diags);

#endif
