/* Units of measure: what a kind of quantity is stored in, and converting by the definitions that schemas give. */
#ifndef PCF_EC_UNITS_H
#define PCF_EC_UNITS_H

#include "ec/schema.h"

/** `value * factor + offset`, with the reciprocal taken before or after it for an inverted unit. */
typedef struct pcf_ec_conversion {
    const pcf_ec_unit *from, *to;
    long double factor, offset;
    bool inverts_before, inverts_after;
} pcf_ec_conversion;

/** Whether its values can have a unit. */
bool pcf_ec_holds_numbers(const pcf_ec_property *property);
/** The property's own kind of quantity, else that of the property that it overrides; or NULL. */
const pcf_ec_kind_of_quantity *pcf_ec_quantity_of(const pcf_ec_property *property);
/** NULL if its set has no such unit. Accepts NULL. */
const pcf_ec_unit *pcf_ec_persistence_unit(const pcf_ec_kind_of_quantity *quantity);
/** What people call the unit: its label, else its name. */
const char *pcf_ec_unit_label(const pcf_ec_unit *unit);

/** False if they measure different things, or no definition leads from one to the other, as between two currencies.
 *  The units may be of different sets. */
bool pcf_ec_conversion_between(pcf_ec_conversion *out, const pcf_ec_unit *from, const pcf_ec_unit *to);
/** Whether the conversion leaves every value as it is. */
bool pcf_ec_conversion_is_idle(const pcf_ec_conversion *conversion);
/** The result has 15 significant digits, as the factors do, so 10 ft is 3.048 m; but a whole number times a whole
 *  factor is exact. It is not finite if there is none, as for the reciprocal of 0. */
long double pcf_ec_convert(const pcf_ec_conversion *conversion, long double value);

#endif
