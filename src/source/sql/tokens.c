/* SQL as a list of tokens, split as SQLite splits it. */
#include "source/sql/tokens.h"

#include "base/read/sql_scan.h"
#include "source/names.h"

enum { MAX_PARENTHESES = 100 };

static const char *const SPACES[] = {" ", "\t", "\r", "\n", "\f", "\xc2\xa0", NULL};
static const char *const LINE_COMMENTS[] = {"--", NULL};
/* Any other character is a symbol by itself. */
static const char *const SYMBOLS[] = {"->>", "->", "||", "<=", ">=", "<>", "!=", "==", "<<", ">>", NULL};

static const pcf_sql_dialect DIALECT = {
    .spaces = SPACES, .line_comments = LINE_COMMENTS, .line_ends = "\n", .symbols = SYMBOLS};

static bool is_word_char(char c)
{
    return pcf_sql_is_word_byte(c) || c == '$';
}

/* A comment that is never closed runs to the end. */
static const char *past_space(const char *at)
{
    at += pcf_sql_blank_length(&DIALECT, at);
    return pcf_sql_starts_comment(at) ? at + strlen(at) : at;
}

/* NULL if the quotes are never closed. */
static const char *past_quoted(const char *at)
{
    size_t length = pcf_sql_quoted_length(&DIALECT, at);
    return length ? at + length : NULL;
}

static const char *past_number(const char *at)
{
    bool hex = at[0] == '0' && pcf_lower(at[1]) == 'x';
    for (at++; is_word_char(*at) || *at == '.' || (!hex && (*at == '+' || *at == '-') && pcf_lower(at[-1]) == 'e');)
        at++;
    return at;
}

static const char *past_token(pcf_token_kind *kind, const char *at)
{
    if (pcf_sql_closing_quote(*at)) {
        *kind = *at == '\'' ? PCF_TOKEN_STRING : PCF_TOKEN_QUOTED;
        return past_quoted(at);
    }
    if (pcf_lower(at[0]) == 'x' && at[1] == '\'') {
        *kind = PCF_TOKEN_BLOB;
        return past_quoted(at + 1);
    }
    if (pcf_sql_starts_number(at)) {
        *kind = PCF_TOKEN_NUMBER;
        return past_number(at);
    }
    if (!pcf_sql_is_word_byte(*at)) {
        *kind = PCF_TOKEN_SYMBOL;
        size_t length = pcf_sql_symbol_length(&DIALECT, at);
        return at + (length ? length : 1);
    }
    *kind = PCF_TOKEN_WORD;
    while (is_word_char(*at) && !pcf_sql_space_length(&DIALECT, at))
        at++;
    return at;
}

/* The token's text without its quotes. NULL when out of memory. */
static const char *contents_of(const pcf_token *token, pcf_arena *arena)
{
    if (token->kind != PCF_TOKEN_STRING && token->kind != PCF_TOKEN_QUOTED)
        return token->text;
    char *contents = pcf_arena_strdup(arena, token->text);
    if (contents)
        pcf_sql_unquote(contents, token->text, strlen(token->text));
    return contents;
}

/* SQLite ignores only ASCII case, so a name that folding changes is written in its folded form. */
static bool set_meaning(pcf_token *token, pcf_arena *arena)
{
    const char *contents = token->meaning = contents_of(token, arena);
    if (!contents || !pcf_token_is_name(token))
        return contents != NULL;
    token->meaning = pcf_name_folded(arena, contents);
    if (!token->meaning || strcmp(token->meaning, contents) == 0)
        return token->meaning != NULL;
    pcf_buf quoted = {0};
    pcf_buf_sql_name(&quoted, token->meaning);
    token->text = pcf_arena_take(arena, &quoted);
    return token->text != NULL;
}

/* These faults would let the text break out of the statement that it is pasted into. */
static const char *find_fault(const pcf_tokens *tokens)
{
    int depth = 0;
    for (size_t i = 0; i < tokens->count; i++) {
        const pcf_token *token = &tokens->at[i];
        depth += pcf_token_is(token, "(") - pcf_token_is(token, ")");
        if (depth < 0)
            return "a ')' has no matching '('";
        if (depth > MAX_PARENTHESES)
            return "its parentheses are nested too deeply";
        if (pcf_token_is(token, ";"))
            return "it contains more than one statement";
        if (pcf_token_in(token, "? : @ $ # "))
            return "it has a parameter, or a name that needs double quotes";
    }
    if (tokens->count == 0)
        return "it is empty";
    return depth > 0 ? "a '(' is never closed" : NULL;
}

bool pcf_tokens_read(pcf_tokens *out, pcf_arena *arena, const char *sql)
{
    PCF_LIST(pcf_token) list = {0};
    const char *fault = NULL;
    bool ok = true;
    const char *end = sql;
    for (const char *at = past_space(sql); ok && *at; at = past_space(end)) {
        pcf_token token = {.spaced = at > end};
        end = past_token(&token.kind, at);
        if (!end) {
            fault = "a quote is never closed";
            break;
        }
        token.text = pcf_arena_copy(arena, at, (size_t)(end - at));
        ok = token.text && set_meaning(&token, arena) && PCF_PUSH(arena, list, token);
    }
    while (list.count > 0 && pcf_token_is(&list.at[list.count - 1], ";"))
        list.count--;
    size_t count = list.count;
    for (int i = 0; ok && i <= PCF_TOKEN_LOOKAHEAD; i++)
        ok = PCF_PUSH(arena, list, (pcf_token){.text = "", .meaning = ""});
    *out = (pcf_tokens){.at = list.at, .count = count};
    out->fault = fault ? fault : find_fault(out);
    return ok;
}

bool pcf_token_is(const pcf_token *token, const char *text)
{
    return (token->kind == PCF_TOKEN_WORD || token->kind == PCF_TOKEN_SYMBOL) && pcf_same_name(token->text, text);
}

bool pcf_token_in(const pcf_token *token, const char *list)
{
    if (token->kind != PCF_TOKEN_WORD && token->kind != PCF_TOKEN_SYMBOL)
        return false;
    for (const char *end = strchr(list, ' '); end; list = end + 1, end = strchr(list, ' '))
        if (pcf_text_is(list, (size_t)(end - list), token->text))
            return true;
    return false;
}

bool pcf_tokens_have(const pcf_tokens *tokens, const char *list)
{
    for (size_t i = 0; i < tokens->count; i++)
        if (pcf_token_in(&tokens->at[i], list))
            return true;
    return false;
}

void pcf_tokens_write(pcf_buf *out, const pcf_token *first, const pcf_token *end)
{
    for (const pcf_token *token = first; token < end; token++) {
        if (token->spaced || token->open)
            pcf_buf_putc(out, ' ');
        pcf_buf_puts(out, token->open ? token->open : "");
        pcf_buf_puts(out, token->text);
        pcf_buf_puts(out, token->close ? token->close : "");
    }
}
