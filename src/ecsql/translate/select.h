/* Where translation starts: one walk resolves a syntax tree against the schemas and writes its SQL. */
#ifndef PCF_ECSQL_TRANSLATE_SELECT_H
#define PCF_ECSQL_TRANSLATE_SELECT_H

#include "ecsql/translate/scope.h"

/** `outer` is NULL for a whole statement. */
ecsql_result ecsql_translate_select(ecsql_context *c, const ecsql_scope *outer, const ecsql_select *select);

/* order.c */

/** The terms of GROUP BY. */
const char *ecsql_group_sql(ecsql_context *c, const ecsql_scope *scope, const ecsql_exprs *group);
/** The terms of ORDER BY, for the `count` SELECTs that have these scopes. */
const char *ecsql_order_sql(ecsql_context *c, const ecsql_scope *scopes, size_t count, const ecsql_orderings *order);

/* code_search.c */

/** What to append to the translated `where` so that a search by CodeValue uses an index; usually nothing. */
const char *ecsql_code_shortcut(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *where);

#endif
