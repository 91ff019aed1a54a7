/* pcf validate: check a connector without its source or an iModel. */
#include "cli/cli.h"
#include "pcf/connector.h"

static void print_summary(const char *path, const pcf_connector *connector)
{
    size_t count = 0;
    const pcf_node_info *node = NULL;
    for (size_t i = 0; (node = pcf_connector_node(connector, i)); i++)
        count += !node->implied;
    cli_print_text(stdout, path);
    printf(" is valid: %zu node%s\n", count, count == 1 ? "" : "s");
}

static pcf_status run(const cli_args *args, pcf_diags *diags)
{
    pcf_connector *connector = NULL;
    pcf_status status = pcf_connector_compile(&connector, args->operands[0], diags);
    if (cli_flag(args, "--json"))
        status = cli_json_finish(cJSON_CreateObject(), status, diags);
    else if (status == PCF_OK)
        print_summary(args->operands[0], connector);
    pcf_connector_free(connector);
    return status;
}

static const cli_option options[] = {{"--json", NULL, "print the result, errors and warnings as JSON", 0}, {0}};

const cli_command cli_validate = {.name = "validate",
                                  .operands = "CONNECTOR",
                                  .summary = "check a connector, without reading the source or an iModel",
                                  .min_operands = 1,
                                  .max_operands = 1,
                                  .options = options,
                                  .run = run};
