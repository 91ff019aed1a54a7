/* What the commands that look inside an iModel print alike. */
#ifndef PCF_CLI_INSPECT_OUTPUT_H
#define PCF_CLI_INSPECT_OUTPUT_H

#include "cli/cli.h"
#include "pcf/inspect.h"

/** Only --json. */
extern const cli_option cli_inspect_options[];

/** Print `before` and then the iModel's `text`, made safe; or nothing if `text` is NULL or empty. */
void cli_print_field(const char *before, const char *text);
/** Print the like of "1 model" or "1,200 models". With a NULL `noun`, just the number. */
void cli_print_count(int64_t count, const char *noun);
/** Print the like of "12 elements, 4 models, 0 aspects, 1 link". */
void cli_print_totals(const pcf_totals *totals);

/** Add an id in hex, unless it is 0. */
void cli_json_id(cJSON *object, const char *name, int64_t id);
void cli_json_totals(cJSON *object, const pcf_totals *totals);
void cli_json_job(cJSON *object, const pcf_log_job *job);

#endif
