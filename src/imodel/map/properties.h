/* The columns of the properties of a class. */
#ifndef PCF_IMODEL_MAP_PROPERTIES_H
#define PCF_IMODEL_MAP_PROPERTIES_H

#include "imodel/map/layout.h"

/** Map the properties that the class lacks. Its bases are mapped. */
pcf_status pcf_map_properties(pcf_layout *layout, pcf_layout_class *mapped);

#endif
