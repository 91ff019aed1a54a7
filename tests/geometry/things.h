/* Syncing rows through shapes.yaml, for the tests of shapes and of the scene. */
#ifndef PCF_TESTS_GEOMETRY_THINGS_H
#define PCF_TESTS_GEOMETRY_THINGS_H

#include "support/support.h"

#define THINGS "things.bim"

/** Write things.json. The `rows` of `entity` are JSON objects, written with ' for ". */
void write_rows(const char *entity, const char *rows);

/** Write them, and sync them into `imodel` with deletion on. */
run_result sync_rows(const char *imodel, const char *entity, const char *rows);

/** The same for rows of `thing`, which must succeed. Returns the warnings. */
const char *sync_things(const char *imodel, const char *rows);

#endif
