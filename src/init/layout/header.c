/* Choosing `header`: none, or several rows. A header of one row is found by every sync anew. */
#include "base/number.h"
#include "init/layout/layout.h"
#include "source/stages/grid.h"

enum { MOST_HEADER_ROWS = 3, ROWS_BELOW = 64, FIRST_YEAR = 1900, LAST_YEAR = 2100 };

/* The rows around the header, which is from `first` to `last` among them. */
typedef struct surroundings {
    pcf_survey *survey;
    int64_t header_row;
    size_t width;
    PCF_LIST(pcf_grid_row) rows;
    size_t first, last;
} surroundings;

typedef struct column_below {
    size_t rows, filled, values, with_digit;
    bool repeats_cell;
} column_below;

static pcf_status keep_row(bool *go_on, void *arg, pcf_scan *scan, const pcf_row *row)
{
    surroundings *top = arg;
    pcf_arena *arena = &top->survey->arena;
    (void)scan;
    *go_on = top->rows.count < ROWS_BELOW;
    if (row->number + MOST_HEADER_ROWS <= top->header_row)
        return PCF_OK;
    pcf_value *cells = PCF_NEW_ARRAY(arena, pcf_value, top->width);
    pcf_grid_row kept = {.number = row->number, .cells = cells, .count = top->width};
    for (size_t i = 0; cells && i < top->width; i++) {
        cells[i] = row->values[i];
        kept.filled += cells[i].type != PCF_NULL;
        if (pcf_has_bytes(&cells[i]) && !(cells[i].bytes = pcf_arena_copy(arena, cells[i].bytes, cells[i].size)))
            return pcf_nomem(top->survey->diags);
    }
    kept.is_typical = cells && pcf_row_is_typical(&kept);
    if (row->number <= top->header_row)
        top->first = top->last = top->rows.count;
    return cells && PCF_PUSH(arena, top->rows, kept) ? PCF_OK : pcf_nomem(top->survey->diags);
}

/* What the typical rows below the one at `index` hold in a column. */
static column_below look_below(const surroundings *top, size_t index, size_t column)
{
    column_below seen = {0};
    for (size_t i = index + 1; i < top->rows.count; i++) {
        const pcf_value *cell = &top->rows.at[i].cells[column];
        seen.rows += top->rows.at[i].is_typical;
        if (!top->rows.at[i].is_typical || cell->type == PCF_NULL)
            continue;
        seen.filled++;
        seen.values += pcf_look_of(cell) > PCF_LOOK_WORD;
        seen.with_digit += pcf_cell_has_digit(cell);
        seen.repeats_cell |= pcf_value_same(cell, &top->rows.at[index].cells[column]);
    }
    return seen;
}

static bool could_be_heading(const pcf_value *cell)
{
    int64_t year = cell->type == PCF_INT ? cell->integer : 0;
    if (cell->type == PCF_TEXT && !pcf_parse_int(&year, cell->bytes, cell->size))
        return pcf_look_of(cell) == PCF_LOOK_WORD && cell->bytes[cell->size - 1] != ':';
    return cell->type == PCF_NULL || (year >= FIRST_YEAR && year <= LAST_YEAR);
}

/* Whether the row at `index` is next to the header, and has nothing but headings. */
static bool could_join(const surroundings *top, size_t index, size_t neighbour)
{
    const pcf_grid_row *row = &top->rows.at[index];
    for (size_t i = 0; i < top->width; i++)
        if (!could_be_heading(&row->cells[i]))
            return false;
    return top->last - top->first + 1 < MOST_HEADER_ROWS && !pcf_row_is_rule(row) &&
           row->number - top->rows.at[neighbour].number == (index > neighbour ? 1 : -1);
}

/* The next row divides a heading among columns, and is unlike the rows below it. */
static bool goes_on_below(const surroundings *top)
{
    size_t next = top->last + 1;
    if (next + 1 >= top->rows.count || !could_join(top, next, top->last))
        return false;
    const pcf_value *upper = top->rows.at[top->last].cells;
    const pcf_value *lower = top->rows.at[next].cells;
    size_t start = pcf_grid_next_filled(&top->rows.at[top->last], 0);
    size_t unlike = 0;
    bool divides = false;
    for (size_t i = 0; i < top->width; i++) {
        column_below below = look_below(top, next, i);
        bool is_filled = lower[i].type != PCF_NULL;
        if (is_filled && below.repeats_cell)
            return false;
        if (i <= start && below.rows > 0 && below.filled == below.rows &&
            (!is_filled || pcf_value_same(&lower[i], &upper[i])))
            unlike += 2;
        unlike += pcf_look_of(&lower[i]) == PCF_LOOK_WORD && !pcf_survey_marker_bit(&lower[i]) && below.filled > 0 &&
                  below.values == below.filled;
        divides |= i > start && is_filled && lower[i - 1].type != PCF_NULL && below.filled * 2 > below.rows &&
                   (upper[i].type == PCF_NULL || pcf_value_same(&upper[i], &upper[i - 1]));
    }
    return divides && unlike >= 2;
}

