/* Translates function calls and windows. */
#include <stdlib.h>
#include <string.h>

#include "ecsql/translate/expr.h"
#include "ecsql/translate/value.h"

/* A comment of this form before each call in the SQL holds the call's offset in the statement. */
#define ORIGIN_MARK "/*@"

enum { ANY_ARGUMENT = -1 };

/* The functions whose result is more than a number, text or blob. */
static const struct result_rule {
    const char *name;
    ecsql_kind kind; /**< ECSQL_NULL: that of the arguments from `first` to `last`. */
    int first, last;
} RESULTS[] = {
    {"min", ECSQL_NULL, 0, ANY_ARGUMENT},
    {"max", ECSQL_NULL, 0, ANY_ARGUMENT},
    {"coalesce", ECSQL_NULL, 0, ANY_ARGUMENT},
    {"ifnull", ECSQL_NULL, 0, 1},
    {"nullif", ECSQL_NULL, 0, 0},
    {"iif", ECSQL_NULL, 1, 2},
    {"likely", ECSQL_NULL, 0, 0},
    {"unlikely", ECSQL_NULL, 0, 0},
    {"likelihood", ECSQL_NULL, 0, 0},
    {"lag", ECSQL_NULL, 0, 0},
    {"lead", ECSQL_NULL, 0, 0},
    {"first_value", ECSQL_NULL, 0, 0},
    {"last_value", ECSQL_NULL, 0, 0},
    {"nth_value", ECSQL_NULL, 0, 0},
    {"like", ECSQL_BOOLEAN, 0, 0},
    {"glob", ECSQL_BOOLEAN, 0, 0},
};

/* Other spellings of functions that the connection has. */
static const struct synonym {
    const char *name, *function;
    bool tests_truth; /**< The argument is a condition. */
} SYNONYMS[] = {
    {"greatest", "max", false}, {"least", "min", false}, {"every", "min", true},
    {"any", "max", true},       {"some", "max", true},
};

/* The engine's functions that we lack, and what to use instead. */
static const struct {
    const char *name, *instead;
} REFUSED[] = {
    {"regexp", "use LIKE or GLOB"},
    {"regexp_extract", "use instr() and substr()"},
    {"InVirtualSet", "use IN (SELECT id FROM ECVLib.IdSet(?))"},
    {"extract_inst", "select the properties from the class that has them"},
    {"extract_prop", "select the property from the class that has it"},
    {"ChangedValue", NULL},
    {"iModel_spatial_overlap_aabb", "use this function only after MATCH"},
};

static const struct synonym *find_synonym(const char *name)
{
    for (size_t i = 0; i < PCF_COUNT(SYNONYMS); i++)
        if (pcf_same_name(SYNONYMS[i].name, name))
            return &SYNONYMS[i];
    return NULL;
}

/* The connection's own spelling of a function; NULL, after an error, if there is none. */
static const char *find_function(ecsql_context *c, const char *name, size_t at)
{
    if (sqlite3_strnicmp(name, "DGN_", 4) == 0)
        name = ecsql_format(c, "iModel_%s", name + 4);
    for (size_t i = 0; i < c->functions.count; i++)
        if (pcf_same_name(c->functions.at[i], name))
            return c->functions.at[i];
    for (size_t i = 0; i < PCF_COUNT(REFUSED); i++)
        if (pcf_same_name(REFUSED[i].name, name))
            ecsql_refuse(c, at, ecsql_format(c, "the function %s", REFUSED[i].name), REFUSED[i].instead);

    pcf_nearest nearest = {.wanted = name};
    for (size_t i = 0; i < c->functions.count; i++)
        pcf_nearest_offer(&nearest, c->functions.at[i]);
    ecsql_error(c, at, PCF_DIAG_ECSQL_UNKNOWN_FUNCTION, "unknown function '%s'", name);
    pcf_hint_name(c->diags, nearest.best);
    return NULL;
}

static const ecsql_type *result_type(const char *function, const ecsql_value *args, size_t count)
{
    for (const struct result_rule *rule = RESULTS; rule < RESULTS + PCF_COUNT(RESULTS); rule++) {
        if (!pcf_same_name(rule->name, function))
            continue;
        const ecsql_type *type = ecsql_type_of(rule->kind);
        for (int i = rule->first; i < (int)count && (rule->last == ANY_ARGUMENT || i <= rule->last); i++)
            type = ecsql_first_type(type, args[i].type);
        /* lag(NULL, 1, x) is not always null. */
        return type->kind == ECSQL_NULL ? ecsql_type_of(ECSQL_PLAIN) : type;
    }
    return ecsql_type_of(ECSQL_PLAIN);
}

