/* pcf sync, pcf plan and pcf unmap. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "cli/changes.h"
#include "cli/job_output.h"
#include "cli/rejects.h"

#define JOB_OPTIONS                                                                                       \
    {"--subject", "KEY", "use only this subject and the subjects below it (can be repeated)"},            \
        {"--max-delete", "N|N%", "fail if the job would delete more rows than this"}, CLI_CHANGES_OPTION, \
        {"--message", "TEXT", "save this note in the iModel's job log", 'm'},                             \
        {"--json", NULL, "print the result as one JSON object"},                                          \
    {                                                                                                     \
        "--quiet", NULL, "print only errors", 'q'                                                         \
    }

/* The repeated options of a command line, as arrays with room for all of them. */
typedef struct lists {
    const char **subjects, **loaders;
    pcf_source_override *sources;
    char **names; /**< The loader keys that were cut from `--source` values. */
    int room;
} lists;

static bool lists_init(lists *l, const cli_args *args)
{
    size_t room = (size_t)args->given_count + 1;
    *l = (lists){calloc(room, sizeof *l->subjects), calloc(room, sizeof *l->loaders), calloc(room, sizeof *l->sources),
                 calloc(room, sizeof *l->names), (int)room};
    return l->subjects && l->loaders && l->sources && l->names;
}

static void lists_free(lists *l)
{
    for (int i = 0; l->names && i < l->room; i++)
        free(l->names[i]);
    free(l->subjects);
    free(l->loaders);
    free(l->sources);
    free(l->names);
}

static size_t gather(const char **out, const cli_args *args, const char *name)
{
    int count = 0;
    while ((out[count] = cli_value_at(args, name, count)))
        count++;
    return (size_t)count;
}

static bool has_node(const pcf_connector *connector, const char *key, size_t size)
{
    for (size_t i = 0; pcf_connector_node(connector, i); i++)
        if (pcf_text_is(key, size, pcf_connector_node(connector, i)->key))
            return true;
    return false;
}

/* A path or URL may hold `=` too, so the part before it is a loader only if it could be neither. */
static bool gather_sources(size_t *count, lists *l, const cli_args *args, const pcf_connector *connector)
{
    const char *value = NULL;
    for (*count = 0; (value = cli_value_at(args, "--source", (int)*count)); ++*count) {
        size_t size = strcspn(value, "=/");
        l->sources[*count] = (pcf_source_override){NULL, value};
        if (value[size] != '=' || access(value, F_OK) == 0 ||
            (memchr(value, ':', size) && !has_node(connector, value, size)))
            continue;
        if (!(l->names[*count] = strndup(value, size)))
            return false;
        l->sources[*count] = (pcf_source_override){l->names[*count], value + size + 1};
    }
    return true;
}

static pcf_job_options job_options(const cli_args *args, lists *l, const char *imodel, bool plan)
{
    return (pcf_job_options){.imodel = imodel,
                             .plan = plan,
                             .max_delete = cli_value(args, "--max-delete"),
                             .message = cli_value(args, "--message"),
                             .subjects = l->subjects,
                             .subject_count = gather(l->subjects, args, "--subject")};
}

static pcf_choice deletion_choice(const cli_args *args)
{
    pcf_choice choice = PCF_AS_CONNECTOR_SAYS;
    for (int i = 0; i < args->given_count; i++) {
        const char *name = args->given[i].option->name;
        choice = strcmp(name, "--enable-delete") == 0      ? PCF_YES
                 : strcmp(name, "--no-enable-delete") == 0 ? PCF_NO
                                                           : choice;
    }
    return choice;
}

static pcf_status sync_with_reports(cli_job *job, const cli_args *args, const pcf_connector *connector,
                                    pcf_sync_options options, pcf_diags *diags)
{
    cli_line_file rejects;
    cli_line_file changes;
    PCF_TRY(cli_check_outputs(args, options.job.imodel, connector, &options));
    PCF_TRY(cli_changes_open(&changes, &options.changes, args));
    options.changes_arg = &changes;
    pcf_status status = cli_rejects_open(&rejects, args, &options);
    if (status != PCF_OK)
        return cli_changes_close(&changes, status);
    cli_meter meter;
    cli_meter_start(&meter, &options.job, cli_flag(args, "--quiet"));
    status = job->status = pcf_sync(&job->result, connector, &options, diags);
    cli_meter_stop(&meter);
    pcf_status closed = cli_line_file_close(&rejects, status != PCF_ERR_USAGE);
    status = cli_changes_close(&changes, status);
    return closed == PCF_OK ? status : closed;
}

