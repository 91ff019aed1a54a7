/* Translates expressions. Predicates and calls have files of their own. */
#include "ecsql/translate/expr.h"

#include "ecsql/translate/names.h"
#include "ecsql/translate/scope.h"
#include "ecsql/translate/select.h"
#include "ecsql/translate/value.h"

static const struct {
    const char *name;
    const char *format;
    ecsql_kind kind;
} CASTS[] = {
    {"binary", "CAST(%s AS BLOB)", ECSQL_BINARY},
    {"blob", "CAST(%s AS BLOB)", ECSQL_BINARY},
    {"boolean", "CASE WHEN %s <> 0 THEN 1 ELSE 0 END", ECSQL_BOOLEAN},
    {"bool", "CASE WHEN %s <> 0 THEN 1 ELSE 0 END", ECSQL_BOOLEAN},
    {"date", "julianday(%s)", ECSQL_INSTANT},
    {"dateTime", "julianday(%s)", ECSQL_INSTANT},
    {"timestamp", "julianday(%s)", ECSQL_INSTANT},
    {"time", "julianday(time(%s))", ECSQL_TIME},
    {"double", "CAST(%s AS REAL)", ECSQL_PLAIN},
    {"float", "CAST(%s AS REAL)", ECSQL_PLAIN},
    {"real", "CAST(%s AS REAL)", ECSQL_PLAIN},
    {"int", "CAST(%s AS INTEGER)", ECSQL_PLAIN},
    {"integer", "CAST(%s AS INTEGER)", ECSQL_PLAIN},
    {"int32", "CAST(%s AS INTEGER)", ECSQL_PLAIN},
    {"int64", "CAST(%s AS INTEGER)", ECSQL_PLAIN},
    {"long", "CAST(%s AS INTEGER)", ECSQL_PLAIN},
    {"bigint", "CAST(%s AS INTEGER)", ECSQL_PLAIN},
    {"string", "CAST(%s AS TEXT)", ECSQL_PLAIN},
    {"text", "CAST(%s AS TEXT)", ECSQL_PLAIN},
    {"varchar", "CAST(%s AS TEXT)", ECSQL_PLAIN},
    {"point2d", NULL, ECSQL_POINT2D},
    {"point3d", NULL, ECSQL_POINT3D},
};

ecsql_value ecsql_translate_scalar(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *expr)
{
    ecsql_value value = ecsql_translate_expr(c, scope, expr);
    if (!ecsql_has_members(value.type))
        return value;
    ecsql_error(c, expr->at, PCF_DIAG_ECSQL_TYPE, "%s is %s, but a single value is needed here",
                value.name ? ecsql_format(c, "'%s'", value.name) : "this", ecsql_type_name(value.type));
    if (value.name)
        pcf_hint(c->diags, "use a member, such as %s.%s", value.name, value.type->members[0].name);
    return ecsql_unknown(c);
}

const char *ecsql_scalar_sql(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *expr)
{
    return ecsql_translate_scalar(c, scope, expr).parts[0];
}

ecsql_result ecsql_single_column(ecsql_context *c, const ecsql_scope *scope, const ecsql_select *select)
{
    ecsql_result result = ecsql_translate_select(c, scope, select);
    if (result.outputs.count != 1)
        ecsql_fatal(c, select->at, PCF_DIAG_ECSQL_TYPE, "this sub-select has %zu columns, but one is needed here",
                    result.outputs.count);
    return result;
}

static ecsql_value translate_subselect(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *expr)
{
    ecsql_result result = ecsql_single_column(c, scope, expr->select);
    const ecsql_value *column = &result.outputs.at[0].value;
    const char **parts = ecsql_alloc(c, column->type->width, sizeof *parts);
    for (size_t i = 0; i < column->type->width; i++)
        parts[i] = ecsql_has_members(column->type) ? ecsql_format(c, "(SELECT c0_%d FROM (%s))", (int)i, result.sql)
                                                   : ecsql_format(c, "(%s)", result.sql);
    return (ecsql_value){.type = column->type, .parts = parts, .is_unknown = column->is_unknown};
}

