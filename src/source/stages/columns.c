/* Naming the columns of a grid. A heading always keeps its name: those that are made up give way to it. */
#include "source/names.h"
#include "source/stages/grid.h"

pcf_grid_column *pcf_grid_column_at(pcf_grid *grid, size_t column)
{
    while (grid->columns.count <= column)
        if (!PCF_PUSH(&grid->arena, grid->columns, (pcf_grid_column){0}))
            return NULL;
    return &grid->columns.at[column];
}

static bool place(pcf_grid *grid, size_t column, pcf_attribute *attribute)
{
    if (!attribute || !pcf_grid_column_at(grid, column))
        return false;
    grid->columns.at[column].attribute = attribute;
    return PCF_PUSH(&grid->arena, grid->places, column) && PCF_PUSH(&grid->arena, grid->values, pcf_null());
}

static pcf_status add_attribute(pcf_sink *sink, size_t column, pcf_buf *name, pcf_diags *diags)
{
    size_t index = 0;
    const char *text = pcf_buf_text(name);
    PCF_TRY(name->failed ? pcf_nomem(diags) : pcf_sink_attribute(&index, sink, text, name->size, diags));
    return place(sink->grid, column, sink->table.attributes.at[index]) ? PCF_OK : pcf_nomem(diags);
}

/* Headings. */

typedef struct naming {
    pcf_sink *sink;
    const pcf_grid_row *rows;
    size_t count;
    const char **headings; /**< By column; NULL if it has none. */
    size_t width;
    pcf_namemap taken; /**< Every folded heading, to the last number that a repeat of it was given. */
    pcf_buf name;
} naming;

static bool has_heading_below(const naming *job, size_t level, size_t column)
{
    for (size_t i = level + 1; i < job->count; i++)
        if (pcf_grid_cell(&job->rows[i], column).type != PCF_NULL)
            return true;
    return false;
}

/* The column whose cell in this row of the header stands over `column`, given that for the column before. A file that
 * does not say what is merged shows it by blanks that follow a heading with others below it. */
static size_t spanning_column(const naming *job, size_t level, size_t column, size_t before)
{
    const pcf_grid *grid = job->sink->grid;
    const pcf_grid_row *row = &job->rows[level];
    if (column == 0 || pcf_grid_cell(row, column).type != PCF_NULL || !has_heading_below(job, level, column))
        return column;
    bool has_merges = false;
    for (size_t i = 0; i < grid->merges.count && grid->merges.at[i].top <= row->number; i++) {
        const pcf_cell_range *range = &grid->merges.at[i];
        if (range->top == row->number && range->left < column && column <= range->right)
            return range->left;
        has_merges = has_merges || (range->top == row->number && range->left < range->right);
    }
    return !has_merges && has_heading_below(job, level, column - 1) ? before : column;
}

static bool join_headings(naming *job)
{
    pcf_grid *grid = job->sink->grid;
    size_t *spanning = PCF_NEW_ARRAY(&grid->arena, size_t, job->count);
    for (size_t column = 0; spanning && column < job->width; column++) {
        pcf_buf_clear(&job->name);
        for (size_t level = 0; level < job->count; level++) {
            spanning[level] = spanning_column(job, level, column, spanning[level]);
            pcf_value cell = pcf_grid_cell(&job->rows[level], spanning[level]);
            if (cell.type == PCF_NULL)
                continue;
            pcf_buf_puts(&job->name, job->name.size > 0 ? " " : "");
            pcf_value_print(&job->name, &cell);
        }
        bool is_beside = grid->frame && (column < grid->frame->range.left || column > grid->frame->range.right);
        if (job->name.size == 0 || is_beside)
            continue;
        job->headings[column] = pcf_arena_strdup(&grid->arena, pcf_buf_text(&job->name));
        const char *folded = job->headings[column] ? pcf_name_folded(&grid->arena, job->headings[column]) : NULL;
        size_t *repeats = PCF_NEW(&grid->arena, size_t);
        if (!folded || !repeats || !pcf_namemap_put(&job->taken, folded, repeats))
            return false;
    }
    return spanning && !job->name.failed;
}

