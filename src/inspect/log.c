/* The jobs that have changed an iModel. */
#include "inspect/inspection.h"

#include "sync/provenance/tables.h"

typedef struct log_reader {
    pcf_inspection *in;
    PCF_LIST(pcf_log_job) jobs;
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
    return PCF_PUSH(in->arena, reader->jobs, job) ? PCF_OK : pcf_nomem(in->diags);
}

pcf_status pcf_inspection_log(pcf_log *out, pcf_inspection *in)
{
    bool has_jobs = false;
    PCF_TRY(pcf_provenance_exists(&has_jobs, in->imodel, in->diags));
    log_reader reader = {.in = in};
    if (has_jobs)
        PCF_TRY(pcf_db_each(in->imodel, read_job, &reader, in->diags,
                            "SELECT id, ifnull(time, ''), ifnull(command, ''), connector, version, message, inserted,"
                            " updated, unchanged, deleted, stale, skipped FROM pcf_job ORDER BY id DESC"));
    *out = (pcf_log){reader.jobs.at, reader.jobs.count};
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
