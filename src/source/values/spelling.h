/* Cells whose text is not what they mean: `="0012"`, and a whole number in exponent form. */
#ifndef PCF_SOURCE_VALUES_SPELLING_H
#define PCF_SOURCE_VALUES_SPELLING_H

#include <math.h>

#include "base/text.h"
#include "base/value.h"

/** If `text` is `="..."` with no other quote, narrow it to what is inside. Spreadsheets keep leading zeros that way. */
bool pcf_spelling_unwrap(pcf_value *text);
/** Append the value as pcf_value_print() does, but a whole number with all its digits. */
void pcf_spelling_print(pcf_buf *out, const pcf_value *value);

/** Whether it is a whole number that SQLite would write with an exponent. */
static inline bool pcf_spelling_is_long(double real)
{
    return fabs(real) >= 1e15 && isfinite(real) && real == floor(real);
}

/** Whether it is what a double makes of a longer number whose digits after the fifteenth are zeros, as in a workbook:
 *  159001810629457000 is held as 159001810629456992. */
bool pcf_spelling_is_rounded(double real);

enum { PCF_LEAST_ROUNDED_DIGITS = 17 };

/** A quick test that is true of every key which pcf_key_respell() would change. */
static inline bool pcf_key_may_be_outdated(const pcf_value *key)
{
    size_t digits = 0;
    for (size_t i = 0; i < key->size; i++) {
        char c = key->bytes[i];
        digits = pcf_is_digit(c) ? digits + 1 : 0;
        if (digits == PCF_LEAST_ROUNDED_DIGITS ||
            (i > 0 && ((c == '"' && key->bytes[i - 1] == '=') || (c == '+' && key->bytes[i - 1] == 'e'))))
            return true;
    }
    return false;
}

/** Append a key that release 1.0 stored, with all of those forms as they are read now. */
void pcf_key_respell(pcf_buf *out, const pcf_value *key);

#endif
