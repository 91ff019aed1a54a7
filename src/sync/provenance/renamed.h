/* What renames need of the provenance tables. */
#ifndef PCF_SYNC_PROVENANCE_RENAMED_H
#define PCF_SYNC_PROVENANCE_RENAMED_H

#include "sync/provenance/provenance.h"

/** Report that the iModel has a `kind` of thing under both names. Returns PCF_ERR_CONFIG. */
pcf_status pcf_rename_refuse(pcf_context *ctx, const pcf_place *place, const char *kind, const char *was,
                             const char *now);

/** A change of name for the stored origins of one subject. It is made before they are read. */
typedef struct pcf_origin_rename {
    int64_t subject;
    const char *was, *now;
    const char *loader; /**< For an entity: only the rows of this loader, unless it is NULL. */
} pcf_origin_rename;

typedef enum pcf_rename_outcome { PCF_NOTHING_TO_RENAME, PCF_RENAMED, PCF_BOTH_EXIST } pcf_rename_outcome;

pcf_status pcf_origins_rename_loader(pcf_rename_outcome *out, pcf_context *ctx, const pcf_origin_rename *rename);
/** The source aspects of the rows, which are left as they are, are added to `source_aspects`. */
pcf_status pcf_origins_rename_entity(pcf_rename_outcome *out, pcf_idset *source_aspects, pcf_context *ctx,
                                     const pcf_origin_rename *rename);
/** Whether any subject has elements of an entity with that name. */
pcf_status pcf_origins_have_entity(bool *out, pcf_context *ctx, const char *entity);

/** A key and its `previousKey`, which an earlier job has dealt with. */
typedef struct pcf_past_key {
    int64_t subject;
    const char *entity, *key, *previous;
} pcf_past_key;

typedef pcf_status (*pcf_past_key_visit)(void *arg, const pcf_past_key *past);
/** Whether the iModel has any for that entity. */
pcf_status pcf_past_keys_exist(bool *out, pcf_context *ctx, int64_t subject, const char *entity);
pcf_status pcf_past_keys_each(pcf_context *ctx, int64_t subject, const char *entity, pcf_past_key_visit visit,
                              void *arg);
/** Call it before the first pcf_past_key_add(). */
pcf_status pcf_past_keys_prepare(pcf_context *ctx);
pcf_status pcf_past_key_add(pcf_context *ctx, const pcf_past_key *past);
pcf_status pcf_past_key_remove(pcf_context *ctx, const pcf_past_key *past);
/** Drop those of entities that have no origin left. */
pcf_status pcf_past_keys_tidy(pcf_context *ctx);

#endif
