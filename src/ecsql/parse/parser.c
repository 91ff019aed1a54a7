/* Keywords, names and syntax errors, for the rest of the parser. */
#include "ecsql/parse/parser.h"

#include <string.h>

enum { QUOTED_TOKEN_BYTES = 60 };

/* Only words that would make the grammar ambiguous are reserved, so a property may be called Rank, Date or Value. */
static const char *const RESERVED[] = {
    "ALL",          "AND",   "AS",        "BETWEEN", "BY",     "CASE",  "COLLATE", "CROSS", "DISTINCT",
    "ECSQLOPTIONS", "ELSE",  "ESCAPE",    "EXCEPT",  "EXISTS", "FROM",  "FULL",    "GROUP", "HAVING",
    "IN",           "INNER", "INTERSECT", "IS",      "JOIN",   "LEFT",  "LIKE",    "LIMIT", "NATURAL",
    "NOT",          "NULL",  "ON",        "ONLY",    "OR",     "ORDER", "OUTER",   "RIGHT", "SELECT",
    "THEN",         "UNION", "USING",     "VALUES",  "WHEN",   "WHERE", "WITH"};

static bool is_reserved(const ecsql_token *token)
{
    for (size_t i = 0; token->kind == ECSQL_TOKEN_WORD && i < PCF_COUNT(RESERVED); i++)
        if (pcf_same_name(token->text, RESERVED[i]))
            return true;
    return false;
}

bool ecsql_sees(const ecsql_lexer *p, const char *word)
{
    return (p->token.kind == ECSQL_TOKEN_WORD || p->token.kind == ECSQL_TOKEN_SYMBOL) &&
           pcf_same_name(p->token.text, word);
}

bool ecsql_sees_second(const ecsql_lexer *p, const char *word)
{
    ecsql_lexer ahead = *p;
    ecsql_advance(&ahead);
    return ecsql_sees(&ahead, word);
}

bool ecsql_accept(ecsql_lexer *p, const char *word)
{
    if (!ecsql_sees(p, word))
        return false;
    ecsql_advance(p);
    return true;
}

const char *ecsql_accept_any(ecsql_lexer *p, const char *const *words)
{
    while (*words && !ecsql_accept(p, *words))
        words++;
    return *words;
}

void ecsql_expect(ecsql_lexer *p, const char *word)
{
    if (!ecsql_accept(p, word))
        ecsql_unexpected(p, strlen(word) == 1 ? ecsql_format(p->c, "'%s'", word) : word);
}

static void offer_keywords(pcf_nearest *nearest)
{
    pcf_nearest_offer(nearest, "WHERE"); /* First, so that it wins a tie with WHEN. */
    for (size_t i = 0; i < PCF_COUNT(RESERVED); i++)
        if (strlen(RESERVED[i]) > 3)
            pcf_nearest_offer(nearest, RESERVED[i]);
}

/* A misspelt keyword is taken for an alias, so the error comes one token after it. */
static void hint_keyword(const ecsql_lexer *p)
{
    const ecsql_token *candidates[] = {&p->token, &p->previous};
    for (size_t i = 0; i < PCF_COUNT(candidates); i++) {
        pcf_nearest nearest = {.wanted = candidates[i]->text};
        if (candidates[i]->kind == ECSQL_TOKEN_WORD && !is_reserved(candidates[i]) && strlen(nearest.wanted) > 2)
            offer_keywords(&nearest);
        if (nearest.best)
            pcf_hint(p->c->diags, "did you mean %s for '%s'?", nearest.best, nearest.wanted);
    }
}

noreturn void ecsql_unexpected(const ecsql_lexer *p, const char *wanted)
{
    const ecsql_token *token = &p->token;
    const char *text = p->text + token->at;
    const char *quote = token->kind == ECSQL_TOKEN_STRING ? "" : "'";
    if (token->kind == ECSQL_TOKEN_END)
        ecsql_error(p->c, token->at, PCF_DIAG_ECSQL_SYNTAX, "expected %s, but the statement ends", wanted);
    else
        ecsql_error(p->c, token->at, PCF_DIAG_ECSQL_SYNTAX, "expected %s, but found %s%.*s%s", wanted, quote,
                    (int)pcf_utf8_cut(text, token->end - token->at, QUOTED_TOKEN_BYTES), text, quote);
    hint_keyword(p);
    if (is_reserved(token))
        pcf_hint(p->c->diags, "if '%s' is a name, put it in brackets: [%s]", token->text, token->text);
    ecsql_stop(p->c);
}

bool ecsql_sees_name(const ecsql_lexer *p)
{
    return p->token.kind == ECSQL_TOKEN_QUOTED || (p->token.kind == ECSQL_TOKEN_WORD && !is_reserved(&p->token));
}

ecsql_name ecsql_parse_name(ecsql_lexer *p, const char *wanted)
{
    if (!ecsql_sees_name(p))
        ecsql_unexpected(p, wanted);
    return ecsql_parse_any_name(p, wanted);
}

ecsql_name ecsql_parse_any_name(ecsql_lexer *p, const char *wanted)
{
    if (p->token.kind != ECSQL_TOKEN_WORD && p->token.kind != ECSQL_TOKEN_QUOTED)
        ecsql_unexpected(p, wanted);
    ecsql_token token = ecsql_advance(p);
    return (ecsql_name){token.text, token.at};
}

ecsql_class_name ecsql_parse_class_name(ecsql_lexer *p)
{
    /* A plus sign is a hint to the engine's query planner, and changes no result. */
    ecsql_accept(p, "+");
    ecsql_class_name name = {.only = ecsql_accept(p, "ONLY")};
    if (!name.only)
        ecsql_accept(p, "ALL");
    ecsql_accept(p, "+");
    ECSQL_PUSH(p->c, name.path, ecsql_parse_name(p, "a class"));
    while (ecsql_accept(p, ".") || ecsql_accept(p, ":"))
        ECSQL_PUSH(p->c, name.path, ecsql_parse_any_name(p, "a class name"));
    return name;
}
