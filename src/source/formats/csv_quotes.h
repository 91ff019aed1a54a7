/* The ways in which CSV files use quotes, and the signs that one is read in the wrong way. The text is valid UTF-8, so
 * bytes that UTF-8 never has can stand for other things. */
#ifndef PCF_SOURCE_FORMATS_CSV_QUOTES_H
#define PCF_SOURCE_FORMATS_CSV_QUOTES_H

#include <stddef.h>

#include "source/settings.h"

/** What the parser is to take for a quote. */
unsigned char pcf_quote_character(pcf_quote quote);

/** Replace each backslash and the quote, backslash, delimiter or line feed after it with a byte that means nothing to
 *  the parser. Unless the text `is_last`, a lone backslash at its end is cut off; returns how many bytes were. */
size_t pcf_escapes_hide(char *text, size_t *size, char delimiter, bool is_last);
/** Turn those bytes into what was escaped. */
void pcf_escapes_restore(char *text, size_t size, char delimiter);

/** Whether some cell starts and ends with a quote, on one line. */
bool pcf_has_quoted_cell(const char *text, size_t size, char delimiter);
/** Whether a row of several lines would be as many rows of its own width, if its quotes were only text. */
bool pcf_cells_hold_rows(const pcf_value *cells, size_t count, char delimiter);

#endif
