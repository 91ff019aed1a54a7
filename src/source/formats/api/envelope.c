/* One pass over a reply notes its members, so that each of the many questions about it is a lookup. */
#include "source/formats/api/envelope.h"

#include <stdio.h>

#include "base/file.h"
#include "base/number.h"
#include "base/text.h"
#include "source/formats/json/walk.h"

/* The last two keep the list short for a reply that is keyed by id, or whose `links` are its data. */
enum { DEEPEST = 4, LONGEST_POINTER = 256, MOST_OPENED_OBJECTS = 64, MOST_OPENED_ITEMS = 4096 };

typedef struct noting {
    pcf_envelope *envelope;
    pcf_json_lexer *lexer;
    const char *opened;
    pcf_buf pointer;
} noting;

static bool is_named(const char *pointer, const char *const *names)
{
    const char *name = pcf_path_name(pointer);
    return pcf_text_in(name, strlen(name), names);
}

static pcf_member *add_member(noting *job)
{
    pcf_envelope *envelope = job->envelope;
    pcf_member *member = PCF_NEW(&envelope->arena, pcf_member);
    const char *pointer = pcf_arena_strdup(&envelope->arena, pcf_buf_text(&job->pointer));
    if (member && pointer && !job->pointer.failed && PCF_PUSH(&envelope->arena, envelope->members, member) &&
        pcf_namemap_put(&envelope->by_pointer, pointer, member)) {
        *member = (pcf_member){.pointer = pointer, .type = PCF_JSON, .text = ""};
        return member;
    }
    pcf_json_stop(job->lexer, pcf_nomem(job->lexer->diags));
    return NULL;
}

static void note_value(noting *job, int depth);

static void note_items(noting *job, pcf_member *array, int depth)
{
    static const char *const small[] = {"links", "fields", "error", "errors", "details", NULL};
    size_t length = job->pointer.size;
    bool is_open = is_named(array->pointer, small) || (job->opened && strcmp(array->pointer, job->opened) == 0);
    for (; pcf_json_more(job->lexer, (size_t)array->count, ']'); array->count++) {
        if (!is_open || depth >= DEEPEST || array->count >= MOST_OPENED_ITEMS) {
            pcf_json_skip(job->lexer);
            continue;
        }
        pcf_buf_printf(&job->pointer, "/%d", (int)array->count);
        note_value(job, depth + 1);
        job->pointer.size = length;
    }
}

static void note_members(noting *job, pcf_member *object, int depth)
{
    size_t length = job->pointer.size;
    for (int objects = 0; pcf_json_more(job->lexer, (size_t)object->count, '}'); object->count++) {
        pcf_json_add_step(&job->pointer, pcf_json_name(job->lexer));
        pcf_json_colon(job->lexer);
        if (depth >= DEEPEST || (pcf_json_peek(job->lexer) == '{' && objects++ >= MOST_OPENED_OBJECTS))
            pcf_json_skip(job->lexer);
        else
            note_value(job, depth + 1);
        job->pointer.size = length;
    }
}

static void note_scalar(noting *job, pcf_member *member)
{
    pcf_value value = pcf_json_value(job->lexer, true);
    const char *text = value.type != PCF_BOOL ? "" : value.integer ? "true" : "false";
    if (value.type == PCF_TEXT)
        text = pcf_arena_copy(&job->envelope->arena, value.bytes, value.size);
    member->type = value.type;
    if (text)
        member->text = text;
    else
        pcf_json_stop(job->lexer, pcf_nomem(job->lexer->diags));
}

static void note_value(noting *job, int depth)
{
    pcf_member *member = add_member(job);
    if (!member)
        return;
    member->is_array = pcf_json_accept(job->lexer, '[');
    if (member->is_array)
        note_items(job, member, depth);
    else if (pcf_json_accept(job->lexer, '{'))
        note_members(job, member, depth);
    else
        note_scalar(job, member);
}

static void note_document(void *arg, pcf_json_lexer *lexer)
{
    noting *job = arg;
    job->lexer = lexer;
    note_value(job, 0);
}

