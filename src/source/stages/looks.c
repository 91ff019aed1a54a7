/* What cells look like: the evidence for telling headings, units and totals from data. */
#include "base/read/numeral.h"
#include "source/stages/grid.h"
#include "source/values/calendar.h"

pcf_look pcf_look_of(const pcf_value *cell)
{
    pcf_written_date date;
    if (cell->type == PCF_NULL)
        return PCF_LOOK_BLANK;
    if (cell->type != PCF_TEXT)
        return cell->type == PCF_INT || cell->type == PCF_REAL ? PCF_LOOK_NUMBER : PCF_LOOK_OTHER;
    if (pcf_numeral_classify(cell->bytes, cell->size) != PCF_NUMERAL_NONE)
        return PCF_LOOK_NUMBER;
    return pcf_written_date_read(&date, cell->bytes, cell->size) ? PCF_LOOK_DATE : PCF_LOOK_WORD;
}

bool pcf_cell_has_any(const pcf_value *cell, const char *characters)
{
    for (const char *c = characters; *c && cell->type == PCF_TEXT; c++)
        if (memchr(cell->bytes, *c, cell->size))
            return true;
    return false;
}

bool pcf_cell_has_digit(const pcf_value *cell)
{
    return cell->type == PCF_INT || cell->type == PCF_REAL || pcf_cell_has_any(cell, "0123456789");
}

bool pcf_row_has_only_words(const pcf_grid_row *row)
{
    for (size_t i = 0; i < row->count; i++)
        if (pcf_look_of(&row->cells[i]) > PCF_LOOK_WORD)
            return false;
    return true;
}

bool pcf_row_is_rule(const pcf_grid_row *row)
{
    enum { SHORTEST_RULE = 3 };
    size_t longest = 0;
    for (size_t i = 0; i < row->count; i++) {
        pcf_value cell = pcf_cell_trimmed(row->cells[i]);
        if (cell.type == PCF_NULL)
            continue;
        if (cell.type != PCF_TEXT)
            return false;
        for (size_t k = 0; k < cell.size; k++)
            if (cell.bytes[k] != '-' && cell.bytes[k] != '=' && cell.bytes[k] != '_' && cell.bytes[k] != '+')
                return false;
        longest = cell.size > longest ? cell.size : longest;
    }
    return longest >= SHORTEST_RULE;
}

/* Whether the text is `word`, perhaps followed by `after` and more. */
static bool starts_with_word(const pcf_value *cell, const char *word, char after)
{
    if (pcf_lower(cell->bytes[0]) != word[0])
        return false;
    size_t size = strlen(word);
    return cell->size >= size && pcf_text_is(cell->bytes, size, word) &&
           (cell->size == size || cell->bytes[size] == after);
}

pcf_total_label pcf_total_label_of(const pcf_value *cell)
{
    static const char *const certain[] = {"grand total", "subtotal",      "sub-total",
                                          "sub total",   "zwischensumme", "gesamtsumme"};
    static const char *const words[] = {"total", "totals", "sum", "summe", "gesamt", "totaal", "totale"};
    static const char ending[] = " total";
    enum { ENDING = sizeof ending - 1 };
    if (cell->type != PCF_TEXT)
        return PCF_NO_TOTAL;
    char first = pcf_lower(cell->bytes[0]);
    bool may_start = first == 'g' || first == 's' || first == 't' || first == 'z';
    for (size_t i = 0; may_start && i < PCF_COUNT(certain); i++)
        if (starts_with_word(cell, certain[i], ':') || starts_with_word(cell, certain[i], ' '))
            return PCF_TOTAL_CERTAIN;
    for (size_t i = 0; may_start && i < PCF_COUNT(words); i++) {
        if (starts_with_word(cell, words[i], ':'))
            return PCF_TOTAL_WORD;
        if (starts_with_word(cell, words[i], ' '))
            return PCF_TOTAL_PHRASE;
    }
    const char *end = cell->size > ENDING ? cell->bytes + cell->size - ENDING : NULL;
    return end && *end == ' ' && pcf_text_is(end, ENDING, ending) ? PCF_TOTAL_PHRASE : PCF_NO_TOTAL;
}

bool pcf_row_is_typical(const pcf_grid_row *row)
{
    return row->filled > 1 && !pcf_row_is_rule(row) &&
           pcf_total_label_of(&row->cells[pcf_grid_next_filled(row, 0)]) == PCF_NO_TOTAL;
}

pcf_column_sample pcf_grid_sample(const pcf_grid *grid, size_t first, size_t column)
{
    pcf_column_sample sample = {0};
    for (size_t i = first; i < grid->held.count; i++) {
        pcf_value cell = pcf_grid_cell(&grid->held.at[i], column);
        if (cell.type == PCF_NULL || !grid->held.at[i].is_typical)
            continue;
        pcf_look look = pcf_look_of(&cell);
        sample.filled++;
        if (cell.type == PCF_TEXT && cell.size > sample.longest)
            sample.longest = cell.size;
        sample.numbers += look == PCF_LOOK_NUMBER;
        sample.dates += look == PCF_LOOK_DATE;
        sample.with_digit += pcf_cell_has_digit(&cell);
        sample.with_space += pcf_cell_has_any(&cell, " :");
    }
    return sample;
}

pcf_look pcf_sample_look(const pcf_column_sample *sample)
{
    if (sample->filled == 0)
        return PCF_LOOK_BLANK;
    if (sample->numbers == sample->filled)
        return PCF_LOOK_NUMBER;
    return sample->dates == sample->filled ? PCF_LOOK_DATE : PCF_LOOK_WORD;
}
