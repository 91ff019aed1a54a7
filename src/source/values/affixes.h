/* What accounts and workbooks write around a number: `1,50-`, `($12.00)`, `12 €`, `45%`. */
#ifndef PCF_SOURCE_VALUES_AFFIXES_H
#define PCF_SOURCE_VALUES_AFFIXES_H

#include "base/value.h"

typedef struct pcf_affixed {
    pcf_value digits;   /**< What is left, which has no sign and is yet to be read as a numeral. */
    pcf_value currency; /**< Its sign, or null. */
    bool negative, percent;
} pcf_affixed;

/** Take apart text that has a trailing minus, brackets, a currency sign or `%`. False if it has none of them, or some
 *  that do not go together. */
bool pcf_affixes_read(pcf_affixed *out, const pcf_value *text);

#endif
