/* What the `schema` commands share. */
#ifndef PCF_CLI_SCHEMA_PATH_H
#define PCF_CLI_SCHEMA_PATH_H

#include "cli.h"

#define CLI_SCHEMA_PATH_OPTION                                                           \
    {                                                                                    \
        "--schema-path", "DIR", "look for referenced schemas below DIR; may be repeated" \
    }

/** The values of --schema-path, NULL-ended, for the caller to free(). NULL, with errno set, when out of memory. */
const char **cli_schema_paths(const cli_args *args);

#endif
