/* Finding the column that holds a property's value. */
#ifndef PCF_INSPECT_LEAVES_H
#define PCF_INSPECT_LEAVES_H

#include "imodel/classmap.h"
#include "inspect/inspection.h"

/** The leaf of `cls` with the access string `property`.`member`, or just `property` if `member` is NULL. `*out` is NULL
 *  if there is no such class or leaf, or if the leaf has no column in SQLite. */
pcf_status pcf_stored_leaf(const pcf_property_column **out, pcf_inspection *in, const pcf_ec_class *cls,
                           const char *property, const char *member);

#endif
