/* JSON objects as the rows of a table. */
#include "source/formats/json/rows.h"

#include "base/text.h"
#include "base/value.h"
#include "source/names.h"
#include "source/sink.h"

/* A member's name as it was spelled, and its attribute. */
typedef struct pcf_json_member {
    pcf_buf name;
    bool is_plain;
    size_t attribute;
} member;

typedef struct pcf_json_slot {
    int64_t row;   /**< The last row, by `pcf_json_rows.rows`, that had the attribute. */
    size_t offset; /**< Of the value's bytes in `pcf_json_rows.text`. */
} slot;

enum { IMPLIED_KEY, IMPLIED_INDEX, IMPLIED_VALUE };

#define UNWANTED SIZE_MAX

void pcf_json_rows_free(pcf_json_rows *reader)
{
    for (size_t i = 0; i < reader->members.count; i++)
        pcf_buf_free(&reader->members.at[i].name);
    pcf_buf_free(&reader->text);
    pcf_buf_free(&reader->key);
    pcf_arena_free(&reader->arena);
}

static pcf_place place_here(pcf_json_lexer *lexer, uint64_t offset, const pcf_sink *sink, int64_t number)
{
    pcf_place place =
        lexer->input ? pcf_text_file_place(lexer->input, offset, lexer->diags) : (pcf_place){.file = sink->table.file};
    place.entity = sink->entity;
    place.row = number;
    return place;
}

void pcf_json_wrong_shape(pcf_json_lexer *lexer, const pcf_sink *sink, int64_t number, const char *wanted)
{
    int c = pcf_json_peek(lexer);
    uint64_t offset = pcf_json_offset(lexer);
    pcf_json_skip(lexer);
    if (lexer->status != PCF_OK)
        return;
    static const char starts[] = "[{\"ntf";
    static const char *const kinds[] = {"an array", "an object", "text", "null", "true", "false"};
    const char *start = strchr(starts, c);
    pcf_place place = place_here(lexer, offset, sink, number);
    pcf_error(lexer->diags, PCF_DIAG_NOT_A_TABLE, &place, "expected %s, but found %s", wanted,
              start ? kinds[start - starts] : "a number");
    if (c == '{')
        pcf_hint(lexer->diags, "if each member is a row, set 'keyed: true' on the entity, or set 'from' to the "
                               "object's JSON pointer to read the object as one row");
    pcf_hint(lexer->diags,
             "write the table as an array of objects, or set the entity's 'from' to the JSON pointer of such an array");
    pcf_json_stop(lexer, PCF_ERR_SOURCE);
}

static pcf_status add_attribute(size_t *out, pcf_json_rows *reader, pcf_value name)
{
    pcf_diags *diags = reader->lexer->diags;
    PCF_TRY(pcf_sink_attribute(out, reader->sink, name.bytes, name.size, diags));
    while (reader->slots.count <= *out)
        if (!PCF_PUSH(&reader->arena, reader->values, pcf_null()) ||
            !PCF_PUSH(&reader->arena, reader->slots, (slot){0}))
            return pcf_nomem(diags);
    return PCF_OK;
}

static bool is_wanted(pcf_json_rows *reader, pcf_value name)
{
    const pcf_table *table = &reader->sink->table;
    if (!reader->only && (reader->most_members == 0 || table->attributes.count < reader->most_members))
        return true;
    const char *folded = pcf_name_fold(&reader->key, name.bytes, name.size);
    size_t size = strlen(folded);
    if (reader->only)
        return pcf_text_is(reader->only, strnlen(reader->only, size), folded) &&
               (reader->only[size] == '\0' || reader->only[size] == '.');
    bool is_known = pcf_namemap_get(&table->by_name, folded) != NULL;
    reader->left_members_out |= !is_known;
    return is_known;
}

static pcf_status learn_member(pcf_json_rows *reader, size_t position, pcf_value name)
{
    pcf_diags *diags = reader->lexer->diags;
    size_t attribute = UNWANTED;
    if (is_wanted(reader, name)) {
        PCF_TRY(add_attribute(&attribute, reader, name));
        reader->sink->table.attributes.at[attribute]->is_implied = false;
    }
    if (position == reader->members.count && !PCF_PUSH(&reader->arena, reader->members, (member){0}))
        return pcf_nomem(diags);
    member *learnt = &reader->members.at[position];
    learnt->attribute = attribute;
    pcf_buf_clear(&learnt->name);
    pcf_buf_add(&learnt->name, name.bytes, name.size);
    learnt->is_plain = learnt->name.size > 0 && pcf_json_is_plain(name.bytes, name.size);
    return learnt->name.failed ? pcf_nomem(diags) : PCF_OK;
}

