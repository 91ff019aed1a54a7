/* What the commands share. The CLI alone prints or exits, and of the library it uses only the public headers and base.
 */
#ifndef PCF_CLI_H
#define PCF_CLI_H

#include <cjson/cJSON.h>
#include <stdbool.h>
#include <stdio.h>

#include "base/diag.h"

enum { CLI_MESSAGE_SIZE = 1024 };

typedef struct cli_option {
    const char *name;     /**< With its dashes. NULL ends a list. */
    const char *argument; /**< Such as "PATH"; NULL for a switch. */
    const char *help;
    char letter; /**< The short form, or 0. */
    /** Each value in turn, NULL past the last; or NULL. They start the help, where shell completion reads them. */
    const char *(*choice)(size_t index);
} cli_option;

typedef struct cli_args cli_args;

typedef struct cli_command {
    const char *name;     /**< One word or two: "schema check". */
    const char *operands; /**< For the usage line: "CONNECTOR [IMODEL]". */
    const char *summary;
    int min_operands, max_operands; /**< A maximum of -1 is no limit. */
    const cli_option *options;      /**< May be NULL. */
    /** Results go to standard output. The caller prints `diags` and turns the status into the exit code. */
    pcf_status (*run)(const cli_args *args, pcf_diags *diags);
} cli_command;

typedef struct cli_given {
    const cli_option *option;
    const char *value;
} cli_given;

struct cli_args {
    const cli_command *command;
    const char **operands;
    int operand_count;
    cli_given *given; /**< In the order of the command line. */
    int given_count;
    bool wants_json; /**< The line asks for JSON, even if it does not parse. */
};

bool cli_flag(const cli_args *args, const char *name);
/** The value given last, or NULL. */
const char *cli_value(const cli_args *args, const char *name);
/** Each value of a repeated option in turn, NULL past the last. */
const char *cli_value_at(const cli_args *args, const char *name, int index);
/** All its values, NULL-ended, for the caller to free(). There is room to append the operands.
 *  NULL, with errno set, when out of memory. */
const char **cli_values(const cli_args *args, const char *name);

/** Print a complaint about the command line and return PCF_ERR_USAGE. `args` may be NULL. */
pcf_status cli_usage_error(const cli_args *args, const char *format, ...) PCF_PRINTF(2, 3);
/** Print why a call to the system failed, from errno, and return PCF_ERR_IO. */
pcf_status cli_system_error(const char *what);

/** Write text from a source, connector or iModel, with control characters and invalid UTF-8 escaped. */
void cli_print_text(FILE *to, const char *text);
/** The same for `size` bytes, which may hold a NUL. */
void cli_print_bytes(FILE *to, const char *text, size_t size);
/** In cells of a terminal. */
size_t cli_text_width(const char *text);

/** Add a member, unless `text` is NULL. */
void cli_json_text(cJSON *object, const char *name, const char *text);
/** A new object at the end of `array`. */
cJSON *cli_json_append(cJSON *array);
/** Print `json` on one line and delete it. NULL, from a failed allocation, is PCF_ERR_NOMEM. */
pcf_status cli_print_json(cJSON *json);
/** Add `status` ("ok", "error" or "refused") and `diagnostics` to a JSON result. */
void cli_add_outcome(cJSON *object, pcf_status status, const pcf_diags *diags);
/** Print and delete `result`, with the outcome added. Returns `status`, unless only the printing failed. */
pcf_status cli_json_finish(cJSON *result, pcf_status status, const pcf_diags *diags);
/** Have the outcome include a failure that the CLI itself found. */
void cli_json_note(pcf_diag_code code, const char *message);
/** Print the outcome of a failure, unless the command has done so. */
void cli_json_ensure_outcome(pcf_status status, const pcf_diags *diags);

/** Call it first of all. */
void cli_tune_memory(void);
/** Have another thread fetch the memory that the heap will grow into next. Call it often, and the second at the end. */
void cli_memory_fetch_ahead(void);
void cli_memory_stop_fetching(void);

#endif
