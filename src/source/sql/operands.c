/* Finding the operands in SQL, so that they can be coerced. SQLite has accepted the text already, so this follows its
 * grammar for expressions only, and steps over whatever stands between them. */
#include "source/sql/coerce.h"

enum { MAX_DEPTH = 1000 };

typedef enum precedence {
    NONE,
    OR,
    AND,
    NOT,
    EQUALITY,
    ORDER,
    BITS,
    SUM,
    PRODUCT,
    CONCATENATION,
    COLLATION,
    UNARY
} precedence;

typedef struct parser {
    pcf_coercer *coercer;
    pcf_token *at;
    int depth;
} parser;

/* What lies between a pair of parentheses, or is the whole text. */
typedef struct group {
    pcf_operands items;
    bool is_select;
} group;

static pcf_operand read_expression(parser *in, precedence above);
static group read_group(parser *in);

static bool take(parser *in, const char *text)
{
    bool comes = pcf_token_is(in->at, text);
    in->at += comes;
    return comes;
}

static void step(parser *in)
{
    in->at += in->at->kind != PCF_TOKEN_END;
}

static void add(parser *in, pcf_operands *list, pcf_operand operand)
{
    if (!PCF_PUSH(in->coercer->arena, *list, operand))
        in->coercer->failed = true;
}

static const char *column_of(const pcf_operand *operand)
{
    return operand->kind == PCF_OPERAND_STRING ? NULL : operand->text;
}

static const char *first_column(pcf_operands operands)
{
    for (size_t i = 0; i < operands.count; i++)
        if (column_of(&operands.at[i]))
            return operands.at[i].text;
    return NULL;
}

static group read_parenthesised(parser *in)
{
    group inner = {0};
    if (take(in, "(")) {
        inner = read_group(in);
        take(in, ")");
    }
    return inner;
}

static void read_case(parser *in, pcf_operand *result)
{
    bool simple = !pcf_token_is(in->at, "when");
    pcf_operand base = simple ? read_expression(in, NONE) : *result;
    pcf_operands tests = {0};
    pcf_operands outcomes = {0};
    while (take(in, "when")) {
        add(in, &tests, read_expression(in, NONE));
        take(in, "then");
        add(in, &outcomes, read_expression(in, NONE));
    }
    if (take(in, "else"))
        add(in, &outcomes, read_expression(in, NONE));
    take(in, "end");
    if (simple)
        pcf_coerce_equal(in->coercer, &base, tests.at, tests.count);
    for (size_t i = 0; !simple && i < tests.count; i++)
        pcf_coerce_truth(in->coercer, &tests.at[i]);
    result->text = first_column(outcomes);
}

static void read_cast(parser *in, pcf_operand *result)
{
    pcf_operand operand = read_expression(in, NONE);
    take(in, "as");
    const pcf_token *type = in->at;
    result->text = column_of(&operand);
    read_group(in);
    take(in, ")");
    result->last = in->at - 1;
    pcf_coerce_cast(in->coercer, result, &operand, type);
}

static void read_call(parser *in, pcf_operand *result)
{
    group arguments = read_parenthesised(in);
    if (pcf_token_is(in->at, "as") && pcf_token_in(in->at + 1, "( not materialized "))
        return; /* It was the head of a common table expression. */
    if (pcf_token_is(in->at + 1, "(") && take(in, "filter"))
        read_parenthesised(in);
    if (pcf_token_is_name(in->at + 1) && take(in, "over"))
        step(in);
    else if (pcf_token_is(in->at + 1, "(") && take(in, "over"))
        read_parenthesised(in);
    result->text = first_column(arguments.items);
    result->last = in->at - 1;
    pcf_coerce_call(in->coercer, result, arguments.items);
}

static void read_named(parser *in, pcf_operand *result)
{
    const pcf_token *name = result->first;
    if (pcf_token_is(name, "case")) {
        read_case(in, result);
    } else if (pcf_token_is(name, "cast") && take(in, "(")) {
        read_cast(in, result);
    } else if (pcf_token_is(name, "exists")) {
        read_parenthesised(in);
        result->kind = PCF_OPERAND_CONDITION;
    } else if (pcf_token_is(in->at, "(")) {
        read_call(in, result);
    } else if (pcf_token_in(name, "null true false ")) {
        result->kind = pcf_token_is(name, "null") ? PCF_OPERAND_FIXED : PCF_OPERAND_TRUTH;
    } else {
        for (; take(in, "."); step(in))
            name = in->at;
        result->kind = pcf_token_is(name, "*") ? PCF_OPERAND_FIXED : PCF_OPERAND_COLUMN;
        result->text = name->meaning;
    }
}

