/* The CSV format, on libcsv: feeding rows to the grid. */
#include <csv.h>
#include <limits.h>
#include <stdlib.h>

#include "base/read/text_file.h"
#include "base/text.h"
#include "base/value.h"
#include "source/encoding.h"
#include "source/formats/csv_delimiter.h"
#include "source/formats/csv_quotes.h"
#include "source/options.h"
#include "source/registry.h"
#include "source/sink.h"

enum { CHUNK = 1 << 16, STRICT = CSV_STRICT | CSV_STRICT_FINI | CSV_REPALL_NL };

typedef struct csv_file {
    const pcf_source_address *connection;
    pcf_text_file input;
    char delimiter;
    bool quotes_cells; /**< As far as its start shows. */
    size_t start;      /**< Past a `sep=` line. */
    char chunk[CHUNK];
} csv_file;

static pcf_status choose_delimiter(csv_file *file, pcf_diags *diags)
{
    size_t size = 0;
    PCF_TRY(pcf_text_file_read(&size, &file->input, 0, file->chunk, CHUNK, diags));
    file->start = pcf_csv_read_sep_line(&file->delimiter, file->chunk, size);
    char stated = pcf_option_delimiter(file->connection->settings);
    pcf_quote quote = file->connection->settings->quote;
    if (quote == PCF_QUOTE_BACKSLASH)
        pcf_escapes_hide(file->chunk, &size, '"', true);
    if (stated)
        file->delimiter = stated;
    else if (!file->delimiter)
        file->delimiter = pcf_csv_guess_delimiter(quote, file->chunk, size);
    file->quotes_cells = pcf_has_quoted_cell(file->chunk, size, file->delimiter);
    return PCF_OK;
}

/* Reading the rows. */

typedef struct csv_reading {
    const csv_file *file;
    pcf_quote quote;
    pcf_sink *sink;
    pcf_diags *diags;
    pcf_status status;
    pcf_buf cells; /**< Of pcf_value, whose bytes follow each other in `text`. */
    pcf_buf text;
    int64_t number;
    int64_t line;  /**< On which the row starts. */
    int64_t lines; /**< The line ends within its cells. */
    bool after_cr;
    bool may_be_cut; /**< The file ends within a quoted value and within a line. */
} csv_reading;

static void set_line(csv_reading *reading, int64_t line)
{
    reading->sink->line = line < INT_MAX ? (int)line : INT_MAX;
}

static void pass_limit(csv_reading *reading, const char *what, int limit, const char *unit)
{
    set_line(reading, reading->line);
    pcf_place place = pcf_sink_place(reading->sink, reading->number);
    reading->status = pcf_fail(reading->diags, PCF_ERR_SOURCE, PCF_DIAG_SOURCE_LIMIT, &place, "%s has more than %d %s",
                               what, limit, unit);
    pcf_hint(reading->diags, "check that the file is CSV, and that every quote in it is closed");
}

/* A line end within a cell becomes a line feed, so that the value does not depend on who saved the file. */
static size_t unify_line_ends(csv_reading *reading, char *text, size_t size)
{
    size_t kept = 0;
    for (size_t i = 0; i < size; i++) {
        char c = text[i];
        if (c == '\r' || c == '\n') {
            i += c == '\r' && i + 1 < size && text[i + 1] == '\n';
            c = '\n';
            reading->lines++;
        }
        text[kept++] = c;
    }
    return kept;
}

static void take_cell(void *bytes, size_t size, void *arg)
{
    csv_reading *reading = arg;
    if (reading->status != PCF_OK)
        return;
    if (reading->cells.size / sizeof(pcf_value) > PCF_MAX_ATTRIBUTES) {
        pass_limit(reading, "a row", PCF_MAX_ATTRIBUTES, "cells");
        return;
    }
    if (reading->quote == PCF_QUOTE_BACKSLASH)
        pcf_escapes_restore(bytes, size, reading->file->delimiter);
    pcf_value cell = pcf_bytes(PCF_TEXT, NULL, unify_line_ends(reading, bytes, size));
    pcf_buf_add(&reading->text, bytes, cell.size);
    pcf_buf_add(&reading->cells, &cell, sizeof cell);
}

