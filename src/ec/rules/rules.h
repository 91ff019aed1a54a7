/* What makes a schema valid in an iModel. */
#ifndef PCF_EC_RULES_RULES_H
#define PCF_EC_RULES_RULES_H

#include "ec/schema.h"

typedef enum pcf_ec_strictness {
    PCF_EC_AS_IMPORT, /**< What the engine refuses is an error; a BIS rule that it lets pass is a warning. */
    PCF_EC_STRICT     /**< Both are errors. */
} pcf_ec_strictness;

/** Reading or checking a schema stops after this many errors in it. A hint can cost a search of the whole schema. */
enum { PCF_EC_MAX_ERRORS = 200 };

/** Check `schema` itself, not its references. PCF_ERR_CONFIG if an error was reported. */
pcf_status pcf_ec_check(const pcf_ec_schema *schema, pcf_ec_strictness strictness, pcf_diags *diags);

/** The part of that check on which walks over a class rely: no class derives from or contains itself, and none is past
 *  the limits on ancestors, properties and nested structs. A schema that was loaded from ECXML has passed it. */
pcf_status pcf_ec_check_shape(const pcf_ec_schema *schema, pcf_diags *diags);

/** What keeps two properties of one set and one name from being the same property in a class that has both: "type",
 *  "letter case" or "unit". NULL if nothing does. */
const char *pcf_ec_override_difference(const pcf_ec_property *a, const pcf_ec_property *b);

#endif
