/* The columns of --rejects. */
#include "cli/rejects.h"

static const char *const columns[] = {"loader", "entity", "row", "key", "reason", "attribute", "value", "message"};

static bool write_reject(void *file, const pcf_reject *reject)
{
    char row[sizeof "-9223372036854775808"];
    (void)snprintf(row, sizeof row, "%lld", (long long)reject->row);
    const cli_cell cells[PCF_COUNT(columns)] = {
        {reject->loader, PCF_TEXT}, {reject->entity, PCF_TEXT}, {row, PCF_INT},
        {reject->key, PCF_TEXT},    {reject->reason, PCF_TEXT}, {reject->attribute, PCF_TEXT},
        {reject->value, PCF_TEXT},  {reject->message, PCF_TEXT}};
    return cli_line_file_write(file, cells);
}

pcf_status cli_rejects_open(cli_line_file *out, const cli_args *args, pcf_sync_options *options)
{
    const char *path = cli_value(args, "--rejects");
    *out = (cli_line_file){0};
    if (!path)
        return PCF_OK;
    options->reject = write_reject;
    options->reject_arg = out;
    return cli_line_file_open(out, path, columns, PCF_COUNT(columns));
}
