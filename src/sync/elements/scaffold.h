/* The elements that a connector has one of: subjects, top-level models and loaders' repository links. */
#ifndef PCF_SYNC_ELEMENTS_SCAFFOLD_H
#define PCF_SYNC_ELEMENTS_SCAFFOLD_H

#include "sync/provenance/provenance.h"

/** Set the `id` and `seed` of each such task, inserting what a needed one lacks. `*code_spec` is that of rows' codes.
 */
pcf_status pcf_scaffold_build(int64_t *code_spec, pcf_provenance *provenance, const pcf_connector *connector);
/** Describe the source of each loader that ran in its repository link. */
pcf_status pcf_scaffold_describe_loaders(pcf_context *ctx, const pcf_feeds *feeds);
/** Delete the repository link of the loader with that key, under each subject where its last row has just gone. */
pcf_status pcf_scaffold_prune_loader(pcf_provenance *provenance, const char *loader);

#endif
