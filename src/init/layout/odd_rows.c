/* Telling units, rules, totals, headings and remarks from data. A row that could be either is data. */
#include "init/layout/odd_rows.h"

#include <math.h>

#include "source/stages/grid.h"

enum { MOST_SORTS = 24, FEWEST_WORDS_OF_PROSE = 3 };

/** Sums are often of values that are shown rounded. */
static const double sum_tolerance = 1e-3;

typedef struct sum {
    double all, group;
} sum;

typedef struct finder {
    pcf_survey *survey;
    pcf_odd_rows *odd;
    const pcf_table_profile *profile;
    size_t width;
    int64_t rows, units_row;
    int64_t lone_rows, totals_rows; /**< By their looks alone. */
    bool is_ragged;
    size_t heading_at; /**< Where the first row has its only cell; else `width`. */
    sum *sums;
    int64_t summed, group_summed, previous_row, totals_found;
} finder;

static pcf_grid_row as_grid_row(const finder *job, const pcf_row *row)
{
    pcf_grid_row cells = {.number = row->number, .cells = row->values, .count = job->width};
    for (size_t i = 0; i < job->width; i++)
        cells.filled += row->values[i].type != PCF_NULL || row->problems[i];
    return cells;
}

static bool has_remark_sign(const pcf_value *cell)
{
    static const char copyright[] = "\xC2\xA9";
    return cell->type == PCF_TEXT &&
           (strchr("*(#[<", cell->bytes[0]) || cell->bytes[cell->size - 1] == ':' ||
            memmem(cell->bytes, cell->size, ": ", 2) || memmem(cell->bytes, cell->size, copyright, 2));
}

/* A word among many numbers, such as `S/D`, stands for one that is not known. */
static bool has_stray_words(const pcf_column_profile *column)
{
    return column->with_digit < column->filled && column->with_digit > column->filled / 2;
}

static bool has_only_numbers(const finder *job, const pcf_value *cells, size_t first)
{
    for (size_t i = first; i < job->width; i++)
        if (cells[i].type != PCF_NULL && !pcf_cell_has_digit(&cells[i]) && !pcf_survey_marker_bit(&cells[i]) &&
            !has_stray_words(&job->profile->columns[i]))
            return false;
    return true;
}

/* Totals without a label can only be the last row. */
static bool may_be_bare_totals(const finder *job, const pcf_row *row, size_t first)
{
    for (size_t i = first; i < job->width; i++)
        if (row->values[i].type != PCF_NULL && !pcf_column_has_values(job->profile, i))
            return false;
    return row->ordinal == job->rows && first > 0 && job->profile->ordinary > 1;
}

static bool looks_like_unit(const pcf_value *cell)
{
    static const char *const units[] = {"mm",   "cm",  "m",   "km",  "in", "ft",  "m2",  "m3",  "sqm", "ha",  "l",
                                        "g",    "kg",  "t",   "lb",  "s",  "min", "h",   "w",   "kw",  "mw",  "kwh",
                                        "mwh",  "gwh", "kva", "v",   "kv", "a",   "hz",  "pa",  "kpa", "mpa", "bar",
                                        "barg", "psi", "rpm", "gpm", "kn", "deg", "eur", "usd", "gbp", "pcs", "years"};
    for (size_t i = 0; i < PCF_COUNT(units); i++)
        if (pcf_text_is(cell->bytes, cell->size, units[i]))
            return true;
    /* Degrees, squares, cubes and pounds all start with that byte. */
    return strchr("[(", cell->bytes[0]) || pcf_cell_has_any(cell, "/%$\xC2");
}

/* Units may stand again further down, as above a block of totals. */
static bool may_be_late_units(const pcf_grid_row *row, size_t first)
{
    size_t units = 0;
    for (size_t i = first; first > 0 && i < row->count; i++) {
        if (row->cells[i].type != PCF_NULL && (row->cells[i].type != PCF_TEXT || pcf_is_digit(row->cells[i].bytes[0])))
            return false;
        units += row->cells[i].type == PCF_TEXT && looks_like_unit(&row->cells[i]);
    }
    return units > 1 && units * 2 > row->filled;
}

