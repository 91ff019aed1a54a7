/* Checking EC schemas. */
#ifndef PCF_SCHEMA_H
#define PCF_SCHEMA_H

#include "pcf/diag.h"

/** Read the ECXML file at `path` and hold it to every rule of iModels and of BIS.
 *  Its references are looked for beside it, in `search_paths` (a NULL-ended list of files and folders, or NULL) and
 *  among the built-in schemas.
 *  PCF_ERR_CONFIG if it cannot be read or breaks a rule; `diags` then has every independent mistake. */
PCF_API pcf_status pcf_schema_check(const char *path, const char *const *search_paths, pcf_diags *diags);

#endif
