/* Rows that look like no instance: units, rules, the headings of groups, and totals. They are only noted, for any of
 * them may be meant. */
#include "source/stages/grid.h"

static pcf_column_sample sample_at(const pcf_grid *grid, size_t column)
{
    return column < grid->columns.count ? grid->columns.at[column].sample : (pcf_column_sample){0};
}

bool pcf_row_is_remark(const pcf_grid *grid, const pcf_grid_row *row)
{
    size_t column = pcf_grid_next_filled(row, 0);
    if (pcf_grid_next_filled(row, column + 1) < row->count)
        return false;
    pcf_value cell = pcf_cell_trimmed(row->cells[column]);
    pcf_column_sample sample = sample_at(grid, column);
    if (pcf_look_of(&cell) != PCF_LOOK_WORD)
        return false;
    if (sample.filled == 0)
        return row->count < grid->width && grid->exact_width && pcf_cell_has_any(&cell, " *");
    bool is_too_long_to_be_cut = cell.size > sample.longest || !row->is_open;
    return (sample.with_space == 0 && pcf_cell_has_any(&cell, " :*")) ||
           (sample.with_digit == sample.filled && !pcf_cell_has_digit(&cell) && is_too_long_to_be_cut);
}

/* Totals leave the table's other words out. */
static bool has_only_sums(const pcf_grid *grid, const pcf_grid_row *row, size_t label)
{
    bool lacks_words = false;
    bool has_sum = false;
    for (size_t i = 0; i < grid->columns.count; i++) {
        pcf_value cell = pcf_cell_trimmed(pcf_grid_cell(row, i));
        pcf_column_sample sample = sample_at(grid, i);
        if (i == label)
            continue;
        if (cell.type != PCF_NULL && !pcf_cell_has_digit(&cell))
            return false;
        has_sum = has_sum || cell.type != PCF_NULL;
        lacks_words = lacks_words || (cell.type == PCF_NULL && sample.filled == grid->sampled &&
                                      pcf_sample_look(&sample) == PCF_LOOK_WORD);
    }
    pcf_column_sample own = sample_at(grid, label);
    return has_sum && (lacks_words || (own.filled > 0 && own.with_digit == own.filled && own.with_space == 0));
}

pcf_status pcf_odd_row_note(pcf_sink *sink, const pcf_grid_row *row, pcf_diags *diags)
{
    pcf_grid *grid = sink->grid;
    size_t column = pcf_grid_next_filled(row, 0);
    pcf_value first = pcf_cell_trimmed(row->cells[column]);
    grid->last_total.row = 0;
    if (first.type != PCF_TEXT)
        return PCF_OK;
    pcf_total_label label = pcf_total_label_of(&first);
    if (label == PCF_TOTAL_CERTAIN || (label != PCF_NO_TOTAL && has_only_sums(grid, row, column)))
        return pcf_grid_note(sink, PCF_FOUND_TOTALS_ROW, row, diags);
    if (grid->named > 1 && pcf_row_is_rule(row))
        return pcf_grid_note(sink, PCF_FOUND_RULE_ROW, row, diags);
    if ((grid->named > 2 || (grid->exact_width && row->count < grid->width)) && pcf_row_is_remark(grid, row))
        return pcf_grid_note(sink, PCF_FOUND_GROUP_ROW, row, diags);
    if (label == PCF_TOTAL_WORD) {
        pcf_buf_clear(&grid->last_total_text);
        pcf_buf_add(&grid->last_total_text, first.bytes, first.size);
        grid->last_total = (pcf_finding){.kind = PCF_FOUND_TOTALS_ROW, .row = row->number, .column = column};
    }
    return PCF_OK;
}

pcf_status pcf_odd_rows_end(pcf_sink *sink, pcf_diags *diags)
{
    pcf_grid *grid = sink->grid;
    if (grid->last_total.row == 0)
        return PCF_OK;
    pcf_value text = pcf_bytes(PCF_TEXT, grid->last_total_text.data, grid->last_total_text.size);
    return grid->last_total_text.failed ? pcf_nomem(diags) : pcf_grid_note_cell(sink, grid->last_total, text, diags);
}

static bool means_no_value(const pcf_sink *sink, const pcf_value *cell)
{
    static const char *const words[] = {"n/a", "na", "-", "?", "tbc", "tbd", "none", "null", "unknown", "nan"};
    for (size_t i = 0; i < PCF_COUNT(words); i++)
        if (pcf_text_is(cell->bytes, cell->size, words[i]))
            return true;
    return cell->bytes[0] == '#' || pcf_is_null_text(sink->settings, cell->bytes, cell->size);
}

/* Words above numbers: several that differ, or one in a row that lacks the first cell, which the others have. */
static bool is_units_row(const pcf_sink *sink, const pcf_grid_row *row)
{
    const pcf_grid *grid = sink->grid;
    const pcf_value *unit = NULL;
    bool has_several = false;
    if (!pcf_row_has_only_words(row) || pcf_row_is_rule(row))
        return false;
    for (size_t i = 0; i < row->count; i++) {
        const pcf_value *cell = &row->cells[i];
        if (cell->type == PCF_NULL || pcf_is_digit(cell->bytes[0]) || means_no_value(sink, cell))
            continue;
        pcf_column_sample below = pcf_grid_sample(grid, grid->first_data + 1, i);
        if (pcf_sample_look(&below) <= PCF_LOOK_WORD || (row->filled == 1 && i == grid->places.at[0]))
            continue;
        has_several = has_several || (unit && !pcf_value_same(unit, cell));
        unit = cell;
    }
    return unit && (has_several || pcf_grid_cell(row, grid->places.at[0]).type == PCF_NULL);
}

pcf_status pcf_odd_rows_begin(pcf_sink *sink, pcf_diags *diags)
{
    pcf_grid *grid = sink->grid;
    size_t first = grid->first_data;
    if (grid->header && grid->named > 0 && first < grid->held.count && is_units_row(sink, &grid->held.at[first])) {
        grid->units_row = grid->held.at[first].number;
        PCF_TRY(pcf_grid_note(sink, PCF_FOUND_UNITS_ROW, &grid->held.at[first++], diags));
    }
    for (size_t i = first; i < grid->held.count; i++)
        grid->sampled += grid->held.at[i].is_typical;
    for (size_t i = 0; i < grid->columns.count; i++)
        grid->columns.at[i].sample = pcf_grid_sample(grid, first, i);
    return PCF_OK;
}
