/* pcf schema check: hold ECXML files to the rules of iModels and of BIS. */
#include <stdlib.h>

#include "cli.h"
#include "pcf/schema.h"
#include "schema_path.h"

static const cli_option options[] = {
    CLI_SCHEMA_PATH_OPTION,
    {"--json", NULL, "print the result as JSON", 0},
    {0},
};

static void add_verdict(cJSON *files, const char *path, bool valid)
{
    cJSON *file = cli_json_append(files);
    cJSON_AddStringToObject(file, "file", path);
    cJSON_AddBoolToObject(file, "valid", valid);
}

static pcf_status check_files(const cli_args *args, const char *const *search, pcf_diags *diags)
{
    bool as_json = cli_flag(args, "--json");
    cJSON *result = as_json ? cJSON_CreateObject() : NULL;
    cJSON *files = cJSON_AddArrayToObject(result, "files");
    pcf_status status = PCF_OK;
    for (int i = 0; i < args->operand_count; i++) {
        pcf_status verdict = pcf_schema_check(args->operands[i], search, diags);
        status = status == PCF_OK ? verdict : status;
        if (as_json) {
            add_verdict(files, args->operands[i], verdict == PCF_OK);
        } else {
            cli_print_text(stdout, args->operands[i]);
            puts(verdict == PCF_OK ? ": valid" : ": invalid");
        }
    }
    return as_json ? cli_json_finish(result, status, diags) : status;
}

static pcf_status run(const cli_args *args, pcf_diags *diags)
{
    /* The files may reference each other. */
    const char **search =
        (const char **)calloc((size_t)args->operand_count + (size_t)args->given_count + 1, sizeof *search);
    if (!search)
        return cli_system_error("schema check");
    size_t count = 0;
    for (int i = 0; cli_value_at(args, "--schema-path", i); i++)
        search[count++] = cli_value_at(args, "--schema-path", i);
    for (int i = 0; i < args->operand_count; i++)
        search[count++] = args->operands[i];
    pcf_status status = check_files(args, search, diags);
    free((void *)search);
    return status;
}

const cli_command cli_schema_check = {
    "schema check", "FILE...", "check ECXML schemas against the rules of iModels and BIS", 1, -1, options, run,
};
