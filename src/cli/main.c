/* Finds the command, runs it, prints its diagnostics and gives the exit code. */
#include <signal.h>
#include <string.h>

#include "cli/args.h"

enum { EXIT_DONE, EXIT_FAILED, EXIT_USAGE, EXIT_INVALID, EXIT_BAD_SOURCE, EXIT_REFUSED };

extern const cli_command cli_sync, cli_plan, cli_validate, cli_graph, cli_init, cli_query, cli_tree, cli_log, cli_check,
    cli_trace, cli_report, cli_publish, cli_unmap, cli_undo, cli_schema_check, cli_schema_show, cli_schema_import,
    cli_schema_export;

static const cli_command *const commands[] = {
    &cli_init,   &cli_validate, &cli_graph,        &cli_plan,        &cli_sync,          &cli_unmap,
    &cli_undo,   &cli_query,    &cli_tree,         &cli_trace,       &cli_log,           &cli_check,
    &cli_report, &cli_publish,  &cli_schema_check, &cli_schema_show, &cli_schema_import, &cli_schema_export,
};

enum { COMMAND_COUNT = PCF_COUNT(commands) };

static int exit_code(pcf_status status)
{
    switch (status) {
    case PCF_OK:
        return EXIT_DONE;
    case PCF_ERR_USAGE:
        return EXIT_USAGE;
    case PCF_ERR_CONFIG:
        return EXIT_INVALID;
    case PCF_ERR_SOURCE:
        return EXIT_BAD_SOURCE;
    case PCF_ERR_GUARD:
        return EXIT_REFUSED;
    default:
        return EXIT_FAILED;
    }
}

static void print_commands(FILE *to)
{
    fputs("usage: pcf COMMAND [arguments]\n\n"
          "pcf keeps an iModel up to date with your data. A YAML file, the connector, says how.\n\ncommands:\n",
          to);
    for (int i = 0; i < COMMAND_COUNT; i++)
        fprintf(to, "  %-14s %s\n", commands[i]->name, commands[i]->summary);
    fputs("\nRun 'pcf COMMAND --help' to list the options of a command, or 'pcf --version' to print the version.\n"
          "exit codes: 0 success, 1 the iModel, iModelHub or the system failed, 2 wrong command line,\n"
          "            3 invalid connector or schema, 4 missing or bad source, 5 stopped by a guard\n",
          to);
}

/* How many of the words spell the command's name: 0 if they do not. */
static int words_naming(const cli_command *command, int argc, char **argv)
{
    size_t first = strcspn(command->name, " ");
    if (strlen(argv[0]) != first || strncmp(argv[0], command->name, first) != 0)
        return 0;
    if (command->name[first] == '\0')
        return 1;
    return argc > 1 && strcmp(argv[1], command->name + first + 1) == 0 ? 2 : 0;
}

static pcf_status run(const cli_command *command, int argc, char **argv)
{
    cli_args args = {.command = command};
    pcf_diags *diags = pcf_diags_new();
    pcf_status status = cli_parse(&args, argc, argv);
    if (status == PCF_OK)
        status = diags ? command->run(&args, diags) : cli_system_error("cannot start");
    if (args.wants_json)
        cli_json_ensure_outcome(status, diags);
    (void)fflush(stdout);
    fputs(pcf_diags_text(diags, cli_flag(&args, "--quiet") ? PCF_ERROR : PCF_WARNING), stderr);
    cli_args_free(&args);
    pcf_diags_free(diags);
    return status;
}

static pcf_status unknown_command(const char *word)
{
    if (strcmp(word, "schema") == 0)
        return cli_usage_error(NULL, "'schema' must be followed by 'check', 'show', 'import' or 'export'");
    pcf_nearest nearest = {.wanted = word};
    for (int i = 0; i < COMMAND_COUNT; i++)
        cli_offer_name(&nearest, commands[i]->name);
    if (nearest.best)
        return cli_usage_error(NULL, "unknown command '%s'; did you mean '%s'?", word, nearest.best);
    return cli_usage_error(NULL, "unknown command '%s'", word);
}

static pcf_status dispatch(int argc, char **argv)
{
    bool help = argc > 0 && strcmp(argv[0], "help") == 0;
    argc -= help;
    argv += help;
    help = help || cli_has_word(argc, argv, "--help") || cli_has_word(argc, argv, "-h");
    for (int i = 0; argc > 0 && i < COMMAND_COUNT; i++) {
        int words = words_naming(commands[i], argc, argv);
        if (words == 0)
            continue;
        if (!help)
            return run(commands[i], argc - words, argv + words);
        cli_print_help(commands[i]);
        return PCF_OK;
    }
    if (help || argc == 0) {
        print_commands(help ? stdout : stderr);
        return help ? PCF_OK : PCF_ERR_USAGE;
    }
    if (strcmp(argv[0], "--version") == 0) {
        printf("pcf %s\n", pcf_version());
        return PCF_OK;
    }
    pcf_status status = unknown_command(argv[0]);
    if (cli_mentions_json(argc, argv))
        cli_json_ensure_outcome(status, NULL);
    return status;
}

int main(int argc, char **argv)
{
    /* A limit on file size should fail a write, which is rolled back and explained, rather than kill us. */
    (void)signal(SIGXFSZ, SIG_IGN);
    cli_tune_memory();
    pcf_status status = dispatch(argc - 1, argv + 1);
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == PCF_OK)
        status = cli_system_error("cannot write to standard output");
    return exit_code(status);
}