/* The row before names a column that has no name yet, or may tell apart those that have the same. */
static bool starts_above(const surroundings *top, bool has_repeats)
{
    if (top->first == 0 || !could_join(top, top->first - 1, top->first))
        return false;
    const pcf_grid_row *above = &top->rows.at[top->first - 1];
    bool names_more = has_repeats;
    for (size_t i = 0; i < top->width; i++) {
        bool has_name = false;
        for (size_t k = top->first; k <= top->last; k++)
            has_name |= top->rows.at[k].cells[i].type != PCF_NULL;
        names_more |= !has_name && above->cells[i].type != PCF_NULL && look_below(top, top->last, i).filled > 0;
    }
    return names_more && (above->filled > 1 || above->cells[0].type == PCF_NULL);
}

/* As `Tag` above `P-1`, or the empty corner of a cross table. */
static bool has_real_heading(const surroundings *top)
{
    const pcf_value *cells = top->rows.at[top->last].cells;
    for (size_t i = 0; i < top->width; i++) {
        column_below below = look_below(top, top->last, i);
        if (below.rows == 0 || below.filled < below.rows)
            continue;
        if (cells[i].type == PCF_NULL ? i == 0 : below.with_digit == below.filled && !pcf_cell_has_digit(&cells[i]))
            return true;
    }
    return false;
}

static pcf_status read_joined(pcf_attempt **out, const surroundings *top, pcf_entity_settings settings)
{
    size_t count = top->last - top->first + 1;
    int64_t *numbers = PCF_NEW_ARRAY(&top->survey->arena, int64_t, count);
    if (!numbers)
        return pcf_nomem(top->survey->diags);
    for (size_t i = 0; i < count; i++)
        numbers[i] = top->rows.at[top->first + i].number;
    settings.header_rows = (pcf_row_numbers){numbers, count};
    return pcf_attempt_read(out, top->survey, settings);
}

static int64_t badly_named(const pcf_attempt *attempt)
{
    return attempt->found->counts[PCF_FOUND_UNNAMED_COLUMN] + attempt->found->counts[PCF_FOUND_REPEATED_NAME];
}

static pcf_status join_rows(pcf_attempt **attempt, surroundings *top)
{
    while (goes_on_below(top))
        top->last++;
    if (top->last > top->first)
        PCF_TRY(read_joined(attempt, top, (*attempt)->settings));
    while (starts_above(top, (*attempt)->found->counts[PCF_FOUND_REPEATED_NAME] > 0)) {
        pcf_attempt *joined = NULL;
        top->first--;
        PCF_TRY(read_joined(&joined, top, (*attempt)->settings));
        if (badly_named(joined) >= badly_named(*attempt))
            break;
        *attempt = joined;
    }
    return PCF_OK;
}

pcf_status pcf_choose_header(pcf_attempt **attempt, pcf_survey *survey)
{
    pcf_entity_settings settings = (*attempt)->settings;
    bool looks_like_data = (*attempt)->found->counts[PCF_FOUND_DATA_AS_HEADER] > 0;
    if (settings.from || (!looks_like_data && badly_named(*attempt) == 0))
        return PCF_OK;
    pcf_attempt *cells = NULL;
    PCF_TRY(pcf_attempt_read_cells(&cells, survey, *attempt));
    surroundings top = {survey, pcf_entity_header_row((*attempt)->entity), cells->columns.count};
    if (!cells->failed)
        PCF_TRY(pcf_attempt_scan(survey, cells, keep_row, &top));
    if (top.rows.count == 0)
        return PCF_OK;
    if (looks_like_data && !has_real_heading(&top)) {
        settings.no_header = true;
        return pcf_attempt_read(attempt, survey, settings);
    }
    PCF_TRY(join_rows(attempt, &top));
    settings.header = top.header_row;
    bool must_be_stated = looks_like_data && (*attempt)->settings.header_rows.count == 0;
    return must_be_stated ? pcf_attempt_read(attempt, survey, settings) : PCF_OK;
}
