/* Numbers as text, the same in every locale. */
#ifndef PCF_BASE_NUMBER_H
#define PCF_BASE_NUMBER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { PCF_NUMBER_SIZE = 32 };

/** Read the whole text as decimal digits with an optional sign; false if it is not, or overflows. */
bool pcf_parse_int(int64_t *out, const char *text, size_t size);
/** Read the whole text as a finite decimal number, with optional sign, point and exponent. Correctly rounded. */
bool pcf_parse_real(double *out, const char *text, size_t size);
/** Read the whole text as an instance id: `0x1f`, or decimal. */
bool pcf_parse_id(int64_t *out, const char *text, size_t size);

/** Each writes NUL-ended text and returns its length. */
size_t pcf_format_int(char out[PCF_NUMBER_SIZE], int64_t value);
/** An instance id, as `0x1f`. */
size_t pcf_format_id(char out[PCF_NUMBER_SIZE], int64_t id);
/** The shortest text that reads back as `value`; a whole number has no point. */
size_t pcf_format_real(char out[PCF_NUMBER_SIZE], double value);

/** Into rising order. */
void pcf_sort_reals(double *values, size_t count);

#endif
