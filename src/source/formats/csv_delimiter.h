/* Telling the delimiter of a CSV file from its start. */
#ifndef PCF_SOURCE_FORMATS_CSV_DELIMITER_H
#define PCF_SOURCE_FORMATS_CSV_DELIMITER_H

#include "source/settings.h"

/** The delimiter that splits the first rows most alike; a comma if none does. */
char pcf_csv_guess_delimiter(pcf_quote quote, const char *text, size_t size);
/** The length of Excel's `sep=;` line less its line end, or 0. */
size_t pcf_csv_read_sep_line(char *delimiter, const char *text, size_t size);

#endif
