/* Translates GROUP BY and ORDER BY, whose terms may name a result column by its position or alias. */
#include <string.h>

#include "base/number.h"
#include "ecsql/translate/expr.h"
#include "ecsql/translate/names.h"
#include "ecsql/translate/scope.h"
#include "ecsql/translate/select.h"

/* The result column that a term names by position; -1 if the term is no whole number. */
static int column_by_position(ecsql_context *c, const ecsql_outputs *outputs, const ecsql_expr *term)
{
    int64_t position = 0;
    if (term->kind != ECSQL_NUMBER || !pcf_parse_id(&position, term->text, strlen(term->text)))
        return -1;
    if (position < 1 || position > (int64_t)outputs->count)
        ecsql_fatal(c, term->at, PCF_DIAG_ECSQL_INVALID,
                    "there is no column %s, because the last column of the result is number %zu", term->text,
                    outputs->count);
    return (int)position - 1;
}

static int named_column(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *term)
{
    if (term->kind == ECSQL_PATH)
        return ecsql_resolve_alias(c, scope, &term->path);
    return column_by_position(c, scope->outputs, term);
}

/* The position, from 1, of a column's first part among all the parts of the result. */
static int first_part(const ecsql_outputs *outputs, int column)
{
    size_t position = 1;
    for (int i = 0; i < column; i++)
        position += outputs->at[i].value.type->width;
    return (int)position;
}

/* SQLite would take a constant such as TRUE or an enumerator for a position. */
static const char *not_a_position(ecsql_context *c, const char *sql)
{
    const char *digits = sql + strspn(sql, "(+- ");
    const char *rest = digits + strspn(digits, "0123456789abcdefABCDEFxX");
    bool is_whole = pcf_is_digit(*digits) && (!rest[strspn(rest, ")")] || strncmp(rest, " COLLATE", 8) == 0);
    return is_whole ? ecsql_format(c, "%s + 0", sql) : sql;
}

const char *ecsql_group_sql(ecsql_context *c, const ecsql_scope *scope, const ecsql_exprs *group)
{
    ecsql_texts terms = {0};
    for (size_t i = 0; i < group->count; i++) {
        int column = named_column(c, scope, group->at[i]);
        ecsql_value value =
            column >= 0 ? scope->outputs->at[column].value : ecsql_translate_expr(c, scope, group->at[i]);
        for (size_t part = 0; part < value.type->width; part++) {
            if (column >= 0)
                ecsql_add(c, &terms, "%d", first_part(scope->outputs, column) + (int)part);
            else
                ECSQL_PUSH(c, terms, not_a_position(c, value.parts[part]));
        }
    }
    return ECSQL_JOIN(c, terms, ", ");
}

/* The column of any SELECT of a compound that has this name, or is this property. */
static int compound_column(ecsql_context *c, const ecsql_scope *scopes, size_t count, const ecsql_expr *term)
{
    int position = column_by_position(c, scopes[0].outputs, term);
    if (position >= 0)
        return position;
    pcf_nearest nearest = {.wanted =
                               term->kind == ECSQL_PATH ? ecsql_path_text(c, term->path.at, term->path.count) : ""};
    for (size_t s = 0; s < count && term->kind == ECSQL_PATH; s++) {
        for (size_t i = 0; i < scopes[s].outputs->count; i++) {
            const ecsql_output *output = &scopes[s].outputs->at[i];
            const ecsql_source *source = output->value.source;
            const char *qualified =
                source && source->name ? ecsql_format(c, "%s.%s", source->name, output->value.name) : NULL;
            if (pcf_same_name(output->name, nearest.wanted) || pcf_same_name(output->value.name, nearest.wanted) ||
                pcf_same_name(qualified, nearest.wanted))
                return (int)i;
            pcf_nearest_offer(&nearest, output->name);
        }
    }
    ecsql_error(c, term->at, PCF_DIAG_ECSQL_INVALID,
                "after UNION, INTERSECT or EXCEPT, ORDER BY can only use a column of the result");
    pcf_hint_name(c->diags, nearest.best);
    pcf_hint(c->diags, "give the column's alias or position");
    ecsql_stop(c);
}

static const char *order_term(ecsql_context *c, const ecsql_scope *scopes, size_t count, const ecsql_expr *term)
{
    bool is_collated = term->kind == ECSQL_COLLATE;
    const ecsql_expr *bare = is_collated ? term->args.at[0] : term;
    int column = count > 1 ? compound_column(c, scopes, count, bare) : named_column(c, scopes, bare);
    if (column < 0)
        return not_a_position(c, ecsql_scalar_sql(c, scopes, term));

    const ecsql_output *output = &scopes->outputs->at[column];
    if (ecsql_has_members(output->value.type)) {
        ecsql_error(c, term->at, PCF_DIAG_ECSQL_TYPE, "'%s' is %s, which cannot be sorted", output->name,
                    ecsql_type_name(output->value.type));
        pcf_hint(c->diags, "order by a member, such as %s.%s", output->name, output->value.type->members[0].name);
    }
    int position = first_part(scopes->outputs, column);
    return is_collated ? ecsql_format(c, "%d COLLATE %s", position, term->text) : ecsql_format(c, "%d", position);
}

const char *ecsql_order_sql(ecsql_context *c, const ecsql_scope *scopes, size_t count, const ecsql_orderings *order)
{
    ecsql_texts terms = {0};
    for (size_t i = 0; i < order->count; i++)
        ecsql_add(c, &terms, "%s%s", order_term(c, scopes, count, order->at[i].expr), order->at[i].direction);
    return ECSQL_JOIN(c, terms, ", ");
}
