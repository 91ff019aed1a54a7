/* A source row on its way into the iModel, and saying what is wrong with it. */
#ifndef PCF_SYNC_INPUT_H
#define PCF_SYNC_INPUT_H

#include "sync/job.h"

/* Two outcomes for a single row, which never leave the synchronizer. */

/** The row is bad, and that has been reported. */
#define PCF_BAD_ROW ((pcf_status)100)
/** The row needs an element that is still to come; pcf_waiting_for() has been told which. */
#define PCF_ROW_WAITS ((pcf_status)101)

/** A job stops looking for more once this many rows have failed it. */
enum { PCF_ENOUGH_BAD_ROWS = 100 };

typedef struct pcf_input {
    pcf_feed *feed;
    int64_t number;
    pcf_value key;
    const pcf_value *values; /**< By slot; NULL once only the mapped values are left. */
} pcf_input;

/** Report that the value in `slot`, or with PCF_NO_SLOT the key, makes the row bad: an error, or a warning if bad rows
 *  are skipped. A `value` of NULL means the row's own. Returns PCF_BAD_ROW. */
pcf_status pcf_input_bad(pcf_job *job, const pcf_input *input, pcf_slot slot, const pcf_value *value,
                         pcf_diag_code code, const char *format, ...) PCF_PRINTF(6, 7);

/** Report a value that its property cannot take. PCF_OK if the DMO clears such values, else PCF_BAD_ROW. */
pcf_status pcf_input_bad_value(pcf_job *job, const pcf_input *input, pcf_slot slot, pcf_diag_code code,
                               const char *why);

/** Report the problem that the scan found in `row`, if any. */
pcf_status pcf_input_check(pcf_job *job, const pcf_input *input, const pcf_row *row);

/** Count the bad row just reported. PCF_ERR_SOURCE once enough have failed the job. */
pcf_status pcf_input_pass_over(pcf_job *job, const pcf_input *input);

/** Scan the feed and call `take` on each row. The scan stays open. */
pcf_status pcf_feed_each(pcf_job *job, pcf_feed *feed,
                         pcf_status (*take)(pcf_job *job, const pcf_input *input, const pcf_row *row));

#endif
