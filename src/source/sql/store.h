/* Copying entities into the scratch database, when a sub-select or a query first reads them. */
#ifndef PCF_SOURCE_SQL_STORE_H
#define PCF_SOURCE_SQL_STORE_H

#include "source/sql/coerce.h"
#include "source/sql/statement.h"

/** The entity that is stored under this folded name, or NULL. */
pcf_entity *pcf_store_find(const pcf_scratch *scratch, const char *name);

/** See that the entity, which has rows, is a table with at least the columns that `tokens` name. */
pcf_status pcf_store_entity(pcf_scratch *scratch, pcf_entity *entity, const pcf_tokens *tokens, pcf_diags *diags);

/** See that `wide` has a copy of its stored entity with its members. */
pcf_status pcf_store_wide(pcf_scratch *scratch, pcf_wide_input *wide, const pcf_tokens *tokens, pcf_diags *diags);
/** Append the common table expression that gives that copy the entity's name. */
void pcf_store_write_wide(pcf_buf *sql, const pcf_wide_input *wide);

/** Index a statement's input by those of the `lookups` that can be computed from its rows. */
pcf_status pcf_store_index(const pcf_statement *statement, const pcf_entity *entity, pcf_lookups lookups,
                           pcf_diags *diags);

#endif
