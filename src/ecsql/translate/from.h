/* Translating a FROM clause and its joins. */
#ifndef PCF_ECSQL_TRANSLATE_FROM_H
#define PCF_ECSQL_TRANSLATE_FROM_H

#include "ecsql/translate/scope.h"

void ecsql_translate_from(ecsql_context *c, ecsql_scope *scope);
/** The FROM clause, with a space before it, or nothing. No more columns of its sources may be asked for. */
const char *ecsql_from_sql(ecsql_context *c, const ecsql_scope *scope);

/* using.c */

/** Add `joined` to the scope, with the conditions of `from`'s USING or NATURAL. */
void ecsql_join_by_columns(ecsql_context *c, ecsql_scope *scope, ecsql_source *joined, const ecsql_from *from);
void ecsql_join_by_relationship(ecsql_context *c, ecsql_scope *scope, ecsql_source *joined, const ecsql_from *from);

#endif
