/* Reading a JSON text that is in memory. */
#include "source/formats/json/document.h"

#include "base/value.h"
#include "source/encoding.h"
#include "source/formats/json/rows.h"
#include "source/formats/json/walk.h"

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

typedef struct feeding {
    int64_t rows;
    pcf_sink *sink;
} feeding;

static void feed_rows(void *arg, pcf_json_lexer *lexer)
{
    feeding *feed = arg;
    pcf_json_read_rows(&feed->rows, lexer, feed->sink);
}

pcf_status pcf_json_feed(bool *found, int64_t *rows, const pcf_json_document *document, const char *pointer,
                         pcf_sink *sink, pcf_diags *diags)
{
    reading state;
    feeding feed = {.rows = *rows, .sink = sink};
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

static void note_object(void *out, pcf_json_lexer *lexer)
{
    *(bool *)out = pcf_json_peek(lexer) == '{';
    pcf_json_skip(lexer);
}

pcf_status pcf_json_has_object(bool *out, const pcf_json_document *document, const char *pointer, pcf_diags *diags)
{
    reading state;
    *out = false;
    pcf_json_walk_to(begin(&state, document, diags), pointer, note_object, out);
    return finish(&state);
}

typedef struct listing {
    pcf_names *pointers;
    pcf_arena *arena;
} listing;

static bool list_table(void *arg, const pcf_json_spot *spot, pcf_json_lexer *lexer)
{
    listing *list = arg;
    if (!spot->is_table)
        return false;
    const char *pointer = pcf_arena_strdup(list->arena, spot->pointer);
    if (!pointer || !PCF_PUSH(list->arena, *list->pointers, pointer))
        pcf_json_stop(lexer, pcf_nomem(lexer->diags));
    return false;
}

pcf_status pcf_json_arrays(pcf_names *out, pcf_arena *arena, const pcf_json_document *document, pcf_diags *diags)
{
    reading state;
    listing list = {.pointers = out, .arena = arena};
    pcf_json_survey(begin(&state, document, diags), list_table, &list);
    return finish(&state);
}
