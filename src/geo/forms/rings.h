/* Sorting a plain list of rings into polygons, by Esri's rule. */
#ifndef PCF_GEO_FORMS_RINGS_H
#define PCF_GEO_FORMS_RINGS_H

#include "geo/feature.h"

/** The parts from `first` on are polygons of one ring each. Outlines run clockwise; make each other ring a hole of the
 *  smallest outline around it, if there is one. Not every writer keeps that rule, so if the largest ring runs
 *  anticlockwise, outlines are taken to. */
void pcf_rings_gather(pcf_feature *feature, size_t first);

#endif
