/* pcf log: the jobs that have changed an iModel. */
#include <inttypes.h>

#include "inspect_output.h"

static void print_counts(const pcf_log_job *job)
{
    const struct {
        const char *name;
        int64_t count;
    } counts[] = {{"inserted", job->inserted}, {"updated", job->updated}, {"unchanged", job->unchanged},
                  {"deleted", job->deleted},   {"stale", job->stale},     {"skipped", job->skipped}};
    for (size_t i = 0; i < PCF_COUNT(counts); i++) {
        fputs(i ? ", " : "\n  ", stdout);
        cli_print_count(counts[i].count, NULL);
        printf(" %s", counts[i].name);
    }
}

static void print_job(const pcf_log_job *job)
{
    printf("job %" PRId64, job->id);
    cli_print_field("  ", job->time);
    cli_print_field("  ", job->command);
    cli_print_field(" ", job->connector);
    cli_print_field(" ", job->version);
    cli_print_field("\n  message: ", job->message);
    for (size_t i = 0; i < job->source_count; i++) {
        cli_print_field("\n  loader ", job->sources[i].loader);
        cli_print_field(" of ", job->sources[i].subject);
        cli_print_field(": ", job->sources[i].format);
        cli_print_field(" ", job->sources[i].location);
    }
    print_counts(job);
    putchar('\n');
}

static void print_log(const pcf_log *log)
{
    if (log->count == 0)
        puts("no job of pcf has changed this iModel");
    for (size_t i = 0; i < log->count; i++) {
        if (i > 0)
            putchar('\n');
        print_job(&log->jobs[i]);
    }
}

static cJSON *log_json(const pcf_log *log)
{
    cJSON *result = cJSON_CreateObject();
    if (log) {
        cJSON *jobs = cJSON_AddArrayToObject(result, "jobs");
        for (size_t i = 0; i < log->count; i++)
            cli_json_job(cli_json_append(jobs), &log->jobs[i]);
    }
    return result;
}

static pcf_status run(const cli_args *args, pcf_diags *diags)
{
    pcf_log *log = NULL;
    pcf_status status = pcf_log_read(&log, args->operands[0], diags);
    if (cli_flag(args, "--json"))
        status = cli_json_finish(log_json(log), status, diags);
    else if (log)
        print_log(log);
    pcf_log_free(log);
    return status;
}

const cli_command cli_log = {"log", "IMODEL", "list past jobs, the newest first", 1, 1, cli_inspect_options, run};
