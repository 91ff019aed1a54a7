/* What the sheets of a workbook share: their names, the date system, number formats and strings. */
#ifndef PCF_SOURCE_FORMATS_XLSX_WORKBOOK_H
#define PCF_SOURCE_FORMATS_XLSX_WORKBOOK_H

#include "source/formats/xlsx/number_format.h"
#include "source/formats/xlsx/shared_strings.h"

/** The most sheets, relationships, number formats or cell styles. Excel stops at 65,490 styles. */
enum { PCF_XLSX_MAX_ITEMS = 1 << 20 };

typedef struct pcf_sheet {
    const char *name;
    const pcf_part *part; /**< NULL if the archive lacks it. */
    bool has_cells;       /**< Not so for a chart, dialog or macro sheet. */
} pcf_sheet;

typedef struct pcf_workbook {
    pcf_package package;
    pcf_arena arena;
    PCF_LIST(pcf_sheet) sheets;
    PCF_LIST(const char *) tables;      /**< The names of the sheets that have cells. */
    PCF_LIST(pcf_number_format) styles; /**< By a cell's `s`. */
    pcf_shared_strings strings;
    pcf_defined_tables defined; /**< Once `has_defined`. */
    bool has_defined;
    bool from_1904;
    bool asks_for_calculation; /**< Its writer wants the formulas calculated when it is opened. */
} pcf_workbook;

/** `*out` is NULL on failure. */
pcf_status pcf_workbook_open(pcf_workbook **out, const pcf_source_address *connection, pcf_diags *diags);
/** Accepts NULL. */
void pcf_workbook_close(pcf_workbook *book);

/** Fill `book->defined`, unless that has been done. */
pcf_status pcf_workbook_load_defined(pcf_workbook *book, pcf_diags *diags);

/** Fill `book->styles` from the styles part. */
pcf_status pcf_workbook_load_styles(pcf_workbook *book, const pcf_part *part, pcf_diags *diags);

/** Refuse one more of `what` if there are `count` already and that is the most. */
pcf_status pcf_workbook_check_count(const pcf_workbook *book, size_t count, const char *what, pcf_diags *diags);

#endif
