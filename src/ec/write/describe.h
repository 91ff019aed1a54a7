/* A schema as `pcf schema show` prints it. Running out of memory shows in `out->failed`. */
#ifndef PCF_EC_WRITE_DESCRIBE_H
#define PCF_EC_WRITE_DESCRIBE_H

#include "base/buf.h"
#include "ec/schema.h"

/** Append whole lines for people, with control characters escaped. */
void pcf_ec_describe_text(pcf_buf *out, const pcf_ec_schema *schema);

/** Append one JSON object, with no line end. */
void pcf_ec_describe_json(pcf_buf *out, const pcf_ec_schema *schema);

#endif
