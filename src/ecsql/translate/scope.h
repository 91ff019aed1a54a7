/* Resolving the names in an expression against the sources that it can see. */
#ifndef PCF_ECSQL_TRANSLATE_SCOPE_H
#define PCF_ECSQL_TRANSLATE_SCOPE_H

#include "ecsql/translate/source.h"

typedef struct ecsql_common_table {
    const char *name, *alias;
    ecsql_names column_names;
    const ecsql_outputs *outputs; /**< NULL until its first SELECT is translated. */
    const struct ecsql_common_table *previous;
} ecsql_common_table;

/** The names that an expression can see. */
typedef struct ecsql_scope {
    const struct ecsql_scope *outer;
    const ecsql_common_table *common_tables;
    PCF_LIST(ecsql_source *) sources;
    const ecsql_outputs *outputs; /**< Their aliases can be used once the select list is done. */
    const ecsql_core *core;
    const char *window_prefix; /**< With its position, the SQL name of a window of `core`. */
} ecsql_scope;

/** The property, alias or enumerator that a path names. */
ecsql_value ecsql_resolve(ecsql_context *c, const ecsql_scope *scope, const ecsql_names *path);
/** The position of the output whose alias `path` means, or -1 if it means something else. */
int ecsql_resolve_alias(ecsql_context *c, const ecsql_scope *scope, const ecsql_names *path);
/** Append what `*` or `name.*` stands for. */
void ecsql_expand_star(ecsql_context *c, ecsql_outputs *out, const ecsql_scope *scope, const ecsql_expr *star);

#endif
