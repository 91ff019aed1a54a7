/* Quoting a CSV field, so that it is safe in a spreadsheet and on a terminal. */
#include "cli/csv.h"

#include <string.h>

/* Spreadsheets take a cell that starts with one of these for a formula, some of them after blanks too. */
static bool looks_like_formula(const char *text)
{
    const char *start = text + strspn(text, " \t\r\n");
    return *text == '\t' || *text == '\r' || (*start && strchr("=+-@", *start));
}

/* Quoted text may hold tabs and line ends. Other control characters are escaped, as they may end up on a terminal. */
static void write_quoted(FILE *to, const char *text, size_t size)
{
    for (const char *end = text + size; text < end;) {
        size_t plain = strcspn(text, "\"\t\r\n");
        cli_print_bytes(to, text, plain);
        text += plain;
        if (text == end)
            break;
        if (*text == '"')
            fputs("\"\"", to);
        else if (*text == '\t' || *text == '\n' || (*text == '\r' && text[1] == '\n'))
            putc(*text, to);
        else
            cli_print_bytes(to, text, 1);
        text++;
    }
}

/* A semicolon is quoted because many spreadsheets split cells there. */
void cli_csv_field(FILE *to, const char *text, size_t size, bool is_text)
{
    bool is_guarded = is_text && looks_like_formula(text);
    bool is_quoted = size == 0 || strcspn(text, "\",;\t\r\n") < size || text[0] == ' ' || text[size - 1] == ' ';
    fputs(is_quoted ? "\"" : "", to);
    fputs(is_guarded ? "'" : "", to);
    write_quoted(to, text, size);
    fputs(is_quoted ? "\"" : "", to);
}
