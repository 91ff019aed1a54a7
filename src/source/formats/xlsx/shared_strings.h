/* The shared strings of a workbook, which cells name by index. */
#ifndef PCF_SOURCE_FORMATS_XLSX_SHARED_STRINGS_H
#define PCF_SOURCE_FORMATS_XLSX_SHARED_STRINGS_H

#include "source/formats/xlsx/package.h"
#include "source/formats/xlsx/store.h"

/** Zero-initialise to get none. */
typedef struct pcf_shared_strings {
    pcf_store text;
    pcf_store ends; /**< Where each string ends in `text`, as a uint64_t. */
    uint64_t count;
} pcf_shared_strings;

pcf_status pcf_shared_strings_load(pcf_shared_strings *strings, const pcf_package *package, const pcf_part *part,
                                   pcf_diags *diags);
/** Append the string at `index`, which is below the count. */
pcf_status pcf_shared_strings_get(pcf_buf *out, pcf_shared_strings *strings, uint64_t index, pcf_diags *diags);
void pcf_shared_strings_free(pcf_shared_strings *strings);

#endif
