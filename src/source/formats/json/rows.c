/* JSON objects as the rows of a table. */
#include "source/formats/json/rows.h"

#include "base/value.h"
#include "source/sink.h"

/* A member's name as it was spelled, and its attribute. */
typedef struct member {
    pcf_buf name;
    size_t attribute;
} member;

typedef struct slot {
    int64_t row;   /**< The last row, by `row_reader.rows`, that had the attribute. */
    size_t offset; /**< Of the value's bytes in `row_reader.text`. */
} slot;

typedef struct row_reader {
    pcf_json_lexer *lexer;
    pcf_sink *sink;
    pcf_arena arena;
    /** By position in the row before. Rows nearly always repeat that order, which saves looking the names up. */
    PCF_LIST(member) members;
    PCF_LIST(pcf_value) values; /**< By attribute, as is `slots`. */
    PCF_LIST(slot) slots;
    pcf_buf text;
    int64_t rows;
} row_reader;

static void free_reader(row_reader *reader)
{
    for (size_t i = 0; i < reader->members.count; i++)
        pcf_buf_free(&reader->members.at[i].name);
    pcf_buf_free(&reader->text);
    pcf_arena_free(&reader->arena);
}

static pcf_place place_here(pcf_json_lexer *lexer, uint64_t offset, const pcf_sink *sink, int64_t number)
{
    pcf_place place = pcf_text_file_place(lexer->input, offset, lexer->diags);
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
    pcf_hint(lexer->diags, "a table is an array of objects; the entity's 'from' takes a JSON pointer to one elsewhere");
    pcf_json_stop(lexer, PCF_ERR_SOURCE);
}

static pcf_status learn_member(row_reader *reader, size_t position, pcf_value name)
{
    pcf_diags *diags = reader->lexer->diags;
    size_t attribute = 0;
    PCF_TRY(pcf_sink_attribute(&attribute, reader->sink, name.bytes, name.size, diags));
    while (reader->slots.count <= attribute)
        if (!PCF_PUSH(&reader->arena, reader->values, pcf_null()) ||
            !PCF_PUSH(&reader->arena, reader->slots, (slot){0}))
            return pcf_nomem(diags);
    if (position == reader->members.count && !PCF_PUSH(&reader->arena, reader->members, (member){0}))
        return pcf_nomem(diags);
    member *learnt = &reader->members.at[position];
    learnt->attribute = attribute;
    pcf_buf_clear(&learnt->name);
    pcf_buf_add(&learnt->name, name.bytes, name.size);
    return learnt->name.failed ? pcf_nomem(diags) : PCF_OK;
}

static bool is_member(const row_reader *reader, size_t position, pcf_value name)
{
    if (position >= reader->members.count)
        return false;
    const pcf_buf *known = &reader->members.at[position].name;
    return known->size == name.size && name.size > 0 && memcmp(known->data, name.bytes, name.size) == 0;
}

static void repeated_member(row_reader *reader, size_t attribute, int64_t number)
{
    pcf_json_lexer *lexer = reader->lexer;
    pcf_place place = place_here(lexer, pcf_json_offset(lexer), reader->sink, number);
    pcf_error(lexer->diags, PCF_DIAG_REPEATED_ATTRIBUTE, &place, "this object has the member '%s' twice",
              reader->sink->table.attributes.at[attribute]->name);
    pcf_hint(lexer->diags, "remove or rename one of them; names are compared without letter case");
    pcf_json_stop(lexer, PCF_ERR_SOURCE);
}

/* Returns the member's attribute, which means nothing after a fault. */
static size_t read_member(row_reader *reader, size_t position, int64_t number)
{
    pcf_json_lexer *lexer = reader->lexer;
    pcf_value name = pcf_json_name(lexer);
    pcf_status status = lexer->status;
    if (status == PCF_OK && !is_member(reader, position, name))
        status = learn_member(reader, position, name);
    if (status != PCF_OK) {
        pcf_json_stop(lexer, status);
        return 0;
    }
    pcf_json_colon(lexer);

    size_t attribute = reader->members.at[position].attribute;
    if (lexer->status == PCF_OK && reader->slots.at[attribute].row == reader->rows)
        repeated_member(reader, attribute, number);
    reader->slots.at[attribute] = (slot){.row = reader->rows, .offset = reader->text.size};
    pcf_value value = reader->values.at[attribute] = pcf_json_value(lexer, false);
    if (pcf_has_bytes(&value))
        pcf_buf_add(&reader->text, value.bytes, value.size);
    return attribute;
}

static void read_row(row_reader *reader, int64_t number)
{
    pcf_json_lexer *lexer = reader->lexer;
    if (!pcf_json_accept(lexer, '{')) {
        pcf_json_wrong_shape(lexer, reader->sink, number, "an object");
        return;
    }
    reader->rows++;
    pcf_buf_clear(&reader->text);
    size_t width = 0;
    for (size_t position = 0; pcf_json_more(lexer, position, '}'); position++) {
        size_t attribute = read_member(reader, position, number);
        width = attribute < width ? width : attribute + 1;
    }
    const char *text = pcf_buf_text(&reader->text);
    if (reader->text.failed)
        pcf_json_stop(lexer, pcf_nomem(lexer->diags));
    if (lexer->status != PCF_OK)
        return;

    pcf_value *values = reader->values.at;
    for (size_t i = 0; i < width; i++) {
        if (reader->slots.at[i].row != reader->rows)
            values[i] = pcf_null();
        else if (pcf_has_bytes(&values[i]))
            values[i].bytes = text + reader->slots.at[i].offset;
    }
    pcf_json_stop(lexer, pcf_sink_record(reader->sink, number, values, width, lexer->diags));
}

void pcf_json_read_rows(int64_t *rows, pcf_json_lexer *lexer, pcf_sink *sink)
{
    row_reader reader = {.lexer = lexer, .sink = sink};
    int c = pcf_json_peek(lexer);
    if (pcf_json_accept(lexer, '[')) {
        for (size_t i = 0; pcf_json_more(lexer, i, ']'); i++)
            read_row(&reader, ++*rows);
    } else if (c == '{') {
        read_row(&reader, ++*rows);
    } else if (c == 'n') {
        pcf_json_skip(lexer);
    } else {
        pcf_json_wrong_shape(lexer, sink, 0, "an array of objects");
    }
    free_reader(&reader);
}

void pcf_json_read_lines(pcf_json_lexer *lexer, pcf_sink *sink)
{
    row_reader reader = {.lexer = lexer, .sink = sink};
    while (pcf_json_peek(lexer) != PCF_JSON_END)
        read_row(&reader, lexer->line_ends + 1);
    free_reader(&reader);
}
