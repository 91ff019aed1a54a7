/* What can be said about a connector's SQL without its source. */
#ifndef PCF_SOURCE_SQL_CHECK_H
#define PCF_SOURCE_SQL_CHECK_H

#include "base/diag.h"
#include "source/settings.h"
#include "source/sql/tokens.h"

/** Whether the text has marks of SQL that the name of an attribute would not have, such as `||` or `<>`. */
bool pcf_sql_is_evident(const pcf_tokens *tokens);

/** Why the tokens cannot be a query, as far as their first word and pcf_tokens_read() tell; or NULL. */
const char *pcf_query_fault(const pcf_tokens *tokens);

pcf_status pcf_query_check(const pcf_entity_settings *entity, pcf_diags *diags);

/** Report why a query or an expression is not valid. */
pcf_status pcf_sql_refused(bool is_query, const char *refusal, const pcf_place *place, pcf_diags *diags);

#endif
