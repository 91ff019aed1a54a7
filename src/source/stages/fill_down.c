/* `fillDown`: a blank means "as above". A cell that is among the loader's `nulls` is not blank. */
#include <stdlib.h>

#include "source/stages/grid.h"

typedef struct pcf_filled_down {
    const pcf_attribute *attribute; /**< NULL until a row has it. */
    pcf_kept_value above;
} pcf_filled_down;

bool pcf_value_keep(pcf_kept_value *kept, pcf_value value)
{
    kept->value = value;
    if (!pcf_has_bytes(&value))
        return true;
    pcf_buf_clear(&kept->bytes);
    pcf_buf_add(&kept->bytes, value.bytes, value.size);
    kept->value.bytes = pcf_buf_text(&kept->bytes);
    return !kept->bytes.failed;
}

pcf_status pcf_fill_down(const pcf_value **values, size_t *count, pcf_sink *sink, pcf_diags *diags)
{
    pcf_names names = sink->rules->fill_down;
    if (!sink->filled_down)
        sink->filled_down = calloc(names.count, sizeof *sink->filled_down);
    pcf_buf_clear(&sink->filled_row);
    for (size_t i = 0; i < sink->table.attributes.count; i++) {
        pcf_value value = i < *count ? (*values)[i] : pcf_null();
        pcf_buf_add(&sink->filled_row, &value, sizeof value);
    }
    if (!sink->filled_down || sink->filled_row.failed)
        return pcf_nomem(diags);
    pcf_value *row = (void *)sink->filled_row.data;
    for (size_t i = 0; i < names.count; i++) {
        pcf_filled_down *column = &sink->filled_down[i];
        if (!column->attribute)
            column->attribute = pcf_table_find_column(&sink->table, names.at[i]);
        pcf_value *cell = column->attribute ? &row[column->attribute->index] : NULL;
        if (cell && pcf_cell_is_blank(cell))
            *cell = column->above.value;
        else if (cell && !pcf_value_keep(&column->above, *cell))
            return pcf_nomem(diags);
    }
    *values = row;
    *count = sink->table.attributes.count;
    return PCF_OK;
}

void pcf_fill_down_pass(pcf_sink *sink, const pcf_value *values, size_t count)
{
    for (size_t i = 0; sink->filled_down && i < sink->rules->fill_down.count; i++) {
        pcf_filled_down *column = &sink->filled_down[i];
        if (column->attribute && column->attribute->index < count &&
            !pcf_cell_is_blank(&values[column->attribute->index]))
            column->above.value = pcf_null();
    }
}

void pcf_fill_down_free(pcf_sink *sink)
{
    for (size_t i = 0; sink->filled_down && i < sink->rules->fill_down.count; i++)
        pcf_buf_free(&sink->filled_down[i].above.bytes);
    free(sink->filled_down);
    sink->filled_down = NULL;
    pcf_buf_free(&sink->filled_row);
}
