/* The file of --rejects: a line for each row that a sync did not use. */
#ifndef PCF_CLI_REJECTS_H
#define PCF_CLI_REJECTS_H

#include "cli/line_file.h"

/** Open the file and have `options` write to it; if the command line names none, zero `out`. */
pcf_status cli_rejects_open(cli_line_file *out, const cli_args *args, pcf_sync_options *options);

#endif
