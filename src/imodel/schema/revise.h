/* What follows in a file when a property is changed in place. Its id and its columns stay. */
#ifndef PCF_IMODEL_SCHEMA_REVISE_H
#define PCF_IMODEL_SCHEMA_REVISE_H

#include "imodel/db.h"

/** Give the class maps the new `name` of the stored property `earlier`, and remember the old one. */
pcf_status pcf_property_rename(pcf_imodel *imodel, const pcf_ec_property *earlier, const char *name, pcf_diags *diags);

/** The property of the stored class `class_id`, declared or inherited, that was called `name` before; or NULL. */
pcf_status pcf_property_once_named(const pcf_ec_property **out, pcf_imodel *imodel, int64_t class_id, const char *name,
                                   pcf_diags *diags);

/** Set `*out` to what the instance `id` is to hold in place of `in`. It need last only until the next call. */
typedef pcf_status (*pcf_value_rewriter)(void *arg, pcf_value *out, const pcf_value *in, int64_t id);

/** Pass each value of `property` that is not null through `rewrite`: in every instance of its class and its subclasses,
 *  whoever made them. It has the id of a stored property and its present name. A point comes one coordinate at a time.
 *  `*count` is how many instances now hold something else. */
pcf_status pcf_property_rewrite(int64_t *count, pcf_imodel *imodel, const pcf_ec_property *property,
                                pcf_value_rewriter rewrite, void *arg, pcf_diags *diags);

#endif