static bool is_named(const member *known, pcf_value name)
{
    return known->name.size == name.size && name.size > 0 && memcmp(known->name.data, name.bytes, name.size) == 0;
}

static void repeated_member(pcf_json_rows *reader, size_t attribute, int64_t number)
{
    pcf_json_lexer *lexer = reader->lexer;
    pcf_attribute *repeated = reader->sink->table.attributes.at[attribute];
    if (reader->most_members > 0) {
        repeated->repeated_in = repeated->repeated_in ? repeated->repeated_in : number;
        return;
    }
    pcf_place place = place_here(lexer, pcf_json_offset(lexer), reader->sink, number);
    pcf_error(lexer->diags, PCF_DIAG_REPEATED_ATTRIBUTE, &place, "this object has the member '%s' twice",
              repeated->name);
    pcf_hint(lexer->diags, "remove or rename one of the two members (upper and lower case count as the same)");
    pcf_json_stop(lexer, PCF_ERR_SOURCE);
}

static inline void set_cell(pcf_json_rows *reader, size_t attribute, pcf_value value)
{
    reader->slots.at[attribute] = (slot){.row = reader->rows, .offset = reader->text.size};
    /* A copy of the whole would wait for the stores that have just made the value. */
    pcf_value *cell = &reader->values.at[attribute];
    cell->type = value.type;
    cell->size = value.size;
    cell->integer = value.integer;
    if (pcf_has_bytes(&value))
        pcf_buf_add(&reader->text, value.bytes, value.size);
    if (attribute >= reader->width)
        reader->width = attribute + 1;
}

/* Read a name and its colon, and make it the member at `position`. False after a fault in the name. */
static bool read_name(pcf_json_rows *reader, size_t position)
{
    pcf_json_lexer *lexer = reader->lexer;
    const member *expected = position < reader->members.count ? &reader->members.at[position] : NULL;
    if (expected && expected->is_plain && pcf_json_accept_name(lexer, expected->name.data, expected->name.size))
        return true;
    pcf_value name = pcf_json_name(lexer);
    pcf_status status = lexer->status;
    if (status == PCF_OK && !(expected && is_named(expected, name)))
        status = learn_member(reader, position, name);
    if (status != PCF_OK) {
        pcf_json_stop(lexer, status);
        return false;
    }
    pcf_json_colon(lexer);
    return true;
}

static void read_member(pcf_json_rows *reader, size_t position, int64_t number)
{
    pcf_json_lexer *lexer = reader->lexer;
    if (!read_name(reader, position))
        return;
    size_t attribute = reader->members.at[position].attribute;
    if (attribute == UNWANTED) {
        pcf_json_skip(lexer);
        return;
    }
    if (lexer->status == PCF_OK && reader->slots.at[attribute].row == reader->rows)
        repeated_member(reader, attribute, number);
    set_cell(reader, attribute, pcf_json_value(lexer, false));
}

/* Start a row, with the members of the object that comes next; false if it is none. */
static bool begin_row(pcf_json_rows *reader, int64_t number)
{
    reader->rows++;
    reader->width = 0;
    pcf_buf_clear(&reader->text);
    if (!pcf_json_accept(reader->lexer, '{'))
        return false;
    for (size_t position = 0; pcf_json_more(reader->lexer, position, '}'); position++)
        read_member(reader, position, number);
    return true;
}

static void end_row(pcf_json_rows *reader, int64_t number)
{
    pcf_json_lexer *lexer = reader->lexer;
    const char *text = pcf_buf_text(&reader->text);
    if (reader->text.failed || reader->key.failed)
        pcf_json_stop(lexer, pcf_nomem(lexer->diags));
    if (lexer->status != PCF_OK)
        return;

    pcf_value *values = reader->values.at;
    for (size_t i = 0; i < reader->width; i++) {
        if (reader->slots.at[i].row != reader->rows)
            values[i] = pcf_null();
        else if (pcf_has_bytes(&values[i]))
            values[i].bytes = text + reader->slots.at[i].offset;
    }
    pcf_json_stop(lexer, pcf_sink_record(reader->sink, number, values, reader->width, lexer->diags));
}

static void read_row(pcf_json_rows *reader, int64_t number)
{
    if (begin_row(reader, number))
        end_row(reader, number);
    else
        pcf_json_wrong_shape(reader->lexer, reader->sink, number, "an object");
}

/* Items. */