static pcf_status sync_job(cli_job *job, const cli_args *args, lists *l, bool plan, pcf_diags *diags)
{
    pcf_sync_options options = {.job = job_options(args, l, args->operands[1], plan),
                                .enable_delete = deletion_choice(args),
                                .skip_bad_rows = cli_flag(args, "--skip-bad-rows"),
                                .sources = l->sources,
                                .loaders = l->loaders,
                                .loader_count = gather(l->loaders, args, "--loader"),
                                .failed_result = cli_flag(args, "--json") ? &job->result : NULL};
    pcf_connector *connector = NULL;
    pcf_status status = pcf_connector_compile(&connector, args->operands[0], diags);
    if (status != PCF_OK) {
        cli_note_unwritten(cli_value(args, "--changes"));
        cli_note_unwritten(cli_value(args, "--rejects"));
        return status;
    }
    status = gather_sources(&options.source_count, l, args, connector)
                 ? sync_with_reports(job, args, connector, options, diags)
                 : cli_system_error("cannot read the command line");
    pcf_connector_free(connector);
    return status;
}

static pcf_status unmap_job(cli_job *job, const cli_args *args, lists *l, bool plan, pcf_diags *diags)
{
    if (cli_value_at(args, "--loader", 1) || cli_value_at(args, "--entity", 1) || cli_value_at(args, "--node", 1))
        return cli_usage_error(args, "each of --loader, --entity and --node can be given only once");
    pcf_unmap_options options = {job_options(args, l, args->operands[0], plan), cli_value(args, "--loader"),
                                 cli_value(args, "--entity"), cli_value(args, "--node")};
    cli_line_file changes;
    PCF_TRY(cli_check_outputs(args, options.job.imodel, NULL, NULL));
    PCF_TRY(cli_changes_open(&changes, &options.changes, args));
    options.changes_arg = &changes;
    cli_meter meter;
    cli_meter_start(&meter, &options.job, cli_flag(args, "--quiet"));
    job->status = pcf_unmap(&job->result, &options, diags);
    cli_meter_stop(&meter);
    return cli_changes_close(&changes, job->status);
}

static pcf_status run_job(pcf_status (*run)(cli_job *, const cli_args *, lists *, bool, pcf_diags *),
                          const cli_args *args, bool plan, pcf_diags *diags)
{
    lists l;
    cli_job job = {0};
    pcf_status status =
        lists_init(&l, args) ? run(&job, args, &l, plan, diags) : cli_system_error("cannot read the command line");
    status = cli_print_job(args, &job, plan, status, diags);
    pcf_result_free(job.result);
    lists_free(&l);
    return status;
}

static pcf_status run_sync(const cli_args *args, pcf_diags *diags)
{
    return run_job(sync_job, args, false, diags);
}

static pcf_status run_plan(const cli_args *args, pcf_diags *diags)
{
    return run_job(sync_job, args, true, diags);
}

static pcf_status run_unmap(const cli_args *args, pcf_diags *diags)
{
    return run_job(unmap_job, args, cli_flag(args, "--dry-run"), diags);
}

static const cli_option sync_options[] = {
    {"--source", "[LOADER=]PATH",
     "read this file, folder or URL instead of the connector's source (- is standard input)"},
    {"--loader", "KEY", "run only this loader (can be repeated)"},
    {"--enable-delete", NULL, "delete the elements and links whose rows are no longer in the source"},
    {"--no-enable-delete", NULL,
     "keep the elements and links whose rows are no longer in the source, despite 'enableDelete'"},
    {"--skip-bad-rows", NULL, "skip bad rows with a warning, instead of failing"},
    {"--rejects", "FILE", "save the rows that were not used in a CSV or .jsonl file"},
    JOB_OPTIONS,
    {NULL},
};

static const cli_option unmap_options[] = {
    {"--loader", "KEY", "remove what this loader wrote"},
    {"--entity", "NAME", "remove what came from this entity"},
    {"--node", "KEY", "remove what this node wrote, or the elements of this model"},
    {"--dry-run", NULL, "show what would be removed, without changing the iModel"},
    JOB_OPTIONS,
    {NULL},
};

const cli_command cli_sync = {
    "sync", "CONNECTOR [IMODEL]", "create or update an iModel from your data", 1, 2, sync_options, run_sync};
const cli_command cli_plan = {
    "plan",  "CONNECTOR [IMODEL]", "show what a sync would do, without changing the iModel", 1, 2, sync_options,
    run_plan};
const cli_command cli_unmap = {"unmap",       "IMODEL", "remove what one loader, entity or node wrote", 1, 1,
                               unmap_options, run_unmap};
