/* Memory, SQL text and error reporting for a translation. */
#include "ecsql/context.h"

#include <assert.h>
#include <string.h>

#include "base/read/position.h"

pcf_place ecsql_place(const char *statement, size_t at)
{
    return pcf_place_at("ecsql", statement, strnlen(statement, at));
}

void ecsql_error(ecsql_context *c, size_t at, pcf_diag_code code, const char *format, ...)
{
    if (c->errors++ == ECSQL_MAX_ERRORS)
        ecsql_stop(c);
    pcf_place place = ecsql_place(c->statement, c->view ? c->view_at : at);
    va_list args;
    va_start(args, format);
    pcf_diag_vadd(c->diags, PCF_ERROR, code, &place, format, args);
    va_end(args);
    if (c->view)
        pcf_hint(c->diags, "check the query that defines the view class %s:%s, because the error is there",
                 PCF_EC_NAME(c->view));
    c->status = PCF_ERR_USAGE;
}

noreturn void ecsql_stop(ecsql_context *c)
{
    assert(c->status != PCF_OK);
    longjmp(c->stop, 1);
}

noreturn void ecsql_refuse(ecsql_context *c, size_t at, const char *what, const char *instead)
{
    ecsql_error(c, at, PCF_DIAG_ECSQL_UNSUPPORTED, "%s is not supported", what);
    if (instead)
        pcf_hint(c->diags, "%s", instead);
    ecsql_stop(c);
}

void ecsql_check(ecsql_context *c, pcf_status status)
{
    if (status == PCF_OK)
        return;
    c->status = status;
    ecsql_stop(c);
}

void ecsql_need(ecsql_context *c, bool allocated)
{
    if (!allocated)
        ecsql_check(c, pcf_nomem(c->diags));
}

void ecsql_enter(ecsql_context *c, size_t at)
{
    if (++c->depth > ECSQL_MAX_DEPTH)
        ecsql_fatal(c, at, PCF_DIAG_ECSQL_LIMIT, "the statement is nested more than %d levels deep", ECSQL_MAX_DEPTH);
}

void ecsql_leave(ecsql_context *c)
{
    assert(c->depth > 0);
    c->depth--;
}

/* Aliases and view classes are expanded where they are used, so a short statement can grow without end. */
static void spend(ecsql_context *c, size_t bytes)
{
    c->memory += bytes;
    if (c->memory > ECSQL_MAX_MEMORY)
        ecsql_fatal(c, 0, PCF_DIAG_ECSQL_LIMIT, "the statement needs more than %d MB of memory to translate",
                    ECSQL_MAX_MEMORY >> 20);
}

void *ecsql_alloc(ecsql_context *c, size_t count, size_t size)
{
    spend(c, count * size);
    void *memory = pcf_arena_alloc(c->arena, count ? count : 1, size);
    ecsql_need(c, memory != NULL);
    return memory;
}

void ecsql_grow(ecsql_context *c, void *items, size_t count, size_t size)
{
    spend(c, size);
    ecsql_need(c, pcf_arena_grow(c->arena, items, count, size));
}

char *ecsql_copy(ecsql_context *c, const char *text, size_t size)
{
    return memcpy(ecsql_alloc(c, size + 1, 1), text, size);
}

/* NULL when out of memory: the caller has a va_list to end before it may jump. */
static const char *format_in_arena(ecsql_context *c, const char *format, va_list args)
{
    char *text = sqlite3_vmprintf(format, args);
    const char *copy = text ? pcf_arena_strdup(c->arena, text) : NULL;
    sqlite3_free(text);
    return copy;
}

static const char *account_for(ecsql_context *c, const char *text)
{
    ecsql_need(c, text != NULL);
    spend(c, strlen(text) + 1);
    return text;
}

const char *ecsql_format(ecsql_context *c, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    const char *text = format_in_arena(c, format, args);
    va_end(args);
    return account_for(c, text);
}

void ecsql_add(ecsql_context *c, ecsql_texts *texts, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    const char *text = format_in_arena(c, format, args);
    va_end(args);
    ECSQL_PUSH(c, *texts, account_for(c, text));
}

const char *ecsql_join(ecsql_context *c, const char *const *texts, size_t count, const char *separator)
{
    size_t size = 1;
    for (size_t i = 0; i < count && size <= ECSQL_MAX_MEMORY; i++)
        size += strlen(texts[i]) + strlen(separator);
    char *joined = ecsql_alloc(c, size, 1);
    char *end = joined;
    for (size_t i = 0; i < count; i++)
        end = stpcpy(i ? stpcpy(end, separator) : end, texts[i]);
    return joined;
}

const char *ecsql_new_alias(ecsql_context *c)
{
    return ecsql_format(c, "t%d", ++c->names);
}
