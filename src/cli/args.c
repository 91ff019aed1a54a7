/* Options and operands may come in any order; `--name=value` and `--name value` are the same; `--` ends the options. */
#include "cli/args.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/read/passwords.h"

enum { HELP_COLUMN = 28 };

static const char use_plan[] = "use 'pcf plan' to see what a sync would do";
static const char redirect[] = "add '> FILE' to save the output in a file";
static const char use_source[] = "write --source PATH to read a different source than the one in the connector";
static const char use_variables[] = "set the environment variables ITWIN_CLIENT_ID and ITWIN_CLIENT_SECRET";

/* What people try from habit. With no option, it is an operand too many. */
static const struct {
    const char *command, *option, *advice;
} habits[] = {
    {"sync", "--dry-run", use_plan},
    {"sync", "-n", use_plan},
    {"plan", "--dry-run", "remove this option, because 'pcf plan' never changes the iModel"},
    {"sync", "-o", "give the path of the iModel after the path of the connector"},
    {"sync", "--output", "give the path of the iModel after the path of the connector"},
    {"sync", NULL, use_source},
    {"plan", NULL, use_source},
    {"init", "-o", redirect},
    {"init", "--output", redirect},
    {"init", NULL, "give only one file, folder or URL, and add '> FILE' to save the connector"},
    {"query", "-o", redirect},
    {"query", "--output", redirect},
    {"query", NULL, "put the whole query in quotes"},
    {"graph", "-o", redirect},
    {"schema export", "-o", redirect},
    {"schema export", NULL, redirect},
    {"report", NULL, "write -o FILE to save the page in a file"},
    {"publish", NULL, "put quotes around a name that has spaces, for example --name 'North Site'"},
    {"publish", "--client-id", use_variables},
    {"publish", "--client-secret", use_variables},
    {"unmap", NULL, "choose what to remove with --loader KEY, --entity NAME or --node KEY"},
};

static const char *advice_for(const cli_command *command, const char *option)
{
    for (size_t i = 0; i < PCF_COUNT(habits); i++) {
        bool same_option =
            option && habits[i].option ? strcmp(option, habits[i].option) == 0 : option == habits[i].option;
        if (same_option && strcmp(command->name, habits[i].command) == 0)
            return habits[i].advice;
    }
    return NULL;
}

pcf_status cli_usage_error(const cli_args *args, const char *format, ...)
{
    char message[CLI_MESSAGE_SIZE];
    va_list list;
    va_start(list, format);
    (void)vsnprintf(message, sizeof message, format, list);
    va_end(list);
    pcf_mask_passwords(message);
    cli_json_note(PCF_DIAG_BAD_OPTION, message);
    fputs("pcf: ", stderr);
    cli_print_text(stderr, message);
    if (args)
        fprintf(stderr, "\nusage: pcf %s %s\nRun 'pcf %s --help' to list the options.\n", args->command->name,
                args->command->operands, args->command->name);
    else
        fputs("\nRun 'pcf --help' to list the commands.\n", stderr);
    return PCF_ERR_USAGE;
}

void cli_offer_name(pcf_nearest *nearest, const char *name)
{
    size_t size = strlen(nearest->wanted);
    const char *last_word = strrchr(name, '-');
    bool is_short = (size >= 2 && strncmp(nearest->wanted, name, size) == 0) ||
                    (last_word && strcmp(nearest->wanted, last_word + 1) == 0);
    if (is_short && (!nearest->best || nearest->distance > 0))
        *nearest = (pcf_nearest){.wanted = nearest->wanted, .best = name};
    pcf_nearest_offer(nearest, name);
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
    const char *advice = advice_for(args->command, word);
    if (advice)
        return cli_usage_error(args, "unknown option '%s'; %s", word, advice);
    pcf_nearest nearest = {.wanted = word + strspn(word, "-")};
    for (const cli_option *option = args->command->options; option && option->name; option++)
        cli_offer_name(&nearest, option->name + 2);
    if (nearest.best)
        return cli_usage_error(args, "unknown option '%s'; did you mean '--%s'?", word, nearest.best);
    return cli_usage_error(args, "unknown option '%s'", word);
}