static bool add_implied(pcf_json_rows *reader, int which)
{
    static const char *const names[] = {[IMPLIED_KEY] = "key", [IMPLIED_INDEX] = "index", [IMPLIED_VALUE] = "value"};
    if (reader->lexer->status != PCF_OK || reader->implied[which])
        return reader->lexer->status == PCF_OK;
    const pcf_table *table = &reader->sink->table;
    size_t known = table->attributes.count;
    size_t attribute = 0;
    pcf_status status = add_attribute(&attribute, reader, pcf_text(names[which]));
    pcf_json_stop(reader->lexer, status);
    if (status != PCF_OK)
        return false;
    table->attributes.at[attribute]->is_implied = attribute == known;
    reader->implied[which] = attribute + 1;
    return true;
}

/* An item's own member of that name wins. */
static void imply(pcf_json_rows *reader, int which, pcf_value value)
{
    if (add_implied(reader, which) && reader->slots.at[reader->implied[which] - 1].row != reader->rows)
        set_cell(reader, reader->implied[which] - 1, value);
}

static void read_item(pcf_json_rows *reader, int64_t number, size_t index, bool is_keyed)
{
    pcf_json_lexer *lexer = reader->lexer;
    if (is_keyed && add_implied(reader, IMPLIED_KEY)) {
        pcf_value name = pcf_json_name(lexer);
        pcf_buf_clear(&reader->key);
        pcf_buf_add(&reader->key, name.bytes, name.size);
        pcf_json_colon(lexer);
    }
    if (!begin_row(reader, number))
        imply(reader, IMPLIED_VALUE, pcf_json_value(lexer, false));
    if (is_keyed)
        imply(reader, IMPLIED_KEY, pcf_buf_value(&reader->key));
    imply(reader, IMPLIED_INDEX, pcf_int((int64_t)index));
    end_row(reader, number);
}

/* Cells. */

static pcf_json_lexer lexer_of_cell(const pcf_value *cell, pcf_diags *diags)
{
    pcf_json_lexer lexer =
        cell->type == PCF_JSON ? pcf_json_lexer_of(cell->bytes, cell->size) : pcf_json_lexer_of("", 0);
    lexer.diags = diags;
    return lexer;
}

static pcf_status leave_cell(pcf_json_rows *reader)
{
    pcf_status status = reader->lexer->status;
    pcf_json_lexer_free(reader->lexer);
    reader->lexer = NULL;
    return status;
}

pcf_status pcf_json_rows_add_members(pcf_json_rows *reader, int64_t number, const pcf_value *cell, pcf_diags *diags)
{
    pcf_json_lexer lexer = lexer_of_cell(cell, diags);
    reader->lexer = &lexer;
    begin_row(reader, number);
    end_row(reader, number);
    return leave_cell(reader);
}

pcf_status pcf_json_rows_add_items(pcf_json_rows *reader, const pcf_value *cell, pcf_json_item_notice notice, void *arg,
                                   pcf_diags *diags)
{
    pcf_json_lexer lexer = lexer_of_cell(cell, diags);
    reader->lexer = &lexer;
    bool is_keyed = *lexer.at++ == '{';
    for (size_t i = 0; pcf_json_more(&lexer, i, is_keyed ? '}' : ']'); i++) {
        pcf_json_stop(&lexer, notice(arg, (int64_t)i, diags));
        read_item(reader, reader->rows + 1, i, is_keyed);
    }
    return leave_cell(reader);
}

/* Tables. */

void pcf_json_read_rows(int64_t *rows, pcf_json_lexer *lexer, pcf_sink *sink)
{
    pcf_json_rows reader = {.lexer = lexer, .sink = sink};
    int c = pcf_json_peek(lexer);
    if (pcf_json_accept(lexer, '[')) {
        for (size_t i = 0; pcf_json_more(lexer, i, ']'); i++)
            read_row(&reader, ++*rows);
    } else if (sink->keyed && pcf_json_accept(lexer, '{')) {
        for (size_t i = 0; pcf_json_more(lexer, i, '}'); i++)
            read_item(&reader, ++*rows, i, true);
    } else if (c == '{') {
        read_row(&reader, ++*rows);
    } else if (c == 'n') {
        pcf_json_skip(lexer);
    } else {
        pcf_json_wrong_shape(lexer, sink, 0, sink->keyed ? "an object" : "an array of objects");
    }
    pcf_json_rows_free(&reader);
}

void pcf_json_read_lines(pcf_json_lexer *lexer, pcf_sink *sink)
{
    pcf_json_rows reader = {.lexer = lexer, .sink = sink};
    while (pcf_json_peek(lexer) != PCF_JSON_END) {
        int64_t line = lexer->line_ends + 1;
        if (!sink->keyed || !pcf_json_accept(lexer, '{')) {
            read_row(&reader, line);
            continue;
        }
        for (size_t i = 0; pcf_json_more(lexer, i, '}'); i++)
            read_item(&reader, line, i, true);
    }
    pcf_json_rows_free(&reader);
}
