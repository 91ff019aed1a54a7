/* The ranges that are merged, and the tables that a workbook defines. */
#ifndef PCF_SOURCE_FORMATS_XLSX_RANGES_H
#define PCF_SOURCE_FORMATS_XLSX_RANGES_H

#include "source/formats/xlsx/workbook.h"

/** Tell `sink` of a `mergeCell` element. */
pcf_status pcf_merge_read(pcf_sink *sink, const char **attributes, pcf_diags *diags);
/** Tell it of all those of `sheet`, in a pass of their own. */
pcf_status pcf_merges_read(const pcf_workbook *book, const pcf_sheet *sheet, pcf_sink *sink, pcf_diags *diags);

/** Add the table that `part` defines on `sheet` to the workbook's. */
pcf_status pcf_defined_table_read(pcf_workbook *book, const pcf_sheet *sheet, const pcf_part *part, pcf_diags *diags);

#endif
