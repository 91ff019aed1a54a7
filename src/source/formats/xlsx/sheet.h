/* Reading the cells of one sheet. */
#ifndef PCF_SOURCE_FORMATS_XLSX_SHEET_H
#define PCF_SOURCE_FORMATS_XLSX_SHEET_H

#include "source/formats/xlsx/workbook.h"

/** Feed `sink` the rows of `sheet`, which has a part, as a grid. `table` is the one to read of those that it defines,
 * or NULL. */
pcf_status pcf_sheet_read(pcf_workbook *book, const pcf_sheet *sheet, const pcf_defined_table *table, pcf_sink *sink,
                          pcf_diags *diags);

#endif
