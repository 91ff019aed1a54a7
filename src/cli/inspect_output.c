/* What the commands that look inside an iModel print alike. */
#include "cli/inspect_output.h"

#include <inttypes.h>

#include "base/buf.h"

const cli_option cli_inspect_options[] = {{"--json", NULL, "print the result as one JSON object"}, {0}};

void cli_print_field(const char *before, const char *text)
{
    if (!text || !*text)
        return;
    fputs(before, stdout);
    cli_print_text(stdout, text);
}

void cli_print_count(int64_t count, const char *noun)
{
    pcf_buf text = {0};
    pcf_buf_count(&text, count, noun);
    fputs(pcf_buf_text(&text), stdout);
    pcf_buf_free(&text);
}

void cli_print_totals(const pcf_totals *totals)
{
    cli_print_count(totals->elements, "element");
    fputs(", ", stdout);
    cli_print_count(totals->models, "model");
    fputs(", ", stdout);
    cli_print_count(totals->aspects, "aspect");
    fputs(", ", stdout);
    cli_print_count(totals->links, "link");
}

void cli_json_id(cJSON *object, const char *name, int64_t id)
{
    char hex[sizeof "0x0123456789abcdef"];
    snprintf(hex, sizeof hex, "0x%" PRIx64, id);
    cli_json_text(object, name, id ? hex : NULL);
}

void cli_json_totals(cJSON *object, const pcf_totals *totals)
{
    cJSON *total = cJSON_AddObjectToObject(object, "total");
    cJSON_AddNumberToObject(total, "elements", (double)totals->elements);
    cJSON_AddNumberToObject(total, "models", (double)totals->models);
    cJSON_AddNumberToObject(total, "aspects", (double)totals->aspects);
    cJSON_AddNumberToObject(total, "links", (double)totals->links);
}

void cli_json_job(cJSON *object, const pcf_log_job *job)
{
    cJSON_AddNumberToObject(object, "id", (double)job->id);
    cli_json_text(object, "time", job->time);
    cli_json_text(object, "command", job->command);
    cli_json_text(object, "connector", job->connector);
    cli_json_text(object, "version", job->version);
    cli_json_text(object, "message", job->message);

    cJSON *sources = cJSON_AddArrayToObject(object, "sources");
    for (size_t i = 0; i < job->source_count; i++) {
        cJSON *source = cli_json_append(sources);
        cli_json_text(source, "subject", job->sources[i].subject);
        cli_json_text(source, "loader", job->sources[i].loader);
        cli_json_text(source, "format", job->sources[i].format);
        cli_json_text(source, "location", job->sources[i].location);
    }
    cJSON *total = cJSON_AddObjectToObject(object, "total");
    cJSON_AddNumberToObject(total, "inserted", (double)job->inserted);
    cJSON_AddNumberToObject(total, "updated", (double)job->updated);
    cJSON_AddNumberToObject(total, "unchanged", (double)job->unchanged);
    cJSON_AddNumberToObject(total, "deleted", (double)job->deleted);
    cJSON_AddNumberToObject(total, "stale", (double)job->stale);
    cJSON_AddNumberToObject(total, "skipped", (double)job->skipped);
}
