/* Parses queries and their clauses. */
#include "ecsql/parse/parser.h"

bool ecsql_sees_subselect(const ecsql_lexer *p)
{
    ecsql_lexer ahead = *p;
    return ecsql_accept(&ahead, "(") && ecsql_accept_any(&ahead, ECSQL_WORDS("SELECT", "WITH", "VALUES"));
}

static ecsql_names parse_column_names(ecsql_lexer *p)
{
    ecsql_names names = {0};
    ecsql_expect(p, "(");
    do
        ECSQL_PUSH(p->c, names, ecsql_parse_any_name(p, "a column name"));
    while (ecsql_accept(p, ","));
    ecsql_expect(p, ")");
    return names;
}

/* WINDOW is a common class and property name, so it starts a clause only before `name AS`. */
static bool sees_window_clause(const ecsql_lexer *p)
{
    ecsql_lexer ahead = *p;
    return ecsql_accept(&ahead, "WINDOW") && ecsql_sees_name(&ahead) && ecsql_sees_second(&ahead, "AS");
}

static ecsql_name parse_alias(ecsql_lexer *p)
{
    if (ecsql_accept(p, "AS"))
        return ecsql_parse_name(p, "an alias");
    if (ecsql_sees_name(p) && !sees_window_clause(p))
        return ecsql_parse_name(p, "an alias");
    return (ecsql_name){0};
}

static ecsql_table parse_table(ecsql_lexer *p)
{
    ecsql_table table = {.at = p->token.at};
    if (ecsql_sees(p, "ONLY") && ecsql_sees_second(p, "("))
        ecsql_refuse(p->c, table.at, "ONLY before a sub-select", "put ONLY before the class inside the sub-select");
    if (ecsql_sees(p, "ALL") && ecsql_sees_second(p, "("))
        ecsql_advance(p);
    if (ecsql_sees_subselect(p)) {
        table.select = ecsql_parse_subselect(p);
    } else if (ecsql_sees(p, "(")) {
        ecsql_refuse(p->c, table.at, "a join in parentheses", "write the join as a sub-select");
    } else {
        table.name = ecsql_parse_class_name(p);
        table.is_call = ecsql_accept(p, "(");
    }
    if (table.is_call) {
        ecsql_parse_exprs(p, &table.args);
        ecsql_expect(p, ")");
    }
    table.alias = parse_alias(p);
    return table;
}

static pcf_ec_direction parse_direction(ecsql_lexer *p)
{
    if (ecsql_accept(p, "FORWARD"))
        return PCF_EC_FORWARD;
    return ecsql_accept(p, "BACKWARD") ? PCF_EC_BACKWARD : 0;
}

static void parse_using(ecsql_lexer *p, ecsql_from *from)
{
    if (ecsql_sees(p, "(")) {
        from->shared = parse_column_names(p);
        return;
    }
    ecsql_table *relationship = ECSQL_NEW(p->c, ecsql_table);
    relationship->at = p->token.at;
    relationship->name = ecsql_parse_class_name(p);
    if (!ecsql_sees(p, "FORWARD") && !ecsql_sees(p, "BACKWARD"))
        relationship->alias = parse_alias(p);
    from->relationship = relationship;
    from->direction = parse_direction(p);
}

static ecsql_join_kind parse_join_kind(ecsql_lexer *p)
{
    static const char *const words[] = {[ECSQL_INNER] = "INNER",
                                        [ECSQL_CROSS] = "CROSS",
                                        [ECSQL_LEFT] = "LEFT",
                                        [ECSQL_RIGHT] = "RIGHT",
                                        [ECSQL_FULL] = "FULL"};
    for (ecsql_join_kind kind = ECSQL_INNER; kind <= ECSQL_FULL; kind++) {
        if (!ecsql_accept(p, words[kind]))
            continue;
        if (kind >= ECSQL_LEFT)
            ecsql_accept(p, "OUTER");
        return kind;
    }
    return ECSQL_INNER;
}

/* False if no join is next. */
static bool parse_join(ecsql_lexer *p, ecsql_from *from)
{
    size_t start = p->token.at;
    *from = (ecsql_from){.natural = ecsql_accept(p, "NATURAL")};
    from->kind = parse_join_kind(p);
    if (p->token.at == start && !ecsql_sees(p, "JOIN"))
        return false;
    ecsql_expect(p, "JOIN");
    from->table = parse_table(p);
    if (from->natural)
        return true;
    if (ecsql_accept(p, "ON"))
        from->on = ecsql_parse_expr(p);
    else if (ecsql_accept(p, "USING"))
        parse_using(p, from);
    else if (from->kind != ECSQL_CROSS)
        ecsql_unexpected(p, "ON or USING");
    return true;
}

static void parse_from(ecsql_lexer *p, ecsql_core *core)
{
    do {
        ecsql_from from = {.table = parse_table(p)};
        do
            ECSQL_PUSH(p->c, core->from, from);
        while (parse_join(p, &from));
    } while (ecsql_accept(p, ","));
}

static void parse_items(ecsql_lexer *p, ecsql_core *core)
{
    do {
        size_t at = p->token.at;
        ecsql_item item = {.expr = ecsql_parse_expr(p)};
        item.text = ecsql_copy(p->c, p->text + at, p->previous.end - at);
        if (!core->is_row && item.expr->kind != ECSQL_STAR)
            item.alias = parse_alias(p).text;
        ECSQL_PUSH(p->c, core->items, item);
    } while (ecsql_accept(p, ","));
}

