/* Runs the stages of a translation, and has SQLite prepare what they made. */
#include "ecsql/compile.h"

#include <assert.h>
#include <string.h>

#include "ecsql/functions/functions.h"
#include "ecsql/translate/expr.h"
#include "ecsql/translate/select.h"
#include "imodel/db.h"

static void check_text(ecsql_context *c)
{
    size_t size = strnlen(c->statement, (size_t)ECSQL_MAX_BYTES + 1);
    if (size > ECSQL_MAX_BYTES)
        ecsql_check(c, pcf_fail(c->diags, PCF_ERR_USAGE, PCF_DIAG_ECSQL_LIMIT, NULL,
                                "the statement is longer than %d MB", ECSQL_MAX_BYTES >> 20));
    size_t valid = pcf_utf8_valid_prefix(c->statement, size);
    if (valid < size)
        ecsql_fatal(c, valid, PCF_DIAG_ECSQL_SYNTAX, "the statement is not UTF-8 text");
    c->statement = ecsql_copy(c, c->statement, size);
}

/* Fills `taken`, so it must not stop the translation. A name of the statement's own is never given to a repeat. */
static bool name_repeats(ecsql_context *c, ecsql_program *program, pcf_namemap *taken)
{
    for (size_t i = program->columns.count; i-- > 0;)
        if (!pcf_namemap_put(taken, program->columns.at[i].name, &program->columns.at[i]))
            return false;
    for (size_t i = 0; i < program->columns.count; i++) {
        ecsql_result_column *column = &program->columns.at[i];
        const char *base = column->name;
        if (pcf_namemap_get(taken, base) == column)
            continue;
        size_t size = strlen(base) + sizeof "_2147483647";
        char *name = pcf_arena_alloc(c->arena, size, 1);
        if (!name)
            return false;
        int repeat = 0;
        do
            sqlite3_snprintf((int)size, name, "%s_%d", base, ++repeat);
        while (pcf_namemap_get(taken, name));
        column->name = name;
        if (!pcf_namemap_put(taken, name, column))
            return false;
    }
    return true;
}

static void describe_columns(ecsql_context *c, ecsql_program *program, const ecsql_outputs *outputs)
{
    size_t part = 0;
    for (size_t i = 0; i < outputs->count; i++) {
        const ecsql_output *output = &outputs->at[i];
        ECSQL_PUSH(c, program->columns, (ecsql_result_column){output->name, output->value.type, (int)part});
        part += output->value.type->width;
    }
    pcf_namemap taken = {0};
    bool named = name_repeats(c, program, &taken);
    pcf_namemap_free(&taken);
    ecsql_need(c, named);
}

static bool says_any(const char *message, const char *const *phrases, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (strstr(message, phrases[i]))
            return true;
    return false;
}

/* What only SQLite checks: the arguments and places of functions, the shape of a recursion, and its own limits. */
static noreturn void report_refusal(ecsql_context *c, sqlite3 *db, const char *sql)
{
    static const char *const limits[] = {"stack overflow", "too large", "too many", "at most"};
    static const char *const damage[] = {"no such table", "no such column: s", "no such module"};
    const char *message = sqlite3_errmsg(db);
    if (sqlite3_errcode(db) != SQLITE_ERROR || says_any(message, damage, PCF_COUNT(damage)))
        ecsql_check(c, pcf_db_failed(c->imodel, c->diags));

    size_t at = ecsql_call_origin(sql, sqlite3_error_offset(db));
    if (says_any(message, limits, PCF_COUNT(limits))) {
        ecsql_error(c, at, PCF_DIAG_ECSQL_LIMIT, "the statement is too large or too complex for SQLite: %s", message);
        pcf_hint(c->diags, "move sub-selects into a WITH clause, or replace a long list of ORs with IN");
    } else if (strstr(message, "recursive") || strstr(message, "circular")) {
        ecsql_error(c, at, PCF_DIAG_ECSQL_INVALID,
                    "a table in the WITH clause refers to itself in a way that is not supported");
        pcf_hint(c->diags, "refer to the table only after its UNION and only once in each FROM clause, not in a "
                           "sub-select or with an aggregate or window function");
    } else if (strstr(message, "no such column")) {
        ecsql_error(c, at, PCF_DIAG_ECSQL_INVALID, "a property of another table cannot be used here");
        pcf_hint(c->diags, "select the property in the sub-select, and sort or group by its alias");
    } else {
        ecsql_error(c, at, PCF_DIAG_ECSQL_INVALID, "%s", message);
        if (strstr(message, "misuse of aggregate"))
            pcf_hint(
                c->diags,
                "use an aggregate function such as count() only in the selected columns, in HAVING or in ORDER BY");
    }
    ecsql_stop(c);
}

static void run_stages(ecsql_context *c, ecsql_program *program)
{
    check_text(c);
    const ecsql_select *select = ecsql_parse(c, c->statement);
    ecsql_load_functions(c);
    ecsql_result result = ecsql_translate_select(c, NULL, select);
    assert(c->depth == 0);
    ecsql_check(c, c->status);

    program->statement = c->statement;
    program->parameters = c->parameters;
    describe_columns(c, program, &result.outputs);
    sqlite3 *db = pcf_imodel_db(c->imodel);
    if (sqlite3_prepare_v2(db, result.sql, -1, &program->sql, NULL) != SQLITE_OK)
        report_refusal(c, db, result.sql);
}

/* The context belongs to the caller, as a local that changed after setjmp() would be indeterminate after the jump. */
static pcf_status run_until_stopped(ecsql_context *c, ecsql_program *program)
{
    if (setjmp(c->stop) == 0)
        run_stages(c, program);
    return c->status;
}

pcf_status ecsql_compile(ecsql_program *out, pcf_arena *arena, pcf_imodel *imodel, const char *statement,
                         pcf_diags *diags)
{
    ecsql_context c = {.imodel = imodel, .diags = diags, .arena = arena, .statement = statement};
    *out = (ecsql_program){0};
    return run_until_stopped(&c, out);
}
