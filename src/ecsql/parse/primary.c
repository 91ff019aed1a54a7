/* Parses literals, parameters, property paths, calls, CASE and CAST. */
#include <string.h>

#include "base/date.h"
#include "ecsql/parse/parser.h"
#include "ecsql/types.h"

static const struct {
    const char *word, *sql;
    ecsql_kind kind;
} CONSTANTS[] = {
    {"NULL", "NULL", ECSQL_NULL},
    {"TRUE", "1", ECSQL_BOOLEAN},
    {"FALSE", "0", ECSQL_BOOLEAN},
    {"CURRENT_DATE", "julianday(CURRENT_DATE)", ECSQL_DATE},
    {"CURRENT_TIME", "julianday(CURRENT_TIME)", ECSQL_TIME},
    {"CURRENT_TIMESTAMP", "julianday(CURRENT_TIMESTAMP)", ECSQL_UTC},
};

static const ecsql_expr *constant(const ecsql_lexer *p, size_t at, const char *sql, ecsql_kind kind)
{
    ecsql_expr *expr = ecsql_new_expr(p, ECSQL_CONSTANT, at);
    expr->text = sql;
    expr->type = ecsql_type_of(kind);
    return expr;
}

static const ecsql_expr *parse_time(ecsql_lexer *p, size_t at)
{
    ecsql_token token = ecsql_advance(p);
    int64_t ms = 0;
    if (!pcf_date_parse_time(&ms, token.text, strlen(token.text))) {
        ecsql_error(p->c, token.at, PCF_DIAG_ECSQL_SYNTAX, "'%s' is not a time of day", token.text);
        pcf_hint(p->c->diags, "write a time in the form TIME '06:30:00'");
    }
    char iso[PCF_DATE_SIZE];
    pcf_date_format(iso, ms);
    return constant(p, at, ecsql_format(p->c, "julianday(%Q)", strchr(iso, 'T') + 1), ECSQL_TIME);
}

static const ecsql_expr *parse_instant(ecsql_lexer *p, size_t at, bool is_date)
{
    static const size_t date_size = sizeof "2000-01-01" - 1;
    ecsql_token token = ecsql_advance(p);
    size_t size = strlen(token.text);
    int64_t ms = 0;
    if (!pcf_date_parse(&ms, token.text, size)) {
        ecsql_error(p->c, token.at, PCF_DIAG_ECSQL_SYNTAX, "'%s' is not a %s", token.text,
                    is_date ? "date" : "timestamp");
        pcf_hint(p->c->diags, "write the value in the form DATE '2024-02-29' or TIMESTAMP '2024-02-29T06:30:00Z'");
    }
    ecsql_kind kind = is_date && size <= date_size ? ECSQL_DATE : ECSQL_INSTANT;
    if (size > date_size && strpbrk(token.text + date_size, "Zz+-"))
        kind = ECSQL_UTC;
    char iso[PCF_DATE_SIZE];
    pcf_date_format(iso, ms);
    return constant(p, at, ecsql_format(p->c, "julianday(%Q)", iso), kind);
}

static const ecsql_expr *parse_blob(ecsql_lexer *p, size_t at)
{
    ecsql_token token = ecsql_advance(p);
    size_t digits = strspn(token.text, "0123456789abcdefABCDEF");
    if (token.text[digits] || digits % 2) {
        ecsql_error(p->c, token.at, PCF_DIAG_ECSQL_SYNTAX,
                    "a binary value must consist of pairs of hexadecimal digits");
        pcf_hint(p->c->diags, "write the value in the form X'0A1B'");
    }
    return constant(p, at, ecsql_format(p->c, "x%Q", token.text), ECSQL_PLAIN);
}

/* A string after the word that gives its type. NULL if there is none. */
static const ecsql_expr *parse_typed_string(ecsql_lexer *p)
{
    size_t at = p->token.at;
    ecsql_lexer ahead = *p;
    const char *word = ecsql_accept_any(&ahead, ECSQL_WORDS("DATE", "TIMESTAMP", "TIME", "X"));
    if (!word || ahead.token.kind != ECSQL_TOKEN_STRING)
        return NULL;
    *p = ahead;
    if (pcf_same_name(word, "X"))
        return parse_blob(p, at);
    return pcf_same_name(word, "TIME") ? parse_time(p, at) : parse_instant(p, at, pcf_same_name(word, "DATE"));
}

