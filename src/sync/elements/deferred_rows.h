/* Rows that wait for an element which is still to come. Their values are spooled, so a child may precede its parent at
 * any depth, and every row is still tried only a few times. */
#ifndef PCF_SYNC_ELEMENTS_DEFERRED_ROWS_H
#define PCF_SYNC_ELEMENTS_DEFERRED_ROWS_H

#include "base/spool.h"
#include "sync/map/resolve.h"

/** Zero-initialise. */
typedef struct pcf_deferred_rows {
    pcf_spool rows;
    pcf_spool_reader reader;
    pcf_buf values;
    pcf_buf waiters; /**< Of a struct for each row that was ever put aside. */
    pcf_idmap first; /**< From an awaited entry to the newest of its waiters. */
    pcf_buf ready;   /**< Positions of the waiters that may be tried again. */
    size_t next_ready;
    size_t count; /**< Of those that have not been handed back. */
} pcf_deferred_rows;

/** Put the row, which has claimed the entry at `index` of its key space, aside. This may add the awaited entry. */
pcf_status pcf_deferred_add(pcf_deferred_rows *deferred, pcf_context *ctx, const pcf_source_row *row, uint32_t index,
                            const pcf_wait *wait);
/** The entry at `index` has been settled or skipped: its waiters are ready. */
void pcf_deferred_wake(pcf_deferred_rows *deferred, const pcf_key_space *space, uint32_t index);

typedef enum pcf_waking {
    PCF_WAKE_UNMET,   /**< Those that wait for an entry that no row has claimed. */
    PCF_WAKE_STALLED, /**< Those that wait for a code or a locator. */
    PCF_WAKE_ALL
} pcf_waking;

void pcf_deferred_wake_many(pcf_deferred_rows *deferred, const pcf_key_spaces *spaces, pcf_waking which);
/** Lend the next ready row until the next call. `out->feed` is NULL if there is none. */
pcf_status pcf_deferred_next(pcf_source_row *out, uint32_t *index, pcf_deferred_rows *deferred, pcf_diags *diags);
void pcf_deferred_free(pcf_deferred_rows *deferred);

#endif
