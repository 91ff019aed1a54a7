/* Fields of the CSV that the commands write. */
#ifndef PCF_CLI_CSV_H
#define PCF_CLI_CSV_H

#include "cli/cli.h"

/** `text` ends in a NUL, and may hold more. With `is_text`, a spreadsheet will not take it for a formula. */
void cli_csv_field(FILE *to, const char *text, size_t size, bool is_text);

#endif
