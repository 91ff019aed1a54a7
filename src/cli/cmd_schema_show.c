/* pcf schema show: describe a schema, or list those of an iModel. */
#include <stdlib.h>

#include "pcf/schema.h"
#include "schema_path.h"

static pcf_status run(const cli_args *args, pcf_diags *diags)
{
    const char **paths = cli_schema_paths(args);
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
    .summary = "describe a schema, or list those of an iModel",
    .min_operands = 1,
    .max_operands = 2,
    .options = (const cli_option[]){{"--json", NULL, "print one JSON object"}, CLI_SCHEMA_PATH_OPTION, {0}},
    .run = run,
};
