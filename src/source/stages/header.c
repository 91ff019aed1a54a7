/* Telling the header from the titles above it and the data below it. */
#include <inttypes.h>

#include "base/number.h"
#include "source/names.h"
#include "source/stages/grid.h"

enum { FIRST_YEAR = 1900, LAST_YEAR = 2100 };

static bool names_key(const pcf_grid_row *row, pcf_names key)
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

static bool follows_gap(const pcf_grid *grid, size_t index)
{
    return index > 0 && grid->held.at[index].number > grid->held.at[index - 1].number + 1;
}

/* A title fills at most half of the columns, or stands apart from a fuller row of words. */
static bool is_title(const pcf_grid *grid, size_t index, size_t fullest)
{
    const pcf_grid_row *row = &grid->held.at[index];
    if (row->filled * 2 <= fullest)
        return true;
    for (size_t i = index + 1; i < grid->held.count; i++)
        if (grid->held.at[i].filled > row->filled)
            return follows_gap(grid, i) && pcf_row_has_only_words(&grid->held.at[i]);
    return false;
}

/* Whether `row` belongs under `header` rather than under `rival`. */
static bool fits(const pcf_grid *grid, const pcf_grid_row *row, const pcf_grid_row *header, const pcf_grid_row *rival)
{
    if (grid->exact_width && header->count != rival->count)
        return row->count == header->count;
    for (size_t i = 0; i < row->count; i++)
        if (row->cells[i].type != PCF_NULL && pcf_grid_cell(header, i).type == PCF_NULL)
            return false;
    return true;
}

/* Whether the row at `wide` is one of the table that starts at `start`, with notes beside it or a stray delimiter. */
static bool is_within_table(const pcf_grid *grid, size_t start, size_t wide)
{
    const pcf_grid_row *rows = grid->held.at;
    if (rows[start].filled < 2 || !pcf_row_has_only_words(&rows[start]))
        return false;
    for (size_t i = start + 1; i <= wide; i++)
        if (follows_gap(grid, i) || (i < wide && !fits(grid, &rows[i], &rows[start], &rows[wide])))
            return false;
    size_t below = grid->held.count - wide - 1;
    size_t fitting = 0;
    for (size_t i = wide + 1; i < grid->held.count; i++)
        fitting += fits(grid, &rows[i], &rows[start], &rows[wide]);
    if (wide > start + 1)
        return below == 0 || fitting * 2 > below;
    bool has_other_width = grid->exact_width && rows[start].count != rows[wide].count;
    return fitting * 2 > below && (has_other_width || !pcf_row_has_only_words(&rows[wide]));
}

/* As in `Project:`, `North Works`. */
static bool has_label_and_value(const pcf_grid_row *row)
{
    bool after_label = false;
    for (size_t i = pcf_grid_next_filled(row, 0); i < row->count; i = pcf_grid_next_filled(row, i + 1)) {
        const pcf_value *cell = &row->cells[i];
        bool is_label = cell->type == PCF_TEXT && cell->bytes[cell->size - 1] == ':';
        if (after_label && !is_label)
            return true;
        if (!is_label)
            return false;
        after_label = true;
    }
    return false;
}

static bool heads_values(const pcf_grid *grid, size_t index)
{
    const pcf_grid_row *row = &grid->held.at[index];
    size_t headed = 0;
    for (size_t i = 0; i < row->count; i++) {
        pcf_column_sample sample = pcf_grid_sample(grid, index + 1, i);
        headed += row->cells[i].type != PCF_NULL && pcf_sample_look(&sample) > PCF_LOOK_WORD;
    }
    return headed > 1;
}

/* A block of titles may be as wide as the table. Returns the row of words below it, or else `start`. */
static size_t pass_title_block(const pcf_grid *grid, size_t start)
{
    const pcf_grid_row *rows = grid->held.at;
    size_t next = start;
    while (next < grid->held.count && has_label_and_value(&rows[next]))
        next++;
    bool has_labels = next > start;
    next += !has_labels;
    if (next + 1 >= grid->held.count || rows[next].filled < rows[start].filled || !pcf_row_has_only_words(&rows[next]))
        return start;
    return has_labels || (follows_gap(grid, next) && heads_values(grid, next)) ? next : start;
}

/* Data frames are written without a name for their first column. */
static bool lacks_only_first_name(const pcf_grid *grid, size_t index)
{
    const pcf_grid_row *row = &grid->held.at[index];
    return row->count == 2 && row[1].count == 2 && row->cells[0].type == PCF_NULL && !follows_gap(grid, index + 1);
}

static size_t correct_shape(const pcf_grid *grid, size_t by_shape)
{
    if (by_shape == 1 && lacks_only_first_name(grid, 0))
        return 0;
    for (size_t i = 0; i < by_shape; i++)
        if (!has_label_and_value(&grid->held.at[i]) && is_within_table(grid, i, by_shape))
            return i;
    return pass_title_block(grid, by_shape);
}

