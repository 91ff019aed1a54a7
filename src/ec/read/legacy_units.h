/* What the unit and format names of ECXML 3.1 are called in the Units and Formats schemas. */
#ifndef PCF_EC_READ_LEGACY_UNITS_H
#define PCF_EC_READ_LEGACY_UNITS_H

#include "base/buf.h"

/** Append the name that the unit would have in Units: `CUB.M/SEC` gives `CUB_M_PER_SEC`. */
void pcf_ec_legacy_unit(pcf_buf *out, const char *name);

typedef struct pcf_ec_legacy_format {
    const char *name;
    const char *format;    /**< In Formats. */
    const char *precision; /**< With its parentheses, or empty. */
    const char *unit;      /**< The unit that the old format implied, or NULL; and the label that it gave it. */
    const char *label;
} pcf_ec_legacy_format;

/** NULL if Formats has nothing like it. */
const pcf_ec_legacy_format *pcf_ec_legacy_format_named(const char *name);

#endif
