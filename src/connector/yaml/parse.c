/* From libyaml's events to a tree: types of scalars, anchors, merges and repeated keys. */
#include <string.h>

#include "base/map.h"
#include "base/number.h"
#include "base/read/passwords.h"
#include "base/text.h"
#include "connector/yaml/syntax.h"
#include "connector/yaml/tree.h"

/** Aliased text counts as one more value for this many bytes, since every later pass reads it again. */
enum { BYTES_PER_VALUE = 64 };

typedef struct parser {
    yaml_parser_t yaml;
    yaml_event_t event; /**< The one being looked at. */
    const pcf_document *document;
    pcf_arena *arena;
    pcf_diags *diags;
    pcf_namemap anchors;
    size_t values;
    const char *cursor; /**< The text at `cursor_mark`. */
    yaml_mark_t cursor_mark;
} parser;

static pcf_status parse_value(pcf_yaml **out, parser *p, int depth);

static pcf_status advance(parser *p)
{
    yaml_event_delete(&p->event);
    return yaml_parser_parse(&p->yaml, &p->event) ? PCF_OK : pcf_syntax_report(&p->yaml, p->document, p->diags);
}

static pcf_place here(const parser *p)
{
    return pcf_document_place(p->document, (int)p->event.start_mark.line + 1, (int)p->event.start_mark.column + 1);
}

static pcf_place place_of(const parser *p, const pcf_yaml *value)
{
    return pcf_document_place(p->document, value->line, value->column);
}

/** The text from `mark` on. Marks are asked for in order, so a file that is one long line is walked only once. */
static const char *text_at(parser *p, yaml_mark_t mark)
{
    pcf_place place = {.column = (int)mark.column + 1, .excerpt = pcf_document_line(p->document, (int)mark.line + 1)};
    if (mark.line == p->cursor_mark.line && mark.column >= p->cursor_mark.column) {
        place.excerpt = p->cursor;
        place.column -= (int)p->cursor_mark.column;
    }
    p->cursor_mark = mark;
    p->cursor = pcf_place_text(&place);
    return p->cursor;
}

static pcf_status new_value(pcf_yaml **out, parser *p, int depth)
{
    pcf_place place = here(p);
    if (depth > PCF_MAX_YAML_DEPTH) {
        pcf_error(p->diags, PCF_DIAG_CONNECTOR_LIMIT, &place, "values are nested more than %d levels deep",
                  PCF_MAX_YAML_DEPTH);
        pcf_hint(p->diags, "look for brackets that are never closed");
        return PCF_ERR_CONFIG;
    }
    if (++p->values > PCF_MAX_YAML_VALUES) {
        pcf_error(p->diags, PCF_DIAG_CONNECTOR_LIMIT, &place,
                  "the file has more than %d values, including the values that YAML aliases repeat",
                  PCF_MAX_YAML_VALUES);
        pcf_hint(p->diags,
                 "move the data to a source file, and check for aliases (*name) that repeat many other aliases");
        return PCF_ERR_CONFIG;
    }
    *out = PCF_NEW(p->arena, pcf_yaml);
    if (!*out)
        return pcf_nomem(p->diags);
    **out = (pcf_yaml){.line = place.line, .column = place.column, .text = ""};
    return PCF_OK;
}

static pcf_status copy_value(pcf_yaml **out, parser *p, const pcf_yaml *from, int depth)
{
    p->values += (strlen(from->text) + (from->name ? strlen(from->name) : 0)) / BYTES_PER_VALUE;
    PCF_TRY(new_value(out, p, depth));
    pcf_yaml *copy = *out;
    *copy = *from;
    memset(&copy->items, 0, sizeof copy->items);
    for (size_t i = 0; i < from->items.count; i++) {
        pcf_yaml *item = NULL;
        PCF_TRY(copy_value(&item, p, from->items.at[i], depth + 1));
        if (!PCF_PUSH(p->arena, copy->items, item))
            return pcf_nomem(p->diags);
    }
    return PCF_OK;
}

