/* From the text of a statement to a prepared SQLite statement. */
#ifndef PCF_ECSQL_COMPILE_H
#define PCF_ECSQL_COMPILE_H

#include "ecsql/types.h"

typedef struct ecsql_result_column {
    const char *name; /**< Distinct. */
    const ecsql_type *type;
    int first_part; /**< Its first column in the SQL. */
} ecsql_result_column;

typedef struct ecsql_program {
    const char *statement;
    sqlite3_stmt *sql; /**< The caller's to finalize. */
    PCF_LIST(ecsql_result_column) columns;
    ecsql_parameters parameters;
} ecsql_program;

/** All of `out` but its `sql` lives in `arena`. */
pcf_status ecsql_compile(ecsql_program *out, pcf_arena *arena, pcf_imodel *imodel, const char *statement,
                         pcf_diags *diags);

#endif
