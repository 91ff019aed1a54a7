/* Comparing a stored schema with a later form of it. */
#ifndef PCF_EC_RULES_EVOLVE_H
#define PCF_EC_RULES_EVOLVE_H

#include "ec/schema.h"

/** Sentences for people, such as "add property Plant:Asset.Colour". */
typedef struct pcf_ec_changes {
    pcf_arena arena;
    PCF_LIST(const char *) list;
} pcf_ec_changes;

/** Append to `changes` how `next` differs from `stored`, a schema of another set. Versions are not compared.
 *  A change that would not keep every value and id is PCF_ERR_CONFIG, with an error that names it and the way out. */
pcf_status pcf_ec_evolve(pcf_ec_changes *changes, const pcf_ec_schema *stored, const pcf_ec_schema *next,
                         pcf_diags *diags);

/** The property of `stored`, a class of another set, of which `property` is a later form; or NULL. */
pcf_ec_property *pcf_ec_earlier_property(const pcf_ec_class *stored, const pcf_ec_property *property);

#endif