static pcf_status expand_alias(pcf_yaml **out, parser *p, int depth)
{
    const char *name = (const char *)p->event.data.alias.anchor;
    const pcf_yaml *anchored = pcf_namemap_get(&p->anchors, name);
    if (anchored)
        return copy_value(out, p, anchored, depth);
    pcf_place place = here(p);
    pcf_error(p->diags, PCF_DIAG_YAML_ALIAS, &place, "the anchor '&%s' is not defined before this alias", name);
    pcf_hint(p->diags,
             "define the whole anchored value before the alias, or put the value in quotes if the '*' is text");
    return PCF_ERR_CONFIG;
}

/** Digits after a leading zero, as in 007, are text: no number would give them back. */
static pcf_yaml_kind plain_kind(const char *text)
{
    if (!*text || strcmp(text, "~") == 0 || strcmp(text, "null") == 0)
        return PCF_YAML_NULL;
    if (strcmp(text, "true") == 0 || strcmp(text, "false") == 0)
        return PCF_YAML_BOOL;
    const char *digits = text + (*text == '-' || *text == '+');
    if (digits[0] == '0' && pcf_is_digit(digits[1]))
        return PCF_YAML_TEXT;
    int64_t integer = 0;
    if (pcf_parse_int(&integer, text, strlen(text)))
        return PCF_YAML_INT;
    double real = 0;
    return pcf_parse_real(&real, text, strlen(text)) ? PCF_YAML_REAL : PCF_YAML_TEXT;
}

static void check_tag(parser *p, pcf_yaml *value, const yaml_char_t *tag)
{
    static const char *const known[] = {YAML_STR_TAG,  YAML_INT_TAG, YAML_FLOAT_TAG, YAML_BOOL_TAG,
                                        YAML_NULL_TAG, YAML_SEQ_TAG, YAML_MAP_TAG};
    if (!tag)
        return;
    for (size_t i = 0; i < PCF_COUNT(known); i++) {
        if (strcmp((const char *)tag, known[i]) == 0)
            return;
    }
    pcf_place place = here(p);
    pcf_error(p->diags, PCF_DIAG_YAML_SYNTAX, &place,
              "'%s' is read as a YAML tag, and tags are not allowed in a connector", (const char *)tag);
    pcf_hint(p->diags, "write NOT instead of '!' in an expression, or put text that starts with '!' in quotes");
    value->bad = true;
}

static pcf_status parse_scalar(pcf_yaml *value, parser *p)
{
    const yaml_char_t *tag = p->event.data.scalar.tag;
    check_tag(p, value, tag);
    value->text = pcf_arena_copy(p->arena, p->event.data.scalar.value, p->event.data.scalar.length);
    if (!value->text)
        return pcf_nomem(p->diags);
    bool is_text =
        tag ? strcmp((const char *)tag, YAML_STR_TAG) == 0 : p->event.data.scalar.style != YAML_PLAIN_SCALAR_STYLE;
    value->kind = is_text ? PCF_YAML_TEXT : plain_kind(value->text);
    if (strlen(value->text) != p->event.data.scalar.length) {
        pcf_place place = here(p);
        pcf_error(p->diags, PCF_DIAG_YAML_SYNTAX, &place, "text in a connector cannot contain a NUL character");
        pcf_hint(p->diags, "inside double quotes, write each backslash twice, or use single quotes instead");
        value->bad = true;
    }
    return PCF_OK;
}

/** A key with no colon after it, inside braces, is the tail of a value that a comma cut, or has swallowed its value. */
static void report_lone_key(parser *p, const pcf_yaml *key)
{
    pcf_place place = place_of(p, key);
    char *shown = pcf_arena_strdup(p->arena, key->text);
    pcf_mask_passwords(shown);
    pcf_error(p->diags, PCF_DIAG_YAML_SYNTAX, &place, "'%s' is read as a key with no value", shown ? shown : "");
    if (strchr(key->text, ':'))
        pcf_hint(p->diags, "put a space after the colon that ends the key");
    else
        pcf_hint(p->diags,
                 "put the value in double quotes if it contains commas, because a comma ends a value inside { }");
}

