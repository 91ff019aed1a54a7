/* A quick way to the verdict "ok" of SQLite's integrity_check, which is slow because it looks up each row in each
 * index.
 *
 * That check is quick_check, and then that each index holds exactly the rows of its table, in order. Here each index is
 * read once for its order, and a sum of hashes of its entries is compared with the same sum over the table. A table
 * for which that does not succeed, whatever the reason, is left to integrity_check. */
#ifndef PCF_INSPECT_CHECK_STORAGE_H
#define PCF_INSPECT_CHECK_STORAGE_H

#include "imodel/imodel.h"

/** False if there is damage, or if it could not be ruled out. No part of the iModel may be in a log. */
bool pcf_storage_is_sound(pcf_imodel *imodel);

#endif