static pcf_status add_to_profile(bool *go_on, void *arg, pcf_scan *scan, const pcf_row *row)
{
    finder *job = arg;
    pcf_table_profile *profile = &job->odd->profile;
    pcf_grid_row cells = as_grid_row(job, row);
    size_t first = pcf_grid_next_filled(&cells, 0);
    (void)scan;
    *go_on = true;
    if (first >= job->width || row->number == job->units_row)
        return PCF_OK;
    if (cells.filled == 1 && job->lone_rows++ == 0 && profile->ordinary == 0)
        job->heading_at = first;
    job->totals_rows += pcf_total_label_of(&row->values[first]) != PCF_NO_TOTAL;
    if (!pcf_row_is_typical(&cells) || may_be_bare_totals(job, row, first) || may_be_late_units(&cells, first))
        return PCF_OK;
    profile->ordinary++;
    profile->last_ordinary = row->number;
    for (size_t i = 0; i < job->width; i++) {
        const pcf_value *cell = &row->values[i];
        pcf_column_profile *column = &profile->columns[i];
        if (cell->type == PCF_NULL || pcf_survey_marker_bit(cell))
            continue;
        column->filled++;
        column->values += column->values + 1 == column->filled && pcf_look_of(cell) > PCF_LOOK_WORD;
        column->with_digit += pcf_cell_has_digit(cell);
        column->with_space += pcf_cell_has_any(cell, " ");
        column->with_remark_sign += has_remark_sign(cell);
        if (cell->type == PCF_TEXT && cell->size > column->longest)
            column->longest = cell->size;
    }
    return PCF_OK;
}

/* Units. */

static bool is_units(const finder *job, const pcf_value *cells)
{
    size_t above_values = 0;
    size_t above_words = 0;
    size_t units = 0;
    for (size_t i = 0; i < job->width; i++) {
        if (cells[i].type != PCF_TEXT || pcf_survey_marker_bit(&cells[i]))
            continue;
        bool is_above_values = pcf_column_has_values(job->profile, i);
        above_values += is_above_values;
        above_words += !is_above_values;
        units += is_above_values && looks_like_unit(&cells[i]);
    }
    const pcf_column_profile *leading = &job->profile->columns[0];
    if (cells[0].type == PCF_NULL)
        return units > 0 || (above_values > 0 && above_words == 0 && pcf_column_is_full(job->profile, 0));
    bool has_id = leading->with_digit > 0 && pcf_cell_has_digit(&cells[0]);
    return units * 2 > above_values && !has_id;
}

/* Totals. */

static bool number_of(double *out, pcf_scan *scan, const pcf_value *cells, size_t column)
{
    pcf_value number = {0};
    bool ambiguous = false;
    bool is_number = cells[column].type != PCF_NULL &&
                     !pcf_scan_convert(&number, &ambiguous, scan, (int)column, &cells[column], PCF_TO_REAL);
    *out = is_number ? number.real : 0;
    return is_number;
}

static bool adds_up(const finder *job, pcf_scan *scan, const pcf_value *cells, int64_t fewest_rows)
{
    for (size_t i = 0; i < job->width; i++) {
        double value = 0;
        if (!number_of(&value, scan, cells, i) || value == 0)
            continue;
        double slack =
            value == floor(value) && job->sums[i].all == floor(job->sums[i].all) ? 0 : fabs(value) * sum_tolerance;
        if ((job->summed >= fewest_rows && fabs(value - job->sums[i].all) <= slack) ||
            (job->group_summed >= fewest_rows && fabs(value - job->sums[i].group) <= slack))
            return true;
    }
    return false;
}

static bool lacks_words(const finder *job, const pcf_value *cells)
{
    for (size_t i = 0; i < job->width; i++)
        if (cells[i].type == PCF_NULL && pcf_column_is_full(job->profile, i) && !pcf_column_has_values(job->profile, i))
            return true;
    return false;
}

static bool has_any_number(const finder *job, const pcf_value *cells, size_t first)
{
    for (size_t i = first; i < job->width; i++)
        if (cells[i].type != PCF_NULL && pcf_cell_has_digit(&cells[i]))
            return true;
    return false;
}