/** Parse a key and its value. `*out` is NULL if they make no entry, which has been reported. */
static pcf_status parse_entry(pcf_yaml **out, parser *p, int depth)
{
    pcf_yaml *key = NULL;
    pcf_yaml *value = NULL;
    *out = NULL;
    PCF_TRY(parse_value(&key, p, depth));
    yaml_mark_t key_end = p->event.end_mark;
    PCF_TRY(advance(p));
    PCF_TRY(parse_value(&value, p, depth));
    if (!pcf_yaml_is_scalar(key)) {
        pcf_place place = place_of(p, key);
        pcf_error(p->diags, PCF_DIAG_YAML_SYNTAX, &place, "a key must be text");
        pcf_hint(p->diags, "if the brackets are part of the text, put it in double quotes");
        return PCF_OK;
    }
    if (value->kind == PCF_YAML_NULL && !*value->text) {
        const char *rest = text_at(p, key_end);
        rest += strspn(rest, " \t");
        if (*rest != ':') {
            report_lone_key(p, key);
            return PCF_OK;
        }
        rest += 1 + strspn(rest + 1, " \t");
        if (pcf_starts_with_color(rest)) {
            pcf_place place = place_of(p, key);
            pcf_syntax_report_color(&place, rest, p->diags);
            value->bad = true;
        }
    }
    value->name = key->text;
    value->key = key;
    *out = value;
    return PCF_OK;
}

static bool is_merge(const pcf_yaml *entry)
{
    return strcmp(entry->name, "<<") == 0;
}

/** Append the entries of `from` that `map`, whose keys are in `names`, lacks. */
static pcf_status merge_mapping(pcf_yaml *map, pcf_namemap *names, parser *p, const pcf_yaml *from)
{
    if (from->kind != PCF_YAML_MAP) {
        pcf_place place = place_of(p, from);
        pcf_error(p->diags, PCF_DIAG_YAML_ALIAS, &place, "the value of '<<' must be a mapping or a list of mappings");
        pcf_hint(p->diags, "write '<<: *name', and mark an earlier mapping with '&name'");
        return PCF_OK;
    }
    for (size_t i = 0; i < from->items.count; i++) {
        pcf_yaml *entry = from->items.at[i];
        if (!pcf_namemap_get(names, entry->name) &&
            !(pcf_namemap_put(names, entry->name, entry) && PCF_PUSH(p->arena, map->items, entry)))
            return pcf_nomem(p->diags);
    }
    return PCF_OK;
}

/** Replace the `<<` entry by what it brings. A mapping's own keys win, then those merged first. */
static pcf_status merge(pcf_yaml *map, pcf_namemap *names, parser *p)
{
    pcf_yaml own = *map;
    memset(&map->items, 0, sizeof map->items);
    for (size_t i = 0; i < own.items.count; i++) {
        pcf_yaml *entry = own.items.at[i];
        if (!is_merge(entry)) {
            if (!PCF_PUSH(p->arena, map->items, entry))
                return pcf_nomem(p->diags);
        } else if (entry->kind != PCF_YAML_LIST) {
            PCF_TRY(merge_mapping(map, names, p, entry));
        } else {
            for (size_t j = 0; j < entry->items.count; j++)
                PCF_TRY(merge_mapping(map, names, p, entry->items.at[j]));
        }
    }
    return PCF_OK;
}

static void report_repeat(parser *p, const pcf_yaml *entry, const pcf_yaml *first)
{
    pcf_place place = place_of(p, entry->key);
    pcf_error(p->diags, PCF_DIAG_DUPLICATE_YAML_KEY, &place, "'%s' is given twice, first on line %d", entry->name,
              first->key->line);
    pcf_hint(p->diags, is_merge(entry) ? "merge several mappings with '<<: [*a, *b]'"
                                       : "remove or rename one of them, or check the indentation");
}

static pcf_status parse_entries(pcf_yaml *map, pcf_namemap *names, parser *p, int depth)
{
    for (;;) {
        PCF_TRY(advance(p));
        if (p->event.type == YAML_MAPPING_END_EVENT)
            return pcf_namemap_get(names, "<<") ? merge(map, names, p) : PCF_OK;
        pcf_yaml *entry = NULL;
        PCF_TRY(parse_entry(&entry, p, depth + 1));
        if (!entry) {
            map->bad = true;
            continue;
        }
        const pcf_yaml *first = pcf_namemap_get(names, entry->name);
        if (first)
            report_repeat(p, entry, first);
        else if (!pcf_namemap_put(names, entry->name, entry) || !PCF_PUSH(p->arena, map->items, entry))
            return pcf_nomem(p->diags);
    }
}

