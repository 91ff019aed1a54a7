/* Translates comparisons and the other tests. */
#include <string.h>

#include "base/date.h"
#include "base/number.h"
#include "ecsql/translate/expr.h"
#include "ecsql/translate/names.h"
#include "ecsql/translate/source.h"
#include "ecsql/translate/stored.h"
#include "ecsql/translate/value.h"

/* Ids, classes and dates are shown as text, which tempts people to compare them with text. That never matches, here or
 * in the engine, so the rows that come back deserve an explanation. */
static void warn_of_text(ecsql_context *c, const ecsql_expr *literal, const ecsql_type *type)
{
    const char *text = literal->text;
    int64_t number = 0;
    const char *what = NULL;
    const char *instead = NULL;
    if (type->kind == ECSQL_ID && pcf_parse_id(&number, text, strlen(text)) && strpbrk(text, "xX")) {
        what = "an id";
        instead = text;
    } else if (type->kind == ECSQL_CLASS_ID && strpbrk(text, ".:")) {
        what = "a class id";
        instead = ecsql_format(c, "ec_classid(%Q)", text);
    } else if (type->kind == ECSQL_GUID) {
        what = "a GUID";
        instead = ecsql_format(c, "StrToGuid(%Q)", text);
    } else if (type->kind == ECSQL_BOOLEAN && (pcf_same_name(text, "true") || pcf_same_name(text, "false"))) {
        what = "a boolean";
        instead = text;
    } else if (ecsql_is_date(type)) {
        what = "a date";
        const char *keyword = strchr(text, ':') ? "TIMESTAMP" : "DATE";
        instead = pcf_date_parse_time(&number, text, strlen(text)) ? ecsql_format(c, "TIME %Q", text)
                  : pcf_date_parse(&number, text, strlen(text))    ? ecsql_format(c, "%s %Q", keyword, text)
                                                                   : "DATE 'YYYY-MM-DD'";
    }
    if (!what || c->view || c->warnings++ >= ECSQL_MAX_ERRORS)
        return;
    pcf_place place = ecsql_place(c->statement, literal->at);
    pcf_warn(c->diags, PCF_DIAG_ECSQL_TEXT_COMPARED, &place,
             "%s is compared with text, so the two values are never equal", what);
    pcf_hint(c->diags, "write %s", instead);
}

void ecsql_note_compared(ecsql_context *c, const ecsql_expr *expr, const ecsql_type *type)
{
    if (expr->kind == ECSQL_STRING)
        warn_of_text(c, expr, type);
    if (expr->kind != ECSQL_PARAMETER)
        return;
    if (ecsql_has_members(type))
        ecsql_refuse(c, expr->at, ecsql_format(c, "a parameter for %s", ecsql_type_name(type)),
                     "compare each member, such as Id or X, with a separate parameter");
    ecsql_parameter *parameter = &c->parameters.at[expr->parameter - 1];
    if (!parameter->type || parameter->type->kind <= ECSQL_NULL)
        parameter->type = type;
}

/* Translate argument `index` of a test whose first argument is `left`. */
static ecsql_value translate_other(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *expr, size_t index,
                                   ecsql_value left)
{
    ecsql_value other = ecsql_translate_expr(c, scope, expr->args.at[index]);
    ecsql_note_compared(c, expr->args.at[index], left.type);
    if (index == 1)
        ecsql_note_compared(c, expr->args.at[0], other.type);
    return other;
}

static const char *translate_comparison(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *expr)
{
    ecsql_value left = ecsql_translate_expr(c, scope, expr->args.at[0]);
    return ecsql_compare(c, left, expr->text, translate_other(c, scope, expr, 1, left), expr->at);
}

/* SQLite has no ALL or ANY. One row settles either; failing that, one that compares as unknown makes the whole so. */
static const char *translate_quantified(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *expr)
{
    ecsql_value left = ecsql_translate_expr(c, scope, expr->args.at[0]);
    ecsql_result result = ecsql_single_column(c, scope, expr->select);
    ecsql_source *rows = ecsql_new_source(c, NULL);
    ecsql_add_outputs(c, rows, &result.outputs);
    ecsql_value right = ecsql_column_value(c, rows, &rows->columns.at[0]);
    ecsql_note_compared(c, expr->args.at[0], right.type);
    const char *search = ecsql_format(c, "SELECT 1 FROM (%s) %s WHERE %s IS", result.sql, rows->alias,
                                      ecsql_compare(c, left, expr->text, right, expr->at));
    int settled = !expr->all;
    return ecsql_format(c, "CASE WHEN EXISTS (%s %d) THEN %d WHEN NOT EXISTS (%s NULL) THEN %d END", search, settled,
                        settled, search, !settled);
}

static const char *translate_between(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *expr)
{
    ecsql_value left = ecsql_translate_scalar(c, scope, expr->args.at[0]);
    const char *bounds[2];
    for (size_t i = 0; i < PCF_COUNT(bounds); i++) {
        ecsql_value bound = ecsql_translate_scalar(c, scope, expr->args.at[i + 1]);
        ecsql_note_compared(c, expr->args.at[i + 1], left.type);
        ecsql_note_compared(c, expr->args.at[0], bound.type);
        bounds[i] = bound.parts[0];
    }
    return ecsql_format(c, "(%s BETWEEN %s AND %s)", left.parts[0], bounds[0], bounds[1]);
}