static void read_prefixed(parser *in, pcf_operand *result)
{
    bool negation = pcf_token_is(result->first, "not");
    pcf_operand operand = read_expression(in, negation ? NOT : COLLATION);
    result->text = column_of(&operand);
    if (negation) {
        pcf_coerce_truth(in->coercer, &operand);
        result->kind = PCF_OPERAND_CONDITION;
    } else if (operand.kind == PCF_OPERAND_NUMBER) {
        result->kind = PCF_OPERAND_NUMBER;
    } else if (!pcf_token_is(result->first, "+")) {
        pcf_coerce_number(in->coercer, &operand);
        result->kind = PCF_OPERAND_NUMERIC;
    }
}

static pcf_operand read_primary(parser *in)
{
    pcf_token *first = in->at;
    pcf_operand result = {.kind = PCF_OPERAND_ANY, .first = first};
    if (pcf_token_is(first, "(")) {
        group inner = read_parenthesised(in);
        if (inner.is_select)
            result.text = first_column(inner.items);
        else
            result = inner.items.count == 1 ? inner.items.at[0] : (pcf_operand){.kind = PCF_OPERAND_FIXED};
        /* A sub-select may give a row of several values. */
        if (inner.is_select && inner.items.count > 1)
            result.kind = PCF_OPERAND_FIXED;
    } else if (pcf_token_is(first, ")") || first->kind == PCF_TOKEN_END) {
        return (pcf_operand){.kind = PCF_OPERAND_FIXED, .first = first, .last = first};
    } else if (pcf_token_in(in->at++, "not - + ~ ")) {
        read_prefixed(in, &result);
    } else if (pcf_token_is_name(first)) {
        read_named(in, &result);
    } else if (first->kind == PCF_TOKEN_STRING) {
        result.kind = PCF_OPERAND_STRING;
        result.text = first->meaning;
    } else {
        result.kind = first->kind == PCF_TOKEN_NUMBER ? PCF_OPERAND_NUMBER : PCF_OPERAND_FIXED;
    }
    result.first = first;
    result.last = in->at - 1;
    return result;
}

static precedence precedence_of(const pcf_token *token)
{
    static const char *const operators[] = {
        [OR] = "or ",
        [AND] = "and ",
        [EQUALITY] = "= == <> != is in between like glob match regexp isnull notnull not ",
        [ORDER] = "< <= > >= ",
        [BITS] = "& | << >> ",
        [SUM] = "+ - ",
        [PRODUCT] = "* / % ",
        [CONCATENATION] = "|| -> ->> ",
        [COLLATION] = "collate ",
    };
    for (precedence level = OR; level < UNARY; level++)
        if (operators[level] && pcf_token_in(token, operators[level]))
            return level;
    return NONE;
}

static void read_in(parser *in, const pcf_operand *left)
{
    group list = {.is_select = true};
    if (pcf_token_is(in->at, "("))
        list = read_parenthesised(in);
    else
        read_primary(in);
    pcf_coerce_equal(in->coercer, left, list.items.at, list.is_select ? 0 : list.items.count);
}

static void read_equality(parser *in, const pcf_token *op, const pcf_operand *left)
{
    if (pcf_token_is(op, "not")) {
        op = in->at;
        step(in);
    }
    if (pcf_token_in(op, "null isnull notnull ")) {
        pcf_coerce_tested(left, NULL);
        return;
    }
    if (pcf_token_is(op, "in")) {
        read_in(in, left);
        return;
    }
    while (pcf_token_is(op, "is") && pcf_token_in(in->at, "not distinct from "))
        step(in);
    pcf_operand right[2] = {read_expression(in, EQUALITY)};
    if (pcf_token_is(op, "between") && take(in, "and")) {
        right[1] = read_expression(in, EQUALITY);
        pcf_coerce_ordered(in->coercer, left, right, 2);
    } else if (pcf_token_in(op, "= == <> != is ")) {
        pcf_coerce_tested(left, right);
        pcf_coerce_tested(right, left);
        pcf_coerce_equal(in->coercer, left, right, 1);
        if (pcf_token_in(op, "= == "))
            pcf_coerce_join(in->coercer, left, right);
    } else if (take(in, "escape")) {
        read_expression(in, EQUALITY);
    }
}

