/* Parses orderings and windows. */
#include "ecsql/parse/parser.h"

static const char *parse_direction(ecsql_lexer *p)
{
    const char *direction = ecsql_accept(p, "ASC") || !ecsql_accept(p, "DESC") ? "" : " DESC";
    if (!ecsql_accept(p, "NULLS"))
        return direction;
    const char *nulls = ecsql_accept_any(p, ECSQL_WORDS("FIRST", "LAST"));
    if (!nulls)
        ecsql_unexpected(p, "FIRST or LAST");
    return ecsql_format(p->c, "%s NULLS %s", direction, nulls);
}

ecsql_orderings ecsql_parse_order(ecsql_lexer *p)
{
    ecsql_orderings order = {0};
    if (!ecsql_accept(p, "ORDER"))
        return order;
    ecsql_expect(p, "BY");
    do {
        const ecsql_expr *expr = ecsql_parse_expr(p);
        ECSQL_PUSH(p->c, order, (ecsql_ordering){expr, parse_direction(p)});
    } while (ecsql_accept(p, ","));
    return order;
}

static void add_keywords(const ecsql_lexer *p, ecsql_window *window, const char *keywords)
{
    ECSQL_PUSH(p->c, window->frame, (ecsql_frame_piece){.keywords = keywords});
}

/* Add the keywords `first second` to the frame if the first is next. */
static bool accept_pair(ecsql_lexer *p, ecsql_window *window, const char *first, const char *second)
{
    if (!ecsql_accept(p, first))
        return false;
    ecsql_expect(p, second);
    add_keywords(p, window, first);
    add_keywords(p, window, second);
    return true;
}

static void parse_bound(ecsql_lexer *p, ecsql_window *window)
{
    if (accept_pair(p, window, "CURRENT", "ROW"))
        return;
    ecsql_frame_piece piece = {0};
    if (ecsql_accept(p, "UNBOUNDED"))
        add_keywords(p, window, "UNBOUNDED");
    else
        piece.expr = ecsql_parse_expr(p);
    piece.keywords = ecsql_accept_any(p, ECSQL_WORDS("PRECEDING", "FOLLOWING"));
    if (!piece.keywords)
        ecsql_unexpected(p, "PRECEDING or FOLLOWING");
    ECSQL_PUSH(p->c, window->frame, piece);
}

static void parse_exclusion(ecsql_lexer *p, ecsql_window *window)
{
    add_keywords(p, window, "EXCLUDE");
    if (accept_pair(p, window, "CURRENT", "ROW") || accept_pair(p, window, "NO", "OTHERS"))
        return;
    const char *excluded = ecsql_accept_any(p, ECSQL_WORDS("GROUP", "TIES"));
    if (!excluded)
        ecsql_unexpected(p, "CURRENT ROW, GROUP, TIES or NO OTHERS");
    add_keywords(p, window, excluded);
}

static void parse_frame(ecsql_lexer *p, ecsql_window *window)
{
    const char *unit = ecsql_accept_any(p, ECSQL_WORDS("ROWS", "RANGE", "GROUPS"));
    if (!unit)
        return;
    add_keywords(p, window, unit);
    if (ecsql_accept(p, "BETWEEN")) {
        add_keywords(p, window, "BETWEEN");
        parse_bound(p, window);
        ecsql_expect(p, "AND");
        add_keywords(p, window, "AND");
    }
    parse_bound(p, window);
    if (ecsql_accept(p, "EXCLUDE"))
        parse_exclusion(p, window);
}

ecsql_window *ecsql_parse_window(ecsql_lexer *p)
{
    ecsql_window *window = ECSQL_NEW(p->c, ecsql_window);
    window->is_base = !ecsql_accept(p, "(");
    ecsql_lexer ahead = *p;
    bool starts_clause = ecsql_accept_any(&ahead, ECSQL_WORDS("PARTITION", "ROWS", "RANGE", "GROUPS")) != NULL;
    if (window->is_base || (ecsql_sees_name(p) && !starts_clause))
        window->base = ecsql_parse_name(p, "a window");
    if (window->is_base)
        return window;

    if (ecsql_accept(p, "PARTITION")) {
        ecsql_expect(p, "BY");
        ecsql_parse_exprs(p, &window->partition);
    }
    window->order = ecsql_parse_order(p);
    parse_frame(p, window);
    ecsql_expect(p, ")");
    return window;
}
