/* Rows of a text file that have more or fewer cells than the header. */
#include <inttypes.h>
#include <stdio.h>

#include "source/stages/grid.h"

enum { MESSAGE_SIZE = 128 };

static pcf_finding_kind kind_of(const pcf_grid *grid, const pcf_grid_row *row)
{
    if (pcf_row_is_rule(row) || pcf_row_is_remark(grid, row))
        return PCF_FOUND_STRAY_ROW;
    if (row->count > grid->width)
        return PCF_FOUND_LONG_ROW;
    return row->is_open ? PCF_FOUND_CUT_ROW : PCF_FOUND_SHORT_ROW;
}

static const char *hint_for(pcf_finding_kind kind)
{
    if (kind == PCF_FOUND_CUT_ROW)
        return "the file ends within this row, so it seems to be cut short: get it again; if it is whole, end its last "
               "line";
    if (kind == PCF_FOUND_STRAY_ROW)
        return "to pass over lines that are no data, set the entity's 'ragged: skip'";
    if (kind == PCF_FOUND_LONG_ROW)
        return "put a value that holds the delimiter in double quotes, or set the entity's 'ragged: skip' to leave "
               "such "
               "rows out; if the layout was misjudged, set the loader's 'delimiter' or the entity's 'header'";
    return "if only its last cells are missing, set the entity's 'ragged: pad', and otherwise 'ragged: skip' to leave "
           "such rows out; if the layout was misjudged, set the loader's 'delimiter' or the entity's 'header'";
}

static void describe(char message[MESSAGE_SIZE], const pcf_grid *grid, const pcf_grid_row *row)
{
    const char *plural = row->count == 1 ? "" : "s";
    if (grid->header)
        (void)snprintf(message, MESSAGE_SIZE, "this row has %zu cell%s, but the header in row %" PRId64 " has %zu",
                       row->count, plural, grid->header->number, grid->width);
    else
        (void)snprintf(message, MESSAGE_SIZE, "this row has %zu cell%s, but the table has %zu columns", row->count,
                       plural, grid->width);
}

pcf_status pcf_ragged_settle(bool *is_taken, pcf_sink *sink, const pcf_grid_row *row, pcf_diags *diags)
{
    pcf_grid *grid = sink->grid;
    pcf_ragged policy = sink->rules->ragged;
    pcf_finding_kind kind = kind_of(grid, row);
    PCF_TRY(pcf_grid_note(sink, kind, row, diags));
    *is_taken = policy == PCF_RAGGED_PAD && kind != PCF_FOUND_CUT_ROW && row->count < grid->width;
    if (*is_taken)
        return PCF_OK;

    char message[MESSAGE_SIZE];
    describe(message, grid, row);
    pcf_place place = pcf_grid_place(sink, row);
    if (policy != PCF_RAGGED_SKIP || kind == PCF_FOUND_CUT_ROW) {
        pcf_error(diags, PCF_DIAG_RAGGED_ROW, &place, "%s", message);
        pcf_hint(diags, "%s", hint_for(kind));
        grid->has_ragged_row = true;
    } else if (kind != PCF_FOUND_STRAY_ROW) {
        pcf_warn(diags, PCF_DIAG_RAGGED_ROW, &place, "%s; the row is skipped", message);
        sink->table.skipped_data = true;
        pcf_fill_down_pass(sink, grid->values.at, grid->values.count);
    }
    sink->table.skipped++;
    return pcf_grid_leave_out(sink, row, (pcf_reject){.reason = "skipped", .message = message}, true, diags);
}
