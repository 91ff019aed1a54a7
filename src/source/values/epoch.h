/* Dates as Unix time. One number could count days, seconds or milliseconds, so its whole column has a say. */
#ifndef PCF_SOURCE_VALUES_EPOCH_H
#define PCF_SOURCE_VALUES_EPOCH_H

#include <stdint.h>

#include "source/settings.h"

/** What the numbers of a column would be as dates. */
typedef struct pcf_epoch_evidence {
    bool days;         /**< Some number is a spreadsheet's day before 2100, or yyyymmdd. */
    bool late_days;    /**< Some number is a spreadsheet's day after that. */
    bool large;        /**< Some number has nine digits or more. */
    bool seconds;      /**< Some number is of 1980 to 2099 in seconds. */
    bool milliseconds; /**< Some number is too large for seconds. */
} pcf_epoch_evidence;

void pcf_epoch_evidence_add(pcf_epoch_evidence *evidence, double number);

typedef enum pcf_epoch_verdict {
    PCF_UNIX_TIME,
    PCF_NOT_UNIX_TIME,
    PCF_UNIX_TIME_AMONG_DAYS, /**< It looks like it, but others of its column do not. */
    PCF_UNIX_TIME_OF_UNKNOWN_UNIT,
    PCF_UNIX_TIME_OUT_OF_RANGE
} pcf_epoch_verdict;

/** Judge a number by its `column`, and by the loader's `setting` where that leaves a doubt. Only PCF_UNIX_TIME sets
 *  `*out`. */
pcf_epoch_verdict pcf_epoch_read(int64_t *out, double number, pcf_epoch_evidence column, pcf_epoch setting);

/** Whether those milliseconds lie in the years 1 to 9999. */
bool pcf_epoch_is_in_calendar(double ms);

/** Read `/Date(1579075200000)/`, as OData 2 and .NET write it. The count is in UTC, also if an offset follows it. */
bool pcf_epoch_read_wrapped(int64_t *out, const char *text, size_t size);

#endif
