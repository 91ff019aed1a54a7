/* White space, comments, symbols and quotes in SQL text. */
#include "base/read/sql_scan.h"

#include <assert.h>
#include <string.h>

/* The length of the first of `choices` that `text` starts with, or 0. */
static size_t prefix_length(const char *text, const char *const *choices)
{
    for (; *choices; choices++)
        if (**choices == *text && strncmp(text, *choices, strlen(*choices)) == 0)
            return strlen(*choices);
    return 0;
}

size_t pcf_sql_space_length(const pcf_sql_dialect *dialect, const char *text)
{
    return prefix_length(text, dialect->spaces);
}

static size_t comment_length(const pcf_sql_dialect *dialect, const char *text)
{
    if (prefix_length(text, dialect->line_comments))
        return strcspn(text, dialect->line_ends);
    const char *close = pcf_sql_starts_comment(text) ? strstr(text + 2, "*/") : NULL;
    return close ? (size_t)(close - text) + 2 : 0;
}

size_t pcf_sql_blank_length(const pcf_sql_dialect *dialect, const char *text)
{
    for (size_t at = 0;;) {
        size_t length = pcf_sql_space_length(dialect, text + at);
        if (length == 0)
            length = comment_length(dialect, text + at);
        if (length == 0)
            return at;
        at += length;
    }
}

size_t pcf_sql_symbol_length(const pcf_sql_dialect *dialect, const char *text)
{
    return prefix_length(text, dialect->symbols);
}

/* A doubled closing quote stands for itself. */
size_t pcf_sql_quoted_length(const pcf_sql_dialect *dialect, const char *text)
{
    char close = pcf_sql_closing_quote(*text);
    assert(close);
    bool doubles = close != ']' || dialect->doubles_bracket;
    for (const char *at = strchr(text + 1, close); at; at = strchr(at + 2, close))
        if (!doubles || at[1] != close)
            return (size_t)(at - text) + 1;
    return 0;
}

void pcf_sql_unquote(char *out, const char *text, size_t length)
{
    assert(length >= 2);
    char close = text[length - 1];
    for (size_t at = 1; at < length - 1; at += text[at] == close ? 2 : 1)
        *out++ = text[at];
    *out = '\0';
}
