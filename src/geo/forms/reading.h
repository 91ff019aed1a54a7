/* What the readers of a feature's forms share. The first fault sticks, and ends their loops. */
#ifndef PCF_GEO_FORMS_READING_H
#define PCF_GEO_FORMS_READING_H

#include "geo/read.h"

/** How deeply collections may hold each other. */
enum { PCF_FEATURE_MOST_DEPTH = 32 };

typedef struct pcf_feature_reading {
    pcf_feature *feature;
    pcf_feature_notes *notes;
    const char *form; /**< For messages, such as "WKT". */
    const char *unit; /**< What offsets count: "character" or "byte". */
    pcf_status status;
} pcf_feature_reading;

void pcf_read_wkt(pcf_feature_reading *reading, const char *text, size_t size);
/** Also EWKB and GeoPackage blobs. */
void pcf_read_wkb(pcf_feature_reading *reading, const unsigned char *bytes, size_t size);
/** GeoJSON or Esri JSON. */
void pcf_read_json_feature(pcf_feature_reading *reading, const char *text, size_t size);

static inline bool pcf_reading_ok(const pcf_feature_reading *reading)
{
    return reading->status == PCF_OK && !pcf_feature_failed(reading->feature);
}

/** Unless `condition` holds, there is a fault at `offset`, which counts from 0. Returns whether all is still well. */
bool pcf_reading_require(pcf_feature_reading *reading, bool condition, size_t offset, const char *fault);

/** Add a vertex that was read at `offset`. Its z may be NAN. */
void pcf_reading_add(pcf_feature_reading *reading, pcf_xyz vertex, size_t offset);

/** Replace the last two of at least three vertices with steps along the circular arc through the last three. */
void pcf_reading_bend(pcf_feature_reading *reading);
/** Replace the last three of at least four with steps along the Bezier curve that the last four control. */
void pcf_reading_ease(pcf_feature_reading *reading);

#endif
