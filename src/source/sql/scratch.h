/* The private SQLite database in which expressions and queries run. It is a temporary file, so memory stays flat.
 *
 * A connector's SQL can only read: an authorizer refuses all else, and each statement has a budget of work. */
#ifndef PCF_SOURCE_SQL_SCRATCH_H
#define PCF_SOURCE_SQL_SCRATCH_H

#include <sqlite3.h>

#include "base/sql_value.h"
#include "source/entity.h"

/** A table whose rows never end. An expression selects from it, and takes one step for each row of its entity; that
 *  way a sub-select that does not depend on the row is computed once. */
#define PCF_ENDLESS_TABLE "pcf_rows"

typedef struct pcf_statement pcf_statement;

typedef struct pcf_scratch {
    sqlite3 *db;
    const pcf_source_host *host;
    pcf_arena arena;
    pcf_namemap stored;  /**< To the tables of store.c. */
    pcf_namemap indexed; /**< The indexes that have been tried. */
    size_t wide_copies;
    bool trusted; /**< The SQL being prepared is ours. */
    pcf_statement *running;
} pcf_scratch;

/** `host` may be NULL. */
pcf_status pcf_scratch_open(pcf_scratch **out, const pcf_source_host *host, pcf_diags *diags);
/** Accepts NULL. */
void pcf_scratch_close(pcf_scratch *scratch);

/** Run SQL of our own, and return SQLite's code. Statements that were running start afresh at their next step. */
int pcf_scratch_execute(pcf_scratch *scratch, const char *sql);

/** Whether SQLite's code stands for a failure of the system, rather than of the SQL or its data. */
bool pcf_scratch_is_broken(int code);
/** Report such a failure. */
pcf_status pcf_scratch_broken(int code, pcf_diags *diags);

typedef struct pcf_sql_function {
    const char *name;
    int arguments;
    void (*run)(sqlite3_context *, int, sqlite3_value **);
} pcf_sql_function;

/** Add functions whose user data is `scratch`; returns SQLite's code. */
int pcf_scratch_define(pcf_scratch *scratch, const pcf_sql_function *functions, size_t count);
/** Add the functions that coerce.h and expressions call; returns SQLite's code. */
int pcf_scratch_add_functions(pcf_scratch *scratch);

#endif
