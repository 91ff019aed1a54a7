/* Turning a grid of cells into records. The first rows are held back until the header can be told from a title. */
#include "source/stages/grid.h"

#include <stdlib.h>

#include "source/account.h"

enum { HELD_ROWS = 64, HELD_BYTES = 4 << 20, SHOWN_TEXT = 200 };

pcf_grid *pcf_grid_of(pcf_sink *sink)
{
    if (!sink->grid)
        sink->grid = calloc(1, sizeof *sink->grid);
    return sink->grid;
}

void pcf_grid_free(pcf_grid *grid)
{
    if (!grid)
        return;
    for (size_t i = 0; i < grid->columns.count; i++)
        pcf_buf_free(&grid->columns.at[i].merged.bytes);
    pcf_arena_free(&grid->arena);
    pcf_buf_free(&grid->error_columns);
    pcf_buf_free(&grid->last_total_text);
    free(grid);
}

pcf_place pcf_grid_place(const pcf_sink *sink, const pcf_grid_row *row)
{
    pcf_place place = pcf_sink_place(sink, row->number);
    place.line = row->line;
    return place;
}

static const char *start_of(pcf_buf *out, pcf_value cell)
{
    cell = pcf_cell_trimmed(cell);
    if (cell.type == PCF_TEXT)
        cell.size = pcf_utf8_cut(cell.bytes, cell.size, SHOWN_TEXT);
    pcf_value_print(out, &cell);
    return pcf_buf_text(out);
}

pcf_status pcf_grid_note_cell(pcf_sink *sink, pcf_finding finding, pcf_value cell, pcf_diags *diags)
{
    const pcf_grid *grid = sink->grid;
    pcf_buf text = {0};
    finding.text = start_of(&text, cell);
    if (finding.column < grid->columns.count && grid->columns.at[finding.column].attribute)
        finding.attribute = grid->columns.at[finding.column].attribute->name;
    pcf_status status = text.failed ? pcf_nomem(diags) : pcf_table_note(&sink->table, finding, diags);
    pcf_buf_free(&text);
    return status;
}

pcf_status pcf_grid_note(pcf_sink *sink, pcf_finding_kind kind, const pcf_grid_row *row, pcf_diags *diags)
{
    pcf_finding finding = {
        .kind = kind, .row = row->number, .column = pcf_grid_next_filled(row, 0), .is_open = row->is_open};
    return pcf_grid_note_cell(sink, finding, row->cells[finding.column], diags);
}

/* Rows that are left out. */

/* What stands in the key's columns of the row in `values`; nothing if the table lacks one. */
static void add_key(pcf_buf *out, const pcf_sink *sink)
{
    pcf_buf parts = {0};
    for (size_t i = 0; i < sink->key.count; i++) {
        const pcf_attribute *part = pcf_table_find_column(&sink->table, sink->key.at[i]);
        if (part)
            pcf_buf_add(&parts, &sink->grid->values.at[part->index], sizeof(pcf_value));
    }
    if (parts.size == sink->key.count * sizeof(pcf_value))
        pcf_key_build(out, (const pcf_value *)parts.data, sink->key.count);
    out->failed |= parts.failed;
    pcf_buf_free(&parts);
}

pcf_status pcf_grid_leave_out(pcf_sink *sink, const pcf_grid_row *row, pcf_reject reject, bool has_values,
                              pcf_diags *diags)
{
    pcf_buf text = {0};
    reject.entity = sink->entity;
    reject.row = row->number;
    if (has_values) {
        add_key(&text, sink);
        reject.key = pcf_buf_text_or_null(&text);
    } else {
        reject.value = start_of(&text, row->cells[pcf_grid_next_filled(row, 0)]);
    }
    pcf_status status = text.failed ? pcf_nomem(diags) : pcf_host_reject(sink->host, sink->settings, reject);
    if (status == PCF_OK && reject.key && strcmp(reject.reason, "skipped") == 0)
        status = pcf_spool_append(&sink->table.skipped_keys, (pcf_value[]){pcf_text(reject.key)}, 1, diags);
    pcf_buf_free(&text);
    PCF_TRY(status);
    return ++sink->table.passed_over % PCF_TICK_ROWS == 0 ? pcf_host_tick(sink->host, 0) : PCF_OK;
}

