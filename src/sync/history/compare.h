/* From a row that a job counted to its lines: the values in which its instance differs from what it was. */
#ifndef PCF_SYNC_HISTORY_COMPARE_H
#define PCF_SYNC_HISTORY_COMPARE_H

#include "sync/history/element_keys.h"
#include "sync/history/lines.h"
#include "sync/history/snapshot.h"

/** Zero-initialise with the members up to `arg` set, and the first of `snapshots` and of `keys`. */
typedef struct pcf_comparer {
    pcf_provenance *provenance;
    pcf_line_visit visit;
    /** Append the key of the row whose element this job has deleted, if there is one. */
    pcf_status (*name_deleted)(void *arg, int64_t element, pcf_buf *out);
    void *arg; /**< For both. */
    pcf_snapshots snapshots;
    pcf_element_keys keys;
    pcf_buf texts[2];                    /**< By moment. */
    pcf_objectmap names_without_rows[2]; /**< Likewise. */
    pcf_idset paired[PCF_PAIRINGS];      /**< The elements whose parent or category is listed with a pair. */
} pcf_comparer;

/** Give the lines of a row: at least one. Its key must be NUL-ended. It uses the row memory. */
pcf_status pcf_compare_row(pcf_comparer *comparer, const pcf_counted_row *row);
/** The same for an element that no row was counted for. */
pcf_status pcf_compare_element(pcf_comparer *comparer, int64_t element);
void pcf_comparer_free(pcf_comparer *comparer);

#endif
