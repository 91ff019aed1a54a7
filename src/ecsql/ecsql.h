/* ECSQL on an iModel that is already open. The calls of pcf/query.h work on the queries made here. */
#ifndef PCF_ECSQL_ECSQL_H
#define PCF_ECSQL_ECSQL_H

#include "base/buf.h"
#include "imodel/imodel.h"
#include "pcf/query.h"

/** As pcf_query_open(). The query sees what the transaction has written. Close it before the next import, and before
 *  `imodel`, which it leaves open. */
pcf_status pcf_ecsql_prepare(pcf_query **out, pcf_imodel *imodel, const char *ecsql, pcf_diags *diags);

/** How a query shows one property. */
typedef struct pcf_value_format {
    const struct ecsql_type *type;
    const char *const *paths; /**< Of the parts in which a value is stored. */
    size_t count;
} pcf_value_format;

pcf_status pcf_value_format_of(pcf_value_format *out, pcf_arena *arena, pcf_imodel *imodel,
                               const pcf_ec_property *property, pcf_diags *diags);
/** Append what pcf_query_text() would give, and return the type that pcf_query_value() would. */
pcf_type pcf_value_format_print(pcf_buf *out, const pcf_imodel *imodel, const pcf_value_format *format,
                                const pcf_value *parts);

#endif
