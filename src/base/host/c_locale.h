/* Working in the "C" locale, whichever one the host program has chosen. SQLite and the C library read and write numbers
 * by the locale of the thread. */
#ifndef PCF_BASE_HOST_C_LOCALE_H
#define PCF_BASE_HOST_C_LOCALE_H

#include <stdbool.h>

/** The rest of the block runs in the "C" locale. It starts each public function that does work, and each thread. */
#define PCF_IN_C_LOCALE() PCF_SWITCH_LOCALE(true)
/** The rest of the block runs in the host's locale. It goes before each call of a function of the host's. */
#define PCF_IN_HOST_LOCALE() PCF_SWITCH_LOCALE(false)

#define PCF_SWITCH_LOCALE(to_c) \
    __attribute__((cleanup(pcf_locale_switch_back), unused)) const bool was_in_c_ = pcf_locale_switch(to_c)

/** Affects only this thread. Returns whether it had been switched to "C" before. */
bool pcf_locale_switch(bool to_c);
void pcf_locale_switch_back(const bool *was_in_c);

#endif
