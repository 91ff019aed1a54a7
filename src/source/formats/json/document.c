/* Reading a JSON text that is in memory. */
#include "source/formats/json/document.h"

#include "base/value.h"
#include "source/encoding.h"
#include "source/formats/api/envelope.h"
#include "source/formats/json/arrays.h"
#include "source/formats/json/rows.h"
#include "source/formats/json/walk.h"
#include "source/sink.h"

typedef struct reading {
    pcf_text_file input;
    pcf_json_lexer lexer;
} reading;

static pcf_json_lexer *begin(reading *state, const pcf_json_document *document, pcf_diags *diags)
{
    state->input = pcf_text_file_of(document->bytes, document->size, document->shown);
    state->lexer = (pcf_json_lexer){.input = &state->input, .diags = diags};
    pcf_json_seek(&state->lexer, 0);
    pcf_json_stop(&state->lexer, pcf_text_file_decode(&state->input, document->encoding, false, diags));
    return &state->lexer;
}

static pcf_status finish(reading *state)
{
    pcf_json_end(&state->lexer);
    pcf_json_lexer_free(&state->lexer);
    pcf_text_file_close(&state->input);
    return state->lexer.status;
}

typedef struct column_list {
    const char *table;
    uint64_t offset; /**< 0 until it is found. */
} column_list;

static bool note_column_list(void *arg, const pcf_json_spot *spot, pcf_json_lexer *lexer)
{
    column_list *list = arg;
    (void)lexer;
    if (!list->offset && !spot->is_grid && pcf_json_names_columns(spot->pointer, list->table))
        list->offset = spot->offset;
    return false;
}

/* Where the document lists the columns of the array of arrays at `table`; 0 if it does not. */
static pcf_status find_column_list(uint64_t *out, const pcf_json_document *document, const char *table,
                                   pcf_diags *diags)
{
    reading state;
    column_list list = {table};
    pcf_json_survey(begin(&state, document, diags), note_column_list, &list);
    *out = list.offset;
    return finish(&state);
}

typedef struct feeding {
    int64_t rows;
    pcf_sink *sink;
    const pcf_json_document *document;
    const char *pointer;
} feeding;

static void feed_rows(void *arg, pcf_json_lexer *lexer)
{
    feeding *feed = arg;
    uint64_t names = 0;
    int item = pcf_json_peek(lexer) == '[' ? pcf_json_peek_item(lexer) : PCF_JSON_END;
    /* A table cannot change from objects to arrays, or back, between its pages. */
    bool is_grid = feed->rows > 0 ? feed->sink->grid && item != PCF_JSON_END : item == '[';
    if (!is_grid) {
        pcf_json_read_rows(&feed->rows, lexer, feed->sink);
        return;
    }
    if (feed->rows == 0)
        pcf_json_stop(lexer, find_column_list(&names, feed->document, feed->pointer, lexer->diags));
    pcf_json_read_arrays(&feed->rows, lexer, names, feed->sink);
}

pcf_status pcf_json_feed(bool *found, int64_t *rows, const pcf_json_document *document, const char *pointer,
                         pcf_sink *sink, pcf_diags *diags)
{
    reading state;
    feeding feed = {*rows, sink, document, pointer};
    *found = pcf_json_walk_to(begin(&state, document, diags), pointer, feed_rows, &feed);
    *rows = feed.rows;
    return finish(&state);
}

static void print_value(void *out, pcf_json_lexer *lexer)
{
    pcf_value value = pcf_json_value(lexer, true);
    pcf_value_print(out, &value);
}

pcf_status pcf_json_scalar(bool *found, pcf_buf *out, const pcf_json_document *document, const char *pointer,
                           pcf_diags *diags)
{
    reading state;
    *found = pcf_json_walk_to(begin(&state, document, diags), pointer, print_value, out);
    PCF_TRY(finish(&state));
    return out->failed ? pcf_nomem(diags) : PCF_OK;
}

pcf_status pcf_json_visit_document(const pcf_json_document *document, pcf_json_visit visit, void *arg, pcf_diags *diags)
{
    reading state;
    visit(arg, begin(&state, document, diags));
    return finish(&state);
}

pcf_status pcf_json_visit_at(const pcf_json_document *document, const char *pointer, pcf_json_visit visit, void *arg,
                             pcf_diags *diags)
{
    reading state;
    pcf_json_walk_to(begin(&state, document, diags), pointer, visit, arg);
    return finish(&state);
}

static void note_object(void *out, pcf_json_lexer *lexer)
{
    *(bool *)out = pcf_json_peek(lexer) == '{';
    pcf_json_skip(lexer);
}

pcf_status pcf_json_has_object(bool *out, const pcf_json_document *document, const char *pointer, pcf_diags *diags)
{
    *out = false;
    return pcf_json_visit_at(document, pointer, note_object, out, diags);
}

typedef struct listing {
    pcf_names *pointers;
    pcf_arena *arena;
    const char *grid; /**< The first array of arrays that is named as rows commonly are. */
} listing;

static bool list_table(void *arg, const pcf_json_spot *spot, pcf_json_lexer *lexer)
{
    listing *list = arg;
    if (!spot->is_table && (!spot->is_grid || list->grid || !pcf_envelope_is_generic(spot->pointer)))
        return false;
    const char *pointer = pcf_arena_strdup(list->arena, spot->pointer);
    if (spot->is_grid)
        list->grid = pointer;
    if (!pointer || (spot->is_table && !PCF_PUSH(list->arena, *list->pointers, pointer)))
        pcf_json_stop(lexer, pcf_nomem(lexer->diags));
    return false;
}

pcf_status pcf_json_arrays(pcf_names *out, pcf_arena *arena, const pcf_json_document *document, pcf_diags *diags)
{
    reading state;
    listing list = {.pointers = out, .arena = arena};
    pcf_json_survey(begin(&state, document, diags), list_table, &list);
    PCF_TRY(finish(&state));
    uint64_t names = 0;
    if (list.grid && out->count > 0)
        PCF_TRY(find_column_list(&names, document, list.grid, diags));
    bool has_grid = list.grid && (names || out->count == 0);
    return !has_grid || PCF_PUSH(arena, *out, list.grid) ? PCF_OK : pcf_nomem(diags);
}
