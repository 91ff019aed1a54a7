/* Reporting the mistakes in a connector. */
#include "base/buf.h"
#include "connector/compiler.h"

enum { MAX_ADVISED = 200 };

pcf_place pcf_place_of(const pcf_compiler *c, const pcf_yaml *value)
{
    return pcf_document_place(&c->document, value->line, value->column);
}

bool pcf_allocated(pcf_compiler *c, bool worked)
{
    if (!worked && c->status == PCF_OK)
        c->status = pcf_nomem(c->diags);
    return worked;
}

bool pcf_passed(pcf_compiler *c, pcf_status status)
{
    if (status != PCF_ERR_CONFIG && c->status == PCF_OK)
        c->status = status;
    return status == PCF_OK;
}

static const char *compose(pcf_compiler *c, const char *format, va_list args) PCF_PRINTF(2, 0);

static const char *compose(pcf_compiler *c, const char *format, va_list args)
{
    pcf_buf text = {0};
    pcf_buf_vprintf(&text, format, args);
    const char *copy = text.failed ? NULL : pcf_arena_strdup(c->arena, pcf_buf_text(&text));
    pcf_buf_free(&text);
    return pcf_allocated(c, copy) && copy ? copy : "";
}

const char *pcf_compose(pcf_compiler *c, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    const char *text = compose(c, format, args);
    va_end(args);
    return text;
}

bool pcf_worth_advising(const pcf_compiler *c)
{
    return pcf_diags_errors(c->diags) < MAX_ADVISED;
}

void pcf_mistake(pcf_compiler *c, const char *code, const pcf_yaml *at, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    const char *message = compose(c, format, args);
    va_end(args);
    const char *identity = pcf_compose(c, "%d:%d:%s", at->line, at->column, message);
    c->repeated = c->status != PCF_OK || pcf_index_get(&c->reported, identity);
    if (c->repeated || !pcf_allocated(c, pcf_index_put(&c->reported, identity, c)))
        return;
    pcf_place place = pcf_place_of(c, at);
    pcf_error(c->diags, code, &place, "%s", message);
}

void pcf_advise(pcf_compiler *c, const char *format, ...)
{
    if (c->repeated)
        return;
    va_list args;
    va_start(args, format);
    pcf_hint(c->diags, "%s", compose(c, format, args));
    va_end(args);
}

void pcf_advise_name(pcf_compiler *c, const char *name)
{
    if (!c->repeated)
        pcf_hint_name(c->diags, name);
}
