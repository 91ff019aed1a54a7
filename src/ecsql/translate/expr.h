/* Translating expressions. */
#ifndef PCF_ECSQL_TRANSLATE_EXPR_H
#define PCF_ECSQL_TRANSLATE_EXPR_H

#include "ecsql/translate/scope.h"

ecsql_value ecsql_translate_expr(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *expr);
/** The same where only a value without members will do. */
ecsql_value ecsql_translate_scalar(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *expr);
const char *ecsql_scalar_sql(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *expr);
/** A sub-select that must have one column. */
ecsql_result ecsql_single_column(ecsql_context *c, const ecsql_scope *scope, const ecsql_select *select);

/* predicate.c */

/** The SQL of a comparison, BETWEEN, LIKE, IN, IS or MATCH. */
const char *ecsql_translate_predicate(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *expr);
/** Note that `expr` is compared with a value of `type`: a parameter takes that type, and text may earn a warning. */
void ecsql_note_compared(ecsql_context *c, const ecsql_expr *expr, const ecsql_type *type);

/* call.c */

ecsql_value ecsql_translate_call(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *call);
/** What goes between the parentheses of a window. */
const char *ecsql_window_sql(ecsql_context *c, const ecsql_scope *scope, const ecsql_window *window);
bool ecsql_has_call(const char *sql);
/** The offset in the statement of the call that SQLite blames at `sql + offset`, or 0 if it blames no call. */
size_t ecsql_call_origin(const char *sql, int offset);

#endif