size_t pcf_header_find(const pcf_grid *grid, pcf_names key)
{
    const pcf_grid_row *rows = grid->held.at;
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
    bool doubtful = fullest == 1 || !pcf_row_has_only_words(&rows[by_shape]);
    size_t above = 0;
    for (size_t i = 0; i < grid->held.count; i++) {
        bool may_start = i < by_shape || rows[i].filled > above || follows_gap(grid, i);
        if ((may_start || doubtful) && pcf_row_has_only_words(&rows[i]) && names_key(&rows[i], key))
            return i;
        if (rows[i].filled > above)
            above = rows[i].filled;
    }
    return correct_shape(grid, by_shape);
}

/* Doubts. */

/* How long the text is without the digits at its end. */
static size_t stem_size(const pcf_value *cell)
{
    size_t size = cell->size;
    while (size > 0 && pcf_is_digit(cell->bytes[size - 1]))
        size--;
    return size;
}

/* As `P-1` above `P-2`. */
static bool starts_series(const pcf_grid *grid, size_t column)
{
    const pcf_value *heading = &grid->header->cells[column];
    pcf_value below = pcf_grid_cell(&grid->held.at[grid->first_data], column);
    if (heading->type != PCF_TEXT || below.type != PCF_TEXT || pcf_value_same(heading, &below))
        return false;
    size_t stem = stem_size(heading);
    return stem > 0 && stem < heading->size && stem < below.size && stem == stem_size(&below) &&
           memcmp(heading->bytes, below.bytes, stem) == 0;
}

static bool read_whole(int64_t *out, const pcf_value *cell)
{
    *out = cell->type == PCF_INT ? cell->integer : 0;
    return cell->type == PCF_INT || (cell->type == PCF_TEXT && pcf_parse_int(out, cell->bytes, cell->size));
}

/* Years, and whole numbers that rise from column to column, are ordinary headings. */
static bool looks_like_data(const pcf_grid *grid)
{
    size_t alike = 0;
    size_t rising = 0;
    int64_t last = -1;
    bool has_series = false;
    for (size_t i = 0; i < grid->header->count; i++) {
        pcf_look heading = pcf_look_of(&grid->header->cells[i]);
        pcf_column_sample sample = pcf_grid_sample(grid, grid->first_data, i);
        pcf_look values = pcf_sample_look(&sample);
        int64_t whole = 0;
        has_series = has_series || starts_series(grid, i);
        if (heading == PCF_LOOK_BLANK || values <= PCF_LOOK_WORD)
            continue;
        if (heading != values)
            return false;
        alike++;
        if (read_whole(&whole, &grid->header->cells[i]) && whole > last && i > 0) {
            rising++;
            last = whole;
        }
    }
    bool is_scale = rising == alike && (rising > 1 || (last >= FIRST_YEAR && last <= LAST_YEAR));
    return has_series || (alike > 0 && !is_scale);
}

/* A title has fewer cells than the table, or labels among them. */
static const pcf_grid_row *full_row_above(const pcf_grid *grid)
{
    for (const pcf_grid_row *row = grid->held.at; row + 1 < grid->header; row++)
        if (row->filled > 1 && row->filled >= grid->header->filled && row[1].filled >= grid->header->filled &&
            !has_label_and_value(row))
            return row;
    return NULL;
}

static bool has_several_numbers(const pcf_grid_row *row)
{
    size_t numbers = 0;
    for (size_t i = 0; i < row->count; i++)
        numbers += pcf_look_of(&row->cells[i]) == PCF_LOOK_NUMBER;
    return numbers > 1;
}

/* A narrower table may come first. Titles seldom have several numbers in each of a run of rows. */
static const pcf_grid_row *numbers_above(const pcf_grid *grid)
{
    enum { LEAST_ROWS = 3 };
    size_t run = 0;
    for (size_t i = 0; i < grid->first_header; i++) {
        run = has_several_numbers(&grid->held.at[i]) ? run + 1 : 0;
        if (run == LEAST_ROWS)
            return &grid->held.at[i + 1 - run];
    }
    return NULL;
}

pcf_status pcf_header_doubt(pcf_sink *sink, pcf_diags *diags)
{
    const pcf_grid *grid = sink->grid;
    pcf_place place = pcf_grid_place(sink, grid->header);
    const pcf_grid_row *above = full_row_above(grid);
    above = above ? above : numbers_above(grid);
    if (above) {
        pcf_warn(diags, PCF_DIAG_DOUBTFUL_HEADER, &place,
                 "this row is used as the header, but the skipped rows that start at row %" PRId64 " look like a table",
                 above->number);
        pcf_hint(diags, "set the entity's 'header' to the number of the row with the column names");
    }
    if (grid->first_data == grid->held.count || !looks_like_data(grid))
        return PCF_OK;
    pcf_warn(diags, PCF_DIAG_DOUBTFUL_HEADER, &place, "this row is used as the header, but it looks like data");
    pcf_hint(diags,
             "if the row is data, set 'header: none' on the entity and use the names column1, column2 and so on, or "
             "else set 'header: %" PRId64 "'",
             grid->header->number);
    return pcf_grid_note(sink, PCF_FOUND_DATA_AS_HEADER, grid->header, diags);
}
