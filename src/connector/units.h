/* Finding the unit that a connector names. */
#ifndef PCF_CONNECTOR_UNITS_H
#define PCF_CONNECTOR_UNITS_H

#include "connector/compiler.h"

/** The unit whose name or label is the scalar `text`, with letter case, in Units or another schema of the connector.
 *  NULL means that a mistake has been reported, now or before. */
const pcf_ec_unit *pcf_lookup_unit(pcf_compiler *c, const pcf_yaml *text);

#endif
