/* Quoting a CSV field, so that it is safe in a spreadsheet and on a terminal. */
#include "cli/csv.h"

#include <string.h>

#include "base/read/ascii.h"
#include "base/text.h"

/* Spreadsheets take a cell that starts with one of these for a formula, some of them after blanks too. */
static bool looks_like_formula(const char *text)
{
    if (*text == '\t' || *text == '\r')
        return true;
    while (*text == ' ' || *text == '\t' || *text == '\r' || *text == '\n')
        text++;
    return *text == '=' || *text == '+' || *text == '-' || *text == '@';
}

/* Quoted text may hold tabs and line ends. Other control characters are escaped, as they may end up on a terminal. */
static void write_quoted(FILE *to, const char *text, size_t size)
{
    for (const char *end = text + size; text < end;) {
        const char c = *text;
        if (pcf_is_printable_ascii(c) || c == '\t' || c == '\n' || (c == '\r' && text[1] == '\n')) {
            if (c == '"')
                putc_unlocked(c, to);
            putc_unlocked(c, to);
            text++;
            continue;
        }
        uint32_t character = 0;
        size_t length = pcf_utf8_decode(&character, text, (size_t)(end - text));
        cli_print_bytes(to, text, length ? length : 1);
        text += length ? length : 1;
    }
}

/* A semicolon is quoted because many spreadsheets split cells there. */
void cli_csv_field(FILE *to, const char *text, size_t size, bool is_text)
{
    bool is_guarded = is_text && looks_like_formula(text);
    bool is_quoted = size == 0 || strcspn(text, "\",;\t\r\n") < size || text[0] == ' ' || text[size - 1] == ' ';
    if (is_quoted)
        putc_unlocked('"', to);
    if (is_guarded)
        putc_unlocked('\'', to);
    if (is_quoted)
        write_quoted(to, text, size);
    else
        cli_print_bytes(to, text, size);
    if (is_quoted)
        putc_unlocked('"', to);
}
