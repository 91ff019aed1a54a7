/* What a cell's number format makes of its number. Only formats that change its meaning count. */
#ifndef PCF_SOURCE_FORMATS_XLSX_NUMBER_FORMAT_H
#define PCF_SOURCE_FORMATS_XLSX_NUMBER_FORMAT_H

#include "base/buf.h"
#include "pcf/value.h"

typedef enum pcf_number_kind {
    PCF_NUMBER_PLAIN,
    PCF_NUMBER_DATE,
    PCF_NUMBER_DATE_TIME,
    PCF_NUMBER_TIME,
    PCF_NUMBER_ELAPSED, /**< `[h]:mm`: hours go past 24. */
    PCF_NUMBER_PADDED   /**< `00000`: a code with leading zeros. */
} pcf_number_kind;

typedef struct pcf_number_format {
    pcf_number_kind kind;
    int width; /**< Of a padded number. */
} pcf_number_format;

/** For a format code such as `yyyy-mm-dd`. */
pcf_number_format pcf_number_format_parse(const char *code);
/** For the formats that a workbook names by number alone. */
pcf_number_format pcf_number_format_builtin(int64_t id);

/** Append the text that `number` stands for; false, with nothing appended, if it stays a number. */
bool pcf_number_format_apply(pcf_buf *out, pcf_number_format format, const pcf_value *number, bool from_1904);

#endif
