/* The few things that every step of a job works with. Whatever else a step needs is passed to it by name. */
#ifndef PCF_SYNC_JOB_CONTEXT_H
#define PCF_SYNC_JOB_CONTEXT_H

#include "base/map.h"
#include "imodel/db.h"

typedef struct pcf_context {
    pcf_imodel *imodel;
    pcf_diags *diags;
    struct pcf_result_builder *result;
    bool enable_delete;
    pcf_objectmap faults; /**< From an element to what is wrong with it; see pcf_accounts_blame(). */
    pcf_arena arena;      /**< Lasts as long as the job. */
    pcf_arena row_memory; /**< Reset for each row. */
} pcf_context;

/** For a diagnostic about the iModel as a whole. */
#define PCF_IN_IMODEL(ctx) (&(pcf_place){.file = pcf_imodel_path((ctx)->imodel)})

#endif
