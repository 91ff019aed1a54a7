/* The value of one cell. */
#ifndef PCF_SOURCE_FORMATS_XLSX_CELL_H
#define PCF_SOURCE_FORMATS_XLSX_CELL_H

#include "source/formats/xlsx/workbook.h"

typedef enum pcf_cell_type {
    PCF_CELL_NUMBER,
    PCF_CELL_SHARED,
    PCF_CELL_TEXT,
    PCF_CELL_BOOL,
    PCF_CELL_ERROR
} pcf_cell_type;

/** A `<c>` element as it was written. */
typedef struct pcf_cell {
    pcf_cell_type type;
    size_t style;
    bool has_formula;
    bool has_text; /**< There is a `<v>` or an inline string, though it may be empty. */
    pcf_buf text;
} pcf_cell;

/** For the `t` attribute. */
pcf_cell_type pcf_cell_type_named(const char *name);

/** Whether it is a formula whose result the workbook does not hold. */
bool pcf_cell_is_uncalculated(const pcf_cell *cell);

/** Work out the value. Text is appended to `texts`, and `out->bytes` is left NULL, since that buffer may yet move.
 *  Clears `*valid` if the cell names a shared string that does not exist. */
pcf_status pcf_cell_value(pcf_value *out, bool *valid, pcf_buf *texts, pcf_cell *cell, pcf_workbook *book,
                          pcf_diags *diags);

#endif
