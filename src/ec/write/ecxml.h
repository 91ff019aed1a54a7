/* Writing a schema as ECXML 3.2. */
#ifndef PCF_EC_WRITE_ECXML_H
#define PCF_EC_WRITE_ECXML_H

#include "base/buf.h"
#include "ec/schema.h"

/** Append the document. PCF_ERR_CONFIG for a schema of a newer ECXML or a reduced one, since part of it would be lost.
 */
pcf_status pcf_ec_write_xml(pcf_buf *out, const pcf_ec_schema *schema, pcf_diags *diags);

/** Append what we understand of any schema. Running out of memory shows in `out->failed`. */
void pcf_ec_write_understood(pcf_buf *out, const pcf_ec_schema *schema);

#endif
