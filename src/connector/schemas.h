/* Finding the schemas and classes that a connector names. */
#ifndef PCF_CONNECTOR_SCHEMAS_H
#define PCF_CONNECTOR_SCHEMAS_H

#include "connector/compiler.h"

/** Load and import it. NULL if there is none, which is not reported, or if loading failed. */
pcf_ec_schema *pcf_schema_named(pcf_compiler *c, const char *name);

/* Each of these imports the item's schema. NULL means that a mistake has been reported, now or before. */

/** The class that the scalar `name` names. Accepts NULL. */
const pcf_ec_class *pcf_lookup_class(pcf_compiler *c, const pcf_yaml *name);
/** The item of that kind that `name` names. */
const void *pcf_lookup_item(pcf_compiler *c, const pcf_yaml *name, pcf_ec_item_kind kind);
/** The enumeration or class that a property's type names. */
const pcf_ec_item *pcf_lookup_type(pcf_compiler *c, const pcf_yaml *name);
/** A class that the compiler itself asks for, such as "BisCore:Element". */
const pcf_ec_class *pcf_standard_class(pcf_compiler *c, const char *full_name);

/** The class that a locator names, whose schema is not imported. NULL also if only the iModel can tell whether there is
 *  one, which is not reported. Accepts NULL. */
const pcf_ec_class *pcf_lookup_foreign_class(pcf_compiler *c, const pcf_yaml *name);

/** Report unless `cls`, which is named `at`, derives from `base` and can have instances. A NULL `base` asks for any
 *  relationship. Returns whether the class is of that kind, and so fit for further checks; false for NULL. */
bool pcf_require_class(pcf_compiler *c, const pcf_yaml *at, const pcf_ec_class *cls, const char *base);

/** Report unless `cls` may stand at that end of `relationship`. Either may be NULL. */
void pcf_require_end(pcf_compiler *c, const pcf_yaml *at, const pcf_ec_class *relationship, pcf_ec_end end,
                     const pcf_ec_class *cls);

/** The name of the property that a mistyped `name` most likely meant, or NULL. */
const char *pcf_near_property(pcf_compiler *c, const pcf_ec_class *cls, const char *name);
/** Report that `cls` has no property like the scalar `name`. */
void pcf_report_unknown_property(pcf_compiler *c, const pcf_yaml *name, const pcf_ec_class *cls);

/** "Schema:Class", in the connector's arena. */
const char *pcf_class_name(pcf_compiler *c, const pcf_ec_class *cls);

#endif