static const ecsql_expr *parse_parameter(ecsql_lexer *p)
{
    ecsql_context *c = p->c;
    ecsql_expr *expr = ecsql_new_expr(p, ECSQL_PARAMETER, p->token.at);
    const char *name = *ecsql_advance(p).text == ':' ? ecsql_parse_any_name(p, "a parameter's name").text : NULL;
    if (c->view)
        ecsql_refuse(c, expr->at, "a parameter in a view class", NULL);
    for (size_t i = 0; name && i < c->parameters.count; i++) {
        if (pcf_same_name(c->parameters.at[i].name, name)) {
            expr->parameter = i + 1;
            return expr;
        }
    }
    if (c->parameters.count == ECSQL_MAX_PARAMETERS)
        ecsql_fatal(c, expr->at, PCF_DIAG_ECSQL_LIMIT, "the statement has more than %d parameters",
                    ECSQL_MAX_PARAMETERS);
    ECSQL_PUSH(c, c->parameters, (ecsql_parameter){.name = name, .at = expr->at});
    expr->parameter = c->parameters.count;
    return expr;
}

static const ecsql_expr *parse_case(ecsql_lexer *p)
{
    ecsql_expr *expr = ecsql_new_expr(p, ECSQL_CASE, ecsql_advance(p).at);
    if (!ecsql_sees(p, "WHEN"))
        expr->subject = ecsql_parse_expr(p);
    do {
        ecsql_expect(p, "WHEN");
        ECSQL_PUSH(p->c, expr->args, ecsql_parse_expr(p));
        ecsql_expect(p, "THEN");
        ECSQL_PUSH(p->c, expr->args, ecsql_parse_expr(p));
    } while (ecsql_sees(p, "WHEN"));
    if (ecsql_accept(p, "ELSE"))
        ECSQL_PUSH(p->c, expr->args, ecsql_parse_expr(p));
    ecsql_expect(p, "END");
    return expr;
}

static void refuse_subscript(const ecsql_lexer *p, const char *what)
{
    bool follows = p->token.kind == ECSQL_TOKEN_QUOTED && p->text[p->token.at] == '[' && p->token.at == p->previous.end;
    if (follows)
        ecsql_refuse(p->c, p->token.at, what, "select the whole array, or use json_extract() or json_each()");
}

static void parse_cast(ecsql_lexer *p, ecsql_expr *expr)
{
    expr->kind = ECSQL_CAST;
    ECSQL_PUSH(p->c, expr->args, ecsql_parse_expr(p));
    ecsql_expect(p, "AS");
    ECSQL_PUSH(p->c, expr->path, ecsql_parse_name(p, "a type"));
    if (ecsql_accept(p, ".") || ecsql_accept(p, ":"))
        ECSQL_PUSH(p->c, expr->path, ecsql_parse_any_name(p, "a type"));
    refuse_subscript(p, "CAST to an array");
}

static void parse_navigation_value(ecsql_lexer *p, ecsql_expr *expr)
{
    expr->kind = ECSQL_NAVIGATION;
    expr->path = ecsql_parse_class_name(p).path;
    ecsql_expect(p, ",");
    ecsql_parse_exprs(p, &expr->args);
}

static void parse_arguments(ecsql_lexer *p, ecsql_expr *call)
{
    if (pcf_same_name(call->text, "count") && ecsql_accept(p, "*"))
        return;
    call->distinct = ecsql_accept(p, "DISTINCT");
    if (call->distinct || ecsql_accept(p, "ALL") || !ecsql_sees(p, ")"))
        ecsql_parse_exprs(p, &call->args);
}

