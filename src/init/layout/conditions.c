/* Saying in SQL what makes a row odd: its words, and the cells that it leaves blank. Never its numbers, which the next
 * export changes. */
#include <sqlite3.h>

#include "init/layout/odd_rows.h"
#include "init/yaml.h"
#include "source/stages/grid.h"

enum { MOST_BLANKS = 12, MOST_CELLS = 2, LONGEST_PATTERN = 40, SHORTEST_STEM = 4 };

static void add_name(pcf_buf *out, const pcf_table_profile *profile, size_t column)
{
    const char *name = profile->names.at[column]->name;
    size_t size = strlen(name);
    bool is_plain = !pcf_is_digit(name[0]) && !sqlite3_keyword_check(name, (int)size) && !pcf_same_name(name, "true") &&
                    !pcf_same_name(name, "false");
    for (const char *c = name; *c; c++)
        is_plain &= pcf_is_alnum(*c) || *c == '_';
    if (is_plain)
        pcf_buf_puts(out, name);
    else
        pcf_buf_quoted(out, '"', name, size);
}

static void start_test(pcf_buf *out)
{
    pcf_buf_puts(out, out->size > 0 ? " AND " : "");
}

static void add_test(pcf_buf *out, const pcf_table_profile *profile, size_t column, const char *test)
{
    add_name(out, profile, column);
    pcf_buf_puts(out, test);
}

/* How much of a text will be the same next time: a date or a name may follow its first number or colon. */
static size_t stem_size(const pcf_value *text)
{
    size_t size = 0;
    while (size < text->size && (unsigned char)text->bytes[size] >= ' ' &&
           (size < SHORTEST_STEM || (!pcf_is_digit(text->bytes[size]) && text->bytes[size - 1] != ':')))
        size++;
    return size > LONGEST_PATTERN ? pcf_utf8_cut(text->bytes, text->size, LONGEST_PATTERN) : size;
}

static void add_words_test(pcf_buf *out, const pcf_table_profile *profile, size_t column, const pcf_value *text)
{
    size_t size = stem_size(text);
    start_test(out);
    if (size == text->size && !pcf_cell_has_digit(text)) {
        add_test(out, profile, column, " = ");
        pcf_buf_quoted(out, '\'', text->bytes, size);
        return;
    }
    add_test(out, profile, column, " GLOB '");
    for (size_t i = 0; i < size; i++) {
        char c = text->bytes[i];
        if (pcf_is_digit(c))
            pcf_buf_puts(out, i > 0 && pcf_is_digit(text->bytes[i - 1]) ? "" : "[0-9]*");
        else
            pcf_buf_printf(out, c == '\'' ? "'%c" : strchr("*?[", c) ? "[%c]" : "%c", c);
    }
    pcf_buf_puts(out, size < text->size ? "*'" : "'");
}

/* Those that every row of data fills come first. With `only_words`, those alone, and only if they hold words. */
static size_t add_blanks_test(pcf_buf *out, const pcf_table_profile *profile, const pcf_value *cells, bool only_words)
{
    size_t blanks[MOST_BLANKS];
    size_t count = 0;
    for (int pass = 0; pass < (only_words ? 1 : 2); pass++)
        for (size_t i = 0; i < profile->names.count && count < MOST_BLANKS; i++)
            if (cells[i].type == PCF_NULL && pcf_column_is_full(profile, i) == (pass == 0) &&
                !(only_words && pcf_column_has_values(profile, i)))
                blanks[count++] = i;
    if (count > 0)
        start_test(out);
    pcf_buf_puts(out, count > 1 ? "coalesce(" : "");
    for (size_t i = 0; i < count; i++)
        add_test(out, profile, blanks[i], i + 1 < count ? ", " : count > 1 ? ") IS NULL" : " IS NULL");
    return count;
}

