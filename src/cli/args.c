/* Options and operands may come in any order; `--name=value` and `--name value` are the same; `--` ends the options. */
#include "args.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { HELP_COLUMN = 28 };

pcf_status cli_usage_error(const cli_args *args, const char *format, ...)
{
    char message[1024];
    va_list list;
    va_start(list, format);
    (void)vsnprintf(message, sizeof message, format, list);
    va_end(list);
    fputs("pcf: ", stderr);
    cli_print_text(stderr, message);
    if (args)
        fprintf(stderr, "\nusage: pcf %s %s\nRun 'pcf %s --help' for its options.\n", args->command->name,
                args->command->operands, args->command->name);
    else
        fputs("\nRun 'pcf --help' for the commands.\n", stderr);
    return PCF_ERR_USAGE;
}

bool cli_resembles(const char *typed, const char *name)
{
    size_t typed_size = strlen(typed);
    size_t name_size = strlen(name);
    size_t shorter = typed_size < name_size ? typed_size : name_size;
    size_t head = 0;
    size_t tail = 0;
    while (head < shorter && typed[head] == name[head])
        head++;
    while (head + tail < shorter && typed[typed_size - 1 - tail] == name[name_size - 1 - tail])
        tail++;
    size_t common = head + tail;
    return common >= 2 && (head == typed_size || (typed_size - common <= 2 && name_size - common <= 2));
}

static const cli_option *find_option(const cli_command *command, const char *word, size_t size)
{
    for (const cli_option *option = command->options; option && option->name; option++)
        if ((strlen(option->name) == size && strncmp(option->name, word, size) == 0) ||
            (size == 2 && word[1] == option->letter))
            return option;
    return NULL;
}

static pcf_status unknown_option(const cli_args *args, const char *word)
{
    for (const cli_option *option = args->command->options; option && option->name; option++)
        if (cli_resembles(word + strspn(word, "-"), option->name + 2))
            return cli_usage_error(args, "unknown option '%s'; did you mean '%s'?", word, option->name);
    return cli_usage_error(args, "unknown option '%s'", word);
}

/* Take the option at argv[*at], and move on past its value. */
static pcf_status take_option(cli_args *args, int *at, int argc, char **argv)
{
    const char *word = argv[*at];
    size_t size = strcspn(word, "=");
    const cli_option *option = find_option(args->command, word, size);
    if (!option)
        return unknown_option(args, word);
    const char *value = word[size] ? word + size + 1 : NULL;
    if (value && !option->argument)
        return cli_usage_error(args, "%s takes no value", option->name);
    if (!value && option->argument) {
        if (*at + 1 == argc)
            return cli_usage_error(args, "%s needs a value: %s", option->name, option->argument);
        value = argv[++*at];
    }
    args->given[args->given_count++] = (cli_given){option, value};
    return PCF_OK;
}

pcf_status cli_parse(cli_args *args, int argc, char **argv)
{
    args->operands = calloc((size_t)argc + 1, sizeof *args->operands);
    args->given = calloc((size_t)argc + 1, sizeof *args->given);
    if (!args->operands || !args->given)
        return cli_system_error("cannot read the command line");
    bool options_ended = false;
    for (int at = 0; at < argc; at++) {
        if (options_ended || argv[at][0] != '-' || argv[at][1] == '\0') {
            args->operands[args->operand_count++] = argv[at];
        } else if (strcmp(argv[at], "--") == 0) {
            options_ended = true;
        } else if (take_option(args, &at, argc, argv) != PCF_OK) {
            return PCF_ERR_USAGE;
        }
    }
    const cli_command *command = args->command;
    if (args->operand_count < command->min_operands)
        return cli_usage_error(args, "'%s' needs %s", command->name, command->operands);
    if (command->max_operands >= 0 && args->operand_count > command->max_operands)
        return cli_usage_error(args, "unexpected argument '%s'", args->operands[command->max_operands]);
    return PCF_OK;
}

void cli_args_free(cli_args *args)
{
    free(args->operands);
    free(args->given);
}

static const cli_given *last_given(const cli_args *args, const char *name)
{
    for (int i = args->given_count - 1; i >= 0; i--)
        if (strcmp(args->given[i].option->name, name) == 0)
            return &args->given[i];
    return NULL;
}

bool cli_flag(const cli_args *args, const char *name)
{
    return last_given(args, name) != NULL;
}

const char *cli_value(const cli_args *args, const char *name)
{
    const cli_given *given = last_given(args, name);
    return given ? given->value : NULL;
}

const char *cli_value_at(const cli_args *args, const char *name, int index)
{
    for (int i = 0; i < args->given_count; i++)
        if (strcmp(args->given[i].option->name, name) == 0 && index-- == 0)
            return args->given[i].value;
    return NULL;
}

static void print_option(const cli_option *option)
{
    int width = option->letter ? printf("  -%c, ", option->letter) : printf("  ");
    width += printf("%s %s", option->name, option->argument ? option->argument : "");
    printf("%*s %s\n", width < HELP_COLUMN ? HELP_COLUMN - width : 0, "", option->help);
}

void cli_print_help(const cli_command *command)
{
    printf("usage: pcf %s %s [options]\n\n%s\n\noptions:\n", command->name, command->operands, command->summary);
    for (const cli_option *option = command->options; option && option->name; option++)
        print_option(option);
    print_option(&(cli_option){"--help", NULL, "show this help", 'h'});
}
