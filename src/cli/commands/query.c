/* pcf query: run one ECSQL SELECT on an iModel. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/query_output.h"

/* Above the library's limit, so that it is the library that refuses a statement for its length. */
enum { MAX_INPUT = 2 << 20 };

static const struct format {
    const char *name;
    pcf_status (*write)(pcf_query *query, pcf_diags *diags);
} FORMATS[] = {{"table", cli_write_table}, {"csv", cli_write_csv}, {"json", cli_write_json}};

static pcf_status choose_format(const struct format **out, const cli_args *args)
{
    bool json = cli_flag(args, "--json");
    const char *name = cli_value(args, "--format");
    if (!name)
        name = json ? "json" : "table";
    if (json && strcmp(name, "json") != 0)
        return cli_usage_error(args, "--json cannot be used together with --format %s", name);
    for (size_t i = 0; i < PCF_COUNT(FORMATS); i++) {
        if (strcmp(FORMATS[i].name, name) == 0) {
            *out = &FORMATS[i];
            return PCF_OK;
        }
    }
    return cli_usage_error(args, "--format must be 'table', 'csv' or 'json', not '%s'", name);
}

/* The caller frees `*out`, also after a failure. */
static pcf_status read_statement(char **out, const cli_args *args)
{
    *out = calloc(MAX_INPUT + 1, 1);
    size_t size = *out ? fread(*out, 1, MAX_INPUT, stdin) : 0;
    if (!*out || ferror(stdin))
        return cli_system_error("cannot read the query");
    if (strlen(*out) < size)
        return cli_usage_error(args, "the query on standard input is not UTF-8 text: it contains a NUL character");
    return PCF_OK;
}

static pcf_status run(const cli_args *args, pcf_diags *diags)
{
    const struct format *format = &FORMATS[0];
    char *input = NULL;
    pcf_query *query = NULL;
    static char output[64 << 10];
    if (!isatty(STDOUT_FILENO))
        (void)setvbuf(stdout, output, _IOFBF, sizeof output);
    pcf_status status = choose_format(&format, args);
    if (status == PCF_OK && strcmp(args->operands[1], "-") == 0)
        status = read_statement(&input, args);
    if (status == PCF_OK)
        status = pcf_query_open(&query, args->operands[0], input ? input : args->operands[1], diags);
    if (status == PCF_OK)
        status = format->write(query, diags);
    pcf_query_close(query);
    free(input);
    return status;
}

static const cli_option options[] = {
    {"--format", "FORMAT", "table (the default), csv or json (an array of objects)"},
    {"--json", NULL, "the same as --format json"},
    {0},
};

const cli_command cli_query = {
    .name = "query",
    .operands = "IMODEL ECSQL|-",
    .summary = "run an ECSQL query (write - to read the query from standard input)",
    .min_operands = 2,
    .max_operands = 2,
    .options = options,
    .run = run,
};