static const char *translate_like(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *expr)
{
    const char *text = ecsql_scalar_sql(c, scope, expr->args.at[0]);
    const char *pattern = ecsql_scalar_sql(c, scope, expr->args.at[1]);
    if (expr->args.count == 2)
        return ecsql_format(c, "(%s %s %s)", text, expr->text, pattern);
    return ecsql_format(c, "(%s %s %s ESCAPE %s)", text, expr->text, pattern,
                        ecsql_scalar_sql(c, scope, expr->args.at[2]));
}

static const char *translate_in(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *expr)
{
    ecsql_value left = ecsql_translate_expr(c, scope, expr->args.at[0]);
    if (expr->select) {
        ecsql_result result = ecsql_single_column(c, scope, expr->select);
        ecsql_value right = result.outputs.at[0].value;
        ecsql_note_compared(c, expr->args.at[0], right.type);
        ecsql_align(c, &left, &right, expr->at);
        return ecsql_format(c, "((%s) IN (%s))", ecsql_parts(c, left), result.sql);
    }
    bool by_members = ecsql_has_members(left.type);
    ecsql_texts items = {0};
    for (size_t i = 1; i < expr->args.count; i++) {
        ecsql_value item = translate_other(c, scope, expr, i, left);
        ecsql_value subject = left;
        if (by_members)
            ECSQL_PUSH(c, items, ecsql_compare(c, left, "=", item, expr->args.at[i]->at));
        else if (ecsql_align(c, &subject, &item, expr->args.at[i]->at))
            ECSQL_PUSH(c, items, item.parts[0]);
    }
    if (by_members)
        return ecsql_format(c, "(%s)", ECSQL_JOIN(c, items, " OR "));
    return ecsql_format(c, "(%s IN (%s))", left.parts[0], ECSQL_JOIN(c, items, ", "));
}

static const char *translate_is_class(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *expr)
{
    const char *class_id = ecsql_scalar_sql(c, scope, expr->args.at[0]);
    ecsql_note_compared(c, expr->args.at[0], ecsql_type_of(ECSQL_CLASS_ID));
    ecsql_texts bases = {0};
    ecsql_texts exact = {0};
    for (size_t i = 0; i < expr->classes.count; i++) {
        const ecsql_class_name *name = &expr->classes.at[i];
        const pcf_ec_class *cls = ecsql_find_class(c, name->path.at, name->path.count);
        if (cls)
            ecsql_add(c, name->only ? &exact : &bases, "%lld", cls->item.id);
    }
    /* The plus keeps SQLite off the class index where the source itself is kept off it. */
    bool may_use_index =
        scope->sources.count == 1 && scope->sources.at[0]->stored && scope->sources.at[0]->stored->may_use_class_index;
    return ecsql_format(c, "(%s%s IN (%s))", may_use_index ? "" : "+", class_id, ecsql_class_ids(c, &bases, &exact));
}

/* The engine has a callback for this. Six bounds are the same test, and the R-tree answers them as well. */
static const char *translate_match(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *expr)
{
    ecsql_value id = ecsql_translate_scalar(c, scope, expr->args.at[0]);
    const ecsql_expr *call = expr->args.at[1];
    bool is_overlap = call->kind == ECSQL_CALL && call->args.count == 1 &&
                      (pcf_same_name(call->text, "iModel_spatial_overlap_aabb") ||
                       pcf_same_name(call->text, "DGN_spatial_overlap_aabb"));
    if (id.is_unknown)
        return "NULL";
    if (!is_overlap || !id.source || !id.source->cls || !pcf_ec_is_named(id.source->cls, "BisCore:SpatialIndex"))
        ecsql_refuse(c, expr->at, "this use of MATCH",
                     "on bis.SpatialIndex, write ECInstanceId MATCH iModel_spatial_overlap_aabb(box)");

    const char *box = ecsql_scalar_sql(c, scope, call->args.at[0]);
    ecsql_texts tests = {0};
    for (int axis = 0; axis < 3; axis++) {
        const char *low = ecsql_column_sql(c, id.source, ecsql_format(c, "Min%c", 'X' + axis));
        const char *high = ecsql_column_sql(c, id.source, ecsql_format(c, "Max%c", 'X' + axis));
        ecsql_add(c, &tests, "%s >= iModel_bbox_value(%s, %d) AND %s <= iModel_bbox_value(%s, %d)", high, box, axis,
                  low, box, axis + 3);
    }
    return ecsql_format(c, "(%s)", ECSQL_JOIN(c, tests, " AND "));
}

static const char *translate_test(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *expr)
{
    switch (expr->kind) {
    case ECSQL_QUANTIFIED:
        return translate_quantified(c, scope, expr);
    case ECSQL_BETWEEN:
        return translate_between(c, scope, expr);
    case ECSQL_LIKE:
        return translate_like(c, scope, expr);
    case ECSQL_IN:
        return translate_in(c, scope, expr);
    case ECSQL_IS_CLASS:
        return translate_is_class(c, scope, expr);
    case ECSQL_MATCH:
        return translate_match(c, scope, expr);
    default:
        return translate_comparison(c, scope, expr);
    }
}

const char *ecsql_translate_predicate(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *expr)
{
    const char *sql = translate_test(c, scope, expr);
    return expr->negated ? ecsql_format(c, "(NOT %s)", sql) : sql;
}
