/* From an offset in UTF-8 text to a line and a column. A line ends with LF, CR or CRLF; a column is a character. */
#ifndef PCF_BASE_READ_POSITION_H
#define PCF_BASE_READ_POSITION_H

#include <stdbool.h>
#include <stddef.h>

#include "pcf/diag.h"

/** Counts through a text that comes in pieces. Start with PCF_POSITION_START. */
typedef struct pcf_position {
    int line, column;  /**< From 1. They stop at INT_MAX. */
    size_t offset;     /**< The bytes counted. */
    size_t line_start; /**< The offset at which the line starts. */
    bool after_cr;
} pcf_position;

#define PCF_POSITION_START ((pcf_position){.line = 1, .column = 1})

/** Move past the next `size` bytes of the text. */
void pcf_position_advance(pcf_position *position, const char *bytes, size_t size);

/** The place of `position` in `text`, which is whole and NUL-ended. The place borrows `file` and `text`. */
pcf_place pcf_position_place(const pcf_position *position, const char *file, const char *text);

/** The same for the byte at `offset`, which is at most the size of `text`. */
pcf_place pcf_place_at(const char *file, const char *text, size_t offset);

#endif
