/* From what SQLite gives to what a user reads: hex ids, class names, ISO dates, and JSON for what has members. */
#ifndef PCF_ECSQL_DECODE_H
#define PCF_ECSQL_DECODE_H

#include "base/value.h"
#include "ecsql/types.h"

/** Append the text of the value that is stored as `parts`, and return the type that it has for a
 *  user. Nothing is appended for PCF_NULL. */
pcf_type ecsql_decode(pcf_buf *out, const pcf_imodel *imodel, const ecsql_type *type, const pcf_value *parts);

/** Append as JSON a stored value of a type that is neither an array nor has members. */
void ecsql_scalar_json(pcf_buf *out, const pcf_imodel *imodel, const ecsql_type *type, const pcf_value *value);

/** Append as JSON the text that ecsql_decode() gave. */
void ecsql_print_json(pcf_buf *out, pcf_type type, const char *text, size_t size);

/** Append a stored array as JSON for a user. False, with nothing appended, if it is no JSON array. */
bool ecsql_decode_array(pcf_buf *out, const pcf_imodel *imodel, const ecsql_type *type, const char *json, size_t size);

#endif
