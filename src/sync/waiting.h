/* Rows that wait for an element which is still to come. Their values are spooled, so a child may precede its parent at
 * any depth, and every row is still tried only a few times. */
#ifndef PCF_SYNC_WAITING_H
#define PCF_SYNC_WAITING_H

#include "base/spool.h"
#include "sync/input.h"

typedef struct pcf_waiting {
    pcf_spool rows;
    pcf_spool_reader reader;
    pcf_buf record;
    pcf_buf waiters; /**< Of struct pcf_waiter. */
    pcf_idmap first; /**< From an awaited entry to the first of its waiters. */
    pcf_buf ready;   /**< Positions of the waiters that may be tried again. */
    size_t next_ready;
    size_t count; /**< Of those that have not been handed back. */
    int64_t awaited;
    bool for_code;
    bool stalled;       /**< Every row has been met, so none may wait for a code to come free. */
    bool is_last_round; /**< Nor may any wait for a locator to match. */
} pcf_waiting;

/** Note what the row at hand waits for: the entry's element, or with `for_code` only that every row has
 *  been met. Returns PCF_ROW_WAITS. */
pcf_status pcf_waiting_for(pcf_job *job, const pcf_group *group, const pcf_entry *entry, bool for_code);

/** Put the row, which has claimed the entry at `index` of its group, aside. */
pcf_status pcf_waiting_add(pcf_job *job, const pcf_input *input, uint32_t index);

/** The entry at `index` has been settled or skipped: its waiters are ready. */
void pcf_waiting_wake(pcf_job *job, const pcf_group *group, uint32_t index);

typedef enum pcf_waking {
    PCF_WAKE_UNMET, /**< Those that wait for an entry that no row has claimed. */
    PCF_WAKE_CODES, /**< Those that wait for a code. */
    PCF_WAKE_ALL
} pcf_waking;

void pcf_waiting_wake_many(pcf_job *job, pcf_waking which);

/** Lend the next ready row until the next call. `out->feed` is NULL if there is none. */
pcf_status pcf_waiting_next(pcf_input *out, uint32_t *index, pcf_job *job);

void pcf_waiting_free(pcf_waiting *waiting);

#endif