/* Take the option at argv[*at], and move on past its value. */
static pcf_status take_option(cli_args *args, int *at, int argc, char **argv)
{
    const char *word = argv[*at];
    size_t size = strcspn(word, "=");
    const cli_option *option = find_option(args->command, word, size);
    if (!option) {
        /* Without its value, which may be a secret. */
        char name[CLI_MESSAGE_SIZE];
        (void)snprintf(name, sizeof name, "%.*s", (int)size, word);
        return unknown_option(args, name);
    }
    const char *value = word[size] ? word + size + 1 : NULL;
    if (value && !option->argument)
        return cli_usage_error(args, "%s must not have a value", option->name);
    if (!value && option->argument) {
        if (*at + 1 == argc)
            return cli_usage_error(args, "%s needs a value: %s", option->name, option->argument);
        value = argv[++*at];
    }
    args->given[args->given_count++] = (cli_given){option, value};
    return PCF_OK;
}

bool cli_has_word(int argc, char **argv, const char *word)
{
    for (int i = 0; i < argc && strcmp(argv[i], "--") != 0; i++)
        if (strcmp(argv[i], word) == 0)
            return true;
    return false;
}

static pcf_status unexpected_operand(const cli_args *args)
{
    const char *advice = advice_for(args->command, NULL);
    return cli_usage_error(args, "unexpected argument '%s'%s%s", args->operands[args->command->max_operands],
                           advice ? "; " : "", advice ? advice : "");
}

static pcf_status parse(cli_args *args, int argc, char **argv)
{
    args->operand_count = args->given_count = 0;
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
        return unexpected_operand(args);
    return PCF_OK;
}

bool cli_mentions_json(int argc, char **argv)
{
    for (int i = 1; i < argc && strcmp(argv[i - 1], "--") != 0; i++)
        if (strcmp(argv[i - 1], "--format") == 0 && strcmp(argv[i], "json") == 0)
            return true;
    return cli_has_word(argc, argv, "--json") || cli_has_word(argc, argv, "--format=json");
}

static bool asks_for_json(const cli_args *args)
{
    const char *format = cli_value(args, "--format");
    return cli_flag(args, "--json") || (format && strcmp(format, "json") == 0);
}

pcf_status cli_parse(cli_args *args, int argc, char **argv)
{
    pcf_status status = parse(args, argc, argv);
    if (find_option(args->command, "--json", strlen("--json")))
        args->wants_json = status == PCF_OK ? asks_for_json(args) : cli_mentions_json(argc, argv);
    return status;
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

const char **cli_values(const cli_args *args, const char *name)
{
    const char **values =
        (const char **)calloc((size_t)args->given_count + (size_t)args->operand_count + 1, sizeof *values);
    for (int i = 0; values && i < args->given_count; i++)
        values[i] = cli_value_at(args, name, i);
    return values;
}

static void print_option(const cli_option *option)
{
    int width = option->letter ? printf("  -%c, ", option->letter) : printf("  ");
    width += printf("%s %s", option->name, option->argument ? option->argument : "");
    printf("%*s ", width < HELP_COLUMN ? HELP_COLUMN - width : 0, "");
    for (size_t i = 0; option->choice && option->choice(i); i++)
        printf("%s%s", option->choice(i), option->choice(i + 1) && !option->choice(i + 2) ? " or " : ", ");
    puts(option->help);
}

void cli_print_help(const cli_command *command)
{
    printf("usage: pcf %s %s [options]\n\n%s\n\noptions:\n", command->name, command->operands, command->summary);
    for (const cli_option *option = command->options; option && option->name; option++)
        print_option(option);
    print_option(&(cli_option){"--help", NULL, "show this help", 'h'});
}
