/* What every pass uses: reporting mistakes, and reading common values. */
#include <stdlib.h>
#include <string.h>

#include "base/buf.h"
#include "connector/compiler.h"

enum { MAX_HINTED = 200 };

pcf_place pcf_compile_place(const pcf_compiler *c, const pcf_yaml *value)
{
    return pcf_document_place(&c->document, value->line, value->column);
}

bool pcf_compile_allocated(pcf_compiler *c, bool worked)
{
    if (!worked && c->status == PCF_OK)
        c->status = pcf_nomem(c->diags);
    return worked;
}

bool pcf_compile_passed(pcf_compiler *c, pcf_status status)
{
    if (status != PCF_ERR_CONFIG && c->status == PCF_OK)
        c->status = status;
    return status == PCF_OK;
}

static const char *compose(pcf_compiler *c, const char *format, va_list args) PCF_PRINTF(2, 0);

static const char *compose(pcf_compiler *c, const char *format, va_list args)
{
    const char *copy = pcf_arena_vprintf(c->arena, format, args);
    return pcf_compile_allocated(c, copy) && copy ? copy : "";
}

const char *pcf_compile_printf(pcf_compiler *c, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    const char *text = compose(c, format, args);
    va_end(args);
    return text;
}

bool pcf_compile_wants_hints(const pcf_compiler *c)
{
    return pcf_diags_errors(c->diags) < MAX_HINTED;
}

void pcf_compile_error(pcf_compiler *c, pcf_diag_code code, const pcf_yaml *at, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    const char *message = compose(c, format, args);
    va_end(args);
    const char *identity = pcf_compile_printf(c, "%d:%d:%s", at->line, at->column, message);
    c->repeated = c->status != PCF_OK || pcf_namemap_get(&c->reported, identity);
    if (c->repeated || !pcf_compile_allocated(c, pcf_namemap_put(&c->reported, identity, c)))
        return;
    pcf_place place = pcf_compile_place(c, at);
    pcf_error(c->diags, code, &place, "%s", message);
}

void pcf_compile_hint(pcf_compiler *c, const char *format, ...)
{
    if (c->repeated)
        return;
    va_list args;
    va_start(args, format);
    pcf_hint(c->diags, "%s", compose(c, format, args));
    va_end(args);
}

void pcf_compile_hint_name(pcf_compiler *c, const char *name)
{
    if (!c->repeated)
        pcf_hint_name(c->diags, name);
}

typedef struct ranked {
    const pcf_diag *diag;
    size_t order;
    int line, column; /**< 0 outside the connector file, as in a schema that it lists. */
} ranked;

static int by_place(const void *left, const void *right)
{
    const ranked *a = left;
    const ranked *b = right;
    if (a->line != b->line)
        return a->line < b->line ? -1 : 1;
    if (a->column != b->column)
        return a->column < b->column ? -1 : 1;
    return a->order < b->order ? -1 : 1;
}

void pcf_compile_deliver(pcf_diags *out, pcf_compiler *c)
{
    size_t count = pcf_diags_count(c->diags);
    ranked *list = count > 1 && !pcf_diags_dropped(c->diags) ? PCF_NEW_ARRAY(c->arena, ranked, count) : NULL;
    if (!list) {
        /* Only a merge carries over the number of those that were not kept. */
        pcf_diags_merge(out, c->diags);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        const pcf_diag *diag = pcf_diags_at(c->diags, i);
        bool here = diag->place.file && strcmp(diag->place.file, c->connector->path) == 0;
        list[i] = (ranked){diag, i, here ? diag->place.line : 0, here ? diag->place.column : 0};
    }
    qsort(list, count, sizeof *list, by_place);
    for (size_t i = 0; i < count; i++)
        pcf_diags_copy(out, list[i].diag);
}

int pcf_choice_of(const pcf_yaml *map, const char *key, const char *const *choices, int otherwise)
{
    int index = pcf_choice_index(choices, pcf_yaml_text(map, key));
    return index < 0 ? otherwise : index;
}

pcf_names pcf_read_names(pcf_compiler *c, const pcf_yaml *value)
{
    pcf_names names = {0};
    if (value && pcf_yaml_is_scalar(value))
        PCF_APPEND(c, names, value->text);
    for (size_t i = 0; i < pcf_yaml_count(value); i++)
        PCF_APPEND(c, names, value->items.at[i]->text);
    return names;
}
