/* Parses operators, with SQLite's precedence. */
#include "ecsql/parse/parser.h"
#include "ecsql/types.h"

typedef const ecsql_expr *(*operand_parser)(ecsql_lexer *p);

ecsql_expr *ecsql_new_expr(const ecsql_lexer *p, ecsql_expr_kind kind, size_t at)
{
    ecsql_expr *expr = ECSQL_NEW(p->c, ecsql_expr);
    expr->kind = kind;
    expr->at = at;
    return expr;
}

/* An expression that starts with the operand `first`. */
static ecsql_expr *extend(const ecsql_lexer *p, ecsql_expr_kind kind, const ecsql_expr *first)
{
    ecsql_expr *expr = ecsql_new_expr(p, kind, first->at);
    ECSQL_PUSH(p->c, expr->args, first);
    return expr;
}

static const ecsql_expr *parse_prefixed(ecsql_lexer *p, const char *const *prefixes, operand_parser operand)
{
    size_t at = p->token.at;
    const char *prefix = ecsql_accept_any(p, prefixes);
    if (!prefix)
        return operand(p);
    ecsql_expr *expr = ecsql_new_expr(p, ECSQL_UNARY, at);
    expr->text = prefix;
    ecsql_enter(p->c, at);
    ECSQL_PUSH(p->c, expr->args, parse_prefixed(p, prefixes, operand));
    ecsql_leave(p->c);
    return expr;
}

/* A run of operators of one precedence is one node, so that its length costs no depth, here or in SQLite. */
static const ecsql_expr *parse_chain(ecsql_lexer *p, const char *const *operators, operand_parser operand,
                                     ecsql_kind result)
{
    const ecsql_expr *first = operand(p);
    const char *word = ecsql_accept_any(p, operators);
    if (!word)
        return first;
    ecsql_expr *chain = extend(p, ECSQL_CHAIN, first);
    chain->type = ecsql_type_of(result);
    for (; word; word = ecsql_accept_any(p, operators)) {
        ECSQL_PUSH(p->c, chain->operators, word);
        ECSQL_PUSH(p->c, chain->args, operand(p));
    }
    return chain;
}

static const ecsql_expr *parse_collated(ecsql_lexer *p)
{
    const ecsql_expr *operand = parse_prefixed(p, ECSQL_WORDS("-", "+", "~"), ecsql_parse_primary);
    if (ecsql_sees(p, "->"))
        ecsql_refuse(p->c, p->token.at, "the operator ->", "use json_extract()");
    if (!ecsql_accept(p, "COLLATE"))
        return operand;
    ecsql_expr *expr = extend(p, ECSQL_COLLATE, operand);
    expr->text = ecsql_accept_any(p, ECSQL_WORDS("BINARY", "NOCASE", "RTRIM"));
    if (!expr->text)
        ecsql_unexpected(p, "BINARY, NOCASE or RTRIM");
    return expr;
}

static const ecsql_expr *parse_concatenation(ecsql_lexer *p)
{
    return parse_chain(p, ECSQL_WORDS("||"), parse_collated, ECSQL_PLAIN);
}

static const ecsql_expr *parse_product(ecsql_lexer *p)
{
    return parse_chain(p, ECSQL_WORDS("*", "/", "%"), parse_concatenation, ECSQL_PLAIN);
}

static const ecsql_expr *parse_sum(ecsql_lexer *p)
{
    return parse_chain(p, ECSQL_WORDS("+", "-"), parse_product, ECSQL_PLAIN);
}

static const ecsql_expr *parse_operand(ecsql_lexer *p)
{
    return parse_chain(p, ECSQL_WORDS("&", "|", "<<", ">>"), parse_sum, ECSQL_PLAIN);
}

static const ecsql_expr *parse_comparison(ecsql_lexer *p, const ecsql_expr *left, const char *comparison)
{
    ecsql_expr *expr = extend(p, ECSQL_COMPARE, left);
    expr->text = pcf_same_name(comparison, "!=") ? "<>" : comparison;
    ecsql_lexer ahead = *p;
    const char *quantifier = ecsql_accept_any(&ahead, ECSQL_WORDS("ALL", "ANY", "SOME"));
    if (quantifier && ecsql_sees_subselect(&ahead)) {
        *p = ahead;
        expr->kind = ECSQL_QUANTIFIED;
        expr->all = pcf_same_name(quantifier, "ALL");
        expr->select = ecsql_parse_subselect(p);
    } else {
        ECSQL_PUSH(p->c, expr->args, parse_operand(p));
    }
    return expr;
}

