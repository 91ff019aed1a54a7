/* pcf schema check, show, import and export. */
#include <stdlib.h>

#include "cli/cli.h"
#include "pcf/schema.h"

#define SCHEMA_PATH_OPTION                                                                    \
    {                                                                                         \
        "--schema-path", "DIR", "search this folder for referenced schemas (can be repeated)" \
    }

static const cli_option check_options[] = {
    SCHEMA_PATH_OPTION,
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

static pcf_status run_check(const cli_args *args, pcf_diags *diags)
{
    const char **search = cli_values(args, "--schema-path");
    if (!search)
        return cli_system_error("cannot read the command line");
    size_t count = 0;
    while (search[count])
        count++;
    /* The files may reference each other. */
    for (int i = 0; i < args->operand_count; i++)
        search[count++] = args->operands[i];
    pcf_status status = check_files(args, search, diags);
    free((void *)search);
    return status;
}

const cli_command cli_schema_check = {
    "schema check", "FILE...", "check ECXML schemas against the rules of iModels and BIS", 1, -1,
    check_options,  run_check,
};

static pcf_status run_show(const cli_args *args, pcf_diags *diags)
{
    const char **paths = cli_values(args, "--schema-path");
    if (!paths)
        return cli_system_error("cannot read the command line");
    const char *name = args->operand_count > 1 ? args->operands[1] : NULL;
    char *text = NULL;
    pcf_status status = pcf_schemas_show(&text, args->operands[0], name, cli_flag(args, "--json"), paths, diags);
    if (text)
        fputs(text, stdout);
    free(text);
    free((void *)paths);
    return status;
}

const cli_command cli_schema_show = {
    .name = "schema show",
    .operands = "FILE|IMODEL [NAME]",
    .summary = "describe a schema, or list the schemas of an iModel",
    .min_operands = 1,
    .max_operands = 2,
    .options = (const cli_option[]){{"--json", NULL, "print the result as one JSON object"}, SCHEMA_PATH_OPTION, {0}},
    .run = run_show,
};

static pcf_status run_import(const cli_args *args, pcf_diags *diags)
{
    const char **paths = cli_values(args, "--schema-path");
    if (!paths)
        return cli_system_error("cannot read the command line");
    char *text = NULL;
    pcf_status status = pcf_schemas_import(&text, args->operands[0], args->operands + 1, paths, diags);
    if (text)
        fputs(*text ? text : "nothing to import: the iModel already has these schemas\n", stdout);
    free(text);
    free((void *)paths);
    return status;
}

const cli_command cli_schema_import = {
    .name = "schema import",
    .operands = "IMODEL FILE...",
    .summary = "add or upgrade schemas in an iModel (creates the iModel if needed)",
    .min_operands = 2,
    .max_operands = -1,
    .options = (const cli_option[]){SCHEMA_PATH_OPTION, {0}},
    .run = run_import,
};

static pcf_status run_export(const cli_args *args, pcf_diags *diags)
{
    char *text = NULL;
    pcf_status status = pcf_schemas_export(&text, args->operands[0], args->operands[1], diags);
    if (text)
        fputs(text, stdout);
    free(text);
    return status;
}

const cli_command cli_schema_export = {
    .name = "schema export",
    .operands = "IMODEL NAME",
    .summary = "print a schema of an iModel as ECXML 3.2",
    .min_operands = 2,
    .max_operands = 2,
    .options =
        (const cli_option[]){{"--schema-path", "DIR", "has no effect (the other schema commands use this option)"},
                             {0}},
    .run = run_export,
};
