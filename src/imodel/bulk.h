/* Filling a new iModel quickly. Building an index from sorted rows is several times cheaper than keeping it up row by
 * row, so the indexes of the data tables are dropped for the load and made again after it. Meanwhile only look-ups by
 * id are cheap, and unique indexes guard nothing. */
#ifndef PCF_IMODEL_BULK_H
#define PCF_IMODEL_BULK_H

#include "imodel/imodel.h"

/** Zero-initialise. */
typedef struct pcf_bulk {
    bool active;
    PCF_LIST(const char *) definitions;
} pcf_bulk;

pcf_status pcf_bulk_begin(pcf_bulk *bulk, pcf_imodel *imodel, pcf_diags *diags);
/** Does nothing unless a load is active. */
pcf_status pcf_bulk_end(pcf_bulk *bulk, pcf_imodel *imodel, pcf_diags *diags);

#endif
