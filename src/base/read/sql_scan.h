/* Measuring the pieces of SQL text, for the lexers of SQLite's SQL and of ECSQL. All text is NUL-ended. */
#ifndef PCF_BASE_READ_SQL_SCAN_H
#define PCF_BASE_READ_SQL_SCAN_H

#include "base/text.h"

/** What differs from one form of SQL to another. The lists are NULL-ended. */
typedef struct pcf_sql_dialect {
    const char *const *spaces;
    const char *const *line_comments; /**< What starts one. */
    const char *line_ends;            /**< The characters that end one. */
    const char *const *symbols;       /**< Longer ones come before those that they start with. */
    bool doubles_bracket;             /**< Whether `]]` stands for `]` in a name in brackets. */
} pcf_sql_dialect;

/* Each length is that of the piece with which `text` starts, or 0 if it starts with no such piece. */

size_t pcf_sql_space_length(const pcf_sql_dialect *dialect, const char *text);
/** Of all the white space and comments, up to a comment that is never closed. */
size_t pcf_sql_blank_length(const pcf_sql_dialect *dialect, const char *text);
size_t pcf_sql_symbol_length(const pcf_sql_dialect *dialect, const char *text);
/** With both quotes; 0 if they are never closed. `text` starts with a quote. */
size_t pcf_sql_quoted_length(const pcf_sql_dialect *dialect, const char *text);

/** Write what is within the quotes of a piece of that `length`, and a NUL. `out` has room for `length` bytes. */
void pcf_sql_unquote(char *out, const char *text, size_t length);

/** The character that closes a string or a quoted name that starts with `open`; 0 if none starts so. */
static inline char pcf_sql_closing_quote(char open)
{
    return (char)(open == '[' ? ']' : open == '\'' || open == '"' || open == '`' ? open : 0);
}

static inline bool pcf_sql_starts_comment(const char *text)
{
    return text[0] == '/' && text[1] == '*';
}

static inline bool pcf_sql_starts_number(const char *text)
{
    return pcf_is_digit(text[0]) || (text[0] == '.' && pcf_is_digit(text[1]));
}

/** A letter, a digit, an underscore or any byte beyond ASCII. */
static inline bool pcf_sql_is_word_byte(char c)
{
    return pcf_is_alnum(c) || c == '_' || (c & 0x80);
}

#endif
