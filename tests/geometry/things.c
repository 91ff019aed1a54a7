/* Syncing rows through shapes.yaml. */
#include "geometry/things.h"

#include <stdlib.h>
#include <string.h>

void write_rows(const char *entity, const char *rows)
{
    char *json = strdup(test_format("{'%s': [%s]}", entity, rows));
    ck_assert_ptr_nonnull(json);
    for (char *quote = strchr(json, '\''); quote; quote = strchr(quote, '\''))
        *quote = '"';
    write_file("things.json", json);
    free(json);
}

run_result sync_rows(const char *imodel, const char *entity, const char *rows)
{
    write_rows(entity, rows);
    return run_pcf("sync", project_path("tests/geometry/shapes.yaml"), imodel, "--source", "things.json",
                   "--enable-delete");
}

const char *sync_things(const char *imodel, const char *rows)
{
    run_result run = sync_rows(imodel, "thing", rows);
    ck_assert_msg(run.exit_code == 0, "exit code %d\n%.2000s", run.exit_code, run.err);
    return run.err;
}