static ecsql_value translate_chain(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *expr)
{
    ecsql_texts sql = {0};
    for (size_t i = 0; i < expr->args.count; i++) {
        if (i > 0)
            ECSQL_PUSH(c, sql, expr->operators.at[i - 1]);
        ECSQL_PUSH(c, sql, ecsql_scalar_sql(c, scope, expr->args.at[i]));
    }
    return ecsql_typed(c, expr->type, ecsql_format(c, "(%s)", ECSQL_JOIN(c, sql, " ")));
}

static ecsql_value translate_case(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *expr)
{
    ecsql_texts sql = {0};
    ECSQL_PUSH(c, sql, "CASE");
    ecsql_value subject = {0};
    if (expr->subject) {
        subject = ecsql_translate_scalar(c, scope, expr->subject);
        ECSQL_PUSH(c, sql, subject.parts[0]);
    }
    const ecsql_type *type = ecsql_type_of(ECSQL_NULL);
    for (size_t i = 0; i < expr->args.count; i++) {
        ecsql_value value = ecsql_translate_scalar(c, scope, expr->args.at[i]);
        bool is_when = i % 2 == 0 && i + 1 < expr->args.count;
        if (is_when && subject.type)
            ecsql_note_compared(c, expr->args.at[i], subject.type);
        if (!is_when)
            type = ecsql_first_type(type, value.type);
        const char *result_word = i % 2 ? "THEN" : "ELSE";
        ecsql_add(c, &sql, "%s %s", is_when ? "WHEN" : result_word, value.parts[0]);
    }
    ECSQL_PUSH(c, sql, "END");
    return ecsql_typed(c, type, ECSQL_JOIN(c, sql, " "));
}

/* Only NULL, or a value of that type already, can be cast to a point or a struct. */
static ecsql_value cast_to_members(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *expr,
                                   const ecsql_type *type)
{
    ecsql_value wanted = ecsql_null(c, type);
    ecsql_value value = ecsql_translate_expr(c, scope, expr->args.at[0]);
    if (!ecsql_align(c, &wanted, &value, expr->at))
        return wanted;
    value.name = NULL;
    return value;
}

static ecsql_value cast_to_struct(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *expr)
{
    const pcf_ec_class *cls = ecsql_find_class(c, expr->path.at, expr->path.count);
    if (!cls)
        return ecsql_unknown(c);
    const ecsql_type *type = cls->type == PCF_EC_STRUCT_CLASS ? ecsql_struct_type(c, cls) : NULL;
    if (!type || type->width == 0)
        ecsql_refuse(c, expr->path.at[0].at, "CAST to a class that is not a struct with members", NULL);
    return cast_to_members(c, scope, expr, type);
}

static ecsql_value translate_cast(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *expr)
{
    if (expr->path.count > 1)
        return cast_to_struct(c, scope, expr);
    pcf_nearest nearest = {.wanted = expr->path.at[0].text};
    for (size_t i = 0; i < PCF_COUNT(CASTS); i++) {
        pcf_nearest_offer(&nearest, CASTS[i].name);
        if (!pcf_same_name(CASTS[i].name, nearest.wanted))
            continue;
        const ecsql_type *type = ecsql_type_of(CASTS[i].kind);
        if (!CASTS[i].format)
            return cast_to_members(c, scope, expr, type);
        ecsql_value value = ecsql_translate_scalar(c, scope, expr->args.at[0]);
        if (value.type->kind == ECSQL_NULL)
            return ecsql_null(c, type);
        return ecsql_typed(c, type, ecsql_format(c, CASTS[i].format, value.parts[0]));
    }
    ecsql_error(c, expr->path.at[0].at, PCF_DIAG_ECSQL_UNKNOWN_NAME, "unknown type '%s'", nearest.wanted);
    pcf_hint_name(c->diags, nearest.best);
    pcf_hint(c->diags, "cast to INT, LONG, DOUBLE, STRING, BOOLEAN, BINARY or TIMESTAMP");
    return ecsql_unknown(c);
}

