/* pcf init: print a first connector for a source. */
#include <stdlib.h>

#include "cli/cli.h"
#include "pcf/init.h"

static pcf_status run(const cli_args *args, pcf_diags *diags)
{
    const char **headers = cli_values(args, "--header");
    if (!headers)
        return cli_system_error("cannot read the command line");
    const pcf_init_options options = {.format = cli_value(args, "--format"),
                                      .encoding = cli_value(args, "--encoding"),
                                      .delimiter = cli_value(args, "--delimiter"),
                                      .headers = headers};
    char *connector = NULL;
    pcf_status status = pcf_init_connector(&connector, args->operands[0], &options, diags);
    if (status == PCF_OK && fputs(connector, stdout) == EOF)
        status = cli_system_error("cannot write the connector");
    free(connector);
    free((void *)headers);
    return status;
}

static const cli_option options[] = {
    {"--format", "FORMAT", "if pcf cannot detect the format", .choice = pcf_init_format},
    {"--encoding", "NAME", "the encoding of a text file, if pcf cannot detect it"},
    {"--delimiter", "CHAR", "the character between the cells of a CSV file, if pcf cannot detect it"},
    {"--header", "'NAME: VALUE'", "send this HTTP header to the URL (can be repeated)"},
    {NULL},
};

const cli_command cli_init = {.name = "init",
                              .operands = "SOURCE",
                              .summary = "print a first connector for a file, folder or URL",
                              .min_operands = 1,
                              .max_operands = 1,
                              .options = options,
                              .run = run};
