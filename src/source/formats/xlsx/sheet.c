/* Streaming a sheet row by row. A cell goes where its reference says, or else after the one before it; the sheet's
 * `dimension` and a row's `spans` are often wrong, and are not read. */
#include "source/formats/xlsx/sheet.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/number.h"
#include "base/text.h"
#include "base/value.h"
#include "source/formats/xlsx/cell.h"
#include "source/formats/xlsx/ranges.h"
#include "source/formats/xlsx/xml.h"

enum { MAX_ROW_SIZE = 2 * PCF_MAX_CELL_SIZE, COLUMN_NAME_SIZE = 4, MAX_ROW_NUMBER = INT32_MAX };

typedef struct filled_cell {
    size_t column;
    size_t text_start;
} filled_cell;

typedef struct sheet_reader {
    pcf_workbook *book;
    const pcf_sheet *sheet;
    const pcf_defined_table *table; /* Or NULL. */
    pcf_sink *sink;
    pcf_diags *diags;
    bool in_data, in_cell, warned;
    int64_t row;
    size_t column, next_column;
    pcf_cell cell;
    uint64_t text_size; /* Of all rows so far. */

    /* The row being read. Only the filled cells are visited again, so a sparse row costs no more than a short one. */
    pcf_buf texts;
    size_t width, filled_count;
    filled_cell filled[PCF_MAX_ATTRIBUTES];
    pcf_value values[PCF_MAX_ATTRIBUTES];
} sheet_reader;

static const char *column_name(char out[COLUMN_NAME_SIZE], size_t column)
{
    char *name = out + COLUMN_NAME_SIZE - 1;
    *name = '\0';
    for (size_t rest = column + 1; rest > 0; rest = (rest - 1) / 26)
        *--name = (char)('A' + (rest - 1) % 26);
    return name;
}

static pcf_status bad_cell(const sheet_reader *reader, const char *problem)
{
    char column[COLUMN_NAME_SIZE];
    return pcf_package_damaged(&reader->book->package, reader->diags, "cell %s%" PRId64 " of sheet '%s' %s",
                               column_name(column, reader->column), reader->row, reader->sheet->name, problem);
}

static pcf_status bad_reference(const sheet_reader *reader, const char *reference)
{
    return pcf_package_damaged(&reader->book->package, reader->diags,
                               "sheet '%s' has a cell at '%.40s', which is not a valid cell address",
                               reader->sheet->name, reference);
}

static void warn_uncalculated(sheet_reader *reader, const char *symptom)
{
    char column[COLUMN_NAME_SIZE];
    if (reader->warned)
        return;
    reader->warned = true;
    pcf_warn(reader->diags, PCF_DIAG_XLSX_UNCALCULATED, &(pcf_place){.file = reader->book->package.connection->shown},
             "the formula in cell %s%" PRId64 " of sheet '%s' %s", column_name(column, reader->column), reader->row,
             reader->sheet->name, symptom);
    pcf_hint(reader->diags,
             "open the workbook in a spreadsheet program and save it, so that the result of every formula is stored");
}

static pcf_status flush_row(sheet_reader *reader)
{
    if (reader->filled_count == 0)
        return PCF_OK;
    for (size_t i = 0; i < reader->filled_count; i++) {
        pcf_value *value = &reader->values[reader->filled[i].column];
        if (pcf_has_bytes(value))
            value->bytes = reader->texts.data + reader->filled[i].text_start;
    }
    pcf_status status = pcf_sink_cells(reader->sink, reader->row, reader->values, reader->width, false, reader->diags);
    for (size_t i = 0; i < reader->filled_count; i++)
        reader->values[reader->filled[i].column] = pcf_null();
    reader->filled_count = reader->width = 0;
    pcf_buf_clear(&reader->texts);
    return status;
}

static bool parse_row_number(int64_t *out, const char *text)
{
    return pcf_parse_int(out, text, strlen(text)) && *out >= 1 && *out <= MAX_ROW_NUMBER;
}