static pcf_status note(const csv_reading *reading, pcf_finding_kind kind)
{
    return pcf_table_note(&reading->sink->table, (pcf_finding){.kind = kind, .row = reading->number}, reading->diags);
}

static pcf_status warn_of_swallowed(const csv_reading *reading)
{
    pcf_place place = pcf_sink_place(reading->sink, reading->number);
    pcf_warn(reading->diags, PCF_DIAG_SWALLOWED_ROWS, &place,
             "the quoted value that starts here contains lines that look like rows");
    pcf_hint(reading->diags, "%s, or set 'quote: double' on the loader if this really is one value",
             reading->file->quotes_cells ? "write the quote as \"\"\"\" if it is normal text"
                                         : "set 'quote: none' on the loader if quotes are normal text in this file");
    return note(reading, PCF_FOUND_SWALLOWED_ROWS);
}

static void take_row(int terminator, void *arg)
{
    csv_reading *reading = arg;
    size_t count = reading->cells.size / sizeof(pcf_value);
    bool ends_crlf = count == 0 && terminator == '\n' && reading->after_cr;
    reading->after_cr = terminator == '\r';
    if (reading->status != PCF_OK || ends_crlf)
        return;

    pcf_value *cells = (void *)reading->cells.data;
    const char *text = pcf_buf_text(&reading->text);
    if (reading->text.failed || reading->cells.failed) {
        reading->status = pcf_nomem(reading->diags);
        return;
    }
    for (size_t i = 0; i < count; text += cells[i++].size)
        cells[i].bytes = text;
    set_line(reading, reading->line);
    reading->sink->line_is_open = terminator == -1;
    if (reading->lines > 0 && reading->quote == PCF_QUOTE_UNSAID &&
        pcf_cells_hold_rows(cells, count, reading->file->delimiter))
        reading->status = warn_of_swallowed(reading);
    if (reading->status == PCF_OK)
        reading->status = pcf_sink_cells(reading->sink, reading->number++, cells, count, true, reading->diags);
    reading->line += reading->lines + 1;
    reading->lines = 0;
    pcf_buf_clear(&reading->cells);
    pcf_buf_clear(&reading->text);
}

static void bad_quote(csv_reading *reading, const struct csv_parser *parser, const char *what)
{
    set_line(reading, reading->line + reading->lines);
    pcf_place place = pcf_sink_place(reading->sink, reading->number);
    reading->status = pcf_fail(reading->diags, PCF_ERR_SOURCE, PCF_DIAG_BAD_CSV, &place,
                               "the quoted value that starts here %s", what);
    pcf_status noted = PCF_OK;
    bool has_escape = parser->entry_pos > 0 && memmem(parser->entry_buf, parser->entry_pos, "\\\"", 2);
    if (has_escape && reading->quote != PCF_QUOTE_BACKSLASH) {
        pcf_hint(reading->diags,
                 "set 'quote: backslash' on the loader, because the file writes a quote inside a value as \\\"");
        noted = note(reading, PCF_FOUND_BACKSLASH_QUOTE);
    } else if (!reading->file->quotes_cells && !reading->may_be_cut) {
        pcf_hint(reading->diags, "set 'quote: none' on the loader if quotes are normal text in this file");
        noted = note(reading, PCF_FOUND_STRAY_QUOTE);
    }
    pcf_hint(reading->diags,
             "%sput the closing quote directly before the delimiter, and write a quote inside the value as \"\"",
             reading->may_be_cut ? "get the file again if it is incomplete, or else " : "");
    if (noted != PCF_OK)
        reading->status = noted;
}

/* Strict parsing keeps an unclosed quote from swallowing rows. It also stops at the harmless quote in `6" pipe`, which
 * is therefore passed through on its own. */
