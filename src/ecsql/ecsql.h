/* ECSQL on an iModel that is already open. The calls of pcf/query.h work on the queries made here. */
#ifndef PCF_ECSQL_ECSQL_H
#define PCF_ECSQL_ECSQL_H

#include "imodel/imodel.h"
#include "pcf/query.h"

/** As pcf_query_open(). The query sees what the transaction has written. Close it before the next import, and before
 *  `imodel`, which it leaves open. */
pcf_status pcf_ecsql_prepare(pcf_query **out, pcf_imodel *imodel, const char *ecsql, pcf_diags *diags);

/** A status other than PCF_OK ends the walk and is returned. */
typedef pcf_status (*pcf_ecsql_visit)(void *arg, const pcf_query *row);

/** Run `ecsql` with `count` parameters, which PCF_VALUES() can list, and call `visit` on each row. */
pcf_status pcf_ecsql_each(pcf_imodel *imodel, const char *ecsql, const pcf_value *parameters, size_t count,
                          pcf_ecsql_visit visit, void *arg, pcf_diags *diags);

/** The SQL that the statement became. */
const char *pcf_ecsql_sql(const pcf_query *query);

#endif
