/* Translates queries: common tables, the SELECTs of a compound, and what follows them. */
#include "ecsql/translate/select.h"

#include "ecsql/translate/expr.h"
#include "ecsql/translate/from.h"
#include "ecsql/translate/scope.h"
#include "ecsql/translate/stored.h"
#include "ecsql/translate/value.h"

/* One SELECT of a compound. */
typedef struct arm {
    ecsql_outputs outputs;
    const char *clauses; /**< Those after FROM. */
} arm;

static ecsql_result translate_query(ecsql_context *c, const ecsql_scope *outer, const ecsql_select *select,
                                    ecsql_common_table *defined);

static void translate_items(ecsql_context *c, ecsql_outputs *outputs, const ecsql_scope *scope)
{
    for (size_t i = 0; i < scope->core->items.count; i++) {
        const ecsql_item *item = &scope->core->items.at[i];
        if (item->expr->kind == ECSQL_STAR) {
            ecsql_expand_star(c, outputs, scope, item->expr);
        } else {
            ecsql_output output = {.value = ecsql_translate_expr(c, scope, item->expr), .name = item->alias};
            output.has_alias = item->alias != NULL;
            if (!output.name)
                output.name = output.value.name ? output.value.name : item->text;
            ECSQL_PUSH(c, *outputs, output);
        }
        if (outputs->count > ECSQL_MAX_COLUMNS)
            ecsql_fatal(c, item->expr->at, PCF_DIAG_ECSQL_LIMIT, "this SELECT has more than the maximum of %d columns",
                        ECSQL_MAX_COLUMNS);
    }
}

static const char *translate_clauses(ecsql_context *c, const ecsql_scope *scope)
{
    const ecsql_core *core = scope->core;
    ecsql_texts sql = {0};
    if (core->where) {
        ecsql_add(c, &sql, " WHERE %s", ecsql_scalar_sql(c, scope, core->where));
        ECSQL_PUSH(c, sql, ecsql_code_shortcut(c, scope, core->where));
    }
    if (core->group.count)
        ecsql_add(c, &sql, " GROUP BY %s", ecsql_group_sql(c, scope, &core->group));
    if (core->having)
        ecsql_add(c, &sql, " HAVING %s", ecsql_scalar_sql(c, scope, core->having));
    for (size_t i = 0; i < core->windows.count; i++)
        ecsql_add(c, &sql, "%s %s_%d AS (%s)", i ? "," : " WINDOW", scope->window_prefix, (int)i,
                  ecsql_window_sql(c, scope, core->windows.at[i]));
    return ECSQL_JOIN(c, sql, "");
}

static void translate_arm(ecsql_context *c, arm *out, ecsql_scope *scope, bool is_read_once)
{
    if (scope->core->windows.count)
        scope->window_prefix = ecsql_new_alias(c);
    ecsql_translate_from(c, scope);
    if (is_read_once && scope->sources.count == 1 && scope->sources.at[0]->stored)
        scope->sources.at[0]->stored->may_use_class_index = true;
    translate_items(c, &out->outputs, scope);
    scope->outputs = &out->outputs;
    out->clauses = translate_clauses(c, scope);
}

static bool has_unknown(const ecsql_outputs *outputs)
{
    for (size_t i = 0; i < outputs->count; i++)
        if (outputs->at[i].value.is_unknown)
            return true;
    return false;
}

/* Stop unless there are `count` outputs. A `*` of an unknown class has been reported already. */
static void require_columns(ecsql_context *c, const ecsql_outputs *outputs, size_t count, size_t at, const char *whose)
{
    if (outputs->count == count)
        return;
    if (!has_unknown(outputs))
        ecsql_error(c, at, PCF_DIAG_ECSQL_TYPE, "the number of columns is %zu here, but %zu in %s", outputs->count,
                    count, whose);
    ecsql_stop(c);
}

/* The first SELECT names the columns, and gives their types unless it has a bare NULL. */
static void merge_types(ecsql_context *c, ecsql_outputs *first, ecsql_outputs *next, size_t at)
{
    if (next->count != first->count && has_unknown(first))
        ecsql_stop(c);
    require_columns(c, next, first->count, at, "the first SELECT");
    for (size_t i = 0; i < first->count; i++) {
        ecsql_value *value = &first->at[i].value;
        if (!ecsql_align(c, value, &next->at[i].value, at))
            ecsql_stop(c);
        value->type = ecsql_first_type(value->type, next->at[i].value.type);
    }
}

/* A NULL is widened to the type that its column turned out to have. */
static const char *columns_sql(ecsql_context *c, const ecsql_outputs *outputs, const ecsql_outputs *first, bool named)
{
    ecsql_texts sql = {0};
    for (size_t i = 0; i < outputs->count; i++) {
        const ecsql_value *value = &outputs->at[i].value;
        for (size_t part = 0; part < first->at[i].value.type->width; part++) {
            const char *text = part < value->type->width ? value->parts[part] : "NULL";
            ECSQL_PUSH(c, sql, named ? ecsql_format(c, "%s c%d_%d", text, (int)i, (int)part) : text);
        }
    }
    return ECSQL_JOIN(c, sql, ", ");
}

