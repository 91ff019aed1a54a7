/* Rows without names for their cells, as Socrata, pandas and spreadsheet services write them. A list of columns that
 * the file has beside them is fed as a header in row 0, so that rows keep the numbers of their positions. */
#include "source/formats/json/arrays.h"

#include "base/file.h"
#include "base/text.h"
#include "base/value.h"
#include "source/formats/json/rows.h"
#include "source/sink.h"

typedef PCF_LIST(pcf_value) cell_list;

typedef struct array_row {
    pcf_json_lexer *lexer;
    pcf_arena arena;
    cell_list cells;
} array_row;

bool pcf_json_names_columns(const char *list, const char *table)
{
    static const char *const places[] = {"columns", "fields", "header", "headers", "column_names", "meta/view/columns"};
    size_t size = strlen(list);
    for (size_t i = 0; i < PCF_COUNT(places); i++) {
        size_t parent = size - strlen(places[i]);
        if (size <= strlen(places[i]) || list[parent - 1] != '/' || !pcf_same_name(list + parent, places[i]))
            continue;
        if (!table || (strncmp(list, table, parent) == 0 && pcf_path_name(table) == table + parent))
            return true;
    }
    return false;
}

static pcf_value read_value(array_row *row)
{
    pcf_value value = pcf_json_value(row->lexer, false);
    if (!pcf_has_bytes(&value))
        return value;
    value.bytes = pcf_arena_copy(&row->arena, value.bytes, value.size);
    if (!value.bytes)
        pcf_json_stop(row->lexer, pcf_nomem(row->lexer->diags));
    return value;
}

/* A column is listed as its name, or as an object with a `name` or else an `id`. */
static pcf_value read_name(array_row *row)
{
    pcf_json_lexer *lexer = row->lexer;
    if (!pcf_json_accept(lexer, '{'))
        return read_value(row);
    pcf_value name = pcf_null();
    for (size_t i = 0; pcf_json_more(lexer, i, '}'); i++) {
        pcf_value member = pcf_json_name(lexer);
        bool is_wanted = pcf_text_is(member.bytes, member.size, "name") ||
                         (name.type == PCF_NULL && pcf_text_is(member.bytes, member.size, "id"));
        pcf_json_colon(lexer);
        if (is_wanted)
            name = read_value(row);
        else
            pcf_json_skip(lexer);
    }
    return name;
}

/* The opening bracket has been read. */
static void read_cells(array_row *row, pcf_value (*read)(array_row *))
{
    pcf_arena_reset(&row->arena);
    row->cells = (cell_list){0};
    for (size_t i = 0; pcf_json_more(row->lexer, i, ']'); i++) {
        pcf_value cell = read(row);
        if (i == PCF_MAX_ATTRIBUTES) {
            pcf_place place = pcf_text_file_place(row->lexer->input, pcf_json_offset(row->lexer), row->lexer->diags);
            pcf_error(row->lexer->diags, PCF_DIAG_SOURCE_LIMIT, &place, "this row has more than %d cells",
                      PCF_MAX_ATTRIBUTES);
            pcf_hint(row->lexer->diags,
                     "check that each row is a separate array, or remove the columns that you do not need");
            pcf_json_stop(row->lexer, PCF_ERR_SOURCE);
        } else if (!PCF_PUSH(&row->arena, row->cells, cell)) {
            pcf_json_stop(row->lexer, pcf_nomem(row->lexer->diags));
        }
    }
}

static void feed(array_row *row, int64_t number, pcf_sink *sink)
{
    pcf_json_lexer *lexer = row->lexer;
    if (lexer->status == PCF_OK)
        pcf_json_stop(lexer, pcf_sink_cells(sink, number, row->cells.at, row->cells.count, false, lexer->diags));
}

static bool go_into(pcf_json_lexer *lexer, uint64_t offset)
{
    if (lexer->status == PCF_OK)
        pcf_json_seek(lexer, offset);
    return pcf_json_accept(lexer, '[');
}

static bool has_only_names(const array_row *row)
{
    for (size_t i = 0; i < row->cells.count; i++)
        if (row->cells.at[i].type != PCF_TEXT || row->cells.at[i].size == 0)
            return false;
    return row->cells.count > 0;
}

static bool has_text(const array_row *row)
{
    for (size_t i = 0; i < row->cells.count; i++)
        if (row->cells.at[i].type == PCF_TEXT)
            return true;
    return false;
}

/* Feed the list of columns if it fits the first row. Returns whether a header is to be had, there or among the rows. */
static bool find_header(array_row *row, uint64_t start, uint64_t names, pcf_sink *sink)
{
    static const pcf_defined_table named = {.range = {.bottom = INT64_MAX, .right = SIZE_MAX}, .has_header = true};
    pcf_json_lexer *lexer = row->lexer;
    if (go_into(lexer, start) && pcf_json_accept(lexer, '['))
        read_cells(row, read_value);
    size_t width = row->cells.count;
    bool may_head = has_text(row);
    if (!names || !go_into(lexer, names))
        return may_head;
    read_cells(row, read_name);
    if (lexer->status != PCF_OK || row->cells.count != width || !has_only_names(row))
        return may_head;
    pcf_json_stop(lexer, pcf_sink_frame(sink, &named, lexer->diags));
    feed(row, 0, sink);
    return true;
}

static void refuse_without_names(pcf_json_lexer *lexer, uint64_t start, const pcf_sink *sink)
{
    pcf_place place = pcf_text_file_place(lexer->input, start, lexer->diags);
    place.entity = sink->entity;
    place.row = 1;
    pcf_error(lexer->diags, PCF_DIAG_NOT_A_TABLE, &place,
              "expected an object, but found an array that contains no column names");
    pcf_hint(lexer->diags,
             "if each array is a row, set 'header: none' on the entity, and use the names column1, column2 and so on");
    pcf_json_stop(lexer, PCF_ERR_SOURCE);
}

void pcf_json_read_arrays(int64_t *rows, pcf_json_lexer *lexer, uint64_t names, pcf_sink *sink)
{
    const pcf_entity_settings *rules = sink->rules;
    array_row row = {.lexer = lexer};
    uint64_t start = pcf_json_offset(lexer);
    bool is_stated = rules->no_header || rules->header > 0 || rules->header_rows.count > 0;
    if (!is_stated && *rows == 0 && !find_header(&row, start, names, sink) && lexer->status == PCF_OK)
        refuse_without_names(lexer, start, sink);
    go_into(lexer, start);
    for (size_t i = 0; pcf_json_more(lexer, i, ']'); i++) {
        if (pcf_json_accept(lexer, '[')) {
            read_cells(&row, read_value);
            feed(&row, ++*rows, sink);
        } else {
            pcf_json_wrong_shape(lexer, sink, ++*rows, "an array, as in the first row");
        }
    }
    pcf_arena_free(&row.arena);
}