/* A row is fed only when another begins, since a writer may spread its cells over several `<row>` elements. */
static pcf_status move_to_row(sheet_reader *reader, int64_t row)
{
    if (row != reader->row)
        PCF_TRY(flush_row(reader));
    reader->row = row;
    return PCF_OK;
}

static pcf_status start_row(sheet_reader *reader, const char **attributes)
{
    const char *reference = pcf_xml_attribute(attributes, "r");
    int64_t row = reader->row + 1;
    if (reference[0] && !parse_row_number(&row, reference))
        return bad_reference(reader, reference);
    reader->next_column = 0;
    return move_to_row(reader, row);
}

static pcf_status place_cell(sheet_reader *reader, const char *reference)
{
    size_t ordinal = reference[0] ? 0 : reader->next_column + 1;
    int64_t row = reader->row;
    const char *c = reference + (reference[0] == '$');
    for (; pcf_is_letter(*c) && ordinal <= PCF_MAX_ATTRIBUTES; c++)
        ordinal = ordinal * 26 + (size_t)(pcf_lower(*c) - 'a' + 1);
    if (ordinal > PCF_MAX_ATTRIBUTES)
        return pcf_package_too_large(&reader->book->package, reader->diags,
                                     "sheet '%s' has more than the maximum of %d columns", reader->sheet->name,
                                     PCF_MAX_ATTRIBUTES);
    if (ordinal == 0 || (*c && !parse_row_number(&row, c + (*c == '$'))) || row == 0)
        return bad_reference(reader, reference);
    reader->column = ordinal - 1;
    reader->next_column = ordinal;
    return move_to_row(reader, row);
}

static pcf_status start_cell(sheet_reader *reader, const char **attributes)
{
    const char *reference = "";
    int64_t style = 0;
    reader->in_cell = true;
    reader->cell = (pcf_cell){.text = reader->cell.text};
    pcf_buf_clear(&reader->cell.text);
    for (; *attributes; attributes += 2) {
        const char *value = attributes[1];
        if (pcf_xml_is(attributes[0], "r"))
            reference = value;
        else if (pcf_xml_is(attributes[0], "t"))
            reader->cell.type = pcf_cell_type_named(value);
        else if (pcf_xml_is(attributes[0], "s") && pcf_parse_int(&style, value, strlen(value)))
            reader->cell.style = (size_t)style;
    }
    return place_cell(reader, reference);
}

static void review_formula(sheet_reader *reader)
{
    pcf_cell *cell = &reader->cell;
    if (pcf_cell_is_uncalculated(cell)) {
        warn_uncalculated(reader, "has no stored result, so it is read as an error");
        cell->type = PCF_CELL_ERROR;
        pcf_buf_puts(&cell->text, "#UNCALCULATED");
    } else if (reader->book->asks_for_calculation && pcf_xml_is(pcf_buf_text(&cell->text), "0")) {
        warn_uncalculated(reader, "has the result 0, and the workbook says that it was not calculated");
    }
}

/* Shared strings are a second way for a small file to stand for an enormous one. */
static pcf_status count_text(sheet_reader *reader, size_t size)
{
    const pcf_package *package = &reader->book->package;
    reader->text_size += size;
    if (reader->texts.size > MAX_ROW_SIZE)
        return pcf_package_too_large(package, reader->diags,
                                     "row %" PRId64 " of sheet '%s' is larger than the maximum of %d MiB", reader->row,
                                     reader->sheet->name, MAX_ROW_SIZE >> 20);
    if (!pcf_may_unpack(reader->sheet->part->size, reader->text_size))
        return pcf_package_too_large(package, reader->diags,
                                     "the texts (shared strings) of sheet '%s' are too large when they are unpacked",
                                     reader->sheet->name);
    return PCF_OK;
}

static bool holds(const pcf_cell_range *range, int64_t row, size_t column)
{
    return row >= range->top && row <= range->bottom && column >= range->left && column <= range->right;
}

/* Such a cell is not lost to this table: it has its own. */
static bool is_in_other_table(const sheet_reader *reader)
{
    const pcf_defined_tables *tables = &reader->book->defined;
    if (!reader->table || holds(&reader->table->range, reader->row, reader->column))
        return false;
    for (size_t i = 0; i < tables->count; i++)
        if (tables->at[i].sheet == reader->table->sheet && holds(&tables->at[i].range, reader->row, reader->column))
            return true;
    return false;
}

