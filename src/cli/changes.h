/* A job's changes: in the file of --changes, and for people. */
#ifndef PCF_CLI_CHANGES_H
#define PCF_CLI_CHANGES_H

#include "cli/line_file.h"

#define CLI_CHANGES_OPTION                                                                            \
    {                                                                                                 \
        "--changes", "FILE", "save every change, with the old and new value, in a CSV or .jsonl file" \
    }

/** Open the file and set `*function` to write to it; if the command line names none, zero `out`. */
pcf_status cli_changes_open(cli_line_file *out, pcf_change_function *function, const cli_args *args);
/** Keep the file if `status` says that it lists a whole job. Returns `status`, unless writing has failed. */
pcf_status cli_changes_close(cli_line_file *file, pcf_status status);

/** Print the like of `Height 12 -> 13`; of a row that is inserted or deleted, only the one value. Long text is cut. */
void cli_print_change(const pcf_change_line *line);

#endif
