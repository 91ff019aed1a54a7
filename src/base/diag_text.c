/* Diagnostics as a compiler prints them. */
#include "base/diags.h"

#include <inttypes.h>

#include "base/text.h"

enum { BEFORE_CARET = 100, AFTER_CARET = 60 };

static void add_text(pcf_buf *out, const char *text)
{
    pcf_buf_printable(out, text, strlen(text));
}

static void add_position(pcf_buf *out, const pcf_place *place)
{
    if (!place->file)
        return;
    add_text(out, place->file);
    if (place->line)
        pcf_buf_printf(out, ":%d", place->line);
    if (place->line && place->column)
        pcf_buf_printf(out, ":%d", place->column);
    pcf_buf_puts(out, ": ");
}

static void add_quoted(pcf_buf *out, const char **separator, const char *what, const char *text)
{
    if (!text)
        return;
    pcf_buf_printf(out, "%s%s '", *separator, what);
    add_text(out, text);
    pcf_buf_putc(out, '\'');
    *separator = ", ";
}

static void add_data_place(pcf_buf *out, const pcf_diag *diag)
{
    const pcf_place *place = &diag->place;
    const char *separator = "  at ";
    size_t start = out->size;
    add_quoted(out, &separator, "entity", place->entity);
    if (place->row) {
        pcf_buf_printf(out, "%srow %" PRId64 "%s", separator, place->row,
                       diag->is_query_row ? " of the query's result" : "");
        separator = ", ";
    }
    add_quoted(out, &separator, "key", diag->key);
    add_quoted(out, &separator, "attribute", place->attribute);
    add_quoted(out, &separator, "value", place->value);
    if (out->size > start)
        pcf_buf_putc(out, '\n');
}

/* The line, or the part of a long one around the column, and a caret under the column. */
static void add_excerpt(pcf_buf *out, const pcf_place *place)
{
    const char *text = place->excerpt;
    size_t size = strlen(text);
    int caret = 0;
    int column = 1;
    pcf_buf_printf(out, "%5d | ", place->line);
    for (size_t at = 0; at < size && column <= place->column + AFTER_CARET + BEFORE_CARET - caret; column++) {
        uint32_t character = 0;
        size_t length = pcf_utf8_decode(&character, text + at, size - at);
        length += length == 0;
        size_t start = out->size;
        if (column >= place->column - BEFORE_CARET)
            pcf_buf_printable(out, character == '\t' ? " " : text + at, length);
        if (column < place->column && out->size > start)
            caret += out->data[start] == '\\' ? (int)(out->size - start) : 1;
        at += length;
    }
    pcf_buf_putc(out, '\n');
    if (place->column)
        pcf_buf_printf(out, "      | %*s^\n", caret, "");
}

static void add_diag(pcf_buf *out, const pcf_diag *diag)
{
    add_position(out, &diag->place);
    pcf_buf_printf(out, "%s[%s]: ", diag->severity == PCF_ERROR ? "error" : "warning", diag->code);
    add_text(out, diag->message);
    pcf_buf_putc(out, '\n');
    if (diag->place.excerpt)
        add_excerpt(out, &diag->place);
    add_data_place(out, diag);
    if (diag->hint) {
        pcf_buf_puts(out, "  hint: ");
        add_text(out, diag->hint);
        pcf_buf_putc(out, '\n');
    }
}

const char *pcf_diags_text(pcf_diags *diags, pcf_severity severity)
{
    if (!diags)
        return "";
    pcf_buf_clear(&diags->text);
    for (size_t i = 0; i < diags->kept.count; i++)
        if (diags->kept.at[i]->severity >= severity)
            add_diag(&diags->text, diags->kept.at[i]);
    size_t errors = diags->errors - diags->kept_errors;
    size_t warnings = severity == PCF_WARNING ? diags->dropped - errors : 0;
    if (errors)
        pcf_buf_printf(&diags->text, "%zu more error%s not shown\n", errors, errors == 1 ? "" : "s");
    if (warnings)
        pcf_buf_printf(&diags->text, "%zu more warning%s not shown\n", warnings, warnings == 1 ? "" : "s");
    return pcf_buf_text(&diags->text);
}
