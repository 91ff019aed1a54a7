/* The XLSX format: a table per worksheet. */
#include "source/formats/xlsx/sheet.h"
#include "source/names.h"
#include "source/sink.h"

static pcf_status open_workbook(void **reader, const pcf_source_address *connection, pcf_diags *diags)
{
    pcf_workbook *book = NULL;
    pcf_status status = pcf_workbook_open(&book, connection, diags);
    *reader = book;
    return status;
}

static const char *table_name(void *reader, size_t index)
{
    const pcf_workbook *book = reader;
    return index < book->tables.count ? book->tables.at[index] : NULL;
}

static const pcf_sheet *sheet_named(const pcf_workbook *book, const char *name)
{
    for (size_t i = 0; i < book->sheets.count; i++)
        if (strcmp(book->sheets.at[i].name, name) == 0)
            return &book->sheets.at[i];
    return NULL;
}

static pcf_status defined_tables(pcf_defined_tables *out, void *reader, pcf_diags *diags)
{
    pcf_workbook *book = reader;
    PCF_TRY(pcf_workbook_load_defined(book, diags));
    *out = book->defined;
    return PCF_OK;
}

static pcf_status read_table(bool *found, void *reader, const char *from, pcf_sink *sink, pcf_diags *diags)
{
    pcf_workbook *book = reader;
    const pcf_sheet *sheet = sheet_named(book, from);
    const pcf_defined_table *table = NULL;
    if (!sheet && sink->rules->from)
        PCF_TRY(pcf_workbook_load_defined(book, diags));
    for (size_t i = 0; i < book->defined.count && !sheet && sink->rules->from; i++) {
        if (pcf_names_match(book->defined.at[i].name, from)) {
            table = &book->defined.at[i];
            sheet = sheet_named(book, table->sheet);
        }
    }
    *found = sheet != NULL;
    if (!sheet)
        return PCF_OK;
    if (!sheet->has_cells) {
        pcf_error(diags, PCF_DIAG_XLSX_NO_CELLS, &(pcf_place){.file = book->package.connection->shown},
                  "sheet '%s' is a chart, dialog or macro sheet, and contains no table", sheet->name);
        pcf_hint(diags, "set the entity's 'from' to the worksheet that contains the data");
        return PCF_ERR_SOURCE;
    }
    if (!sheet->part)
        return pcf_package_damaged(&book->package, diags,
                                   "the workbook lists sheet '%s', but the cells of this sheet are missing", from);
    return pcf_sheet_read(book, sheet, table, sink, diags);
}

static void close_workbook(void *reader)
{
    pcf_workbook_close(reader);
}

/* Its signatures are those of every kind of workbook: pcf_workbook_format() tells them apart. */
const pcf_format pcf_format_xlsx = {.name = "xlsx",
                                    .extensions = {".xlsx", ".xlsm"},
                                    .signatures = {"PK\3\4", "\xD0\xCF\x11\xE0"},
                                    .open = open_workbook,
                                    .table = table_name,
                                    .read = read_table,
                                    .close = close_workbook,
                                    .defined_tables = defined_tables};
