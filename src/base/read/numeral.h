/* Numbers as people write them: with a decimal point or comma, and with their digits in groups. */
#ifndef PCF_BASE_READ_NUMERAL_H
#define PCF_BASE_READ_NUMERAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum pcf_numeral_kind {
    PCF_NUMERAL_NONE,  /**< Not a number. */
    PCF_NUMERAL_PLAIN, /**< It has neither point nor comma: `1234`, `1 234`. */
    PCF_NUMERAL_POINT, /**< Only with a decimal point: `1.5`, `1,234,567`. */
    PCF_NUMERAL_COMMA, /**< Only with a decimal comma: `1,5`, `1.234,5`. */
    PCF_NUMERAL_EITHER /**< One number with a point and another with a comma: `1.234`, `1,234`. */
} pcf_numeral_kind;

enum { PCF_NUMERAL_SIZE = 400 };

/** A number, exactly: `digits` times ten to the `exponent`. */
typedef struct pcf_numeral {
    bool negative;
    bool integral; /**< It was written with no decimal mark or exponent. */
    size_t count;  /**< Of the digits, which neither start nor end with 0; so 0 for zero. */
    int exponent;
    int decimals; /**< How many places were written after the mark, less the written exponent. */
    char digits[PCF_NUMERAL_SIZE];
} pcf_numeral;

pcf_numeral_kind pcf_numeral_classify(const char *text, size_t size);

/** Read trimmed text whose decimal mark is `mark`. */
bool pcf_numeral_read(pcf_numeral *out, const char *text, size_t size, char mark);

/** Each returns NULL, or why the number does not fit, as a phrase to follow it. */
const char *pcf_numeral_to_int(int64_t *out, const pcf_numeral *numeral);
const char *pcf_numeral_to_real(double *out, const pcf_numeral *numeral);

#endif
