/* The tables of a class. */
#ifndef PCF_IMODEL_MAP_TABLES_H
#define PCF_IMODEL_MAP_TABLES_H

#include "imodel/map/layout.h"

/** Give a new class its strategy, its tables and its system properties. */
pcf_status pcf_map_place_class(pcf_layout *layout, pcf_layout_class *mapped);
/** The overflow table of `table`, made if need be. */
pcf_status pcf_map_overflow_table(pcf_layout_table **out, pcf_layout *layout, pcf_layout_class *mapped);
/** Give each instance of the class a row in `table`, unless it has one. */
pcf_status pcf_map_occupy(pcf_layout *layout, pcf_layout_class *mapped, pcf_layout_table *table);

#endif
