/* The indexes of class tables. */
#ifndef PCF_IMODEL_MAP_INDEXES_H
#define PCF_IMODEL_MAP_INDEXES_H

#include "imodel/map/layout.h"
#include "imodel/schema/meta.h"

/** Plan the indexes of the new tables, keys and classes. */
pcf_status pcf_map_plan_indexes(pcf_layout *layout);
/** Store and create them, and rebuild the old ones whose list of classes has changed. The caches are up to date. */
void pcf_map_save_indexes(pcf_layout *layout, pcf_meta *meta);

#endif
