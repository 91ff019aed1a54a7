/* The columns of --changes. */
#include "cli/changes.h"

#include "base/text.h"

enum { LONGEST_SHOWN = 60 };

static const char *const columns[] = {"node", "key", "action", "id", "property", "old", "new"};

static bool write_change(void *file, const pcf_change_line *line)
{
    char id[sizeof "0x" + 16];
    (void)snprintf(id, sizeof id, "0x%llx", (unsigned long long)line->id);
    const cli_cell cells[PCF_COUNT(columns)] = {{*line->node ? line->node : NULL, PCF_TEXT},
                                                {*line->key ? line->key : NULL, PCF_TEXT},
                                                {line->action, PCF_TEXT},
                                                {id, PCF_TEXT},
                                                {line->property, PCF_TEXT},
                                                {line->old_value, line->old_type},
                                                {line->new_value, line->new_type}};
    return cli_line_file_write(file, cells);
}

pcf_status cli_changes_open(cli_line_file *out, pcf_change_function *function, const cli_args *args)
{
    const char *path = cli_value(args, "--changes");
    *out = (cli_line_file){0};
    *function = path ? write_change : NULL;
    return path ? cli_line_file_open(out, path, columns, PCF_COUNT(columns)) : PCF_OK;
}

pcf_status cli_changes_close(cli_line_file *file, pcf_status status)
{
    pcf_status closed = cli_line_file_close(file, status == PCF_OK || status == PCF_ERR_GUARD);
    return closed == PCF_OK ? status : closed;
}

static void print_value(const char *text, pcf_type type)
{
    const char *quote = type == PCF_TEXT ? "'" : "";
    if (!text) {
        fputs("null", stdout);
        return;
    }
    size_t size = pcf_utf8_cut(text, strlen(text), LONGEST_SHOWN);
    fputs(quote, stdout);
    cli_print_bytes(stdout, text, size);
    printf("%s%s", text[size] ? "..." : "", quote);
}

void cli_print_change(const pcf_change_line *line)
{
    bool is_update = strcmp(line->action, "updated") == 0 || strcmp(line->action, "renamed") == 0;
    cli_print_text(stdout, line->property);
    putchar(' ');
    if (is_update || line->old_value)
        print_value(line->old_value, line->old_type);
    if (is_update || (line->old_value && line->new_value))
        fputs(" -> ", stdout);
    if (is_update || line->new_value)
        print_value(line->new_value, line->new_type);
}
