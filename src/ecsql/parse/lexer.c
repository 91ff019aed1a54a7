/* Splits a statement into tokens. */
#include "ecsql/parse/lexer.h"

#include <string.h>

static const char DIGITS[] = "0123456789";

/* Longer symbols come before those that they start with. */
static const char *const SYMBOLS[] = {"<=", ">=", "<>", "!=", "==", "<<", ">>", "||", "->", "<", ">", "=", "+", "-",
                                      "*",  "/",  "%",  "&",  "|",  "~",  "(",  ")",  ",",  ".", ":", ";", "?", "$"};

/* Text pasted from a page or saved by an editor brings no-break spaces and byte-order marks along. */
static size_t space_length(const char *text)
{
    if (*text && strchr(" \t\r\n\f\v", *text))
        return 1;
    if (strncmp(text, "\xc2\xa0", 2) == 0)
        return 2;
    return strncmp(text, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
}

static bool is_curly_quote(const char *text)
{
    return strncmp(text, "\xe2\x80", 2) == 0 && text[2] && strchr("\x98\x99\x9c\x9d", text[2]);
}

static bool is_word_byte(const char *text)
{
    char lower = pcf_lower(*text);
    if ((unsigned char)lower >= 0x80)
        return !space_length(text) && !is_curly_quote(text);
    return (lower >= 'a' && lower <= 'z') || lower == '_' || pcf_is_digit(lower);
}

static size_t skip_blanks(const ecsql_lexer *lexer, size_t at)
{
    for (;;) {
        const char *text = lexer->text + at;
        if (space_length(text)) {
            at += space_length(text);
        } else if (strncmp(text, "--", 2) == 0 || strncmp(text, "//", 2) == 0) {
            at += strcspn(text, "\r\n");
        } else if (strncmp(text, "/*", 2) == 0) {
            const char *close = strstr(text + 2, "*/");
            if (!close)
                ecsql_fatal(lexer->c, at, PCF_DIAG_ECSQL_SYNTAX, "this comment is never closed");
            at += (size_t)(close - text) + 2;
        } else {
            return at;
        }
    }
}

static size_t number_length(const char *text)
{
    size_t hex_digits = text[0] == '0' && pcf_lower(text[1]) == 'x' ? strspn(text + 2, "0123456789abcdefABCDEF") : 0;
    if (hex_digits)
        return 2 + hex_digits;
    size_t size = strspn(text, DIGITS);
    if (text[size] == '.')
        size += 1 + strspn(text + size + 1, DIGITS);
    if (pcf_lower(text[size]) != 'e')
        return size;
    size_t exponent = size + 1 + (text[size + 1] == '+' || text[size + 1] == '-');
    return pcf_is_digit(text[exponent]) ? exponent + strspn(text + exponent, DIGITS) : size;
}

static ecsql_token slice(const ecsql_lexer *lexer, ecsql_token_kind kind, size_t at, size_t size)
{
    return (ecsql_token){kind, ecsql_copy(lexer->c, lexer->text + at, size), at, at + size};
}

static ecsql_token read_number(const ecsql_lexer *lexer, size_t at)
{
    ecsql_token token = slice(lexer, ECSQL_TOKEN_NUMBER, at, number_length(lexer->text + at));
    if (is_word_byte(lexer->text + token.end))
        ecsql_fatal(lexer->c, at, PCF_DIAG_ECSQL_SYNTAX, "this number is malformed");
    if (pcf_lower(token.text[1]) == 'x' && strlen(token.text + 2 + strspn(token.text + 2, "0")) > 16)
        ecsql_fatal(lexer->c, at, PCF_DIAG_ECSQL_SYNTAX, "this number does not fit in 64 bits");
    return token;
}

/* A doubled closing quote stands for itself. */
static ecsql_token read_quoted(const ecsql_lexer *lexer, ecsql_token_kind kind, size_t at, char close)
{
    const char *text = lexer->text;
    size_t end = at + 1;
    for (; text[end] != close || text[end + 1] == close; end += text[end] == close ? 2 : 1)
        if (!text[end])
            ecsql_fatal(lexer->c, at, PCF_DIAG_ECSQL_SYNTAX, "this %s has no closing %c",
                        kind == ECSQL_TOKEN_STRING ? "string" : "name", close);
    char *content = ecsql_alloc(lexer->c, end - at, 1);
    for (size_t from = at + 1, to = 0; from < end; from += text[from] == close ? 2 : 1)
        content[to++] = text[from];
    return (ecsql_token){kind, content, at, end + 1};
}

static ecsql_token read_symbol(const ecsql_lexer *lexer, size_t at)
{
    const char *text = lexer->text + at;
    for (size_t i = 0; i < PCF_COUNT(SYMBOLS); i++)
        if (strncmp(text, SYMBOLS[i], strlen(SYMBOLS[i])) == 0)
            return (ecsql_token){ECSQL_TOKEN_SYMBOL, SYMBOLS[i], at, at + strlen(SYMBOLS[i])};
    bool curly = is_curly_quote(text);
    ecsql_error(lexer->c, at, PCF_DIAG_ECSQL_SYNTAX, "unexpected character '%.*s'", curly ? 3 : 1, text);
    if (curly)
        pcf_hint(lexer->c->diags, "put text between straight quotes: 'text'");
    ecsql_stop(lexer->c);
}

static ecsql_token read_token(const ecsql_lexer *lexer, size_t at)
{
    const char *text = lexer->text + at;
    if (!*text)
        return (ecsql_token){ECSQL_TOKEN_END, "", lexer->token.end, lexer->token.end};
    if (pcf_is_digit(*text) || (*text == '.' && pcf_is_digit(text[1])))
        return read_number(lexer, at);
    if (*text == '\'')
        return read_quoted(lexer, ECSQL_TOKEN_STRING, at, '\'');
    if (*text == '[')
        return read_quoted(lexer, ECSQL_TOKEN_QUOTED, at, ']');
    if (*text == '"' || *text == '`')
        return read_quoted(lexer, ECSQL_TOKEN_QUOTED, at, *text);
    size_t size = 0;
    while (is_word_byte(text + size))
        size++;
    return size ? slice(lexer, ECSQL_TOKEN_WORD, at, size) : read_symbol(lexer, at);
}

ecsql_token ecsql_advance(ecsql_lexer *lexer)
{
    lexer->previous = lexer->token;
    lexer->token = read_token(lexer, skip_blanks(lexer, lexer->token.end));
    return lexer->previous;
}
