/* Splits a statement into tokens. */
#include "ecsql/parse/lexer.h"

#include <string.h>

#include "base/read/sql_scan.h"

static const char DIGITS[] = "0123456789";

/* Text pasted from a page or saved by an editor brings no-break spaces and byte-order marks along. */
static const char *const SPACES[] = {" ", "\t", "\r", "\n", "\f", "\v", "\xc2\xa0", "\xef\xbb\xbf", NULL};
static const char *const LINE_COMMENTS[] = {"--", "//", NULL};
static const char *const SYMBOLS[] = {"<=", ">=", "<>", "!=", "==", "<<", ">>", "||", "->", "<",
                                      ">",  "=",  "+",  "-",  "*",  "/",  "%",  "&",  "|",  "~",
                                      "(",  ")",  ",",  ".",  ":",  ";",  "?",  "$",  NULL};

static const pcf_sql_dialect DIALECT = {
    .spaces = SPACES, .line_comments = LINE_COMMENTS, .line_ends = "\r\n", .symbols = SYMBOLS, .doubles_bracket = true};

static bool is_curly_quote(const char *text)
{
    return strncmp(text, "\xe2\x80", 2) == 0 && text[2] && strchr("\x98\x99\x9c\x9d", text[2]);
}

static bool is_word_byte(const char *text)
{
    return pcf_sql_is_word_byte(*text) && !pcf_sql_space_length(&DIALECT, text) && !is_curly_quote(text);
}

static size_t skip_blanks(const ecsql_lexer *lexer, size_t at)
{
    at += pcf_sql_blank_length(&DIALECT, lexer->text + at);
    if (pcf_sql_starts_comment(lexer->text + at))
        ecsql_fatal(lexer->c, at, PCF_DIAG_ECSQL_SYNTAX, "this comment is never closed");
    return at;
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
        ecsql_fatal(lexer->c, at, PCF_DIAG_ECSQL_SYNTAX, "this number is not valid");
    if (pcf_lower(token.text[1]) == 'x' && strlen(token.text + 2 + strspn(token.text + 2, "0")) > 16)
        ecsql_fatal(lexer->c, at, PCF_DIAG_ECSQL_SYNTAX, "this number does not fit in 64 bits");
    return token;
}

static ecsql_token read_quoted(const ecsql_lexer *lexer, size_t at)
{
    const char *text = lexer->text + at;
    bool is_string = *text == '\'';
    size_t size = pcf_sql_quoted_length(&DIALECT, text);
    if (!size)
        ecsql_fatal(lexer->c, at, PCF_DIAG_ECSQL_SYNTAX, "this %s has no closing %c", is_string ? "string" : "name",
                    pcf_sql_closing_quote(*text));
    char *content = ecsql_alloc(lexer->c, size, 1);
    pcf_sql_unquote(content, text, size);
    return (ecsql_token){is_string ? ECSQL_TOKEN_STRING : ECSQL_TOKEN_QUOTED, content, at, at + size};
}

static ecsql_token read_symbol(const ecsql_lexer *lexer, size_t at)
{
    const char *text = lexer->text + at;
    size_t size = pcf_sql_symbol_length(&DIALECT, text);
    if (size)
        return slice(lexer, ECSQL_TOKEN_SYMBOL, at, size);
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
    if (pcf_sql_starts_number(text))
        return read_number(lexer, at);
    if (pcf_sql_closing_quote(*text))
        return read_quoted(lexer, at);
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