static pcf_status pass_over(pcf_sink *sink, const pcf_grid_row *row, const char *message, pcf_diags *diags)
{
    return pcf_grid_leave_out(sink, row, (pcf_reject){.reason = "unused", .message = message}, true, diags);
}

static pcf_status pass_outside(pcf_sink *sink, const pcf_grid_row *row, const char *message, pcf_diags *diags)
{
    return pcf_grid_leave_out(sink, row, (pcf_reject){.reason = "unused", .message = message}, false, diags);
}

static pcf_status pass_above(pcf_sink *sink, const pcf_grid_row *row, pcf_diags *diags)
{
    PCF_TRY(pcf_grid_note(sink, PCF_FOUND_ROW_ABOVE, row, diags));
    return pass_outside(sink, row, "this row is above the header", diags);
}

/* The rows below the header. */

static bool repeats(const pcf_grid *grid, const pcf_grid_row *header)
{
    for (size_t i = 0; i < grid->named; i++) {
        pcf_value name = pcf_grid_cell(header, grid->places.at[i]);
        pcf_value cell = pcf_cell_trimmed(grid->values.at[i]);
        if (!pcf_value_same(&cell, &name) || (cell.type != PCF_TEXT && cell.type != PCF_NULL))
            return false;
    }
    return grid->named > 1;
}

static bool repeats_header(const pcf_grid *grid)
{
    for (size_t i = grid->first_header; i < grid->first_data; i++)
        if (repeats(grid, &grid->held.at[i]))
            return true;
    return false;
}

/* Values beside the table make no row, unless they are its key. */
static bool is_beside_table(const pcf_sink *sink)
{
    const pcf_grid *grid = sink->grid;
    for (size_t i = 0; i < grid->named; i++)
        if (!pcf_cell_is_blank(&grid->values.at[i]))
            return false;
    if (sink->rules->first_may_be_key && grid->columns.count > 0 && grid->columns.at[0].attribute &&
        !pcf_cell_is_blank(&grid->values.at[grid->columns.at[0].attribute->index]))
        return false;
    for (size_t i = 0; sink->rules->has_primary_key && i < sink->key.count; i++) {
        const pcf_attribute *part = pcf_table_find_column(&sink->table, sink->key.at[i]);
        if (part && !pcf_cell_is_blank(&grid->values.at[part->index]))
            return false;
    }
    return true;
}

static pcf_status add_row(pcf_sink *sink, const pcf_grid_row *row, pcf_diags *diags)
{
    pcf_grid *grid = sink->grid;
    if (grid->frame && row->number > grid->frame->range.bottom)
        return pass_outside(sink, row, "this row is below the table", diags);
    for (size_t i = 0; i < grid->places.count; i++)
        grid->values.at[i] = pcf_grid_cell(row, grid->places.at[i]);
    if (repeats_header(grid)) {
        pcf_place place = pcf_grid_place(sink, row);
        pcf_warn(diags, PCF_DIAG_REPEATED_HEADER, &place, "this row repeats the header, so the row is skipped");
        return pass_over(sink, row, "this row repeats the header", diags);
    }
    bool is_taken = true;
    if (grid->exact_width && row->count != grid->width)
        PCF_TRY(pcf_ragged_settle(&is_taken, sink, row, diags));
    if (!is_taken)
        return PCF_OK;
    PCF_TRY(pcf_columns_find_unnamed(sink, row, diags));
    if (sink->rules->fill_merged)
        PCF_TRY(pcf_merges_start(grid, row, diags));
    if (is_beside_table(sink))
        return pass_over(sink, row, "this row has values only in columns without a name", diags);
    if (sink->rules->fill_merged)
        pcf_merges_fill(grid, row);
    if (row->number != grid->units_row)
        PCF_TRY(pcf_odd_row_note(sink, row, diags));
    return pcf_sink_record(sink, row->number, grid->values.at, grid->values.count, diags);
}

/* Beginning the table. */

static bool is_blank_from(const pcf_grid_row *row, size_t first)
{
    return pcf_grid_next_filled(row, first) >= row->count;
}