static pcf_status name_column(naming *job, size_t column, pcf_diags *diags)
{
    pcf_table *table = &job->sink->table;
    const char *heading = job->headings[column];
    const pcf_attribute *first = pcf_table_find(table, heading);
    size_t *repeats = pcf_name_find(&job->taken, heading);
    if (!repeats)
        return pcf_nomem(diags);
    pcf_buf_clear(&job->name);
    pcf_buf_puts(&job->name, heading);
    while (first && !job->name.failed &&
           (pcf_name_find(&job->taken, pcf_buf_text(&job->name)) || pcf_table_find(table, pcf_buf_text(&job->name)))) {
        pcf_buf_clear(&job->name);
        pcf_buf_printf(&job->name, "%s_%zu", first->name, ++*repeats + 1);
    }
    PCF_TRY(add_attribute(job->sink, column, &job->name, diags));
    if (!first)
        return PCF_OK;
    return pcf_table_note(table,
                          (pcf_finding){.kind = PCF_FOUND_REPEATED_NAME,
                                        .row = table->header_row,
                                        .column = column,
                                        .attribute = first->name,
                                        .text = job->sink->grid->columns.at[column].attribute->name},
                          diags);
}

pcf_status pcf_columns_name(pcf_sink *sink, pcf_diags *diags)
{
    pcf_grid *grid = sink->grid;
    naming job = {
        .sink = sink, .rows = grid->held.at + grid->first_header, .count = grid->first_data - grid->first_header};
    for (size_t i = 0; i < job.count; i++)
        if (job.rows[i].count > job.width)
            job.width = job.rows[i].count;
    job.headings = PCF_NEW_ARRAY(&grid->arena, const char *, job.width);
    pcf_status status = job.headings && join_headings(&job) ? PCF_OK : pcf_nomem(diags);
    for (size_t column = 0; column < job.width && status == PCF_OK; column++)
        if (job.headings[column])
            status = name_column(&job, column, diags);
    grid->named = sink->table.first_unnamed = grid->places.count;
    pcf_namemap_free(&job.taken);
    pcf_buf_free(&job.name);
    return status;
}

/* Columns without a heading. */

static bool means_something(const pcf_sink *sink, const char *name)
{
    pcf_names optional = sink->rules->optional_attributes;
    for (size_t i = 0; sink->grid->header && i < optional.count; i++)
        if (pcf_names_match(optional.at[i], name))
            return true;
    return pcf_table_find(&sink->table, name) != NULL;
}

static pcf_status name_by_position(pcf_sink *sink, size_t column, pcf_diags *diags)
{
    pcf_buf name = {0};
    pcf_buf_printf(&name, "column%zu", column + 1);
    for (size_t number = 2; !name.failed && means_something(sink, pcf_buf_text(&name)); number++) {
        pcf_buf_clear(&name);
        pcf_buf_printf(&name, "column%zu_%zu", column + 1, number);
    }
    pcf_status status = PCF_OK;
    if (!sink->grid->header)
        status = add_attribute(sink, column, &name, diags);
    else if (name.failed || !place(sink->grid, column, pcf_table_add_unnamed(&sink->table, pcf_buf_text(&name))))
        status = pcf_nomem(diags);
    pcf_buf_free(&name);
    return status;
}

static pcf_status add_unnamed(pcf_sink *sink, const pcf_grid_row *row, size_t column, pcf_diags *diags)
{
    if (!sink->grid->header)
        return pcf_columns_number(sink, column + 1, diags);
    PCF_TRY(name_by_position(sink, column, diags));
    const pcf_attribute *attribute = sink->grid->columns.at[column].attribute;
    return pcf_table_note(
        &sink->table,
        (pcf_finding){
            .kind = PCF_FOUND_UNNAMED_COLUMN, .row = row->number, .column = column, .attribute = attribute->name},
        diags);
}

pcf_status pcf_columns_number(pcf_sink *sink, size_t width, pcf_diags *diags)
{
    for (pcf_grid *grid = sink->grid; grid->named < width; grid->named++)
        PCF_TRY(name_by_position(sink, grid->named, diags));
    return PCF_OK;
}

pcf_status pcf_columns_find_unnamed(pcf_sink *sink, const pcf_grid_row *row, pcf_diags *diags)
{
    const pcf_grid *grid = sink->grid;
    size_t known = grid->places.count;
    if (row->count <= grid->named && grid->places.at[row->count - 1] == row->count - 1)
        return PCF_OK;
    for (size_t i = 0; i < row->count; i++)
        if ((i >= grid->columns.count || !grid->columns.at[i].attribute) && !pcf_cell_is_blank(&row->cells[i]))
            PCF_TRY(add_unnamed(sink, row, i, diags));
    for (size_t i = known; i < grid->places.count; i++)
        grid->values.at[i] = pcf_grid_cell(row, grid->places.at[i]);
    return PCF_OK;
}