static pcf_status parse_mapping(pcf_yaml *map, parser *p, int depth)
{
    map->kind = PCF_YAML_MAP;
    check_tag(p, map, p->event.data.mapping_start.tag);
    pcf_namemap names = {.with_case = true};
    pcf_status status = parse_entries(map, &names, p, depth);
    pcf_namemap_free(&names);
    return status;
}

static pcf_status parse_list(pcf_yaml *list, parser *p, int depth)
{
    list->kind = PCF_YAML_LIST;
    check_tag(p, list, p->event.data.sequence_start.tag);
    for (;;) {
        PCF_TRY(advance(p));
        if (p->event.type == YAML_SEQUENCE_END_EVENT)
            return PCF_OK;
        pcf_yaml *item = NULL;
        PCF_TRY(parse_value(&item, p, depth + 1));
        if (!PCF_PUSH(p->arena, list->items, item))
            return pcf_nomem(p->diags);
    }
}

static const char *anchor_of(const yaml_event_t *event)
{
    if (event->type == YAML_SCALAR_EVENT)
        return (const char *)event->data.scalar.anchor;
    if (event->type == YAML_MAPPING_START_EVENT)
        return (const char *)event->data.mapping_start.anchor;
    return (const char *)event->data.sequence_start.anchor;
}

/** Parse the value that starts at the current event, and stop on its last one. */
static pcf_status parse_value(pcf_yaml **out, parser *p, int depth)
{
    if (p->event.type == YAML_ALIAS_EVENT)
        return expand_alias(out, p, depth);
    const char *anchor = anchor_of(&p->event);
    if (anchor && !(anchor = pcf_arena_strdup(p->arena, anchor)))
        return pcf_nomem(p->diags);
    PCF_TRY(new_value(out, p, depth));
    if (p->event.type == YAML_SCALAR_EVENT)
        PCF_TRY(parse_scalar(*out, p));
    else if (p->event.type == YAML_MAPPING_START_EVENT)
        PCF_TRY(parse_mapping(*out, p, depth));
    else
        PCF_TRY(parse_list(*out, p, depth));
    return !anchor || pcf_namemap_put(&p->anchors, anchor, *out) ? PCF_OK : pcf_nomem(p->diags);
}

static pcf_status parse_stream(pcf_yaml **out, parser *p)
{
    PCF_TRY(new_value(out, p, 0));
    while (p->event.type != YAML_STREAM_END_EVENT) {
        PCF_TRY(advance(p));
        if (p->event.type != YAML_DOCUMENT_START_EVENT)
            continue;
        pcf_place place = here(p);
        pcf_yaml *root = NULL;
        PCF_TRY(advance(p));
        PCF_TRY(parse_value(&root, p, 0));
        if ((*out)->kind == PCF_YAML_NULL) {
            *out = root;
        } else if (root->kind != PCF_YAML_NULL) {
            pcf_error(p->diags, PCF_DIAG_YAML_SYNTAX, &place, "a second YAML document starts here");
            pcf_hint(p->diags, "remove this '---', because a file can contain only one connector");
            return PCF_ERR_CONFIG;
        }
    }
    return PCF_OK;
}

pcf_status pcf_yaml_parse(pcf_yaml **out, pcf_arena *arena, const pcf_document *document, pcf_diags *diags)
{
    parser p = {
        .anchors.with_case = true, .document = document, .arena = arena, .diags = diags, .cursor = document->text};
    if (!yaml_parser_initialize(&p.yaml))
        return pcf_nomem(diags);
    yaml_parser_set_encoding(&p.yaml, YAML_UTF8_ENCODING);
    yaml_parser_set_input_string(&p.yaml, (const unsigned char *)document->text, document->size);
    pcf_status status = parse_stream(out, &p);
    yaml_event_delete(&p.event);
    yaml_parser_delete(&p.yaml);
    pcf_namemap_free(&p.anchors);
    return status;
}