/* Reads the operator that comes next and what follows it, and makes `left` the whole. */
static void read_infix(parser *in, pcf_operand *left, precedence level)
{
    const pcf_token *op = in->at++;
    pcf_operand whole = {.kind = PCF_OPERAND_CONDITION, .first = left->first, .text = column_of(left)};
    if (level == COLLATION) {
        whole = *left;
        whole.collation = in->at->text;
        step(in);
    } else if (level == EQUALITY) {
        read_equality(in, op, left);
    } else {
        pcf_operand right = read_expression(in, level);
        whole.text = whole.text ? whole.text : column_of(&right);
        if (level == ORDER) {
            pcf_coerce_ordered(in->coercer, left, &right, 1);
        } else if (level == CONCATENATION) {
            whole.kind = PCF_OPERAND_ANY;
            whole.is_text = pcf_token_is(op, "||");
            if (whole.is_text) {
                pcf_coerce_text(in->coercer, left);
                pcf_coerce_text(in->coercer, &right);
            }
        } else {
            void (*coerce)(pcf_coercer *, const pcf_operand *) = level <= AND ? pcf_coerce_truth : pcf_coerce_number;
            coerce(in->coercer, left);
            coerce(in->coercer, &right);
            whole.kind = level <= AND ? PCF_OPERAND_CONDITION : PCF_OPERAND_NUMERIC;
        }
    }
    whole.last = in->at - 1;
    *left = whole;
}

static pcf_operand read_expression(parser *in, precedence above)
{
    /* SQLite's own limit on depth is no higher, so this guards only against a change in it. */
    if (in->depth >= MAX_DEPTH) {
        in->coercer->failed = true;
        while (in->at->kind != PCF_TOKEN_END)
            in->at++;
    }
    in->depth++;
    pcf_operand left = read_primary(in);
    for (precedence level = precedence_of(in->at); level > above; level = precedence_of(in->at))
        read_infix(in, &left, level);
    in->depth--;
    return left;
}

/* Clauses. */

typedef enum clause { VALUES, TABLES, CONDITION, SORTING, LIMIT } clause;

typedef struct clauses {
    clause now;
    bool starts_item; /**< Otherwise what comes next is an alias, or a word such as DESC. */
    bool is_compound; /**< Its ORDER BY may only name its columns. */
} clauses;

static bool is_window_frame(const pcf_token *at)
{
    return pcf_token_in(at, "rows range groups ") && pcf_token_is(at + 1, "between") &&
           (pcf_token_in(at + 2, "unbounded current ") || pcf_token_in(at + 3, "preceding following "));
}

/* Steps over the words that come next if they are not part of an expression. */
static bool read_keyword(parser *in, clauses *state, group *found)
{
    const pcf_token *word = in->at;
    bool by = pcf_token_in(word, "order group partition ") && pcf_token_is(word + 1, "by");
    if (!by &&
        !pcf_token_in(word, ", select values from join using where on having limit as distinct all union "
                            "except intersect ") &&
        !(state->now == LIMIT && pcf_token_is(word, "offset")))
        return false;
    in->at += 1 + by;
    state->starts_item = !pcf_token_is(word, "as");
    if (pcf_token_in(word, "select values ")) {
        found->is_select = in->coercer->in_select = true;
        found->items.count = 0;
        state->now = VALUES;
    } else if (pcf_token_in(word, "where on having ")) {
        state->now = CONDITION;
    } else if (pcf_token_is(word, "order") && !state->is_compound) {
        state->now = SORTING;
    } else if (pcf_token_is(word, "limit")) {
        state->now = LIMIT;
    } else if (by || pcf_token_in(word, "from join ") || (state->now == CONDITION && pcf_token_is(word, ","))) {
        state->now = TABLES;
    } else if (pcf_token_in(word, "union except intersect ")) {
        state->is_compound = true;
    } else if (pcf_token_is(word, "as")) {
        take(in, "not");
        take(in, "materialized");
    }
    return true;
}

/* The items of a SELECT are its result columns. */
static group read_group(parser *in)
{
    group found = {0};
    clauses state = {.starts_item = true};
    bool was_in_select = in->coercer->in_select;
    while (in->at->kind != PCF_TOKEN_END && !pcf_token_is(in->at, ")")) {
        if (is_window_frame(in->at)) {
            while (in->at->kind != PCF_TOKEN_END && !pcf_token_in(in->at, "( ) "))
                in->at++;
        } else if (!read_keyword(in, &state, &found)) {
            pcf_operand item = read_expression(in, NONE);
            if (state.starts_item && state.now == VALUES)
                add(in, &found.items, item);
            else if (state.starts_item && state.now == CONDITION)
                pcf_coerce_truth(in->coercer, &item);
            else if (state.starts_item && state.now == SORTING)
                pcf_coerce_sorted(in->coercer, &item);
            state.starts_item = false;
        }
    }
    in->coercer->in_select = was_in_select;
    return found;
}

pcf_operand_kind pcf_coerce_tokens(pcf_coercer *coercer, const pcf_tokens *tokens)
{
    parser in = {.coercer = coercer, .at = tokens->at};
    group whole = read_group(&in);
    return !whole.is_select && whole.items.count == 1 ? whole.items.at[0].kind : PCF_OPERAND_ANY;
}
