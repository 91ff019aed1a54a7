/* SQL as a list of tokens, split as SQLite splits it. */
#include "source/sql/tokens.h"

#include "base/text.h"
#include "source/names.h"

enum { MAX_PARENTHESES = 100 };

static bool is_word_char(char c)
{
    return pcf_is_digit(c) || c == '_' || c == '$' || (c & 0x80) || (pcf_lower(c) >= 'a' && pcf_lower(c) <= 'z');
}

static bool is_no_break_space(const char *at)
{
    return at[0] == '\xC2' && at[1] == '\xA0';
}

static const char *past_space(const char *at)
{
    for (;;) {
        if (*at && strchr(" \t\r\n\f", *at)) {
            at++;
        } else if (is_no_break_space(at)) {
            at += 2;
        } else if (at[0] == '-' && at[1] == '-') {
            at += strcspn(at, "\n");
        } else if (at[0] == '/' && at[1] == '*') {
            const char *end = strstr(at + 2, "*/");
            at = end ? end + 2 : at + strlen(at);
        } else {
            return at;
        }
    }
}

/* Collects what is within the quotes. NULL if they are never closed. */
static const char *past_quoted(pcf_buf *contents, const char *at)
{
    char close = (char)(*at == '[' ? ']' : *at);
    for (at++; *at; at++) {
        if (*at == close && (close == ']' || at[1] != close))
            return at + 1;
        at += *at == close;
        pcf_buf_putc(contents, *at);
    }
    return NULL;
}

static const char *past_number(const char *at)
{
    bool hex = at[0] == '0' && pcf_lower(at[1]) == 'x';
    for (at++; is_word_char(*at) || *at == '.' || (!hex && (*at == '+' || *at == '-') && pcf_lower(at[-1]) == 'e');)
        at++;
    return at;
}

static const char *past_symbol(const char *at)
{
    static const char *const longer[] = {"->>", "->", "||", "<=", ">=", "<>", "!=", "==", "<<", ">>"};
    for (size_t i = 0; i < PCF_COUNT(longer); i++)
        if (strncmp(at, longer[i], strlen(longer[i])) == 0)
            return at + strlen(longer[i]);
    return at + 1;
}

static const char *past_token(pcf_token_kind *kind, pcf_buf *contents, const char *at)
{
    if (strchr("'\"`[", *at)) {
        *kind = *at == '\'' ? PCF_TOKEN_STRING : PCF_TOKEN_QUOTED;
        return past_quoted(contents, at);
    }
    if (pcf_lower(at[0]) == 'x' && at[1] == '\'') {
        *kind = PCF_TOKEN_BLOB;
        return past_quoted(contents, at + 1);
    }
    if (pcf_is_digit(at[0]) || (at[0] == '.' && pcf_is_digit(at[1]))) {
        *kind = PCF_TOKEN_NUMBER;
        return past_number(at);
    }
    if (!is_word_char(*at) || *at == '$') {
        *kind = PCF_TOKEN_SYMBOL;
        return past_symbol(at);
    }
    *kind = PCF_TOKEN_WORD;
    for (; is_word_char(*at) && !is_no_break_space(at); at++)
        pcf_buf_putc(contents, *at);
    return at;
}

/* SQLite ignores only ASCII case, so a name that folding changes is written in its folded form. */
static bool set_meaning(pcf_token *token, pcf_arena *arena, const char *contents)
{
    if (!pcf_token_is_name(token)) {
        token->meaning = token->kind == PCF_TOKEN_STRING ? pcf_arena_strdup(arena, contents) : token->text;
        return token->meaning != NULL;
    }
    token->meaning = pcf_name_folded(arena, contents);
    if (!token->meaning || strcmp(token->meaning, contents) == 0)
        return token->meaning != NULL;
    pcf_buf quoted = {0};
    pcf_buf_sql_name(&quoted, token->meaning);
    token->text = quoted.failed ? NULL : pcf_arena_strdup(arena, pcf_buf_text(&quoted));
    pcf_buf_free(&quoted);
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
            return "a ')' has no '('";
        if (depth > MAX_PARENTHESES)
            return "its parentheses are nested too deeply";
        if (pcf_token_is(token, ";"))
            return "it is more than one statement";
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
    pcf_buf contents = {0};
    const char *fault = NULL;
    bool ok = true;
    const char *end = sql;
    for (const char *at = past_space(sql); ok && *at; at = past_space(end)) {
        pcf_token token = {.spaced = at > end};
        pcf_buf_clear(&contents);
        end = past_token(&token.kind, &contents, at);
        if (!end) {
            fault = "a quote is never closed";
            break;
        }
        token.text = pcf_arena_copy(arena, at, (size_t)(end - at));
        ok = token.text && set_meaning(&token, arena, pcf_buf_text(&contents)) && PCF_PUSH(arena, list, token);
    }
    while (list.count > 0 && pcf_token_is(&list.at[list.count - 1], ";"))
        list.count--;
    size_t count = list.count;
    for (int i = 0; ok && i <= PCF_TOKEN_LOOKAHEAD; i++)
        ok = PCF_PUSH(arena, list, (pcf_token){.text = "", .meaning = ""});
    *out = (pcf_tokens){.at = list.at, .count = count};
    out->fault = fault ? fault : find_fault(out);
    ok = ok && !contents.failed;
    pcf_buf_free(&contents);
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
