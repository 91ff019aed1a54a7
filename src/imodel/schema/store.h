/* Writing the metadata of schemas into an iModel. Items are matched by name, so an upgrade keeps every id. */
#ifndef PCF_IMODEL_SCHEMA_STORE_H
#define PCF_IMODEL_SCHEMA_STORE_H

#include "imodel/imodel.h"

/** Write `schemas`, which are new or upgrades, each after those that it references. A new class is left unmapped, with
 *  an id above all the old ones. PCF_ERR_CONFIG if one builds on something that the file lacks or holds reduced. */
pcf_status pcf_store_schemas(pcf_imodel *imodel, const pcf_ec_schema *const *schemas, size_t count, pcf_diags *diags);

#endif