static ecsql_value translate_navigation(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *expr)
{
    const ecsql_names *path = &expr->path;
    if (path->count != 3 || expr->args.count > 2)
        ecsql_fatal(c, expr->at, PCF_DIAG_ECSQL_SYNTAX,
                    "NAVIGATION_VALUE must have the form NAVIGATION_VALUE(Schema.Class.Property, id[, class id])");
    const pcf_ec_class *cls = ecsql_find_class(c, path->at, 2);
    if (!cls)
        return ecsql_unknown(c);
    const pcf_ec_property *property = pcf_ec_find_property(cls, path->at[2].text);
    if (!property || !property->relationship)
        ecsql_fatal(c, path->at[2].at, PCF_DIAG_ECSQL_UNKNOWN_NAME, "%s:%s has no navigation property '%s'",
                    PCF_EC_NAME(cls), path->at[2].text);

    const char **parts = ecsql_alloc(c, 2, sizeof *parts);
    parts[0] = ecsql_scalar_sql(c, scope, expr->args.at[0]);
    parts[1] = expr->args.count == 2 ? ecsql_scalar_sql(c, scope, expr->args.at[1])
                                     : ecsql_format(c, "CASE WHEN %s IS NOT NULL THEN %lld END", parts[0],
                                                    property->relationship->item.id);
    return (ecsql_value){.type = ecsql_type_of(ECSQL_LINK), .parts = parts, .name = property->name};
}

static ecsql_value translate_unary(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *expr)
{
    const char *sql = ecsql_format(c, "(%s %s)", expr->text, ecsql_scalar_sql(c, scope, expr->args.at[0]));
    return ecsql_scalar(c, pcf_same_name(expr->text, "NOT") ? ECSQL_BOOLEAN : ECSQL_PLAIN, sql);
}

static ecsql_value translate_collate(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *expr)
{
    ecsql_value value = ecsql_translate_scalar(c, scope, expr->args.at[0]);
    return ecsql_typed(c, value.type, ecsql_format(c, "(%s COLLATE %s)", value.parts[0], expr->text));
}

static ecsql_value translate(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *expr)
{
    switch (expr->kind) {
    case ECSQL_NUMBER:
        return ecsql_scalar(c, ECSQL_PLAIN, expr->text);
    case ECSQL_STRING:
        return ecsql_scalar(c, ECSQL_PLAIN, ecsql_format(c, "%Q", expr->text));
    case ECSQL_CONSTANT:
        return ecsql_typed(c, expr->type, expr->text);
    case ECSQL_PARAMETER:
        return ecsql_scalar(c, ECSQL_PLAIN, ecsql_format(c, "?%d", (int)expr->parameter));
    case ECSQL_PATH:
        return ecsql_resolve(c, scope, &expr->path);
    case ECSQL_STAR:
        ecsql_fatal(c, expr->at, PCF_DIAG_ECSQL_SYNTAX,
                    "* can only be a column of a SELECT, or the argument of count()");
    case ECSQL_UNARY:
        return translate_unary(c, scope, expr);
    case ECSQL_CHAIN:
        return translate_chain(c, scope, expr);
    case ECSQL_EXISTS:
        return ecsql_scalar(c, ECSQL_BOOLEAN,
                            ecsql_format(c, "EXISTS (%s)", ecsql_translate_select(c, scope, expr->select).sql));
    case ECSQL_SUBSELECT:
        return translate_subselect(c, scope, expr);
    case ECSQL_CASE:
        return translate_case(c, scope, expr);
    case ECSQL_CAST:
        return translate_cast(c, scope, expr);
    case ECSQL_COLLATE:
        return translate_collate(c, scope, expr);
    case ECSQL_CALL:
        return ecsql_translate_call(c, scope, expr);
    case ECSQL_NAVIGATION:
        return translate_navigation(c, scope, expr);
    default:
        return ecsql_scalar(c, ECSQL_BOOLEAN, ecsql_translate_predicate(c, scope, expr));
    }
}

ecsql_value ecsql_translate_expr(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *expr)
{
    ecsql_enter(c, expr->at);
    ecsql_value value = translate(c, scope, expr);
    ecsql_leave(c);
    return value;
}
