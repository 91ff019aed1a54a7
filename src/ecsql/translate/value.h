/* What an expression becomes: a type, and a piece of SQL for each of its parts. */
#ifndef PCF_ECSQL_TRANSLATE_VALUE_H
#define PCF_ECSQL_TRANSLATE_VALUE_H

#include "ecsql/types.h"

typedef struct ecsql_source ecsql_source;

typedef struct ecsql_value {
    const ecsql_type *type;
    const char *const *parts;   /**< `type->width` of them, each safe as an operand of any operator. */
    const char *name;           /**< Of a property: its property path. */
    const ecsql_source *source; /**< Of a property. */
    bool is_unknown;            /**< It stands in for a mistake that has been reported. */
} ecsql_value;

/** A column of a query's result. Part `k` of column `i` is called `c<i>_<k>` in SQL. */
typedef struct ecsql_output {
    const char *name;
    ecsql_value value;
    bool has_alias;
} ecsql_output;

typedef PCF_LIST(ecsql_output) ecsql_outputs;

typedef struct ecsql_result {
    const char *sql;
    ecsql_outputs outputs;
} ecsql_result;

ecsql_value ecsql_scalar(ecsql_context *c, ecsql_kind kind, const char *sql);
ecsql_value ecsql_typed(ecsql_context *c, const ecsql_type *type, const char *sql);
ecsql_value ecsql_null(ecsql_context *c, const ecsql_type *type);
ecsql_value ecsql_unknown(ecsql_context *c);
/** Make two values correspond part for part, widening a NULL. If they cannot, report it and return false. */
bool ecsql_align(ecsql_context *c, ecsql_value *a, ecsql_value *b, size_t at);
/** The SQL that compares two values, whole points and structs too. */
const char *ecsql_compare(ecsql_context *c, ecsql_value a, const char *comparison, ecsql_value b, size_t at);
/** The parts, separated by commas. */
const char *ecsql_parts(ecsql_context *c, ecsql_value value);

#endif
