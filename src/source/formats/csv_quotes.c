/* The ways in which CSV files use quotes. */
#include "source/formats/csv_quotes.h"

#include <string.h>

enum { HIDDEN_QUOTE = 0xF8, HIDDEN_DELIMITER, HIDDEN_LINE_FEED, NO_QUOTE = 0xFF };

unsigned char pcf_quote_character(pcf_quote quote)
{
    return quote == PCF_QUOTE_NONE ? NO_QUOTE : '"';
}

/* 0 if the backslash before `c` is only text. */
static unsigned char hidden(char c, char delimiter)
{
    if (c == '"')
        return HIDDEN_QUOTE;
    if (c == '\\')
        return '\\';
    return c == '\n' ? HIDDEN_LINE_FEED : c == delimiter ? HIDDEN_DELIMITER : 0;
}

size_t pcf_escapes_hide(char *text, size_t *size, char delimiter, bool is_last)
{
    size_t kept = 0;
    size_t cut = 0;
    for (size_t i = 0; i < *size; i++) {
        bool escapes = text[i] == '\\';
        if (escapes && i + 1 == *size && !is_last)
            cut = 1;
        else if (escapes && i + 1 < *size && hidden(text[i + 1], delimiter))
            text[kept++] = (char)hidden(text[++i], delimiter);
        else
            text[kept++] = text[i];
    }
    *size = kept;
    return cut;
}

void pcf_escapes_restore(char *text, size_t size, char delimiter)
{
    const char escaped[] = {'"', delimiter, '\n'};
    for (size_t i = 0; i < size; i++) {
        unsigned char byte = (unsigned char)text[i];
        if (byte >= HIDDEN_QUOTE && byte <= HIDDEN_LINE_FEED)
            text[i] = escaped[byte - HIDDEN_QUOTE];
    }
}

static bool ends_line(char c)
{
    return c == '\n' || c == '\r';
}

bool pcf_has_quoted_cell(const char *text, size_t size, char delimiter)
{
    size_t opened = size;
    for (size_t i = 0; i < size; i++) {
        bool starts_cell = i == 0 || text[i - 1] == delimiter || ends_line(text[i - 1]);
        bool ends_cell = i + 1 == size || text[i + 1] == delimiter || ends_line(text[i + 1]);
        if (ends_line(text[i]))
            opened = size;
        if (text[i] != '"' || (starts_cell && ends_cell))
            continue;
        if (opened < i && ends_cell)
            return true;
        opened = starts_cell ? i : size;
    }
    return false;
}

bool pcf_cells_hold_rows(const pcf_value *cells, size_t count, char delimiter)
{
    size_t width = 0;
    size_t lines = 1;
    size_t full = 0;
    for (size_t i = 0; i < count; i++) {
        width++;
        for (size_t k = 0; k < cells[i].size; k++) {
            const char *c = &cells[i].bytes[k];
            /* In prose and addresses, a space or a new line follows a comma. */
            bool is_prose = *c != '\t' && k + 1 < cells[i].size && (c[1] == ' ' || (c[1] == '\n' && k > 0));
            width += *c == delimiter && !is_prose;
            if (*c != '\n')
                continue;
            full += width == count;
            width = 1;
            lines++;
        }
    }
    full += width == count;
    return count > 1 && (full == lines || (full > 2 && full + 2 >= lines));
}
