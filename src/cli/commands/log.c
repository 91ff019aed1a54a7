/* pcf log: the jobs that have changed an iModel. */
#include <inttypes.h>

#include "base/number.h"
#include "cli/changes.h"
#include "cli/inspect_output.h"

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

static void print_job(const pcf_log_job *job, const pcf_log_state *state)
{
    printf("job %" PRId64, job->id);
    cli_print_field("  ", job->time);
    cli_print_field("  ", job->command);
    cli_print_field(" ", job->connector);
    cli_print_field(" ", job->version);
    if (state->undoes)
        printf(" of job %" PRId64, state->undoes);
    if (state->undone_by)
        printf("  (undone by job %" PRId64 ")", state->undone_by);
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
        puts("no pcf job has changed this iModel");
    for (size_t i = 0; i < log->count; i++) {
        if (i > 0)
            putchar('\n');
        print_job(&log->jobs[i], log->states[i]);
    }
}

static void add_job(cJSON *object, const pcf_log_job *job, const pcf_log_state *state)
{
    cli_json_job(object, job);
    cJSON_AddBoolToObject(object, "hasChanges", state->has_changes);
    if (state->undoes)
        cJSON_AddNumberToObject(object, "undoes", (double)state->undoes);
    if (state->undone_by)
        cJSON_AddNumberToObject(object, "undoneBy", (double)state->undone_by);
}

static cJSON *log_json(const pcf_log *log)
{
    cJSON *result = cJSON_CreateObject();
    if (log) {
        cJSON *jobs = cJSON_AddArrayToObject(result, "jobs");
        for (size_t i = 0; i < log->count; i++)
            add_job(cli_json_append(jobs), &log->jobs[i], log->states[i]);
    }
    return result;
}

static bool print_line(void *arg, const pcf_change_line *line)
{
    (void)arg;
    cli_print_text(stdout, line->node);
    cli_print_field(" '", line->key);
    printf("%s (0x%" PRIx64 ") %s%s", *line->key ? "'" : "", (uint64_t)line->id, line->action,
           line->property ? ": " : "");
    if (line->property)
        cli_print_change(line);
    putchar('\n');
    return !ferror(stdout);
}

static pcf_status write_changes(const cli_args *args, int64_t job, pcf_diags *diags)
{
    cli_line_file file;
    pcf_change_function write = NULL;
    PCF_TRY(cli_check_outputs(args, args->operands[0], NULL, NULL));
    PCF_TRY(cli_changes_open(&file, &write, args));
    return cli_changes_close(&file, pcf_log_changes(args->operands[0], job, write, &file, diags));
}

/* Narrow `log` to that job. */
static pcf_status show_job(pcf_log *log, const cli_args *args, int64_t job, pcf_diags *diags)
{
    size_t at = 0;
    while (at < log->count && log->jobs[at].id != job)
        at++;
    if (at == log->count)
        return cli_usage_error(args, "the iModel has no job %" PRId64, job);
    *log = (pcf_log){&log->jobs[at], 1, &log->states[at]};
    if (cli_value(args, "--changes"))
        return write_changes(args, job, diags);
    if (cli_flag(args, "--json"))
        return PCF_OK;
    print_log(log);
    if (log->states[0]->has_changes)
        return pcf_log_changes(args->operands[0], job, print_line, NULL, diags);
    puts("the iModel has no history of this job");
    return PCF_OK;
}

static pcf_status run(const cli_args *args, pcf_diags *diags)
{
    const char *wanted = cli_value(args, "--job");
    int64_t job = 0;
    if (wanted && !pcf_parse_int(&job, wanted, strlen(wanted)))
        return cli_usage_error(args, "--job must be the number of a job, not '%s'", wanted);
    if (!wanted && cli_value(args, "--changes"))
        return cli_usage_error(args, "--changes can be used only together with --job N");
    pcf_log *log = NULL;
    pcf_status status = pcf_log_read(&log, args->operands[0], diags);
    pcf_log shown = log ? *log : (pcf_log){0};
    if (log && wanted)
        status = show_job(&shown, args, job, diags);
    if (cli_flag(args, "--json"))
        status = cli_json_finish(log_json(status == PCF_OK ? &shown : NULL), status, diags);
    else if (log && !wanted)
        print_log(log);
    pcf_log_free(log);
    return status;
}

static const cli_option options[] = {
    {"--job", "N", "show only this job, and list what the job changed"},
    CLI_CHANGES_OPTION,
    {"--json", NULL, "print the result as one JSON object"},
    {NULL},
};

const cli_command cli_log = {"log", "IMODEL", "list the past jobs, with the newest first", 1, 1, options, run};