/* After IS, `(a.b` starts a list of classes, whereas `(a` or `(1` is a value in parentheses. */
static bool sees_classes(const ecsql_lexer *p)
{
    ecsql_lexer ahead = *p;
    if (!ecsql_accept(&ahead, "("))
        return false;
    ecsql_accept(&ahead, "+");
    if (ecsql_sees(&ahead, "ONLY") || ecsql_sees(&ahead, "ALL"))
        return true;
    return ecsql_sees_name(&ahead) && (ecsql_sees_second(&ahead, ".") || ecsql_sees_second(&ahead, ":"));
}

static const ecsql_expr *parse_is(ecsql_lexer *p, const ecsql_expr *left)
{
    ecsql_expr *expr = extend(p, ECSQL_COMPARE, left);
    bool negated = ecsql_accept(p, "NOT");
    if (sees_classes(p)) {
        expr->kind = ECSQL_IS_CLASS;
        expr->negated = negated;
        ecsql_expect(p, "(");
        do
            ECSQL_PUSH(p->c, expr->classes, ecsql_parse_class_name(p));
        while (ecsql_accept(p, ","));
        ecsql_expect(p, ")");
        return expr;
    }
    if (ecsql_accept(p, "DISTINCT")) {
        ecsql_expect(p, "FROM");
        negated = !negated;
    }
    expr->text = negated ? "IS NOT" : "IS";
    if (ecsql_sees(p, "UNKNOWN"))
        p->token.text = "NULL";
    ECSQL_PUSH(p->c, expr->args, parse_operand(p));
    return expr;
}

static void parse_in(ecsql_lexer *p, ecsql_expr *expr)
{
    expr->kind = ECSQL_IN;
    if (ecsql_sees_subselect(p)) {
        expr->select = ecsql_parse_subselect(p);
        return;
    }
    ecsql_expect(p, "(");
    ecsql_parse_exprs(p, &expr->args);
    ecsql_expect(p, ")");
}

/* The tests that NOT may precede. NULL if none is next. */
static const ecsql_expr *parse_test(ecsql_lexer *p, const ecsql_expr *left)
{
    bool negated = ecsql_accept(p, "NOT");
    if (ecsql_sees(p, "REGEXP"))
        ecsql_refuse(p->c, p->token.at, "REGEXP", "use LIKE or GLOB");
    const char *word = ecsql_accept_any(p, ECSQL_WORDS("IN", "BETWEEN", "LIKE", "GLOB", "MATCH"));
    if (!word && negated)
        ecsql_unexpected(p, "IN, BETWEEN or LIKE");
    if (!word)
        return NULL;

    ecsql_expr *expr = extend(p, ECSQL_LIKE, left);
    expr->negated = negated;
    expr->text = word;
    if (pcf_same_name(word, "IN")) {
        parse_in(p, expr);
        return expr;
    }
    ECSQL_PUSH(p->c, expr->args, parse_operand(p));
    if (pcf_same_name(word, "MATCH")) {
        expr->kind = ECSQL_MATCH;
    } else if (pcf_same_name(word, "BETWEEN")) {
        expr->kind = ECSQL_BETWEEN;
        ecsql_expect(p, "AND");
        ECSQL_PUSH(p->c, expr->args, parse_operand(p));
    } else if (ecsql_accept(p, "ESCAPE")) {
        ECSQL_PUSH(p->c, expr->args, parse_operand(p));
    }
    return expr;
}

/* Predicates do not chain: `1 < x < 3` would be valid SQLite, and never what was meant. */
static const ecsql_expr *parse_predicate(ecsql_lexer *p)
{
    const ecsql_expr *left = parse_operand(p);
    const char *comparison = ecsql_accept_any(p, ECSQL_WORDS("=", "==", "<>", "!=", "<", "<=", ">", ">="));
    const ecsql_expr *test = comparison ? parse_comparison(p, left, comparison) : parse_test(p, left);
    if (test)
        left = test;
    return ecsql_accept(p, "IS") ? parse_is(p, left) : left;
}

static const ecsql_expr *parse_negation(ecsql_lexer *p)
{
    return parse_prefixed(p, ECSQL_WORDS("NOT"), parse_predicate);
}

static const ecsql_expr *parse_conjunction(ecsql_lexer *p)
{
    return parse_chain(p, ECSQL_WORDS("AND"), parse_negation, ECSQL_BOOLEAN);
}

const ecsql_expr *ecsql_parse_expr(ecsql_lexer *p)
{
    ecsql_enter(p->c, p->token.at);
    const ecsql_expr *expr = parse_chain(p, ECSQL_WORDS("OR"), parse_conjunction, ECSQL_BOOLEAN);
    ecsql_leave(p->c);
    return expr;
}

void ecsql_parse_exprs(ecsql_lexer *p, ecsql_exprs *out)
{
    do
        ECSQL_PUSH(p->c, *out, ecsql_parse_expr(p));
    while (ecsql_accept(p, ","));
}
