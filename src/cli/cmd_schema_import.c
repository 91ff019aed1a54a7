/* pcf schema import: add or upgrade schemas in an iModel. */
#include <stdlib.h>

#include "pcf/schema.h"
#include "schema_path.h"

static pcf_status run(const cli_args *args, pcf_diags *diags)
{
    const char **paths = cli_schema_paths(args);
    if (!paths)
        return cli_system_error("cannot read the command line");
    char *text = NULL;
    pcf_status status = pcf_schemas_import(&text, args->operands[0], args->operands + 1, paths, diags);
    if (text)
        fputs(*text ? text : "nothing to import: the iModel has these schemas\n", stdout);
    free(text);
    free((void *)paths);
    return status;
}

const cli_command cli_schema_import = {
    .name = "schema import",
    .operands = "IMODEL FILE...",
    .summary = "add or upgrade schemas in an iModel, which is created if it is absent",
    .min_operands = 2,
    .max_operands = -1,
    .options = (const cli_option[]){CLI_SCHEMA_PATH_OPTION, {0}},
    .run = run,
};
