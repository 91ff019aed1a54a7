/* pcf schema export: print a schema of an iModel as ECXML. */
#include <stdlib.h>

#include "cli.h"
#include "pcf/schema.h"

static pcf_status run(const cli_args *args, pcf_diags *diags)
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
        (const cli_option[]){{"--schema-path", "DIR", "accepted as by the other schema commands; not needed"}, {0}},
    .run = run,
};
