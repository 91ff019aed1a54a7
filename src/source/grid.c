/* Turning a grid of cells into records. The first rows are held back until the header can be told from a title. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/read/numeral.h"
#include "base/text.h"
#include "base/value.h"
#include "source/account.h"
#include "source/names.h"
#include "source/sink.h"
#include "source/values/calendar.h"

enum { HELD_ROWS = 64, HELD_BYTES = 4 << 20, MESSAGE_SIZE = 128 };

typedef struct grid_row {
    int64_t number;
    int line;
    const pcf_value *cells;
    size_t count;
    size_t filled; /**< How many cells are not blank; only for a row that is held. */
} grid_row;

typedef struct pcf_grid {
    pcf_arena arena;
    bool exact_width, any_cells;
    PCF_LIST(grid_row) held;
    size_t held_bytes;
    const grid_row *header;   /**< NULL until it is found. */
    PCF_LIST(size_t) columns; /**< The column of each attribute. */
    size_t width;             /**< How many cells a row must have, with `exact_width`. */
    pcf_value *values;
    pcf_buf error_columns; /**< Of size_t. */
    bool has_ragged_row;
} pcf_grid;

static pcf_grid *grid_of(pcf_sink *sink)
{
    if (!sink->grid)
        sink->grid = calloc(1, sizeof *sink->grid);
    return sink->grid;
}

void pcf_grid_free(pcf_grid *grid)
{
    if (!grid)
        return;
    pcf_arena_free(&grid->arena);
    pcf_buf_free(&grid->error_columns);
    free(grid);
}

static pcf_value trimmed(pcf_value cell)
{
    if (cell.type != PCF_TEXT)
        return cell;
    pcf_text_trim(&cell.bytes, &cell.size);
    return cell.size > 0 ? cell : pcf_null();
}

static bool is_blank_from(const grid_row *row, size_t first)
{
    for (size_t i = first; i < row->count; i++)
        if (trimmed(row->cells[i]).type != PCF_NULL)
            return false;
    return true;
}

static pcf_place place_of(const pcf_sink *sink, const grid_row *row)
{
    pcf_place place = pcf_sink_place(sink, row->number);
    place.line = row->line;
    return place;
}

/* Finding the header. */

static bool has_only_words(const grid_row *row)
{
    for (size_t i = 0; i < row->count; i++) {
        const pcf_value *cell = &row->cells[i];
        pcf_written_date date;
        if (cell->type != PCF_NULL &&
            (cell->type != PCF_TEXT || pcf_numeral_classify(cell->bytes, cell->size) != PCF_NUMERAL_NONE ||
             pcf_written_date_read(&date, cell->bytes, cell->size)))
            return false;
    }
    return true;
}

static bool names_key(const grid_row *row, pcf_names key)
{
    for (size_t k = 0; k < key.count; k++) {
        size_t i = 0;
        while (i < row->count && !(row->cells[i].type == PCF_TEXT && pcf_names_match(row->cells[i].bytes, key.at[k])))
            i++;
        if (i == row->count)
            return false;
    }
    return key.count > 0;
}

/* A title fills at most half of the columns, or stands apart from a fuller row of words. */
static bool is_title(const pcf_grid *grid, size_t index, size_t fullest)
{
    const grid_row *row = &grid->held.at[index];
    if (row->filled * 2 <= fullest)
        return true;
    for (size_t i = index + 1; i < grid->held.count; i++) {
        const grid_row *below = &grid->held.at[i];
        if (below->filled > row->filled)
            return below->number > below[-1].number + 1 && has_only_words(below);
    }
    return false;
}

static size_t find_header(const pcf_grid *grid, pcf_names key)
{
    const grid_row *rows = grid->held.at;
    size_t fullest = 0;
    for (size_t i = 0; i < grid->held.count; i++)
        if (rows[i].filled > fullest)
            fullest = rows[i].filled;
    size_t by_shape = 0;
    while (is_title(grid, by_shape, fullest))
        by_shape++;

    /* A row that names the key settles it, unless that is only a value in a table that has begun. */
    if (names_key(&rows[by_shape], key))
        return by_shape;
    bool doubtful = fullest == 1 || !has_only_words(&rows[by_shape]);
    size_t above = 0;
    for (size_t i = 0; i < grid->held.count; i++) {
        bool may_start = i < by_shape || rows[i].filled > above || (i > 0 && rows[i].number > rows[i - 1].number + 1);
        if ((may_start || doubtful) && has_only_words(&rows[i]) && names_key(&rows[i], key))
            return i;
        if (rows[i].filled > above)
            above = rows[i].filled;
    }
    return by_shape;
}

/* Some programs end every row but the header with a delimiter, or only the header. */
static size_t expected_width(const pcf_grid *grid, size_t header)
{
    const grid_row *rows = grid->held.at;
    size_t named = rows[header].count;
    if (grid->held.count - header <= 2)
        return named;
    size_t width = rows[header + 1].count;
    for (size_t i = header + 1; i < grid->held.count; i++)
        if (rows[i].count != width || !is_blank_from(&rows[i], named))
            return named;
    return is_blank_from(&rows[header], width) ? width : named;
}

