/* Cells that are merged downwards. Only the top one holds the value. */
#include <stdlib.h>

#include "source/stages/grid.h"

bool pcf_sink_needs_merges_first(const pcf_sink *sink)
{
    return sink->rules->fill_merged || sink->rules->header_rows.count > 1;
}

pcf_status pcf_sink_merge(pcf_sink *sink, pcf_cell_range range, pcf_diags *diags)
{
    pcf_grid *grid = pcf_grid_of(sink);
    pcf_grid_column *column = grid ? pcf_grid_column_at(grid, range.left) : NULL;
    if (!column || (pcf_sink_needs_merges_first(sink) && !PCF_PUSH(&grid->arena, grid->merges, range)))
        return pcf_nomem(diags);
    bool is_below = grid->frame && range.top > grid->frame->range.bottom;
    if (range.bottom > range.top && range.top > column->merged_from && !is_below)
        column->merged_from = range.top;
    return PCF_OK;
}

static int by_top(const void *a, const void *b)
{
    int64_t left = ((const pcf_cell_range *)a)->top;
    int64_t right = ((const pcf_cell_range *)b)->top;
    return (left > right) - (left < right);
}

void pcf_merges_sort(pcf_grid *grid)
{
    if (grid->merges.count > 1)
        qsort(grid->merges.at, grid->merges.count, sizeof *grid->merges.at, by_top);
}

pcf_status pcf_merges_start(pcf_grid *grid, const pcf_grid_row *row, pcf_diags *diags)
{
    for (; grid->next_merge < grid->merges.count && grid->merges.at[grid->next_merge].top <= row->number;
         grid->next_merge++) {
        const pcf_cell_range *range = &grid->merges.at[grid->next_merge];
        pcf_grid_column *column = &grid->columns.at[range->left];
        if (range->top < row->number)
            continue;
        column->merged_to = range->bottom;
        if (!pcf_value_keep(&column->merged, pcf_grid_cell(row, range->left)))
            return pcf_nomem(diags);
    }
    return PCF_OK;
}

void pcf_merges_fill(pcf_grid *grid, const pcf_grid_row *row)
{
    for (size_t i = 0; i < grid->values.count; i++) {
        const pcf_grid_column *column = &grid->columns.at[grid->places.at[i]];
        if (row->number <= column->merged_to && pcf_cell_is_blank(&grid->values.at[i]))
            grid->values.at[i] = column->merged.value;
    }
}

pcf_status pcf_merges_note(pcf_sink *sink, pcf_diags *diags)
{
    const pcf_grid *grid = sink->grid;
    for (size_t i = 0; i < grid->columns.count; i++) {
        const pcf_grid_column *column = &grid->columns.at[i];
        if (column->attribute && column->attribute->types && column->merged_from > sink->table.header_row)
            PCF_TRY(pcf_table_note(&sink->table,
                                   (pcf_finding){.kind = PCF_FOUND_MERGED_COLUMN,
                                                 .row = column->merged_from,
                                                 .column = i,
                                                 .attribute = column->attribute->name},
                                   diags));
    }
    return PCF_OK;
}