/* Some programs end every row but the header with a delimiter, or only the header. */
static size_t expected_width(const pcf_grid *grid)
{
    const pcf_grid_row *rows = grid->held.at;
    const pcf_grid_row *widest = grid->header;
    for (size_t i = grid->first_header; i < grid->first_data; i++)
        widest = rows[i].count > widest->count ? &rows[i] : widest;
    size_t named = widest->count;
    if (grid->held.count - grid->first_data < 2)
        return named;
    size_t width = rows[grid->first_data].count;
    for (size_t i = grid->first_data; i < grid->held.count; i++)
        if (rows[i].count != width || !is_blank_from(&rows[i], named))
            return named;
    return is_blank_from(widest, width) ? width : named;
}

/* The width that most of the held rows have; of several, the first. */
static size_t usual_width(const pcf_grid *grid)
{
    size_t usual = 0;
    size_t most = 0;
    for (size_t i = 0; i < grid->held.count; i++) {
        size_t alike = 0;
        for (size_t k = i; k < grid->held.count; k++)
            alike += grid->held.at[k].count == grid->held.at[i].count;
        if (alike > most) {
            most = alike;
            usual = grid->held.at[i].count;
        }
    }
    return usual;
}

static size_t greatest_width(const pcf_grid *grid)
{
    size_t width = 0;
    for (size_t i = 0; i < grid->held.count; i++)
        width = grid->held.at[i].count > width ? grid->held.at[i].count : width;
    return width;
}

static bool lacks_header(const pcf_sink *sink)
{
    const pcf_defined_table *frame = sink->grid->frame;
    return sink->rules->no_header || (frame && !frame->has_header && sink->rules->header == 0);
}

/* The rows that the settings or the workbook give as the header; none if it must be sought. */
static pcf_row_numbers stated_header(const pcf_sink *sink)
{
    const pcf_entity_settings *rules = sink->rules;
    if (rules->header_rows.count > 0)
        return rules->header_rows;
    if (rules->header > 0)
        return (pcf_row_numbers){&rules->header, 1};
    return sink->grid->frame && !lacks_header(sink) ? (pcf_row_numbers){&sink->grid->frame->range.top, 1}
                                                    : (pcf_row_numbers){0};
}

static bool is_above_table(const pcf_sink *sink, int64_t number)
{
    pcf_row_numbers stated = stated_header(sink);
    for (size_t i = 0; i < stated.count; i++)
        if (number <= stated.at[i])
            return number < stated.at[i];
    return stated.count == 0 && sink->grid->frame && number < sink->grid->frame->range.top;
}

static pcf_status no_such_header(const pcf_sink *sink, int64_t number, pcf_diags *diags)
{
    pcf_place place = pcf_sink_place(sink, number);
    place.line = 0;
    pcf_error(diags, PCF_DIAG_MISSING_HEADER, &place, "the header row is empty");
    pcf_hint(diags, "set the entity's 'header' to the number of the row with the column names (the first row is 1)");
    return PCF_ERR_SOURCE;
}

static pcf_status take_header(pcf_sink *sink, pcf_diags *diags)
{
    pcf_grid *grid = sink->grid;
    pcf_row_numbers stated = stated_header(sink);
    for (size_t i = 0; i < stated.count; i++)
        if (i >= grid->held.count || grid->held.at[i].number != stated.at[i])
            return no_such_header(sink, stated.at[i], diags);
    grid->first_header = stated.count > 0 ? 0 : pcf_header_find(grid, sink->key);
    grid->first_data = stated.count > 0 ? stated.count : grid->first_header + 1;
    grid->header = &grid->held.at[grid->first_data - 1];
    grid->width = expected_width(grid);
    sink->table.header_row = grid->header->number;
    for (size_t i = 0; i < grid->first_header; i++)
        PCF_TRY(pass_above(sink, &grid->held.at[i], diags));
    PCF_TRY(pcf_columns_name(sink, diags));
    return stated.count > 0 ? PCF_OK : pcf_header_doubt(sink, diags);
}

