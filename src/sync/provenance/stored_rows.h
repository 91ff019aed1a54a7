/* The rows of an origin, each with what the iModel holds for it now. */
#ifndef PCF_SYNC_PROVENANCE_STORED_ROWS_H
#define PCF_SYNC_PROVENANCE_STORED_ROWS_H

#include "sync/job/context.h"
#include "sync/map/plan.h"

typedef struct pcf_stored_row {
    int64_t id, source_aspect;
    pcf_value key;           /**< Not NUL-ended. */
    bool is_present;         /**< The instance exists. */
    const pcf_value *values; /**< What the plan tracks. NULL without one, or if the source aspect is missing. */
} pcf_stored_row;

typedef pcf_status (*pcf_stored_row_visit)(void *arg, const pcf_stored_row *row);

typedef struct pcf_stored_rows {
    pcf_context *ctx;
    int64_t origin;
    const char *table;            /**< It has a row for each instance. */
    const pcf_mapping_plan *plan; /**< NULL if no values are wanted. */
    pcf_stored_row_visit visit;   /**< It must not write to the iModel. */
    void *arg;
} pcf_stored_rows;

pcf_status pcf_stored_rows_count(int64_t *out, const pcf_stored_rows *rows);
/** Visit them in the order of their ids. */
pcf_status pcf_stored_rows_each(const pcf_stored_rows *rows);

#endif
