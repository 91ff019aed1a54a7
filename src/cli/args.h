/* Reading the command line and explaining it. */
#ifndef PCF_CLI_ARGS_H
#define PCF_CLI_ARGS_H

#include "base/text.h"
#include "cli/cli.h"

/** Fill `args`, whose `command` is set, from the words after the command's name. Free it whatever the result. */
pcf_status cli_parse(cli_args *args, int argc, char **argv);
void cli_args_free(cli_args *args);

void cli_print_help(const cli_command *command);

/** As pcf_nearest_offer(), but a name's beginning or last word is a match too: `delete` means `enable-delete`. */
void cli_offer_name(pcf_nearest *nearest, const char *name);

/** Whether `word` is among the arguments before any `--`. */
bool cli_has_word(int argc, char **argv, const char *word);
/** Whether the words of a line that does not parse seem to ask for JSON. */
bool cli_mentions_json(int argc, char **argv);

#endif