static pcf_status repeated_name(const pcf_sink *sink, size_t attribute, size_t column, pcf_diags *diags)
{
    const pcf_grid *grid = sink->grid;
    pcf_place place = place_of(sink, grid->header);
    pcf_error(diags, PCF_DIAG_REPEATED_ATTRIBUTE, &place, "the header names '%s' twice, in columns %zu and %zu",
              sink->table.attributes.at[attribute]->name, grid->columns.at[attribute] + 1, column + 1);
    pcf_hint(diags, "rename one of them; if this row is not the header, set the entity's 'header' to the row that is");
    return PCF_ERR_SOURCE;
}

static pcf_status name_columns(pcf_sink *sink, pcf_diags *diags)
{
    pcf_grid *grid = sink->grid;
    pcf_buf name = {0};
    pcf_status status = PCF_OK;
    for (size_t column = 0; column < grid->header->count && status == PCF_OK; column++) {
        if (grid->header->cells[column].type == PCF_NULL)
            continue;
        pcf_buf_clear(&name);
        pcf_value_print(&name, &grid->header->cells[column]);
        size_t index = 0;
        status = name.failed ? pcf_nomem(diags) : pcf_sink_attribute(&index, sink, name.data, name.size, diags);
        if (status == PCF_OK && index < grid->columns.count)
            status = repeated_name(sink, index, column, diags);
        else if (status == PCF_OK && !PCF_PUSH(&grid->arena, grid->columns, column))
            status = pcf_nomem(diags);
    }
    pcf_buf_free(&name);
    return status;
}

/* The rows below the header. */

static bool repeats_header(const pcf_grid *grid)
{
    for (size_t i = 0; i < grid->columns.count; i++) {
        const pcf_value *name = &grid->header->cells[grid->columns.at[i]];
        pcf_value cell = trimmed(grid->values[i]);
        if (cell.type != PCF_TEXT || name->type != PCF_TEXT || cell.size != name->size ||
            memcmp(cell.bytes, name->bytes, cell.size) != 0)
            return false;
    }
    return grid->columns.count > 1;
}

/* What stands in the key's columns of the row in `values`; nothing if the table lacks one. */
static void add_key(pcf_buf *out, const pcf_sink *sink)
{
    pcf_buf parts = {0};
    for (size_t i = 0; i < sink->key.count; i++) {
        const pcf_attribute *part = pcf_table_find(&sink->table, sink->key.at[i]);
        if (part)
            pcf_buf_add(&parts, &sink->grid->values[part->index], sizeof(pcf_value));
    }
    if (parts.size == sink->key.count * sizeof(pcf_value))
        pcf_key_build(out, (const pcf_value *)parts.data, sink->key.count);
    out->failed |= parts.failed;
    pcf_buf_free(&parts);
}

static pcf_status pass_over(pcf_sink *sink, const grid_row *row, const char *reason, const char *message,
                            pcf_diags *diags)
{
    pcf_buf key = {0};
    add_key(&key, sink);
    const pcf_reject reject = {.entity = sink->entity,
                               .row = row->number,
                               .key = pcf_buf_text_or_null(&key),
                               .reason = reason,
                               .message = message};
    pcf_status status = key.failed ? pcf_nomem(diags) : pcf_host_reject(sink->host, sink->settings, reject);
    pcf_buf_free(&key);
    PCF_TRY(status);
    return ++sink->table.passed_over % PCF_TICK_ROWS == 0 ? pcf_host_tick(sink->host, 0) : PCF_OK;
}

static pcf_status report_ragged(pcf_sink *sink, const grid_row *row, pcf_diags *diags)
{
    pcf_grid *grid = sink->grid;
    pcf_place place = place_of(sink, row);
    char message[MESSAGE_SIZE];
    (void)snprintf(message, sizeof message, "this row has %zu cell%s, but the header in row %" PRId64 " has %zu",
                   row->count, row->count == 1 ? "" : "s", grid->header->number, grid->width);
    pcf_error(diags, PCF_DIAG_RAGGED_ROW, &place, "%s", message);
    pcf_hint(diags, "%s; if the layout was misjudged, set the loader's 'delimiter' or the entity's 'header'",
             row->count > grid->width ? "put a value that holds the delimiter in double quotes"
                                      : "give every column a cell, even an empty one");
    grid->has_ragged_row = true;
    return pass_over(sink, row, "skipped", message, diags);
}

