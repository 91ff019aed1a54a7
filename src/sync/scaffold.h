/* The things that a connector has one of: subjects, top-level models and loaders' repository links. */
#ifndef PCF_SYNC_SCAFFOLD_H
#define PCF_SYNC_SCAFFOLD_H

#include "sync/job.h"

/** Set the `id` and `seed` of each such task, inserting what an active one lacks. */
pcf_status pcf_scaffold_build(pcf_job *job);

/** Describe the source of each loader that ran in its repository link. */
pcf_status pcf_scaffold_describe_loaders(pcf_job *job);

/** The id of a code spec, inserted with the scope of a model if the iModel lacks it. */
pcf_status pcf_scaffold_code_spec(int64_t *out, pcf_job *job, const char *name);

/** The element with that FederationGuid, else the one with that code; 0 if there is none. */
pcf_status pcf_scaffold_find(int64_t *out, pcf_job *job, const pcf_value *guid, int64_t spec, int64_t scope,
                             const pcf_value *code);

/** The node key of a subject or partition, as its code has it; empty if it has none. */
pcf_status pcf_scaffold_key(const char **out, pcf_job *job, int64_t element);

/** Insert the model of the element `id`, which lies in `parent_model`. */
pcf_status pcf_scaffold_add_model(pcf_job *job, const pcf_ec_class *cls, int64_t id, int64_t parent_model);

/** The kind of a loader's ExternalSourceAspect. */
#define PCF_LOADER_TAG_KIND "DocumentWithBeGuid"

#endif
