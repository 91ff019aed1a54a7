/* Compiling a connector file. */
#ifndef PCF_CONNECTOR_H
#define PCF_CONNECTOR_H

#include "pcf/diag.h"

/** A validated, acyclic node graph. Immutable once compiled, so threads may share it. */
typedef struct pcf_connector pcf_connector;

/** Compile the YAML file at `path`. On PCF_OK the caller owns `*out`.
 *  Otherwise `*out` is NULL and `diags` has every independent mistake. */
PCF_API pcf_status pcf_connector_compile(pcf_connector **out, const char *path, pcf_diags *diags);

/** Accepts NULL. */
PCF_API void pcf_connector_free(pcf_connector *connector);

#endif
