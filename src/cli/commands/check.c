/* pcf check: an iModel's integrity, and the BIS rules. */
#include "cli/inspect_output.h"

static pcf_status check_as_json(const char *path, pcf_diags *diags)
{
    pcf_totals totals;
    pcf_status status = pcf_check(&totals, path, diags, diags);
    cJSON *result = cJSON_CreateObject();
    if (status == PCF_OK) {
        cli_json_totals(result, &totals);
        cJSON_AddNumberToObject(result, "faults", (double)pcf_diags_errors(diags));
    }
    return cli_json_finish(result, status == PCF_OK && pcf_diags_errors(diags) ? PCF_ERR_IMODEL : status, diags);
}

/* The faults are this command's result, so they go to standard output. */
static pcf_status check_as_text(const char *path, pcf_diags *faults, pcf_diags *diags)
{
    pcf_totals totals;
    pcf_status status = pcf_check(&totals, path, faults, diags);
    fputs(pcf_diags_text(faults, PCF_WARNING), stdout);
    if (status != PCF_OK)
        return status;
    if (totals.elements) {
        cli_print_totals(&totals);
        fputs(", ", stdout);
    }
    cli_print_count((int64_t)pcf_diags_errors(faults), "fault");
    putchar('\n');
    return pcf_diags_errors(faults) ? PCF_ERR_IMODEL : PCF_OK;
}

static pcf_status run(const cli_args *args, pcf_diags *diags)
{
    if (cli_flag(args, "--json"))
        return check_as_json(args->operands[0], diags);
    pcf_diags *faults = pcf_diags_new();
    pcf_status status = faults ? check_as_text(args->operands[0], faults, diags) : cli_system_error("cannot start");
    pcf_diags_free(faults);
    return status;
}

const cli_command cli_check = {
    "check", "IMODEL", "check an iModel for damage, missing elements and broken BIS rules", 1, 1, cli_inspect_options,
    run,
};