static pcf_status end_cell(sheet_reader *reader)
{
    pcf_value value;
    bool valid = false;
    size_t text_start = reader->texts.size;
    reader->in_cell = false;
    if (is_in_other_table(reader))
        return PCF_OK;
    if (reader->cell.has_formula)
        review_formula(reader);
    PCF_TRY(pcf_cell_value(&value, &valid, &reader->texts, &reader->cell, reader->book, reader->diags));
    if (!valid)
        return bad_cell(reader, "refers to a text (shared string) that does not exist");
    if (value.type == PCF_NULL)
        return PCF_OK;
    if (reader->values[reader->column].type != PCF_NULL)
        return bad_cell(reader, "appears twice");
    if (reader->cell.type == PCF_CELL_ERROR)
        pcf_sink_error_cell(reader->sink, reader->column);
    reader->values[reader->column] = value;
    reader->filled[reader->filled_count++] = (filled_cell){reader->column, text_start};
    if (reader->width <= reader->column)
        reader->width = reader->column + 1;
    return count_text(reader, reader->texts.size - text_start);
}

/* An inline string stands in place of a `<v>`, should a cell have both. */
static void start_cell_content(pcf_cell *cell, pcf_xml *xml, const char *name)
{
    if (pcf_xml_is(name, "t") || (pcf_xml_is(name, "v") && !cell->has_text)) {
        cell->has_text = true;
        pcf_xml_capture(xml, &cell->text);
    } else if (pcf_xml_is(name, "is")) {
        cell->type = PCF_CELL_TEXT;
        pcf_buf_clear(&cell->text);
    } else if (pcf_xml_is(name, "f")) {
        cell->has_formula = true;
    }
}

static pcf_status on_start(void *arg, pcf_xml *xml, const char *name, const char **attributes)
{
    sheet_reader *reader = arg;
    if (reader->in_cell)
        start_cell_content(&reader->cell, xml, name);
    else if (!reader->in_data && pcf_xml_is(name, "mergeCell") && !pcf_sink_needs_merges_first(reader->sink))
        return pcf_merge_read(reader->sink, attributes, reader->diags);
    else if (!reader->in_data)
        reader->in_data = pcf_xml_is(name, "sheetData");
    else if (pcf_xml_is(name, "c"))
        return start_cell(reader, attributes);
    else if (pcf_xml_is(name, "row"))
        return start_row(reader, attributes);
    return PCF_OK;
}

static pcf_status on_end(void *arg, const char *name)
{
    sheet_reader *reader = arg;
    if (reader->in_cell)
        return pcf_xml_is(name, "c") ? end_cell(reader) : PCF_OK;
    if (pcf_xml_is(name, "sheetData"))
        reader->in_data = false;
    return PCF_OK;
}

pcf_status pcf_sheet_read(pcf_workbook *book, const pcf_sheet *sheet, const pcf_defined_table *table, pcf_sink *sink,
                          pcf_diags *diags)
{
    static const pcf_xml_handlers handlers = {"worksheet", on_start, on_end};
    if (table)
        PCF_TRY(pcf_sink_frame(sink, table, diags));
    if (pcf_sink_needs_merges_first(sink))
        PCF_TRY(pcf_merges_read(book, sheet, sink, diags));
    sheet_reader *reader = calloc(1, sizeof *reader);
    if (!reader)
        return pcf_nomem(diags);
    reader->book = book;
    reader->sheet = sheet;
    reader->table = table;
    reader->sink = sink;
    reader->diags = diags;
    if (book->from_1904)
        pcf_sink_dates_from_1904(sink);
    pcf_status status = pcf_xml_parse(&book->package, sheet->part, &handlers, reader, diags);
    if (status == PCF_OK)
        status = flush_row(reader);
    pcf_buf_free(&reader->cell.text);
    pcf_buf_free(&reader->texts);
    free(reader);
    return status;
}
