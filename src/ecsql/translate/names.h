/* The classes and enumerators that a statement names. */
#ifndef PCF_ECSQL_TRANSLATE_NAMES_H
#define PCF_ECSQL_TRANSLATE_NAMES_H

#include "ecsql/parse/ast.h"
#include "ecsql/translate/value.h"

/** A path as typed, for messages. */
const char *ecsql_path_text(ecsql_context *c, const ecsql_name *names, size_t count);
/** Report a mistake and return NULL if there is no such class. */
const pcf_ec_class *ecsql_find_class(ecsql_context *c, const ecsql_name *names, size_t count);
/** An enumerator, `schema.Enumeration.Name`. False if `path` names no enumeration. */
bool ecsql_find_enumerator(ecsql_value *out, ecsql_context *c, const ecsql_names *path);

#endif