static pcf_status add_row(pcf_sink *sink, const grid_row *row, pcf_diags *diags)
{
    pcf_grid *grid = sink->grid;
    bool blank = true;
    for (size_t i = 0; i < grid->columns.count; i++) {
        size_t column = grid->columns.at[i];
        grid->values[i] = column < row->count ? row->cells[column] : pcf_null();
        blank = blank && trimmed(grid->values[i]).type == PCF_NULL;
    }
    if (repeats_header(grid)) {
        pcf_place place = place_of(sink, row);
        pcf_warn(diags, PCF_DIAG_REPEATED_HEADER, &place, "this row repeats the header, and is passed over");
        return pass_over(sink, row, "unused", "this row repeats the header", diags);
    }
    if (grid->exact_width && row->count != grid->width)
        return report_ragged(sink, row, diags);
    if (blank)
        return pass_over(sink, row, "unused", "this row has values only in columns without a name", diags);
    return pcf_sink_record(sink, row->number, grid->values, grid->columns.count, diags);
}

static pcf_status no_such_header(const pcf_sink *sink, pcf_diags *diags)
{
    pcf_place place = pcf_sink_place(sink, sink->header);
    place.line = 0;
    pcf_error(diags, PCF_DIAG_MISSING_HEADER, &place, "the header row is empty");
    pcf_hint(diags, "set the entity's 'header' to the number of the row with the column names, counting from 1");
    return PCF_ERR_SOURCE;
}

static pcf_status release_held(pcf_sink *sink, pcf_diags *diags)
{
    pcf_grid *grid = sink->grid;
    if (sink->header > 0 && grid->held.at[0].number != sink->header)
        return no_such_header(sink, diags);
    size_t header = sink->header > 0 ? 0 : find_header(grid, sink->key);
    grid->header = &grid->held.at[header];
    grid->width = expected_width(grid, header);
    sink->table.header_row = grid->header->number;
    PCF_TRY(name_columns(sink, diags));
    grid->values = PCF_NEW_ARRAY(&grid->arena, pcf_value, grid->columns.count);
    if (!grid->values)
        return pcf_nomem(diags);
    for (size_t i = header + 1; i < grid->held.count; i++)
        PCF_TRY(add_row(sink, &grid->held.at[i], diags));
    return PCF_OK;
}

static bool hold(pcf_grid *grid, grid_row row)
{
    pcf_value *cells = PCF_NEW_ARRAY(&grid->arena, pcf_value, row.count);
    if (!cells)
        return false;
    for (size_t i = 0; i < row.count; i++) {
        cells[i] = trimmed(row.cells[i]);
        row.filled += cells[i].type != PCF_NULL;
        if (!pcf_has_bytes(&cells[i]))
            continue;
        cells[i].bytes = pcf_arena_copy(&grid->arena, cells[i].bytes, cells[i].size);
        if (!cells[i].bytes)
            return false;
        grid->held_bytes += cells[i].size;
    }
    row.cells = cells;
    return PCF_PUSH(&grid->arena, grid->held, row);
}

void pcf_sink_error_cell(pcf_sink *sink, size_t column)
{
    pcf_grid *grid = grid_of(sink);
    if (grid)
        pcf_buf_add(&grid->error_columns, &column, sizeof column);
    else
        sink->record.failed = true;
}

static bool note_error_cells(pcf_sink *sink, const grid_row *row)
{
    pcf_buf *noted = &sink->grid->error_columns;
    const size_t *columns = (void *)noted->data;
    for (size_t i = 0; i < noted->size / sizeof *columns; i++) {
        pcf_value cell = columns[i] < row->count ? trimmed(row->cells[columns[i]]) : pcf_null();
        if (cell.type == PCF_TEXT && !pcf_table_add_error(&sink->table, cell.bytes, cell.size))
            return false;
    }
    pcf_buf_clear(noted);
    return !noted->failed && !sink->record.failed;
}

pcf_status pcf_sink_cells(pcf_sink *sink, int64_t number, const pcf_value *cells, size_t count, bool exact_width,
                          pcf_diags *diags)
{
    pcf_grid *grid = grid_of(sink);
    grid_row row = {.number = number, .line = sink->line, .cells = cells, .count = count};
    if (!grid || !note_error_cells(sink, &row))
        return pcf_nomem(diags);
    grid->exact_width = exact_width;
    if (is_blank_from(&row, 0))
        return PCF_OK;
    if (grid->header)
        return add_row(sink, &row, diags);
    grid->any_cells = true;
    if (number < sink->header)
        return PCF_OK;
    if (!hold(grid, row))
        return pcf_nomem(diags);
    return grid->held.count < HELD_ROWS && grid->held_bytes < HELD_BYTES ? PCF_OK : release_held(sink, diags);
}

pcf_status pcf_grid_finish(pcf_sink *sink, pcf_diags *diags)
{
    const pcf_grid *grid = sink->grid;
    if (!grid)
        return PCF_OK;
    if (!grid->header && grid->any_cells)
        PCF_TRY(grid->held.count > 0 ? release_held(sink, diags) : no_such_header(sink, diags));
    return grid->has_ragged_row ? PCF_ERR_SOURCE : PCF_OK;
}