static const char *window_name(ecsql_context *c, const ecsql_scope *scope, const ecsql_name *name)
{
    pcf_nearest nearest = {.wanted = name->text};
    for (size_t i = 0; scope->core && i < scope->core->windows.count; i++) {
        const char *defined = scope->core->windows.at[i]->name.text;
        if (pcf_same_name(defined, name->text))
            return ecsql_format(c, "%s_%d", scope->window_prefix, (int)i);
        pcf_nearest_offer(&nearest, defined);
    }
    ecsql_error(c, name->at, PCF_DIAG_ECSQL_UNKNOWN_NAME, "no WINDOW clause here defines '%s'", name->text);
    pcf_hint_name(c->diags, nearest.best);
    return "";
}

const char *ecsql_window_sql(ecsql_context *c, const ecsql_scope *scope, const ecsql_window *window)
{
    ecsql_texts sql = {0};
    if (window->base.text)
        ECSQL_PUSH(c, sql, window_name(c, scope, &window->base));
    for (size_t i = 0; i < window->partition.count; i++)
        ecsql_add(c, &sql, "%s %s", i ? "," : "PARTITION BY",
                  ecsql_parts(c, ecsql_translate_expr(c, scope, window->partition.at[i])));
    for (size_t i = 0; i < window->order.count; i++)
        ecsql_add(c, &sql, "%s %s%s", i ? "," : "ORDER BY", ecsql_scalar_sql(c, scope, window->order.at[i].expr),
                  window->order.at[i].direction);
    for (size_t i = 0; i < window->frame.count; i++) {
        if (window->frame.at[i].expr)
            ECSQL_PUSH(c, sql, ecsql_scalar_sql(c, scope, window->frame.at[i].expr));
        ECSQL_PUSH(c, sql, window->frame.at[i].keywords);
    }
    return ECSQL_JOIN(c, sql, " ");
}

static const char *call_suffix(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *call)
{
    const char *filter = "";
    if (call->filter)
        filter = ecsql_format(c, " FILTER (WHERE %s)", ecsql_scalar_sql(c, scope, call->filter));
    if (!call->window)
        return filter;
    return ecsql_format(c, call->window->is_base ? "%s OVER %s" : "%s OVER (%s)", filter,
                        ecsql_window_sql(c, scope, call->window));
}

/* Releases of SQLite differ in the digits that these give a real. */
static bool is_json_value(const char *function, size_t argument)
{
    bool has_keys = pcf_same_name(function, "json_object") || pcf_same_name(function, "json_group_object");
    return has_keys ? argument % 2 == 1
                    : pcf_same_name(function, "json_array") || pcf_same_name(function, "json_group_array") ||
                          pcf_same_name(function, "json_quote");
}

ecsql_value ecsql_translate_call(ecsql_context *c, const ecsql_scope *scope, const ecsql_expr *call)
{
    const struct synonym *synonym = find_synonym(call->text);
    const char *function = find_function(c, synonym ? synonym->function : call->text, call->at);
    ecsql_value *args = ecsql_alloc(c, call->args.count, sizeof *args);
    ecsql_texts sql = {0};
    for (size_t i = 0; i < call->args.count; i++) {
        args[i] = ecsql_translate_scalar(c, scope, call->args.at[i]);
        if (synonym && synonym->tests_truth)
            args[i] = ecsql_scalar(c, ECSQL_BOOLEAN, ecsql_format(c, "(%s <> 0)", args[i].parts[0]));
        ecsql_add(c, &sql, is_json_value(function, i) ? "pcf_json_real(%s, 0)" : "%s", args[i].parts[0]);
    }
    const char *suffix = call_suffix(c, scope, call);
    if (!function)
        return ecsql_unknown(c);
    const char *text = ecsql_format(c, ORIGIN_MARK "%d*/\"%w\"(%s%s)%s", (int)(c->view ? c->view_at : call->at),
                                    function, call->distinct ? "DISTINCT " : "", ECSQL_JOIN(c, sql, ", "), suffix);
    return ecsql_typed(c, result_type(function, args, call->args.count), text);
}

bool ecsql_has_call(const char *sql)
{
    return strstr(sql, ORIGIN_MARK) != NULL;
}

size_t ecsql_call_origin(const char *sql, int offset)
{
    if (offset < 2 || (size_t)offset > strlen(sql) || strncmp(sql + offset - 2, "*/", 2) != 0)
        return 0;
    const char *digits = sql + offset - 2;
    while (digits > sql && pcf_is_digit(digits[-1]))
        digits--;
    return strtoul(digits, NULL, 10);
}
