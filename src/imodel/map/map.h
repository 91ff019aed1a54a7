/* Giving classes and properties their tables and columns. */
#ifndef PCF_IMODEL_MAP_MAP_H
#define PCF_IMODEL_MAP_MAP_H

#include "imodel/imodel.h"

/** What an import has just stored. */
typedef struct pcf_map_work {
    const pcf_ec_schema *const *schemas; /**< As the caller gave them, for the places of errors. */
    size_t count;
    int64_t last_old_class, last_old_property; /**< Those with higher ids are new. */
    bool upgraded;                             /**< Old classes may have new properties and mixins. */
} pcf_map_work;

/** Map whatever in pcf_imodel_schemas() is not mapped yet, and bring tables, indexes and caches into line. Nothing that
 *  is mapped ever moves. PCF_ERR_CONFIG if something cannot be mapped. */
pcf_status pcf_map_classes(pcf_imodel *imodel, const pcf_map_work *work, pcf_diags *diags);

#endif