static pcf_status list_arrays(pcf_envelope *envelope, const pcf_json_document *document, pcf_diags *diags)
{
    pcf_names all = {0};
    bool has_generic = false;
    PCF_TRY(pcf_json_arrays(&all, &envelope->arena, document, diags));
    for (size_t i = 0; i < all.count; i++)
        has_generic |= pcf_envelope_is_generic(all.at[i]);
    for (size_t i = 0; i < all.count; i++) {
        const char *name = pcf_path_name(all.at[i]);
        bool is_aside = pcf_same_name(name, "errors") || (has_generic && pcf_same_name(name, "links"));
        if (!is_aside && !PCF_PUSH(&envelope->arena, envelope->arrays, all.at[i]))
            return pcf_nomem(diags);
    }
    return PCF_OK;
}

pcf_status pcf_envelope_read(pcf_envelope *envelope, const pcf_json_document *document, const char *opened,
                             pcf_diags *diags)
{
    pcf_envelope_free(envelope);
    envelope->by_pointer.with_case = true;
    noting job = {.envelope = envelope, .opened = opened};
    pcf_status status = pcf_json_visit_document(document, note_document, &job, diags);
    pcf_buf_free(&job.pointer);
    return status == PCF_OK ? list_arrays(envelope, document, diags) : status;
}

void pcf_envelope_free(pcf_envelope *envelope)
{
    pcf_namemap_free(&envelope->by_pointer);
    pcf_arena_free(&envelope->arena);
    *envelope = (pcf_envelope){0};
}

const pcf_member *pcf_envelope_find(const pcf_envelope *envelope, const char *pointer)
{
    return pointer ? pcf_namemap_get(&envelope->by_pointer, pointer) : NULL;
}

const pcf_member *pcf_envelope_findf(const pcf_envelope *envelope, const char *format, ...)
{
    char pointer[LONGEST_POINTER];
    va_list args;
    va_start(args, format);
    int size = vsnprintf(pointer, sizeof pointer, format, args);
    va_end(args);
    return size >= 0 && size < LONGEST_POINTER ? pcf_envelope_find(envelope, pointer) : NULL;
}

const pcf_member *pcf_envelope_first(const pcf_envelope *envelope, const char *holder, const char *const *pointers)
{
    for (; *pointers; pointers++) {
        const pcf_member *member = pcf_envelope_findf(envelope, "%s%s", holder, *pointers);
        if (member && member->type == PCF_TEXT && member->text[0])
            return member;
    }
    return NULL;
}

bool pcf_envelope_has_array(const pcf_envelope *envelope, const char *pointer)
{
    for (size_t i = 0; i < envelope->arrays.count; i++)
        if (strcmp(envelope->arrays.at[i], pointer) == 0)
            return true;
    return false;
}

/* One that lies too deep to have been counted is taken to have a row. */
int64_t pcf_envelope_row_count(const pcf_envelope *envelope)
{
    int64_t rows = 0;
    for (size_t i = 0; i < envelope->arrays.count; i++) {
        const pcf_member *array = pcf_envelope_find(envelope, envelope->arrays.at[i]);
        if (!pcf_envelope_is_metadata(envelope->arrays.at[i]))
            rows += array ? array->count : 1;
    }
    return rows;
}

bool pcf_member_is_set(const pcf_member *member)
{
    if (!member || member->type == PCF_JSON)
        return member && member->count > 0;
    return member->text[0] && strcmp(member->text, "false") != 0 && strcmp(member->text, "0") != 0;
}

bool pcf_member_count(int64_t *out, const pcf_member *member)
{
    return member && pcf_parse_int(out, member->text, strlen(member->text)) && *out >= 0;
}

bool pcf_envelope_is_generic(const char *pointer)
{
    static const char *const names[] = {"",        "items", "data",     "results", "result",  "value", "values",
                                        "records", "rows",  "features", "content", "entries", "hits",  NULL};
    return is_named(pointer, names);
}

bool pcf_envelope_is_metadata(const char *pointer)
{
    static const char *const names[] = {"fields",   "links",    "_links", "error",      "errors",
                                        "warnings", "messages", "meta",   "metadata",   "facets",
                                        "columns",  "schema",   "paging", "pagination", NULL};
    for (const char *step = pointer; *step; step += *step == '/') {
        size_t size = strcspn(step, "/");
        if (pcf_text_in(step, size, names))
            return true;
        step += size;
    }
    return false;
}
