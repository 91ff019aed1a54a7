/* Collecting diagnostics, up to a cap. */
#include "base/diags.h"

#include <stdlib.h>

#include "base/read/passwords.h"
#include "base/text.h"

enum { MOST_OF_A_CODE = 20, MOST_OF_A_SEVERITY = 100, LONGEST_MESSAGE = 2000, LONGEST_VALUE = 200 };

const char *pcf_diag_code_name(pcf_diag_code code)
{
    static const char *const names[] = {
#define CODE(constant, name) name,
#include "base/codes.def"
#undef CODE
    };
    return names[code];
}

pcf_diags *pcf_diags_new(void)
{
    return calloc(1, sizeof(pcf_diags));
}

void pcf_diags_free(pcf_diags *diags)
{
    if (!diags)
        return;
    pcf_arena_free(&diags->arena);
    pcf_buf_free(&diags->text);
    free(diags);
}

size_t pcf_diags_count(const pcf_diags *diags)
{
    return diags ? diags->kept.count : 0;
}

const pcf_diag *pcf_diags_at(const pcf_diags *diags, size_t index)
{
    return index < pcf_diags_count(diags) ? diags->kept.at[index] : NULL;
}

size_t pcf_diags_errors(const pcf_diags *diags)
{
    return diags ? diags->errors : 0;
}

size_t pcf_diags_dropped(const pcf_diags *diags)
{
    return diags ? diags->dropped : 0;
}

static bool has_room(const pcf_diags *diags, pcf_severity severity, const char *code)
{
    size_t of_severity = severity == PCF_ERROR ? diags->kept_errors : diags->kept.count - diags->kept_errors;
    size_t of_code = 0;
    for (size_t i = 0; i < diags->kept.count; i++)
        of_code += diags->kept.at[i]->severity == severity && strcmp(diags->kept.at[i]->code, code) == 0;
    return of_severity < MOST_OF_A_SEVERITY && of_code < MOST_OF_A_CODE;
}

/* A copy that is cut short after `limit` bytes. NULL stays NULL. */
static char *keep(pcf_diags *diags, const char *text, size_t limit)
{
    if (!text)
        return NULL;
    size_t size = strnlen(text, limit + 1);
    size_t cut = pcf_utf8_cut(text, size, limit);
    return pcf_arena_printf(&diags->arena, "%.*s%s", (int)cut, text, cut < size ? "..." : "");
}

static const char *keep_formatted(pcf_diags *diags, const char *format, va_list args)
{
    pcf_buf text = {0};
    pcf_buf_vprintf(&text, format, args);
    const char *kept = keep(diags, pcf_buf_text(&text), LONGEST_MESSAGE);
    pcf_buf_free(&text);
    return kept;
}

static pcf_place keep_place(pcf_diags *diags, const pcf_place *place)
{
    pcf_place kept = *place;
    char *file = keep(diags, place->file, LONGEST_MESSAGE);
    char *excerpt =
        place->excerpt ? pcf_arena_copy(&diags->arena, place->excerpt, strcspn(place->excerpt, "\r\n")) : NULL;
    pcf_mask_passwords(file);
    pcf_mask_passwords(excerpt);
    kept.file = file;
    kept.excerpt = excerpt;
    kept.entity = keep(diags, place->entity, LONGEST_VALUE);
    kept.attribute = keep(diags, place->attribute, LONGEST_VALUE);
    kept.value = keep(diags, place->value, LONGEST_VALUE);
    return kept;
}

/* Count one more, and return a place for it unless the list is full. */
static pcf_diag *begin_diag(pcf_diags *diags, pcf_severity severity, const char *code, const pcf_place *place)
{
    diags->errors += severity == PCF_ERROR;
    diags->last = NULL;
    pcf_diag *diag = has_room(diags, severity, code) ? PCF_NEW(&diags->arena, pcf_diag) : NULL;
    if (diag)
        *diag =
            (pcf_diag){.severity = severity, .code = code, .place = place ? keep_place(diags, place) : (pcf_place){0}};
    return diag;
}

static void end_diag(pcf_diags *diags, pcf_diag *diag)
{
    if (!diag || !diag->message || !PCF_PUSH(&diags->arena, diags->kept, diag)) {
        diags->dropped++;
        return;
    }
    diags->kept_errors += diag->severity == PCF_ERROR;
    diags->last = diag;
}

void pcf_diag_vadd(pcf_diags *diags, pcf_severity severity, pcf_diag_code code, const pcf_place *place,
                   const char *format, va_list args)
{
    pcf_diag *diag = begin_diag(diags, severity, pcf_diag_code_name(code), place);
    if (diag)
        diag->message = keep_formatted(diags, format, args);
    end_diag(diags, diag);
}

void pcf_diag_add(pcf_diags *diags, pcf_severity severity, pcf_diag_code code, const pcf_place *place,
                  const char *format, ...)
{
    va_list args;
    va_start(args, format);
    pcf_diag_vadd(diags, severity, code, place, format, args);
    va_end(args);
}

void pcf_hint(pcf_diags *diags, const char *format, ...)
{
    if (!diags->last || diags->last->hint)
        return;
    va_list args;
    va_start(args, format);
    diags->last->hint = keep_formatted(diags, format, args);
    va_end(args);
}

void pcf_hint_name(pcf_diags *diags, const char *name)
{
    if (name)
        pcf_hint(diags, "did you mean '%s'?", name);
}

void pcf_diag_query_row(pcf_diags *diags, const char *key)
{
    if (!diags->last)
        return;
    diags->last->is_query_row = true;
    diags->last->key = keep(diags, key, LONGEST_VALUE);
}

int64_t pcf_diag_last_row(const pcf_diags *diags)
{
    return diags->last ? diags->last->place.row : 0;
}

void pcf_diag_extend(pcf_diags *diags, const char *text)
{
    const char *longer =
        diags->last && text[0] ? pcf_arena_printf(&diags->arena, "%s%s", diags->last->message, text) : NULL;
    if (longer)
        diags->last->message = longer;
}

void pcf_diags_copy(pcf_diags *diags, const pcf_diag *diag)
{
    pcf_diag *copy = begin_diag(diags, diag->severity, diag->code, &diag->place);
    if (copy)
        copy->message = keep(diags, diag->message, LONGEST_MESSAGE);
    end_diag(diags, copy);
    if (diag->is_query_row)
        pcf_diag_query_row(diags, diag->key);
    if (diag->hint)
        pcf_hint(diags, "%s", diag->hint);
}

void pcf_diags_merge(pcf_diags *diags, const pcf_diags *from)
{
    for (size_t i = 0; i < from->kept.count; i++)
        pcf_diags_copy(diags, from->kept.at[i]);
    diags->errors += from->errors - from->kept_errors;
    diags->dropped += from->dropped;
}
