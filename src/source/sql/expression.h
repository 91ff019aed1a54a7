/* An SQL expression over the attributes of one row. */
#ifndef PCF_SOURCE_SQL_EXPRESSION_H
#define PCF_SOURCE_SQL_EXPRESSION_H

#include "source/sql/statement.h"

/** `*width` is how many leading attributes hold all that it reads. The caller frees `*out`, even after a failure.
 *  With `is_where`, null and false are not told apart. If the text is no SQL but the name of a member, that is put in
 *  `*member` and there is nothing to evaluate. */
pcf_status pcf_expression_compile(pcf_statement **out, const pcf_attribute **member, size_t *width, pcf_entity *entity,
                                  const pcf_expr *expr, bool is_where, pcf_diags *diags);

/** Whether it formats numbers itself, so that a point in its result is a decimal point whatever the source uses. */
bool pcf_expression_writes_points(const pcf_statement *statement);

/** Compute it for the cursor's row; the result is lent until the next call. If the row's data make it fail, the reason
 *  is appended to `problem`. */
pcf_status pcf_expression_evaluate(pcf_value *out, pcf_buf *problem, pcf_statement *statement, const pcf_cursor *row,
                                   pcf_diags *diags);

#endif
