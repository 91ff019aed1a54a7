/* Reading a value as true or false. */
#include "base/read/numeral.h"
#include "base/text.h"
#include "base/value.h"
#include "source/values/convert.h"

bool pcf_truth_word(bool *out, const char *text, size_t size)
{
    /* In pairs. After English come the words that spreadsheets write in German, French, Spanish, Italian and Dutch. */
    static const char *const words[] = {"true", "false", "yes",  "no",     "y",    "n",    "t",         "f",
                                        "on",   "off",   "wahr", "falsch", "vrai", "faux", "verdadero", "falso",
                                        "vero", "falso", "waar", "onwaar", "ja",   "nein", "oui",       "non"};
    for (size_t i = 0; size > 0 && i < PCF_COUNT(words); i++) {
        if (pcf_lower(text[0]) == words[i][0] && pcf_text_is(text, size, words[i])) {
            *out = i % 2 == 0;
            return true;
        }
    }
    return false;
}

bool pcf_truth_of(bool *out, const pcf_value *value)
{
    pcf_value plain = *value;
    pcf_numeral numeral;
    *out = false;
    if (plain.type == PCF_TEXT)
        pcf_text_trim(&plain.bytes, &plain.size);
    if (!pcf_has_bytes(&plain))
        *out = plain.type == PCF_REAL ? plain.real != 0 : plain.type != PCF_NULL && plain.integer != 0;
    else if (plain.type != PCF_TEXT)
        return false;
    else if (pcf_numeral_read(&numeral, plain.bytes, plain.size, '.') ||
             pcf_numeral_read(&numeral, plain.bytes, plain.size, ','))
        *out = numeral.count > 0;
    else
        return plain.size == 0 || pcf_truth_word(out, plain.bytes, plain.size);
    return true;
}

void pcf_describe_untruth(pcf_buf *out, const pcf_value *value)
{
    pcf_describe_value(out, value, "is not true or false: compare it with another value, or test it with IS NOT NULL");
}
