/* Reading a feature from a value: GeoJSON, Esri JSON, WKT, EWKT, WKB, EWKB or a GeoPackage blob, the last three also
 * as hex. Arcs become straight steps, and measures are dropped. */
#ifndef PCF_GEO_READ_H
#define PCF_GEO_READ_H

#include "geo/feature.h"
#include "pcf/status.h"
#include "pcf/value.h"

/** Zero-initialise. Each read replaces what the last one left. */
typedef struct pcf_feature_notes {
    pcf_buf crs;             /**< The coordinate system that the value names, as PROJ takes it; or empty. */
    pcf_buf likely_crs;      /**< The one that its form suggests, if its source names none either; or empty. */
    pcf_buf fault;           /**< Why it is no feature, and where, as a phrase to follow the value. */
    bool has_measures_alone; /**< The caller's to set: the source says that Esri JSON has `hasM` without `hasZ`. */
} pcf_feature_notes;

/** Replace `out` with the value's feature, in the coordinates that it is written in. They are finite, except that the z
 *  of a vertex without one is NAN. A null or empty feature has no parts. PCF_ERR_SOURCE if `notes` has a fault; else
 *  it fails only with PCF_ERR_NOMEM. */
pcf_status pcf_feature_read(pcf_feature *out, pcf_feature_notes *notes, const pcf_value *value);

void pcf_feature_notes_free(pcf_feature_notes *notes);

#endif