static const ecsql_expr *parse_call(ecsql_lexer *p, ecsql_name name)
{
    ecsql_expr *call = ecsql_new_expr(p, ECSQL_CALL, name.at);
    call->text = name.text;
    ecsql_expect(p, "(");
    if (pcf_same_name(name.text, "CAST"))
        parse_cast(p, call);
    else if (pcf_same_name(name.text, "NAVIGATION_VALUE"))
        parse_navigation_value(p, call);
    else
        parse_arguments(p, call);
    ecsql_expect(p, ")");
    if (call->kind != ECSQL_CALL)
        return call;

    if (ecsql_sees(p, "FILTER") && ecsql_sees_second(p, "(")) {
        ecsql_advance(p);
        ecsql_advance(p);
        ecsql_expect(p, "WHERE");
        call->filter = ecsql_parse_expr(p);
        ecsql_expect(p, ")");
    }
    if (ecsql_accept(p, "OVER"))
        call->window = ecsql_parse_window(p);
    return call;
}

/* The end of a path after its last dot, or the start of one: true if that was `*`. */
static bool accept_star(ecsql_lexer *p)
{
    if (ecsql_sees(p, "$"))
        ecsql_refuse(p->c, p->token.at, "the instance query $", "select the properties from the class that has them");
    return ecsql_accept(p, "*");
}

static const ecsql_expr *parse_path_or_call(ecsql_lexer *p)
{
    ecsql_expr *expr = ecsql_new_expr(p, ECSQL_STAR, p->token.at);
    if (accept_star(p))
        return expr;
    bool is_pattern_call = ecsql_sees(p, "LIKE") && ecsql_sees_second(p, "(");
    ecsql_name first = is_pattern_call ? ecsql_parse_any_name(p, "a value") : ecsql_parse_name(p, "a value");
    if (ecsql_sees(p, "("))
        return parse_call(p, first);

    ECSQL_PUSH(p->c, expr->path, first);
    while (ecsql_accept(p, ".")) {
        if (accept_star(p))
            return expr;
        ECSQL_PUSH(p->c, expr->path, ecsql_parse_any_name(p, "a property"));
    }
    refuse_subscript(p, "an array index");
    expr->kind = ECSQL_PATH;
    return expr;
}

static const ecsql_expr *parse_parenthesised(ecsql_lexer *p)
{
    size_t at = ecsql_advance(p).at;
    const ecsql_expr *expr = ecsql_parse_expr(p);
    if (ecsql_sees(p, ","))
        ecsql_refuse(p->c, at, "a list of values in parentheses", "compare the values one by one");
    ecsql_expect(p, ")");
    return expr;
}

const ecsql_expr *ecsql_parse_primary(ecsql_lexer *p)
{
    size_t at = p->token.at;
    if (p->token.kind == ECSQL_TOKEN_NUMBER || p->token.kind == ECSQL_TOKEN_STRING) {
        ecsql_expr *literal = ecsql_new_expr(p, p->token.kind == ECSQL_TOKEN_NUMBER ? ECSQL_NUMBER : ECSQL_STRING, at);
        literal->text = ecsql_advance(p).text;
        return literal;
    }
    for (size_t i = 0; i < PCF_COUNT(CONSTANTS); i++)
        if (ecsql_accept(p, CONSTANTS[i].word))
            return constant(p, at, CONSTANTS[i].sql, CONSTANTS[i].kind);
    if (ecsql_sees(p, "?") || ecsql_sees(p, ":"))
        return parse_parameter(p);
    if (ecsql_sees(p, "CASE"))
        return parse_case(p);
    if (ecsql_sees(p, "UNIQUE") && ecsql_sees_second(p, "("))
        ecsql_refuse(p->c, at, "the UNIQUE predicate", "compare count(x) with count(DISTINCT x)");

    bool exists = ecsql_accept(p, "EXISTS");
    if (exists || ecsql_sees_subselect(p)) {
        ecsql_expr *expr = ecsql_new_expr(p, exists ? ECSQL_EXISTS : ECSQL_SUBSELECT, at);
        expr->select = ecsql_parse_subselect(p);
        return expr;
    }
    if (ecsql_sees(p, "("))
        return parse_parenthesised(p);
    const ecsql_expr *typed = parse_typed_string(p);
    return typed ? typed : parse_path_or_call(p);
}