/* Rows of VALUES stay one clause, as a compound could not hold as many. It is wrapped to give its columns names. */
static const char *row_sql(ecsql_context *c, const ecsql_select *select, const arm *arms, size_t index)
{
    const ecsql_outputs *first = &arms[0].outputs;
    bool is_last = index + 1 == select->cores.count || !select->cores.at[index + 1].continues_rows;
    const char *row = ecsql_format(c, "(%s)%s", columns_sql(c, &arms[index].outputs, first, false), is_last ? ")" : "");
    if (select->cores.at[index].continues_rows)
        return row;
    ecsql_texts names = {0};
    for (size_t i = 0; i < first->count; i++)
        for (size_t part = 0; part < first->at[i].value.type->width; part++)
            ecsql_add(c, &names, "column%d c%d_%d", (int)names.count + 1, (int)i, (int)part);
    return ecsql_format(c, "SELECT %s FROM (VALUES %s", ECSQL_JOIN(c, names, ", "), row);
}

static void add_arms(ecsql_context *c, ecsql_texts *sql, const ecsql_select *select, const arm *arms,
                     const ecsql_scope *scopes)
{
    for (size_t i = 0; i < select->cores.count; i++) {
        const ecsql_core *core = &select->cores.at[i];
        if (i > 0)
            ECSQL_PUSH(c, *sql, core->continues_rows ? "," : core->operation);
        if (core->is_row)
            ECSQL_PUSH(c, *sql, row_sql(c, select, arms, i));
        else
            ecsql_add(c, sql, "SELECT %s%s%s%s", core->distinct ? "DISTINCT " : "",
                      columns_sql(c, &arms[i].outputs, &arms[0].outputs, true), ecsql_from_sql(c, &scopes[i]),
                      arms[i].clauses);
    }
}

/* Add the common tables to `scope`, and their definitions to `sql`. */
static void translate_with(ecsql_context *c, ecsql_texts *sql, ecsql_scope *scope, const ecsql_select *select)
{
    for (size_t i = 0; i < select->with.count; i++) {
        const ecsql_with *with = &select->with.at[i];
        for (size_t k = 0; k < i; k++)
            if (pcf_same_name(select->with.at[k].name.text, with->name.text))
                ecsql_fatal(c, with->name.at, PCF_DIAG_ECSQL_AMBIGUOUS, "two tables in the WITH clause are called '%s'",
                            with->name.text);

        ecsql_common_table *table = ECSQL_NEW(c, ecsql_common_table);
        *table = (ecsql_common_table){.name = with->name.text,
                                      .alias = ecsql_new_alias(c),
                                      .column_names = with->columns,
                                      .previous = scope->common_tables};
        scope->common_tables = table;
        ecsql_result result = translate_query(c, scope, with->select, table);
        if (with->columns.count)
            require_columns(c, &result.outputs, with->columns.count, with->select->at,
                            "the list after the table's name");
        ecsql_add(c, sql, "%s %s AS (%s)", i ? "," : "WITH RECURSIVE", table->alias, result.sql);
    }
}

static const char *translate_ending(ecsql_context *c, const ecsql_select *select, const ecsql_scope *scopes)
{
    ecsql_texts sql = {0};
    if (select->order.count)
        ecsql_add(c, &sql, "ORDER BY %s", ecsql_order_sql(c, scopes, select->cores.count, &select->order));
    const ecsql_scope no_tables = {.common_tables = scopes->common_tables};
    if (select->limit)
        ecsql_add(c, &sql, "LIMIT %s", ecsql_scalar_sql(c, &no_tables, select->limit));
    if (select->offset)
        ecsql_add(c, &sql, "OFFSET %s", ecsql_scalar_sql(c, &no_tables, select->offset));
    return ECSQL_JOIN(c, sql, " ");
}

/* `defined` is the common table that the query is the body of, or NULL. */
static ecsql_result translate_query(ecsql_context *c, const ecsql_scope *outer, const ecsql_select *select,
                                    ecsql_common_table *defined)
{
    ecsql_enter(c, select->at);
    ecsql_texts sql = {0};
    ecsql_scope shared = {.outer = outer, .common_tables = outer ? outer->common_tables : NULL};
    translate_with(c, &sql, &shared, select);

    size_t count = select->cores.count;
    arm *arms = ecsql_alloc(c, count, sizeof *arms);
    ecsql_scope *scopes = ecsql_alloc(c, count, sizeof *scopes);
    for (size_t i = 0; i < count; i++) {
        scopes[i] = shared;
        scopes[i].core = &select->cores.at[i];
        translate_arm(c, &arms[i], &scopes[i], !outer);
        if (i > 0)
            merge_types(c, &arms[0].outputs, &arms[i].outputs, scopes[i].core->at);
        if (defined)
            defined->outputs = &arms[0].outputs;
    }
    const char *ending = translate_ending(c, select, scopes);
    add_arms(c, &sql, select, arms, scopes);
    if (*ending)
        ECSQL_PUSH(c, sql, ending);
    ecsql_leave(c);
    return (ecsql_result){ECSQL_JOIN(c, sql, " "), arms[0].outputs};
}

ecsql_result ecsql_translate_select(ecsql_context *c, const ecsql_scope *outer, const ecsql_select *select)
{
    return translate_query(c, outer, select, NULL);
}
