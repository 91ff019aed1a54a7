/* The --schema-path option. */
#include "schema_path.h"

#include <stdlib.h>

const char **cli_schema_paths(const cli_args *args)
{
    const char **paths = (const char **)calloc((size_t)args->given_count + 1, sizeof *paths);
    for (int i = 0; paths && i < args->given_count; i++)
        paths[i] = cli_value_at(args, "--schema-path", i);
    return paths;
}
