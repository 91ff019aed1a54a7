/* The middle of many things on the earth, judged from an even sample of them. */
#ifndef PCF_GEO_MIDDLE_H
#define PCF_GEO_MIDDLE_H

#include <stddef.h>

#include "imodel/geometry/space.h"

enum { PCF_MIDDLE_SAMPLES = 1024 };

/** Zero-initialise. */
typedef struct pcf_middle {
    pcf_range samples[PCF_MIDDLE_SAMPLES]; /**< Of longitude and latitude. */
    size_t count;
    size_t met;
    unsigned halvings; /**< How often the sample has been thinned. */
} pcf_middle;

/** Count one more thing, and say whether to add it. */
bool pcf_middle_wants(pcf_middle *middle);
/** Add a thing. `places` have longitude for x and latitude for y, and there is at least one. */
void pcf_middle_add(pcf_middle *middle, const pcf_xyz *places, size_t count);

/** The middle of their range, on the ellipsoid. A few strays far from the rest do not count. There must be a sample. */
pcf_geolocation pcf_middle_find(const pcf_middle *middle);

#endif
