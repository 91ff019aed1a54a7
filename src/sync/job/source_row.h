/* A source row on its way into the iModel, and saying what is wrong with it.
 *
 * A function that works on one row returns PCF_ERR_SOURCE if it has reported the row as bad. The step that took the row
 * then calls pcf_row_skip(), and goes on with the next. */
#ifndef PCF_SYNC_JOB_SOURCE_ROW_H
#define PCF_SYNC_JOB_SOURCE_ROW_H

#include "sync/job/feeds.h"

typedef struct pcf_source_row {
    pcf_feed *feed;
    pcf_task *task; /**< The feed's. */
    int64_t number;
    pcf_value key;
    const pcf_value *values; /**< By slot; NULL once only the mapped values are left. */
    int64_t ordinal;
    bool is_item; /**< It stands for one of the several links that its lists give, and a fault skips only that link. */
} pcf_source_row;

/** `scanned` holds the problems that the source found in the row. Any status but PCF_OK ends the scan. */
typedef pcf_status (*pcf_row_visit)(void *arg, const pcf_source_row *row, const pcf_row *scanned);
/** Scan the feed, which stays open. */
pcf_status pcf_feed_each_row(pcf_feed *feed, pcf_meter *meter, pcf_row_visit visit, void *arg);

/** Report that the value in `slot`, or with PCF_NO_SLOT the key, makes the row bad: an error, or a warning if bad rows
 *  are skipped. A `value` of NULL means the row's own. Returns PCF_ERR_SOURCE. */
pcf_status pcf_row_bad(const pcf_source_row *row, pcf_slot slot, const pcf_value *value, pcf_diag_code code,
                       const char *format, ...) PCF_PRINTF(5, 6);
/** Ends the advice on a value that may stand for a missing one. */
#define PCF_IF_IT_MEANS_NONE ". If the value means \"none\", use nullif() or the loader's 'nulls'"
/** Report a value that its property cannot take. The hint suggests `near`, or else `fix`; each may be NULL.
 *  PCF_OK if the DMO clears such values, else PCF_ERR_SOURCE. */
pcf_status pcf_row_bad_value(const pcf_source_row *row, pcf_slot slot, pcf_diag_code code, const char *why,
                             const char *near, const char *fix);
/** The same for the value or locator of a navigation property. */
pcf_status pcf_row_bad_locator(const pcf_source_row *row, pcf_slot slot, pcf_diag_code code, const char *why,
                               const char *near);
/** Report the problems that the source found in the row, if any. */
pcf_status pcf_row_check(const pcf_source_row *row, const pcf_row *scanned);
/** Warn of something in a row that is used all the same. */
void pcf_row_warn(const pcf_source_row *row, pcf_diag_code code, const char *format, ...) PCF_PRINTF(3, 4);
/** Hint at how to be rid of rows without a key. */
void pcf_row_hint_empty_key(const pcf_source_row *row);
/** Count the bad row just reported. */
pcf_status pcf_row_skip(const pcf_source_row *row);

#endif
