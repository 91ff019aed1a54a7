/* The EC schemas of an iModel or of an ECXML file: showing, importing and exporting them. */
#ifndef PCF_SCHEMAS_H
#define PCF_SCHEMAS_H

#include <stdbool.h>

#include "pcf/diag.h"

/* Each call takes `search_paths`, a NULL-ended list, or NULL, of files and folders in which to look for referenced
 * schemas. On PCF_OK `*out` is UTF-8 text that the caller frees with free(); otherwise it is NULL. */

/** Describe the ECXML file at `path`; or, if that is an iModel, list its schemas. With `name`, describe instead the
 *  schema of that name or alias among those of the iModel, or those that the file references.
 *  The text is lines for people or, with `json`, one JSON object. */
PCF_API pcf_status pcf_schemas_show(char **out, const char *path, const char *name, bool json,
                                    const char *const *search_paths, pcf_diags *diags);

/** Import `files`, a NULL-ended list, and what they reference into the iModel, which is created if it is absent.
 *  Either all are imported or the iModel is left as it was. The text has a line for each change. */
PCF_API pcf_status pcf_schemas_import(char **out, const char *imodel, const char *const *files,
                                      const char *const *search_paths, pcf_diags *diags);

/** The iModel's schema of that name or alias, as ECXML 3.2. An iModel holds all that its schemas reference. */
PCF_API pcf_status pcf_schemas_export(char **out, const char *imodel, const char *name, pcf_diags *diags);

#endif
