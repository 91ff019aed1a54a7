/* Cells whose text is not what they mean: `="0012"`, and a whole number in exponent form. */
#ifndef PCF_SOURCE_VALUES_SPELLING_H
#define PCF_SOURCE_VALUES_SPELLING_H

#include "base/value.h"

/** If `text` is `="..."` with no other quote, narrow it to what is inside. Spreadsheets keep leading zeros that way. */
bool pcf_spelling_unwrap(pcf_value *text);
/** Append the value as pcf_value_print() does, but a whole number with all its digits. */
void pcf_spelling_print(pcf_buf *out, const pcf_value *value);

/** A quick test that is true of every key which pcf_key_respell() would change. */
static inline bool pcf_key_may_be_outdated(const pcf_value *key)
{
    for (size_t i = 1; i < key->size; i++)
        if ((key->bytes[i] == '"' && key->bytes[i - 1] == '=') || (key->bytes[i] == '+' && key->bytes[i - 1] == 'e'))
            return true;
    return false;
}

/** Append a key that release 1.0 stored, with both of those forms as they are read now. */
void pcf_key_respell(pcf_buf *out, const pcf_value *key);

#endif
