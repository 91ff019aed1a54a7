/* ECSQL on an iModel that is already open. The calls of pcf/query.h work on the queries made here. */
#ifndef PCF_ECSQL_ECSQL_H
#define PCF_ECSQL_ECSQL_H

#include "imodel/imodel.h"
#include "pcf/query.h"

/** As pcf_query_open(). The query sees what the transaction has written. Close it before the next import, and before
 *  `imodel`, which it leaves open. */
pcf_status pcf_ecsql_prepare(pcf_query **out, pcf_imodel *imodel, const char *ecsql, pcf_diags *diags);

#endif