static void parse_chunk(csv_reading *reading, struct csv_parser *parser, const char *text, size_t size)
{
    for (size_t at = 0; at < size && reading->status == PCF_OK;) {
        at += csv_parse(parser, text + at, size - at, take_cell, take_row, reading);
        if (at == size || reading->status != PCF_OK)
            break;
        if (csv_error(parser) != CSV_EPARSE) {
            reading->status = pcf_nomem(reading->diags);
        } else if (parser->quoted) {
            bad_quote(reading, parser, "continues after the closing quote");
        } else {
            csv_set_opts(parser, CSV_REPALL_NL);
            at += csv_parse(parser, text + at, 1, take_cell, take_row, reading);
            csv_set_opts(parser, STRICT);
        }
    }
    if (reading->status == PCF_OK && csv_get_buffer_size(parser) > PCF_MAX_CELL_SIZE + CHUNK)
        pass_limit(reading, "a value", PCF_MAX_CELL_SIZE >> 20, "MiB");
}

static void parse_file(csv_reading *reading, struct csv_parser *parser, csv_file *file)
{
    size_t size = 0;
    for (uint64_t offset = file->start; offset < file->input.size && reading->status == PCF_OK;) {
        reading->status = pcf_text_file_read(&size, &file->input, offset, file->chunk, CHUNK, reading->diags);
        bool is_last = size < CHUNK || offset + CHUNK == file->input.size;
        bool has_escapes = reading->quote == PCF_QUOTE_BACKSLASH;
        offset += CHUNK - (has_escapes ? pcf_escapes_hide(file->chunk, &size, file->delimiter, is_last) : 0);
        parse_chunk(reading, parser, file->chunk, size);
    }
    if (reading->status != PCF_OK || csv_fini(parser, take_cell, take_row, reading) == 0)
        return;
    reading->may_be_cut = size > 0 && file->chunk[size - 1] != '\n' && file->chunk[size - 1] != '\r';
    bad_quote(reading, parser, "has no closing quote");
}

static pcf_status csv_read(bool *found, void *reader, const char *from, pcf_sink *sink, pcf_diags *diags)
{
    csv_file *file = reader;
    *found = !from[0];
    if (!*found)
        return PCF_OK;
    struct csv_parser parser;
    if (csv_init(&parser, STRICT) != 0)
        return pcf_nomem(diags);
    csv_set_delim(&parser, (unsigned char)file->delimiter);
    csv_set_quote(&parser, pcf_quote_character(sink->settings->quote));
    csv_set_blk_size(&parser, CHUNK);
    sink->table.untyped = true;
    sink->table.semicolons = file->delimiter == ';';

    csv_reading reading = {
        .file = file, .quote = sink->settings->quote, .sink = sink, .diags = diags, .number = 1, .line = 1};
    parse_file(&reading, &parser, file);
    csv_free(&parser);
    pcf_buf_free(&reading.cells);
    pcf_buf_free(&reading.text);
    return reading.status;
}

static void csv_close(void *reader)
{
    csv_file *file = reader;
    pcf_text_file_close(&file->input);
    free(file);
}

static pcf_status csv_open(void **reader, const pcf_source_address *connection, pcf_diags *diags)
{
    *reader = NULL;
    csv_file *file = calloc(1, sizeof *file);
    if (!file)
        return pcf_nomem(diags);
    file->connection = connection;
    pcf_status status = pcf_text_file_open(&file->input, connection->path, connection->shown, diags);
    if (status == PCF_OK)
        status = pcf_text_file_decode(&file->input, connection->settings->encoding, true, diags);
    if (status == PCF_OK)
        status = choose_delimiter(file, diags);
    if (status == PCF_OK)
        *reader = file;
    else
        csv_close(file);
    return status;
}

const pcf_format pcf_format_csv = {.name = "csv",
                                   .extensions = {".csv", ".tsv"},
                                   .open = csv_open,
                                   .table = pcf_nameless_table,
                                   .read = csv_read,
                                   .close = csv_close};