static bool is_totals(const finder *job, pcf_scan *scan, const pcf_row *row, size_t first)
{
    const pcf_value *cells = row->values;
    const pcf_column_profile *own = &job->profile->columns[first];
    pcf_total_label label = pcf_total_label_of(&cells[first]);
    if (label == PCF_NO_TOTAL)
        return may_be_bare_totals(job, row, first) && lacks_words(job, cells) && adds_up(job, scan, cells, 2);
    if (!has_only_numbers(job, cells, first + 1))
        return false;
    bool is_sparse = lacks_words(job, cells);
    bool is_no_id = own->with_digit == own->filled && own->with_space == 0;
    /* An empty group among others that add up, or the sum of a part below the data, shows nothing by its numbers. */
    bool is_closing = row->number > job->profile->last_ordinary && pcf_idmap_get(&job->odd->numbers, job->previous_row);
    bool has_company = is_closing || (job->totals_found > 1 && !has_any_number(job, cells, first + 1));
    return label == PCF_TOTAL_CERTAIN || (is_sparse && has_company) ||
           (label == PCF_TOTAL_WORD && (is_sparse || is_no_id)) ||
           adds_up(job, scan, cells, is_sparse && job->totals_rows > 1 ? 1 : 2);
}

/* Lone cells. */

static size_t count_words(const pcf_value *text)
{
    size_t words = 1;
    for (size_t i = 1; i < text->size; i++)
        words += text->bytes[i] == ' ' && text->bytes[i - 1] != ' ';
    return words;
}

/* A table in groups starts with a heading. One alone may be a row of which only the name is known. */
static bool is_heading(const finder *job, const pcf_row *row, size_t first)
{
    const pcf_value *cell = &row->values[first];
    const pcf_column_profile *own = &job->profile->columns[first];
    if (first != job->heading_at || (job->width < 3 && !job->is_ragged))
        return false;
    if (own->filled == 0)
        return first == 0;
    bool is_unlike = (own->with_space == 0 && pcf_cell_has_any(cell, " ")) ||
                     (own->with_digit == own->filled && !pcf_cell_has_digit(cell));
    return is_unlike && row->number < job->profile->last_ordinary &&
           (job->lone_rows > 1 || pcf_column_has_values(job->profile, first));
}

static bool announces_end(const pcf_value *text)
{
    static const char start[] = "end of ";
    return pcf_text_is(text->bytes, text->size, "eof") ||
           (text->size >= sizeof start && pcf_text_is(text->bytes, sizeof start - 1, start));
}

static bool is_remark(const finder *job, const pcf_row *row, size_t first)
{
    const pcf_value *cell = &row->values[first];
    const pcf_column_profile *own = &job->profile->columns[first];
    bool is_below = row->number > job->profile->last_ordinary;
    bool is_id_column = own->filled > 0 && own->with_space == 0;
    bool stands_apart = row->number > job->previous_row + 1 || pcf_idmap_get(&job->odd->numbers, job->previous_row);
    size_t words = count_words(cell);
    if (has_remark_sign(cell) && own->with_remark_sign == 0 && (is_below || (is_id_column && words > 1)))
        return true;
    if (row->ordinal == job->rows && announces_end(cell))
        return true;
    if (!is_below || words == 1)
        return false;
    if (is_id_column && (stands_apart || (words >= FEWEST_WORDS_OF_PROSE && own->with_digit == own->filled)))
        return true;
    return stands_apart && words >= FEWEST_WORDS_OF_PROSE && cell->size > own->longest;
}

static pcf_oddity oddity_of(const finder *job, pcf_scan *scan, const pcf_row *row, size_t first)
{
    pcf_grid_row cells = as_grid_row(job, row);
    if (row->problem)
        return PCF_ODD_NOT;
    if (row->number == job->units_row)
        return is_units(job, row->values) ? PCF_ODD_UNITS : PCF_ODD_NOT;
    if (may_be_late_units(&cells, first) && row->number > job->profile->last_ordinary && is_units(job, row->values))
        return PCF_ODD_UNITS;
    if (pcf_row_is_rule(&cells))
        return PCF_ODD_RULE;
    if (is_totals(job, scan, row, first))
        return PCF_ODD_TOTALS;
    if (cells.filled > 1 || pcf_look_of(&row->values[first]) != PCF_LOOK_WORD ||
        pcf_survey_marker_bit(&row->values[first]))
        return PCF_ODD_NOT;
    if (is_heading(job, row, first))
        return PCF_ODD_HEADING;
    return is_remark(job, row, first) ? PCF_ODD_REMARK : PCF_ODD_NOT;
}

/* Sorting them. */