static void add_units_test(pcf_buf *out, const pcf_table_profile *profile, const pcf_value *cells)
{
    size_t count = 0;
    for (size_t i = 0; i < profile->names.count && count < MOST_CELLS; i++) {
        if (cells[i].type != PCF_TEXT || pcf_survey_marker_bit(&cells[i]) || !pcf_column_has_values(profile, i))
            continue;
        count++;
        start_test(out);
        add_test(out, profile, i, " = ");
        pcf_buf_quoted(out, '\'', cells[i].bytes, strnlen(cells[i].bytes, cells[i].size));
    }
    add_blanks_test(out, profile, cells, true);
}

static void add_rule_test(pcf_buf *out, const pcf_table_profile *profile, const pcf_value *cells)
{
    size_t count = 0;
    for (size_t i = 0; i < profile->names.count && count < MOST_BLANKS; i++) {
        if (cells[i].type == PCF_NULL || pcf_survey_marker_bit(&cells[i]))
            continue;
        count++;
        start_test(out);
        add_test(out, profile, i, " NOT GLOB '*[^-=_+]*'");
    }
    add_blanks_test(out, profile, cells, false);
}

/* `Total north` and `Total south` are of one make, if blanks tell them from `Total station`. */
static void add_totals_test(pcf_buf *out, const pcf_table_profile *profile, const pcf_value *cells, size_t first,
                            bool is_wide)
{
    const pcf_value *label = &cells[first];
    pcf_buf blanks = {0};
    bool has_blanks = add_blanks_test(&blanks, profile, cells, true) > 0;
    pcf_total_label kind = pcf_total_label_of(label);
    const char *space = kind != PCF_NO_TOTAL ? memchr(label->bytes, ' ', label->size) : NULL;
    if (space && is_wide && (has_blanks || kind == PCF_TOTAL_CERTAIN)) {
        pcf_value word = pcf_bytes(PCF_TEXT, label->bytes, (size_t)(space - label->bytes));
        bool leads = kind != PCF_TOTAL_PHRASE || pcf_total_label_of(&word) != PCF_NO_TOTAL;
        add_name(out, profile, first);
        if (leads && pcf_total_label_of(&word) != PCF_NO_TOTAL)
            pcf_buf_printf(out, " LIKE '%.*s %%'", (int)word.size, word.bytes);
        else
            pcf_buf_puts(out, leads ? " LIKE '% total%'" : " LIKE '% total'");
    } else if (kind != PCF_NO_TOTAL) {
        add_words_test(out, profile, first, label);
    }
    if (has_blanks)
        start_test(out);
    pcf_buf_puts(out, pcf_buf_text(&blanks));
    out->failed |= blanks.failed;
    pcf_buf_free(&blanks);
}

/* What no row of data has in that column. */
static void add_unlike_test(pcf_buf *out, const pcf_table_profile *profile, size_t column)
{
    const pcf_column_profile *own = &profile->columns[column];
    bool by_space = own->with_space == 0;
    bool by_digit = own->with_digit == own->filled;
    if (own->filled == 0)
        return;
    pcf_buf_puts(out, by_space && by_digit ? "(" : "");
    if (by_space)
        add_test(out, profile, column, by_digit ? " GLOB '* *' OR " : " GLOB '* *'");
    if (by_digit)
        add_test(out, profile, column, by_space ? " NOT GLOB '*[0-9]*')" : " NOT GLOB '*[0-9]*'");
}

void pcf_odd_row_condition(pcf_buf *out, const pcf_table_profile *profile, pcf_oddity oddity, const pcf_value *cells,
                           size_t first, bool is_wide)
{
    const pcf_column_profile *own = &profile->columns[first];
    if (oddity == PCF_ODD_UNITS) {
        add_units_test(out, profile, cells);
    } else if (oddity == PCF_ODD_RULE) {
        add_rule_test(out, profile, cells);
    } else if (oddity == PCF_ODD_TOTALS) {
        add_totals_test(out, profile, cells, first, is_wide);
    } else {
        bool is_unlike = own->filled > 0 && own->with_space == 0 && pcf_cell_has_any(&cells[first], " ");
        if (oddity == PCF_ODD_HEADING || (is_wide && is_unlike))
            add_unlike_test(out, profile, first);
        else
            add_words_test(out, profile, first, &cells[first]);
        add_blanks_test(out, profile, cells, false);
    }
}
