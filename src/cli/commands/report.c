/* pcf report: one HTML page about an iModel. */
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "cli/cli.h"
#include "pcf/inspect.h"

static pcf_status save(const char *path, const char *page)
{
    FILE *file = fopen(path, "w");
    if (!file)
        return cli_system_error(path);
    bool written = fputs(page, file) != EOF;
    return fclose(file) == 0 && written ? PCF_OK : cli_system_error(path);
}

static pcf_status run(const cli_args *args, pcf_diags *diags)
{
    const char *output = cli_value(args, "--output");
    if (output && strcmp(output, "-") == 0)
        output = NULL;
    /* A slip such as `pcf report a.bim -o b.bim` must not cost anyone an iModel. */
    if (output && pcf_file_is_database(output))
        return cli_usage_error(args, "'%s' is an iModel or a database; give the name of an HTML file to write", output);

    char *page = NULL;
    pcf_status status = pcf_html_report(&page, args->operands[0], diags);
    if (status == PCF_OK && output)
        status = save(output, page);
    else if (status == PCF_OK)
        fputs(page, stdout);
    free(page);
    return status;
}

static const cli_option options[] = {{"--output", "FILE", "save the page in this file, instead of printing it", 'o'},
                                     {0}};

const cli_command cli_report = {
    "report", "IMODEL", "write an HTML page with a plan view, the contents and the past jobs", 1, 1, options, run,
};
