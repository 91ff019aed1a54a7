/* The words in the name of a table or column, such as `asset`, `ID` in `assetID`, `Asset ID` and `asset_id`. */
#ifndef PCF_INIT_WORDS_H
#define PCF_INIT_WORDS_H

#include <stdbool.h>
#include <stddef.h>

#include "base/buf.h"

/** Move `*word` and `*size`, which starts at 0, on to the next run of letters or digits; false after the last. */
bool pcf_word_next(const char **word, size_t *size);

/** Whether one of the words in `name` is in `list`, which ends with NULL. Without case. */
bool pcf_words_include(const char *name, const char *const *list);
/** The same for its last word alone. */
bool pcf_words_end_with(const char *name, const char *const *list);

/** Whether a run of the words in `name` spells `thing` or its singular: `main_room_id` mentions `Rooms`. */
bool pcf_words_mention(const char *name, const char *thing);

/** Append the words as one EC name, each with a capital: `grid voltage (kV)` gives `GridVoltageKV`. Accents are
 *  dropped, and other scripts left out, so the result may be empty; it may also start with a digit. */
void pcf_words_join(pcf_buf *out, const char *name);

#endif
