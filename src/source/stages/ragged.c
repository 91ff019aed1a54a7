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
        return "get the file again, because it ends in the middle of this row, or add a line break at the end if the "
               "file is complete";
    if (kind == PCF_FOUND_STRAY_ROW)
        return "to skip lines that are not data, set 'ragged: skip' on the entity";
    if (kind == PCF_FOUND_LONG_ROW)
        return "put double quotes around a value that contains the delimiter, or skip such rows with 'ragged: skip' on "
               "the entity (if the columns are wrong, set the loader's 'delimiter' or the entity's 'header')";
    return "set 'ragged: pad' on the entity if only the last cells are missing, or skip such rows with 'ragged: skip' "
           "(if the columns are wrong, set the loader's 'delimiter' or the entity's 'header')";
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
