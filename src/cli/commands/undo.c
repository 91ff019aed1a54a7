/* pcf undo. */
#include "cli/changes.h"
#include "cli/job_output.h"

static pcf_status undo(cli_job *job, const cli_args *args, pcf_undo_options options, pcf_diags *diags)
{
    cli_line_file changes;
    cli_meter meter;
    PCF_TRY(cli_check_outputs(args, options.job.imodel, NULL, NULL));
    PCF_TRY(cli_changes_open(&changes, &options.changes, args));
    options.changes_arg = &changes;
    cli_meter_start(&meter, &options.job, cli_flag(args, "--quiet"));
    job->status = pcf_undo(&job->result, &options, diags);
    cli_meter_stop(&meter);
    pcf_status closed = cli_line_file_close(&changes, job->status == PCF_OK);
    return closed == PCF_OK ? job->status : closed;
}

static pcf_status run(const cli_args *args, pcf_diags *diags)
{
    const pcf_undo_options options = {.job = {.imodel = args->operands[0],
                                              .plan = cli_flag(args, "--dry-run"),
                                              .message = cli_value(args, "--message")}};
    cli_job job = {0};
    pcf_status status = undo(&job, args, options, diags);
    /* An undo that is refused has no plan to show. */
    status = cli_print_job(args, job.status == PCF_OK ? &job : &(cli_job){0}, options.job.plan, status, diags);
    pcf_result_free(job.result);
    return status;
}

static const cli_option undo_options[] = {
    {"--dry-run", NULL, "show what would be restored, without changing the iModel"},
    CLI_CHANGES_OPTION,
    {"--message", "TEXT", "save this note in the iModel's job log", 'm'},
    {"--json", NULL, "print the result as one JSON object"},
    {"--quiet", NULL, "print only errors", 'q'},
    {NULL},
};

const cli_command cli_undo = {"undo",       "IMODEL", "undo the newest job that has not been undone yet", 1, 1,
                              undo_options, run};
