/* Making and comparing translated values. */
#include "ecsql/translate/value.h"

#include <string.h>

ecsql_value ecsql_typed(ecsql_context *c, const ecsql_type *type, const char *sql)
{
    const char **parts = ecsql_alloc(c, type->width, sizeof *parts);
    for (size_t i = 0; i < type->width; i++)
        parts[i] = sql;
    return (ecsql_value){.type = type, .parts = parts};
}

ecsql_value ecsql_scalar(ecsql_context *c, ecsql_kind kind, const char *sql)
{
    return ecsql_typed(c, ecsql_type_of(kind), sql);
}

ecsql_value ecsql_null(ecsql_context *c, const ecsql_type *type)
{
    return ecsql_typed(c, type, "NULL");
}

ecsql_value ecsql_unknown(ecsql_context *c)
{
    ecsql_value value = ecsql_null(c, ecsql_type_of(ECSQL_NULL));
    value.is_unknown = true;
    return value;
}

bool ecsql_align(ecsql_context *c, ecsql_value *a, ecsql_value *b, size_t at)
{
    if (!ecsql_types_match(a->type, b->type)) {
        ecsql_error(c, at, PCF_DIAG_ECSQL_TYPE, "%s cannot be compared or combined with %s%s", ecsql_type_name(b->type),
                    ecsql_type_name(a->type), a->type->kind == b->type->kind ? " of another class" : "");
        const ecsql_value *whole = ecsql_has_members(a->type) ? a : b;
        if (whole->name && whole->type->member_count)
            pcf_hint(c->diags, "use a member, such as %s.%s", whole->name, whole->type->members[0].name);
        return false;
    }
    if (a->type->kind == ECSQL_NULL && ecsql_has_members(b->type))
        *a = ecsql_null(c, b->type);
    if (b->type->kind == ECSQL_NULL && ecsql_has_members(a->type))
        *b = ecsql_null(c, a->type);
    return true;
}

const char *ecsql_compare(ecsql_context *c, ecsql_value a, const char *comparison, ecsql_value b, size_t at)
{
    if (!ecsql_align(c, &a, &b, at))
        return "NULL";
    if (ecsql_has_members(a.type) && strchr("<>", *comparison) && strcmp(comparison, "<>") != 0) {
        ecsql_error(c, at, PCF_DIAG_ECSQL_TYPE, "%s cannot be compared with <, <=, > or >=", ecsql_type_name(a.type));
        pcf_hint(c->diags, "compare the members one by one");
    }
    ecsql_texts tests = {0};
    for (size_t i = 0; i < a.type->width; i++)
        ecsql_add(c, &tests, "%s %s %s", a.parts[i], comparison, b.parts[i]);
    bool any = strcmp(comparison, "<>") == 0 || strcmp(comparison, "IS NOT") == 0;
    return ecsql_format(c, "(%s)", ECSQL_JOIN(c, tests, any ? " OR " : " AND "));
}

const char *ecsql_parts(ecsql_context *c, ecsql_value value)
{
    return ecsql_join(c, value.parts, value.type->width, ", ");
}
