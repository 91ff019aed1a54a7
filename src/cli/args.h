/* Reading the command line and explaining it. */
#ifndef PCF_CLI_ARGS_H
#define PCF_CLI_ARGS_H

#include "cli.h"

/** Fill `args`, whose `command` is set, from the words after the command's name. Free it whatever the result. */
pcf_status cli_parse(cli_args *args, int argc, char **argv);
void cli_args_free(cli_args *args);

void cli_print_help(const cli_command *command);

/** Whether `typed` is `name` but for a slip or two, or its beginning. */
bool cli_resembles(const char *typed, const char *name);

/** Whether `word` is among the arguments before any `--`. */
bool cli_has_word(int argc, char **argv, const char *word);

#endif