static const char *condition_of(const finder *job, pcf_oddity oddity, const pcf_row *row, size_t first, bool is_wide)
{
    pcf_buf text = {0};
    pcf_odd_row_condition(&text, job->profile, oddity, row->values, first, is_wide);
    return pcf_arena_take(&job->survey->arena, &text);
}

static pcf_status add_odd_row(finder *job, pcf_oddity oddity, const pcf_row *row, size_t first)
{
    pcf_odd_rows *odd = job->odd;
    pcf_odd_sort own = {oddity, condition_of(job, oddity, row, first, false),
                        condition_of(job, oddity, row, first, true), row->number};
    const pcf_value *label = &row->values[first];
    if (oddity == PCF_ODD_TOTALS && pcf_total_label_of(label) != PCF_NO_TOTAL) {
        own.label_column = job->profile->names.at[first]->name;
        own.label = pcf_arena_copy(&job->survey->arena, label->bytes, label->size);
    }
    if (!own.narrow || !own.wide || (own.label_column && !own.label))
        return pcf_nomem(job->survey->diags);
    size_t i = 0;
    while (i < odd->sorts.count && strcmp(odd->sorts.at[i].wide, own.wide) != 0)
        i++;
    if (i == MOST_SORTS)
        return PCF_OK;
    if ((i == odd->sorts.count && !PCF_PUSH(&job->survey->arena, odd->sorts, own)) ||
        !pcf_idmap_put(&odd->numbers, row->number, 1))
        return pcf_nomem(job->survey->diags);
    pcf_odd_sort *sort = &odd->sorts.at[i];
    sort->count++;
    if (strcmp(sort->narrow, own.narrow) != 0)
        sort->narrow = sort->wide;
    if (oddity == PCF_ODD_HEADING && job->profile->columns[first].filled == 0)
        odd->heading_column = job->profile->names.at[first]->name;
    return PCF_OK;
}

static pcf_status sort_row(bool *go_on, void *arg, pcf_scan *scan, const pcf_row *row)
{
    finder *job = arg;
    size_t first = pcf_grid_next_filled(&(pcf_grid_row){.cells = row->values, .count = job->width}, 0);
    pcf_oddity oddity = first < job->width ? oddity_of(job, scan, row, first) : PCF_ODD_NOT;
    bool is_data = oddity == PCF_ODD_NOT;
    *go_on = true;
    job->previous_row = row->number;
    if (oddity == PCF_ODD_RULE)
        return add_odd_row(job, oddity, row, first);
    for (size_t i = 0; i < job->width; i++) {
        double value = 0;
        if (is_data && job->profile->columns[i].with_digit > 0)
            number_of(&value, scan, row->values, i);
        job->sums[i] = (sum){job->sums[i].all + value, is_data ? job->sums[i].group + value : 0};
    }
    job->totals_found += oddity == PCF_ODD_TOTALS;
    job->summed += is_data;
    job->group_summed = is_data ? job->group_summed + 1 : 0;
    return is_data ? PCF_OK : add_odd_row(job, oddity, row, first);
}

pcf_status pcf_odd_rows_find(pcf_odd_rows *out, pcf_survey *survey, const pcf_attempt *attempt)
{
    size_t width = attempt->columns.count;
    const pcf_finding *units = pcf_attempt_finding(attempt, PCF_FOUND_UNITS_ROW);
    *out = (pcf_odd_rows){.profile = {attempt->columns, PCF_NEW_ARRAY(&survey->arena, pcf_column_profile, width)}};
    finder job = {.survey = survey,
                  .odd = out,
                  .profile = &out->profile,
                  .width = width,
                  .rows = pcf_entity_row_count(attempt->entity),
                  .units_row = units ? units->row : 0,
                  .is_ragged = attempt->found->counts[PCF_FOUND_STRAY_ROW] > 0,
                  .heading_at = width,
                  .sums = PCF_NEW_ARRAY(&survey->arena, sum, width)};
    if (!out->profile.columns || !job.sums)
        return pcf_nomem(survey->diags);
    PCF_TRY(pcf_attempt_scan(survey, attempt, add_to_profile, &job));
    bool has_doubts = out->profile.ordinary > 0 && out->profile.ordinary < job.rows;
    return has_doubts ? pcf_attempt_scan(survey, attempt, sort_row, &job) : PCF_OK;
}
