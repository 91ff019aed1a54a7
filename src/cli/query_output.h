/* The formats in which `pcf query` writes rows to standard output. */
#ifndef PCF_CLI_QUERY_OUTPUT_H
#define PCF_CLI_QUERY_OUTPUT_H

#include "cli/cli.h"
#include "pcf/query.h"

/* Each runs the query to its end, and writes nothing if it fails before its first row. */

pcf_status cli_write_table(pcf_query *query, pcf_diags *diags);
pcf_status cli_write_csv(pcf_query *query, pcf_diags *diags);
pcf_status cli_write_json(pcf_query *query, pcf_diags *diags);

#endif
