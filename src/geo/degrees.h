/* Noticing that coordinates which are taken for lengths are longitudes and latitudes. */
#ifndef PCF_GEO_DEGREES_H
#define PCF_GEO_DEGREES_H

#include <stddef.h>

#include "imodel/geometry/space.h"

/** Zero-initialise. */
typedef struct pcf_degree_signs {
    bool is_ruled_out;
    size_t steps;  /**< From one point to the next. */
    double length; /**< Of all those. */
} pcf_degree_signs;

/** Add the points of one shape. */
void pcf_degree_signs_add(pcf_degree_signs *signs, const pcf_xyz *points, size_t count);

/** Whether every shape is within the range of degrees and small for its distance from 0, and their steps are tiny. */
bool pcf_looks_like_degrees(const pcf_degree_signs *signs);

#endif
