/* Finding things in a JSON text. */
#include "source/formats/json/walk.h"

#include <xxhash.h>

#include "base/number.h"
#include "base/text.h"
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
    pcf_error(lexer->diags, PCF_DIAG_REPEATED_TABLE, &place, "this object has two members with the same name");
    pcf_hint(lexer->diags, "remove or rename one of the two members");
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

void pcf_json_add_step(pcf_buf *pointer, pcf_value name)
{
    pcf_buf_putc(pointer, '/');
    for (size_t i = 0; i < name.size; i++) {
        if (name.bytes[i] == '~' || name.bytes[i] == '/')
            pcf_buf_puts(pointer, name.bytes[i] == '~' ? "~0" : "~1");
        else
            pcf_buf_putc(pointer, name.bytes[i]);
    }
}

int pcf_json_peek_item(pcf_json_lexer *lexer)
{
    uint64_t start = pcf_json_offset(lexer);
    uint64_t window_end = lexer->end_offset;
    const char *at = lexer->at++;
    int first = pcf_json_peek(lexer);
    if (lexer->status != PCF_OK)
        return PCF_JSON_END;
    if (lexer->end_offset == window_end)
        lexer->at = at;
    else
        pcf_json_seek(lexer, start);
    return first;
}

/** What the members of an object are like. */
typedef struct likeness {
    size_t members, objects;
    size_t records;     /**< They are objects that hold more than tables. */
    size_t numbered;    /**< Their names have a digit. */
    size_t alike;       /**< They are objects, whose least name is that of the one before. */
    uint64_t own, last; /**< Hashes: the least of the names of its members, and the same for its last member. */
    bool has_table;
    bool has_value; /**< Some member neither is nor holds a table. */
} likeness;

/* Ids have digits, or their rows have the same members. A lone one around nothing but tables is more likely a version.
 */
static bool is_keyed(const likeness *seen)
{
    if (seen->objects < seen->members || seen->members == 0)
        return false;
    if (seen->members == 1)
        return seen->numbered == 1 && seen->records == 1;
    return seen->numbered == seen->members || seen->alike * 2 >= seen->members;
}

static void note_name(likeness *seen, pcf_value name)
{
    bool has_digit = false;
    for (size_t i = 0; i < name.size; i++)
        has_digit = has_digit || pcf_is_digit(name.bytes[i]);
    uint64_t hash = XXH3_64bits(name.bytes, name.size) | 1U;
    seen->own = seen->members++ == 0 || hash < seen->own ? hash : seen->own;
    seen->numbered += has_digit;
}

static void note_value(likeness *seen, int first, const likeness *inner)
{
    seen->objects += first == '{';
    seen->records += inner->has_value;
    seen->alike += inner->has_value && inner->own == seen->last;
    seen->last = inner->own;
    seen->has_table |= inner->has_table;
    seen->has_value |= !inner->has_table;
}

static void survey_value(likeness *seen, survey *walk, int depth);

static void survey_members(likeness *seen, survey *walk, int depth)
{
    pcf_json_lexer *lexer = walk->lexer;
    size_t length = walk->pointer.size;
    for (size_t i = 0; pcf_json_more(lexer, i, '}'); i++) {
        pcf_value name = pcf_json_name(lexer);
        pcf_buf_clear(&walk->name);
        pcf_buf_add(&walk->name, name.bytes, name.size);
        pcf_json_add_step(&walk->pointer, name);
        note_name(seen, name);
        pcf_json_colon(lexer);
        int first = pcf_json_peek(lexer);
        likeness inner = {0};
        survey_value(&inner, walk, depth + 1);
        note_value(seen, first, &inner);
        walk->pointer.size = length;
    }
    if (lexer->status == PCF_OK && is_keyed(seen))
        walk->notice(walk->arg, &(pcf_json_spot){.pointer = pcf_buf_text(&walk->pointer), .is_keyed = true}, lexer);
}

static void survey_value(likeness *seen, survey *walk, int depth)
{
    pcf_json_lexer *lexer = walk->lexer;
    int c = pcf_json_peek(lexer);
    pcf_json_spot spot = {.pointer = pcf_buf_text(&walk->pointer),
                          .name = depth == 1 ? pcf_buf_text(&walk->name) : NULL,
                          .offset = pcf_json_offset(lexer)};
    int item = c == '[' ? pcf_json_peek_item(lexer) : PCF_JSON_END;
    seen->has_table = spot.is_table = item == '{' || item == ']';
    spot.is_grid = item == '[';
    if (walk->pointer.failed || walk->name.failed)
        pcf_json_stop(lexer, pcf_nomem(lexer->diags));
    if (lexer->status != PCF_OK || ((c == '[' || spot.name) && walk->notice(walk->arg, &spot, lexer)))
        return;
    if (depth < SURVEY_DEPTH && walk->pointer.size <= SURVEY_POINTER && pcf_json_accept(lexer, '{'))
        survey_members(seen, walk, depth);
    else
        pcf_json_skip(lexer);
}

void pcf_json_survey(pcf_json_lexer *lexer, pcf_json_notice notice, void *arg)
{
    survey walk = {.lexer = lexer, .notice = notice, .arg = arg};
    survey_value(&(likeness){0}, &walk, 0);
    pcf_buf_free(&walk.pointer);
    pcf_buf_free(&walk.name);
}
