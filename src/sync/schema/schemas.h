/* Bringing the iModel's schemas into line with a connector. */
#ifndef PCF_SYNC_SCHEMA_SCHEMAS_H
#define PCF_SYNC_SCHEMA_SCHEMAS_H

#include "connector/graph.h"
#include "sync/provenance/revisions.h"

/** Import the connector's schemas and its inline classes, and convert the values of each property that changes in
 *  place. No undo reverses that, so call it before the journal starts. `revisions` gets what an undo has to know. */
pcf_status pcf_schemas_update(pcf_revisions *revisions, pcf_provenance *provenance, const pcf_connector *connector);

#endif
