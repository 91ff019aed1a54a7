/* Writing XLSX workbooks for tests. */
#ifndef PCF_TESTS_SOURCE_WORKBOOK_H
#define PCF_TESTS_SOURCE_WORKBOOK_H

#include <stddef.h>

/** A name and its text. A list of them ends with a NULL name. */
typedef struct test_part {
    const char *name, *text;
} test_part;

/** Write a zip archive. Of two parts with one name the later stands, and one whose text is NULL is left out. */
void write_zip(const char *path, const test_part *parts);

/** Write a workbook from sheets given as what stands inside their `<sheetData>`. `extra`, which may be NULL, adds or
 *  replaces parts; the sheets are xl/worksheets/sheet1.xml and so on. */
void write_workbook(const char *path, const test_part *sheets, const test_part *extra);

/** What stands inside `<sheetData>` for a table whose rows end in `\n` and whose cells are parted by `|`. As in a
 *  spreadsheet, TRUE, FALSE and numbers get their types; a cell that starts with `'` is text. Lasts the test. */
const char *sheet_data(const char *table);

#endif
