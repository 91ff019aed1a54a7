/* The EC schemas of an iModel or of an ECXML file: checking, showing, importing and exporting them. */
#ifndef PCF_SCHEMA_H
#define PCF_SCHEMA_H

#include <stdbool.h>

#include "pcf/diag.h"

PCF_BEGIN_DECLS

/* `search_paths` is a NULL-ended list, or NULL, of files and folders in which to look for referenced schemas.
 * On PCF_OK `*out` is UTF-8 text that the caller frees with free(); otherwise it is NULL. */

/** Read the ECXML file at `path` and hold it to every rule of iModels and of BIS. Its references are also looked for
 *  beside it and among the built-in schemas.
 *  PCF_ERR_CONFIG if it cannot be read or breaks a rule; `diags` then has every independent mistake. */
PCF_API pcf_status pcf_schema_check(const char *path, const char *const *search_paths, pcf_diags *diags);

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

PCF_END_DECLS

#endif