static void parse_windows(ecsql_lexer *p, ecsql_core *core)
{
    do {
        ecsql_name name = ecsql_parse_name(p, "a window's name");
        ecsql_expect(p, "AS");
        if (!ecsql_sees(p, "("))
            ecsql_unexpected(p, "'('");
        ecsql_window *window = ecsql_parse_window(p);
        window->name = name;
        ECSQL_PUSH(p->c, core->windows, window);
    } while (ecsql_accept(p, ","));
}

/* Options tune the engine or switch on its experimental features. None changes the rows of a query that we accept. */
static void skip_options(ecsql_lexer *p)
{
    if (!ecsql_accept(p, "ECSQLOPTIONS"))
        return;
    do {
        ecsql_parse_name(p, "an option");
        if (ecsql_accept(p, "="))
            ecsql_parse_primary(p);
    } while (ecsql_sees_name(p));
}

static void parse_clauses(ecsql_lexer *p, ecsql_core *core)
{
    core->distinct = ecsql_accept(p, "DISTINCT");
    if (!core->distinct)
        ecsql_accept(p, "ALL");
    parse_items(p, core);
    if (ecsql_accept(p, "FROM"))
        parse_from(p, core);
    if (ecsql_accept(p, "WHERE"))
        core->where = ecsql_parse_expr(p);
    if (ecsql_accept(p, "GROUP")) {
        ecsql_expect(p, "BY");
        ecsql_parse_exprs(p, &core->group);
    }
    if (ecsql_accept(p, "HAVING"))
        core->having = ecsql_parse_expr(p);
    if (ecsql_accept(p, "WINDOW"))
        parse_windows(p, core);
    skip_options(p);
}

static void parse_rows(ecsql_lexer *p, ecsql_select *select, const char *operation)
{
    bool continues = false;
    do {
        ecsql_core row = {.at = p->token.at, .operation = operation, .is_row = true, .continues_rows = continues};
        ecsql_expect(p, "(");
        parse_items(p, &row);
        ecsql_expect(p, ")");
        ECSQL_PUSH(p->c, select->cores, row);
        continues = true;
    } while (ecsql_accept(p, ","));
}

static void parse_core(ecsql_lexer *p, ecsql_select *select, const char *operation)
{
    ecsql_core core = {.at = p->token.at, .operation = operation};
    const char *other = ecsql_accept_any(p, ECSQL_WORDS("INSERT", "UPDATE", "DELETE", "REPLACE", "PRAGMA", "CREATE",
                                                        "ALTER", "DROP", "ATTACH", "DETACH", "VACUUM", "EXPLAIN"));
    if (other)
        ecsql_refuse(p->c, core.at, other,
                     "start the statement with SELECT or WITH, because a query can only read data");
    if (ecsql_accept(p, "VALUES")) {
        parse_rows(p, select, operation);
        return;
    }
    ecsql_expect(p, "SELECT");
    parse_clauses(p, &core);
    ECSQL_PUSH(p->c, select->cores, core);
}

static void parse_with(ecsql_lexer *p, ecsql_select *select)
{
    ecsql_accept(p, "RECURSIVE");
    do {
        ecsql_with with = {.name = ecsql_parse_name(p, "a name for the WITH table")};
        if (ecsql_sees(p, "("))
            with.columns = parse_column_names(p);
        ecsql_expect(p, "AS");
        with.select = ecsql_parse_subselect(p);
        ECSQL_PUSH(p->c, select->with, with);
    } while (ecsql_accept(p, ","));
}

static const char *parse_operation(ecsql_lexer *p)
{
    size_t at = p->token.at;
    const char *operation = ecsql_accept_any(p, ECSQL_WORDS("UNION", "INTERSECT", "EXCEPT"));
    if (!operation || !ecsql_accept(p, "ALL"))
        return operation;
    if (!pcf_same_name(operation, "UNION"))
        ecsql_refuse(p->c, at, ecsql_format(p->c, "%s ALL", operation), NULL);
    return "UNION ALL";
}

static const ecsql_select *parse_select(ecsql_lexer *p)
{
    ecsql_select *select = ECSQL_NEW(p->c, ecsql_select);
    select->at = p->token.at;
    ecsql_enter(p->c, select->at);
    if (ecsql_accept(p, "WITH"))
        parse_with(p, select);
    const char *operation = NULL;
    do {
        parse_core(p, select, operation);
        operation = parse_operation(p);
    } while (operation);

    select->order = ecsql_parse_order(p);
    if (ecsql_accept(p, "LIMIT")) {
        select->limit = ecsql_parse_expr(p);
        if (ecsql_accept(p, "OFFSET"))
            select->offset = ecsql_parse_expr(p);
    }
    skip_options(p);
    ecsql_leave(p->c);
    return select;
}

const ecsql_select *ecsql_parse_subselect(ecsql_lexer *p)
{
    ecsql_expect(p, "(");
    const ecsql_select *select = parse_select(p);
    ecsql_expect(p, ")");
    return select;
}

const ecsql_select *ecsql_parse(ecsql_context *c, const char *text)
{
    ecsql_lexer p = {.c = c, .text = text};
    ecsql_advance(&p);
    const ecsql_select *select = parse_select(&p);
    if (ecsql_accept(&p, ";") && p.token.kind != ECSQL_TOKEN_END)
        ecsql_refuse(c, p.token.at, "a second statement", "run one statement at a time");
    if (p.token.kind != ECSQL_TOKEN_END)
        ecsql_unexpected(&p, "the end of the statement");
    return select;
}
