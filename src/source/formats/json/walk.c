/* Finding things in a JSON text. */
#include "source/formats/json/walk.h"

#include "base/number.h"
#include "base/value.h"
#include "source/format.h"

typedef struct pointer_walk {
    pcf_json_lexer *lexer;
    pcf_json_visit visit;
    void *arg;
    bool found;
} pointer_walk;

/* What is left of `pointer` if its first step is `name`; else NULL. */
static const char *after_step(const char *pointer, pcf_value name)
{
    const char *at = pointer + 1;
    for (size_t i = 0; i < name.size; i++) {
        char c = *at++;
        if (c == '\0' || c == '/')
            return NULL;
        if (c == '~' && (*at == '0' || *at == '1'))
            c = *at++ == '0' ? '~' : '/';
        if (c != name.bytes[i])
            return NULL;
    }
    return *at == '\0' || *at == '/' ? at : NULL;
}

static void repeated_step(pcf_json_lexer *lexer)
{
    pcf_place place = pcf_text_file_place(lexer->input, pcf_json_offset(lexer), lexer->diags);
    pcf_error(lexer->diags, PCF_DIAG_REPEATED_TABLE, &place, "this object has a member of this name already");
    pcf_hint(lexer->diags, "remove or rename one of them");
    pcf_json_stop(lexer, PCF_ERR_SOURCE);
}

static void descend(pointer_walk *walk, const char *pointer, int depth)
{
    pcf_json_lexer *lexer = walk->lexer;
    if (!pointer[0]) {
        walk->found = true;
        walk->visit(walk->arg, lexer);
        return;
    }
    int c = pcf_json_peek(lexer);
    if (pointer[0] != '/' || depth >= PCF_MAX_NESTING || (c != '{' && c != '[')) {
        pcf_json_skip(lexer);
        return;
    }
    lexer->at++;
    bool seen = false;
    for (size_t i = 0; pcf_json_more(lexer, i, c == '{' ? '}' : ']'); i++) {
        char digits[PCF_NUMBER_SIZE];
        pcf_value name =
            c == '{' ? pcf_json_name(lexer) : pcf_bytes(PCF_TEXT, digits, pcf_format_int(digits, (int64_t)i));
        const char *rest = after_step(pointer, name);
        if (c == '{')
            pcf_json_colon(lexer);
        if (!rest)
            pcf_json_skip(lexer);
        else if (!seen)
            descend(walk, rest, depth + 1);
        else if (lexer->status == PCF_OK)
            repeated_step(lexer);
        seen = seen || rest;
    }
}

bool pcf_json_walk_to(pcf_json_lexer *lexer, const char *pointer, pcf_json_visit visit, void *arg)
{
    pointer_walk walk = {.lexer = lexer, .visit = visit, .arg = arg};
    descend(&walk, pointer, 0);
    return walk.found;
}

enum {
    SURVEY_DEPTH = 16,
    SURVEY_POINTER = 1024 /**< Tables that lie deeper, or under longer names, can still be reached by a pointer. */
};

typedef struct survey {
    pcf_json_lexer *lexer;
    pcf_json_notice notice;
    void *arg;
    pcf_buf pointer, name;
} survey;

static void add_step(pcf_buf *pointer, pcf_value name)
{
    pcf_buf_putc(pointer, '/');
    for (size_t i = 0; i < name.size; i++) {
        if (name.bytes[i] == '~' || name.bytes[i] == '/')
            pcf_buf_puts(pointer, name.bytes[i] == '~' ? "~0" : "~1");
        else
            pcf_buf_putc(pointer, name.bytes[i]);
    }
}

/* Whether the array that comes next is empty or starts with an object. */
static bool is_at_table(pcf_json_lexer *lexer)
{
    uint64_t start = pcf_json_offset(lexer);
    uint64_t window_end = lexer->end_offset;
    const char *at = lexer->at++;
    int first = pcf_json_peek(lexer);
    if (lexer->status != PCF_OK)
        return false;
    if (lexer->end_offset == window_end)
        lexer->at = at;
    else
        pcf_json_seek(lexer, start);
    return first == '{' || first == ']';
}

static void survey_value(survey *walk, int depth)
{
    pcf_json_lexer *lexer = walk->lexer;
    int c = pcf_json_peek(lexer);
    pcf_json_spot spot = {.pointer = pcf_buf_text(&walk->pointer),
                          .name = depth == 1 ? pcf_buf_text(&walk->name) : NULL,
                          .offset = pcf_json_offset(lexer)};
    spot.is_table = c == '[' && is_at_table(lexer);
    if (walk->pointer.failed || walk->name.failed)
        pcf_json_stop(lexer, pcf_nomem(lexer->diags));
    if (lexer->status != PCF_OK || ((spot.is_table || spot.name) && walk->notice(walk->arg, &spot, lexer)))
        return;
    size_t length = walk->pointer.size;
    if (depth >= SURVEY_DEPTH || length > SURVEY_POINTER || !pcf_json_accept(lexer, '{')) {
        pcf_json_skip(lexer);
        return;
    }
    for (size_t i = 0; pcf_json_more(lexer, i, '}'); i++) {
        pcf_value name = pcf_json_name(lexer);
        pcf_buf_clear(&walk->name);
        pcf_buf_add(&walk->name, name.bytes, name.size);
        add_step(&walk->pointer, name);
        pcf_json_colon(lexer);
        survey_value(walk, depth + 1);
        walk->pointer.size = length;
    }
}

void pcf_json_survey(pcf_json_lexer *lexer, pcf_json_notice notice, void *arg)
{
    survey walk = {.lexer = lexer, .notice = notice, .arg = arg};
    survey_value(&walk, 0);
    pcf_buf_free(&walk.pointer);
    pcf_buf_free(&walk.name);
}
