/* Decoding a connector file and finding places in it. */
#include "connector/yaml/document.h"

#include <string.h>

#include "base/read/encoding.h"
#include "base/read/passwords.h"
#include "base/text.h"

/** YAML starts with a byte-order mark or an ASCII character. NULL for UTF-8. */
static const char *wide_encoding(const char *bytes, size_t size)
{
    size_t mark_size = 0;
    const char *marked = pcf_encoding_of_mark(&mark_size, bytes, size);
    if (!marked)
        return pcf_encoding_of_zeros(bytes, size, 1);
    return pcf_encoding_is_utf8(marked) ? NULL : marked;
}

/** Convert as far as the bytes are valid; `*whole` says whether that was all of them. False when out of memory. */
static bool convert(pcf_document *out, bool *whole, pcf_arena *arena, const char *encoding, const char *bytes,
                    size_t size)
{
    pcf_buf utf8 = {0};
    *whole = pcf_decode_text(&utf8, encoding, bytes, size);
    out->size = utf8.size;
    out->text = pcf_arena_take(arena, &utf8);
    return out->text != NULL;
}

/** The length of the line end that `text` starts with, or 0. libyaml also ends a line at NEL, LS and PS. */
static size_t line_end(const char *text)
{
    static const char *const ends[] = {"\n", "\r\n", "\r", "\xc2\x85", "\xe2\x80\xa8", "\xe2\x80\xa9"};
    for (size_t i = 0; i < PCF_COUNT(ends); i++) {
        if (text[0] == ends[i][0] && strncmp(text, ends[i], strlen(ends[i])) == 0)
            return strlen(ends[i]);
    }
    return 0;
}

static bool find_lines(pcf_document *document, pcf_arena *arena)
{
    if (!PCF_PUSH(arena, document->lines, document->text))
        return false;
    for (size_t at = 0; at < document->size;) {
        size_t end = line_end(document->text + at);
        at += end ? end : 1;
        if (end && !PCF_PUSH(arena, document->lines, document->text + at))
            return false;
    }
    return true;
}

pcf_status pcf_document_decode(pcf_document *out, pcf_arena *arena, const char *path, const char *bytes, size_t size,
                               pcf_diags *diags)
{
    *out = (pcf_document){.path = path, .size = size};
    const char *encoding = wide_encoding(bytes, size);
    bool whole = true;
    if (encoding ? !convert(out, &whole, arena, encoding, bytes, size)
                 : !(out->text = pcf_arena_copy(arena, bytes, size)))
        return pcf_nomem(diags);
    while (strncmp(out->text, "\xef\xbb\xbf", 3) == 0) {
        out->text += 3;
        out->size -= 3;
    }
    char *shown = pcf_arena_copy(arena, out->text, out->size);
    if (!shown || !find_lines(out, arena))
        return pcf_nomem(diags);
    pcf_mask_headers(shown);
    out->shown = shown;

    size_t valid = pcf_utf8_valid_prefix(out->text, out->size);
    if (whole && valid == out->size)
        return PCF_OK;
    pcf_place place = pcf_document_locate(out, valid);
    pcf_error(diags, PCF_DIAG_CONNECTOR_ENCODING, &place, "the file is not valid %.6s text",
              encoding ? encoding : "UTF-8");
    pcf_hint(diags, "save the connector as a YAML text file in UTF-8");
    return PCF_ERR_CONFIG;
}

const char *pcf_document_line(const pcf_document *document, int line)
{
    return line >= 1 && (size_t)line <= document->lines.count ? document->lines.at[line - 1]
                                                              : document->text + document->size;
}

pcf_place pcf_document_place(const pcf_document *document, int line, int column)
{
    const char *excerpt = document->shown + (pcf_document_line(document, line) - document->text);
    return (pcf_place){.file = document->path, .line = line, .column = column, .excerpt = excerpt};
}

pcf_place pcf_document_locate(const pcf_document *document, size_t offset)
{
    const char *at = document->text + (offset < document->size ? offset : document->size);
    size_t line = document->lines.count;
    while (document->lines.at[line - 1] > at)
        line--;
    int column = 1;
    for (const char *byte = document->lines.at[line - 1]; byte < at; byte++)
        column += !pcf_utf8_continues(*byte);
    return pcf_document_place(document, (int)line, column);
}

const char *pcf_place_text(const pcf_place *place)
{
    const char *at = place->excerpt;
    for (int column = 1; column < place->column && *at; column++) {
        at++;
        while (pcf_utf8_continues(*at))
            at++;
    }
    return at;
}
