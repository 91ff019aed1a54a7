/* Filling a new iModel quickly. Building an index from sorted rows is several times cheaper than keeping it up row by
 * row, so the indexes of the data tables are dropped for the load and made again after it. Meanwhile only look-ups by
 * id are cheap, and unique indexes guard nothing. */
#ifndef PCF_IMODEL_BULK_H
#define PCF_IMODEL_BULK_H

#include "base/hash_set.h"
#include "imodel/imodel.h"

/** Zero-initialise. */
typedef struct pcf_bulk {
    bool active;
    PCF_LIST(const char *) definitions;
    pcf_hash_set seen; /**< Stands in for the unique indexes. */
} pcf_bulk;

/** `expected` is about how many hashes pcf_bulk_is_surely_new() will be given. */
pcf_status pcf_bulk_begin(pcf_bulk *bulk, pcf_imodel *imodel, size_t expected, pcf_diags *diags);
/** Whether a load is active and has not seen that hash of a unique value. Otherwise the indexes are in place on
 *  return, and the caller has to look. */
pcf_status pcf_bulk_is_surely_new(bool *out, pcf_bulk *bulk, pcf_imodel *imodel, uint64_t hash, pcf_diags *diags);
/** Does nothing unless a load is active. */
pcf_status pcf_bulk_end(pcf_bulk *bulk, pcf_imodel *imodel, pcf_diags *diags);

void pcf_bulk_free(pcf_bulk *bulk);

#endif
