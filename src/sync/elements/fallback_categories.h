/* The category that geometric elements get when their row names none. */
#ifndef PCF_SYNC_ELEMENTS_FALLBACK_CATEGORIES_H
#define PCF_SYNC_ELEMENTS_FALLBACK_CATEGORIES_H

#include "sync/provenance/provenance.h"

/** The category in the dictionary model that is named after the task's entity, made on first use. */
pcf_status pcf_fallback_category_get(int64_t *out, pcf_context *ctx, const pcf_task *task);
/** The same for an element of the class `holder`, where no task is at hand. */
pcf_status pcf_fallback_category_for(int64_t *out, pcf_context *ctx, const pcf_ec_class *holder, const char *entity);
/** Give those that we made for the entity `was` the name of `now`, unless another category has it. */
pcf_status pcf_fallback_categories_rename(pcf_context *ctx, const char *was, const char *now);
/** Delete those of our entities that nothing uses any more. */
pcf_status pcf_fallback_categories_prune(pcf_provenance *provenance);
/** The spatial one that we made for an entity; or 0. */
pcf_status pcf_fallback_category_find_spatial(int64_t *out, pcf_context *ctx, const char *entity);

#endif
