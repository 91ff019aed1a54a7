/* What categories need beyond other elements: a default sub-category, a look, and a stand-in where a DMO names none. */
#ifndef PCF_SYNC_CATEGORIES_H
#define PCF_SYNC_CATEGORIES_H

#include "sync/job.h"

enum { PCF_WHITE = 0xffffff };
/** The Properties of a new sub-category. The engine cannot load one that has none. */
#define PCF_WHITE_LOOK "{\"color\":16777215}"

/** Insert the default sub-category of a category that has just taken an element id; it needs the very next one. */
pcf_status pcf_category_add_default(pcf_job *job, int64_t category, int64_t model, const pcf_value *code);

/** Give the default sub-category the code that its category has been given. */
pcf_status pcf_category_rename_default(pcf_job *job, int64_t category, const pcf_value *code);

/** Set a sub-category's colour, keeping the rest of its look. `*changed` is set if that changed anything. */
pcf_status pcf_category_paint(bool *changed, pcf_job *job, int64_t sub_category, int64_t category, uint32_t color);

/** The category in the dictionary model that is named after the task's entity, made on first use. */
pcf_status pcf_category_fallback(int64_t *out, pcf_job *job, pcf_task *task);

/** Add to `out` the categories that pcf_category_fallback() made and no element uses any more. */
pcf_status pcf_category_list_unused(pcf_idset *out, pcf_job *job);

#endif
