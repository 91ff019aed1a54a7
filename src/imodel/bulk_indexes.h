/* For bulk.c: dropping and rebuilding the indexes of the tables that a sync fills. */
#ifndef PCF_IMODEL_BULK_INDEXES_H
#define PCF_IMODEL_BULK_INDEXES_H

#include "imodel/imodel.h"

/** With the trigger that fills the spatial index. */
pcf_status pcf_indexes_drop(pcf_imodel *imodel, pcf_diags *diags);
/** Until pcf_indexes_restore_rest(). */
pcf_status pcf_indexes_shrink_cache(pcf_imodel *imodel, pcf_diags *diags);

/** A task for the worker. One must be left. */
bool pcf_indexes_restore_next(pcf_imodel *imodel);
/** Those on ids that are left, and the spatial index. */
pcf_status pcf_indexes_restore_ids(pcf_imodel *imodel, pcf_diags *diags);
pcf_status pcf_indexes_restore_rest(pcf_imodel *imodel, pcf_diags *diags);

#endif
