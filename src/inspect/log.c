/* The jobs that have changed an iModel. */
#include "inspect/inspection.h"

#include "base/host/c_locale.h"
#include "sync/history/lines.h"
#include "sync/provenance/tables.h"

typedef struct log_reader {
    pcf_inspection *in;
    int format;
    PCF_LIST(pcf_log_job) jobs;
    PCF_LIST(const pcf_log_state *) states;
    PCF_LIST(pcf_log_source) sources; /* Of the job being read. */
} log_reader;

static pcf_status read_source(void *arg, sqlite3_stmt *row)
{
    log_reader *reader = arg;
    pcf_inspection *in = reader->in;
    const pcf_log_source source = {
        .subject = pcf_inspection_column(in, row, 0),
        .loader = pcf_inspection_column(in, row, 1),
        .format = pcf_inspection_column(in, row, 2),
        .location = pcf_inspection_column(in, row, 3),
    };
    return PCF_PUSH(in->arena, reader->sources, source) ? PCF_OK : pcf_nomem(in->diags);
}

static pcf_status read_state(log_reader *reader, int64_t job)
{
    pcf_inspection *in = reader->in;
    pcf_job_state found;
    PCF_TRY(pcf_history_job_state(&found, in->imodel, reader->format, job, in->diags));
    pcf_log_state *state = PCF_NEW(in->arena, pcf_log_state);
    if (!state || !PCF_PUSH(in->arena, reader->states, state))
        return pcf_nomem(in->diags);
    *state = (pcf_log_state){found.has_changes, found.undone_by, found.undoes};
    return PCF_OK;
}

static pcf_status read_job(void *arg, sqlite3_stmt *row)
{
    log_reader *reader = arg;
    pcf_inspection *in = reader->in;
    pcf_log_job job = {
        .id = sqlite3_column_int64(row, 0),
        .time = pcf_inspection_column(in, row, 1),
        .command = pcf_inspection_column(in, row, 2),
        .connector = pcf_inspection_column(in, row, 3),
        .version = pcf_inspection_column(in, row, 4),
        .message = pcf_inspection_column(in, row, 5),
        .inserted = sqlite3_column_int64(row, 6),
        .updated = sqlite3_column_int64(row, 7),
        .unchanged = sqlite3_column_int64(row, 8),
        .deleted = sqlite3_column_int64(row, 9),
        .stale = sqlite3_column_int64(row, 10),
        .skipped = sqlite3_column_int64(row, 11),
    };
    memset(&reader->sources, 0, sizeof reader->sources);
    PCF_TRY(pcf_db_each(in->imodel, read_source, reader, in->diags,
                        "SELECT coalesce(%s, ''), loader, format, location FROM pcf_job_source WHERE job = %lld",
                        PCF_SQL_NAME_OF("subject"), job.id));
    job.sources = reader->sources.at;
    job.source_count = reader->sources.count;
    return PCF_PUSH(in->arena, reader->jobs, job) ? read_state(reader, job.id) : pcf_nomem(in->diags);
}

pcf_status pcf_inspection_log(pcf_log *out, pcf_inspection *in)
{
    log_reader reader = {.in = in};
    PCF_TRY(pcf_provenance_format(&reader.format, in->imodel, in->diags));
    if (reader.format > 0)
        PCF_TRY(pcf_db_each(in->imodel, read_job, &reader, in->diags,
                            "SELECT id, ifnull(time, ''), ifnull(command, ''), connector, version, message, inserted,"
                            " updated, unchanged, deleted, stale, skipped FROM pcf_job ORDER BY id DESC"));
    *out = (pcf_log){reader.jobs.at, reader.jobs.count, reader.states.at};
    return PCF_OK;
}

static pcf_status inspect_log(void *result, pcf_inspection *in, const void *arg)
{
    (void)arg;
    return pcf_inspection_log(result, in);
}

pcf_status pcf_log_read(pcf_log **out, const char *path, pcf_diags *diags)
{
    if (out)
        *out = NULL;
    PCF_REQUIRE(diags, out);
    PCF_REQUIRE(diags, path);
    pcf_status status = PCF_OK;
    *out = pcf_inspect(&status, sizeof **out, path, inspect_log, NULL, diags);
    return status;
}

void pcf_log_free(pcf_log *log)
{
    pcf_inspection_free(log);
}

typedef struct change_reader {
    int64_t job;
    pcf_listener listener;
    pcf_diags *diags;
} change_reader;

static pcf_status tell_line(void *arg, const pcf_line *line)
{
    const change_reader *reader = arg;
    return pcf_line_tell(&reader->listener, line, reader->diags);
}

static pcf_status read_changes(pcf_imodel *imodel, change_reader *reader)
{
    const pcf_place place = {.file = pcf_imodel_path(imodel)};
    int format = 0;
    pcf_job_state state;
    PCF_TRY(pcf_provenance_format(&format, imodel, reader->diags));
    PCF_TRY(pcf_history_job_state(&state, imodel, format, reader->job, reader->diags));
    if (state.has_changes)
        return pcf_lines_each(imodel, reader->job, tell_line, reader, reader->diags);
    pcf_error(reader->diags, PCF_DIAG_NO_HISTORY, &place,
              state.exists ? "the iModel has no history of job %lld" : "the iModel has no job %lld",
              (long long)reader->job);
    pcf_hint(reader->diags, state.exists ? "choose a newer job: 'job.history' sets how many jobs keep their history, "
                                           "and the job that created the file has none"
                                         : "run 'pcf log' to list the jobs");
    return PCF_ERR_USAGE;
}

pcf_status pcf_log_changes(const char *path, int64_t job, pcf_change_function function, void *arg, pcf_diags *diags)
{
    PCF_IN_C_LOCALE();
    PCF_REQUIRE(diags, path);
    PCF_REQUIRE(diags, function);
    pcf_imodel *imodel = NULL;
    PCF_TRY(pcf_imodel_open(&imodel, path, &(pcf_open_options){.mode = PCF_OPEN_READ}, diags));
    pcf_status status = read_changes(imodel, &(change_reader){job, {function, arg}, diags});
    pcf_imodel_close(imodel);
    return status;
}
