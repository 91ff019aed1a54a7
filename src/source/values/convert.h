/* Converting a value to the type that a property wants, without loss and without a guess. */
#ifndef PCF_SOURCE_VALUES_CONVERT_H
#define PCF_SOURCE_VALUES_CONVERT_H

#include "source/source.h"
#include "source/values/epoch.h"

/** What the values of a column show of how it is written. */
typedef struct pcf_evidence {
    bool point, comma;                 /**< Some number can only have that decimal mark. */
    bool affixed_point, affixed_comma; /**< The same, of numbers such as `$1.50`. */
    bool words;                        /**< Some text is no plain number. */
    bool day_first, month_first;
    pcf_epoch_evidence numbers;
} pcf_evidence;

void pcf_evidence_add(pcf_evidence *evidence, const pcf_value *value);

/** How to read what could be read in two ways. */
typedef struct pcf_style {
    char decimal;      /**< The mark, or 0 if it is not known. */
    bool only_decimal; /**< A number with the other mark is refused. */
    bool assume_point; /**< With no known mark, `1.234` is a fraction. */
    pcf_date_order dates;
    bool only_dates; /**< A date in another order is refused, and a two-digit year is not. */
    bool dates_from_1904;
    pcf_epoch epoch;
    pcf_epoch_evidence numbers;
    bool learnt; /**< It has taken in the evidence. Until then, a number that may be Unix time is ambiguous. */
    /** Affixes, Unix time and times with points are refused. This is for SQL that has a result for any text, on which
     *  connectors rely. */
    bool plain_only;
} pcf_style;

/** As pcf_scan_convert(), with a constant phrase. */
const char *pcf_convert(pcf_value *out, bool *ambiguous, const pcf_value *in, pcf_target target,
                        const pcf_style *style);

/** Read `true`, `Yes`, `n` and their like, but not digits. */
bool pcf_truth_word(bool *out, const char *text, size_t size);

/** Whether a condition holds: null does not, and a number does unless it is 0. False if the value is no condition. */
bool pcf_truth_of(bool *out, const pcf_value *value);

/** Append `'value' why`, with a long value cut short. */
void pcf_describe_value(pcf_buf *out, const pcf_value *value, const char *why);
/** The same, for a value that pcf_truth_of() refuses. */
void pcf_describe_untruth(pcf_buf *out, const pcf_value *value);

#endif