static pcf_status release_held(pcf_sink *sink, pcf_diags *diags)
{
    pcf_grid *grid = sink->grid;
    grid->has_begun = true;
    pcf_merges_sort(grid);
    if (lacks_header(sink)) {
        grid->width = sink->rules->ragged == PCF_RAGGED_PAD ? greatest_width(grid) : usual_width(grid);
        PCF_TRY(pcf_columns_number(sink, grid->width, diags));
    } else {
        PCF_TRY(take_header(sink, diags));
    }
    PCF_TRY(pcf_odd_rows_begin(sink, diags));
    for (size_t i = grid->first_data; i < grid->held.count; i++)
        PCF_TRY(add_row(sink, &grid->held.at[i], diags));
    return PCF_OK;
}

static bool hold(pcf_grid *grid, pcf_grid_row row)
{
    pcf_value *cells = PCF_NEW_ARRAY(&grid->arena, pcf_value, row.count);
    if (!cells)
        return false;
    for (size_t i = 0; i < row.count; i++) {
        cells[i] = pcf_cell_trimmed(row.cells[i]);
        row.filled += cells[i].type != PCF_NULL;
        if (!pcf_has_bytes(&cells[i]))
            continue;
        cells[i].bytes = pcf_arena_copy(&grid->arena, cells[i].bytes, cells[i].size);
        if (!cells[i].bytes)
            return false;
        grid->held_bytes += cells[i].size;
    }
    row.cells = cells;
    row.is_typical = pcf_row_is_typical(&row);
    return PCF_PUSH(&grid->arena, grid->held, row);
}

void pcf_sink_error_cell(pcf_sink *sink, size_t column)
{
    pcf_grid *grid = pcf_grid_of(sink);
    if (grid)
        pcf_buf_add(&grid->error_columns, &column, sizeof column);
    else
        sink->record.failed = true;
}

static bool note_error_cells(pcf_sink *sink, const pcf_grid_row *row)
{
    pcf_buf *noted = &sink->grid->error_columns;
    const size_t *columns = (void *)noted->data;
    for (size_t i = 0; i < noted->size / sizeof *columns; i++) {
        pcf_value cell = columns[i] < row->count ? pcf_cell_trimmed(row->cells[columns[i]]) : pcf_null();
        if (cell.type == PCF_TEXT && !pcf_table_add_error(&sink->table, cell.bytes, cell.size))
            return false;
    }
    pcf_buf_clear(noted);
    return !noted->failed && !sink->record.failed;
}

pcf_status pcf_sink_frame(pcf_sink *sink, const pcf_defined_table *table, pcf_diags *diags)
{
    pcf_grid *grid = pcf_grid_of(sink);
    if (!grid)
        return pcf_nomem(diags);
    grid->own_frame = *table;
    grid->frame = &grid->own_frame;
    return PCF_OK;
}

pcf_status pcf_sink_cells(pcf_sink *sink, int64_t number, const pcf_value *cells, size_t count, bool exact_width,
                          pcf_diags *diags)
{
    pcf_grid *grid = pcf_grid_of(sink);
    pcf_grid_row row = {
        .number = number, .line = sink->line, .cells = cells, .count = count, .is_open = sink->line_is_open};
    if (!grid || !note_error_cells(sink, &row))
        return pcf_nomem(diags);
    grid->exact_width = exact_width;
    if (is_blank_from(&row, 0))
        return PCF_OK;
    if (grid->has_begun)
        return add_row(sink, &row, diags);
    grid->any_cells = true;
    if (is_above_table(sink, number))
        return pass_above(sink, &row, diags);
    if (!hold(grid, row))
        return pcf_nomem(diags);
    bool has_room = grid->held.count < HELD_ROWS && grid->held_bytes < HELD_BYTES;
    return has_room || grid->held.count < stated_header(sink).count ? PCF_OK : release_held(sink, diags);
}

pcf_status pcf_grid_finish(pcf_sink *sink, pcf_diags *diags)
{
    const pcf_grid *grid = sink->grid;
    if (!grid)
        return PCF_OK;
    if (!grid->has_begun && grid->any_cells)
        PCF_TRY(release_held(sink, diags));
    PCF_TRY(pcf_odd_rows_end(sink, diags));
    PCF_TRY(pcf_merges_note(sink, diags));
    return grid->has_ragged_row ? PCF_ERR_SOURCE : PCF_OK;
}
