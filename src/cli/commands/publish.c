/* pcf publish. */
#include "pcf/publish.h"

#include <string.h>

#include "base/number.h"
#include "cli/job_output.h"

static pcf_status read_timeout(double *out, const cli_args *args)
{
    const char *text = cli_value(args, "--timeout");
    if (!text || (pcf_parse_real(out, text, strlen(text)) && *out > 0))
        return PCF_OK;
    return cli_usage_error(args, "'%s' is not a valid value for --timeout; give a number of seconds above 0", text);
}

static pcf_status publish(pcf_publication **out, const cli_args *args, pcf_diags *diags)
{
    pcf_publish_options options = {.imodel = args->operands[0],
                                   .itwin_id = cli_value(args, "--itwin"),
                                   .name = cli_value(args, "--name"),
                                   .description = cli_value(args, "--description"),
                                   .api_url = cli_value(args, "--api-url"),
                                   .token_url = cli_value(args, "--token-url")};
    PCF_TRY(read_timeout(&options.timeout, args));
    cli_meter meter;
    pcf_job_options metered = {0};
    cli_meter_start(&meter, &metered, cli_flag(args, "--quiet"));
    cli_meter_survive_signals();
    meter.counts_bytes = true;
    options.progress = metered.progress;
    options.progress_arg = metered.progress_arg;
    pcf_status status = pcf_publish(out, &options, diags);
    cli_meter_stop(&meter);
    return status;
}

static pcf_status print_json(const pcf_publication *result, pcf_status status, const pcf_diags *diags)
{
    static const char *const states[] = {
        [PCF_HUB_NOTHING] = "nothing",       [PCF_HUB_UNKNOWN] = "unknown", [PCF_HUB_EMPTY] = "empty",
        [PCF_HUB_PROCESSING] = "processing", [PCF_HUB_FAILED] = "failed",   [PCF_HUB_READY] = "ready"};
    cJSON *json = cJSON_CreateObject();
    cli_json_text(json, "hub", states[result->state]);
    cli_json_text(json, "id", result->id);
    if (result->size > 0)
        cJSON_AddNumberToObject(json, "size", (double)result->size);
    return cli_json_finish(json, status, diags);
}

static pcf_status run(const cli_args *args, pcf_diags *diags)
{
    pcf_publication *result = NULL;
    pcf_status status = publish(&result, args, diags);
    if (cli_flag(args, "--json"))
        status = print_json(result ? result : &(pcf_publication){PCF_HUB_NOTHING}, status, diags);
    else if (status == PCF_OK && result)
        puts(result->id);
    pcf_publication_free(result);
    return status;
}

static const cli_option publish_options[] = {
    {"--itwin", "ID", "the id of the iTwin that gets the new iModel (required)"},
    {"--name", "NAME", "the name of the new iModel (required)"},
    {"--description", "TEXT", "the description of the new iModel"},
    {"--timeout", "SECONDS", "how long to wait while iModelHub processes the file (default 300)"},
    {"--api-url", "URL", "the address of the iModels API (default https://api.bentley.com/imodels)"},
    {"--token-url", "URL", "the address at which pcf signs in with ITWIN_CLIENT_ID and ITWIN_CLIENT_SECRET"},
    {"--json", NULL, "print the result as one JSON object"},
    {"--quiet", NULL, "print only the new id and errors", 'q'},
    {NULL},
};

const cli_command cli_publish = {"publish",
                                 "IMODEL --itwin ID --name NAME",
                                 "upload the file to iModelHub as a new iModel, and print its id",
                                 1,
                                 1,
                                 publish_options,
                                 run};
