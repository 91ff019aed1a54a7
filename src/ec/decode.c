/* The bytes of an XML file as UTF-8.
 * The bytes count for more than the declaration, which editors leave as it was when they save in another encoding. */
#include <errno.h>
#include <iconv.h>
#include <stdio.h>

#include "base/text.h"
#include "ec/dom.h"

enum { ENCODING_SIZE = 32, DECLARATION_SIZE = 120 };

static const char utf8_mark[] = "\xEF\xBB\xBF";

static const char *wide_encoding(const pcf_buf *bytes)
{
    static const struct {
        const char *start;
        size_t size;
        const char *encoding;
    } signs[] = {
        {"\xFF\xFE\0\0", 4, "UTF-32LE"}, {"\0\0\xFE\xFF", 4, "UTF-32BE"}, {"\xFF\xFE", 2, "UTF-16LE"},
        {"\xFE\xFF", 2, "UTF-16BE"},     {"<\0", 2, "UTF-16LE"},          {"\0<", 2, "UTF-16BE"},
    };
    for (size_t i = 0; i < PCF_COUNT(signs); i++)
        if (bytes->size >= signs[i].size && memcmp(bytes->data, signs[i].start, signs[i].size) == 0)
            return signs[i].encoding;
    return NULL;
}

/* Whether the declaration names an encoding other than a Unicode one. */
static bool declared_encoding(char out[ENCODING_SIZE], const pcf_buf *bytes)
{
    char start[DECLARATION_SIZE];
    (void)snprintf(start, sizeof start, "%.*s", (int)bytes->size, bytes->data);
    const char *at = strstr(start, "encoding");
    return at && sscanf(at, "encoding%*[ ='\"]%31[-_A-Za-z0-9]", out) == 1 && strlen(out) > 3 &&
           !pcf_text_is(out, 3, "utf");
}

/* False if the bytes are not in that encoding; `out` then has those before the fault. */
static bool convert(pcf_buf *out, const char *encoding, const pcf_buf *bytes)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    char *from = bytes->data;
    size_t left = bytes->size;
    bool ok = true;
    while (ok && left > 0) {
        char chunk[4096];
        char *to = chunk;
        size_t room = sizeof chunk;
        ok = iconv(converter, &from, &left, &to, &room) != (size_t)-1 || errno == E2BIG;
        pcf_buf_add(out, chunk, sizeof chunk - room);
    }
    iconv_close(converter);
    return ok;
}

static pcf_place place_after(const char *file, const char *text, size_t size)
{
    pcf_place place = {.file = file, .line = 1};
    for (size_t i = 0; i < size; i++)
        place.line += text[i] == '\n';
    return place;
}

static pcf_status keep(pcf_ec_document *out, pcf_arena *arena, pcf_buf *utf8)
{
    const char *text = pcf_buf_text(utf8);
    size_t mark = strncmp(text, utf8_mark, strlen(utf8_mark)) == 0 ? strlen(utf8_mark) : 0;
    out->size = utf8->size - mark;
    out->text = utf8->failed ? NULL : pcf_arena_copy(arena, text + mark, out->size);
    return out->text ? PCF_OK : PCF_ERR_NOMEM;
}

pcf_status pcf_ec_decode(pcf_ec_document *out, pcf_arena *arena, const char *file, pcf_buf *bytes, pcf_diags *diags)
{
    *out = (pcf_ec_document){.file = file};
    const char *text = pcf_buf_text(bytes);
    const char *encoding = wide_encoding(bytes);
    size_t valid = pcf_utf8_valid_prefix(text, bytes->size);
    if (!encoding && (valid == bytes->size || strncmp(text, utf8_mark, strlen(utf8_mark)) == 0))
        return keep(out, arena, bytes);

    char declared[ENCODING_SIZE];
    if (!encoding && declared_encoding(declared, bytes))
        encoding = declared;
    if (!encoding && diags) {
        pcf_place place = place_after(file, text, valid);
        pcf_warn(diags, PCF_DIAG_SCHEMA_ENCODING, &place, "the file is not UTF-8, so it is read as Windows-1252");
        pcf_hint(diags, "save it as UTF-8, or name its encoding in the XML declaration");
    }
    encoding = encoding ? encoding : "Windows-1252";

    pcf_buf utf8 = {0};
    pcf_status status = convert(&utf8, encoding, bytes) ? keep(out, arena, &utf8) : PCF_ERR_CONFIG;
    if (status == PCF_ERR_CONFIG && diags) {
        pcf_place place = place_after(file, utf8.data, utf8.size);
        pcf_error(diags, PCF_DIAG_SCHEMA_ENCODING, &place, "the file cannot be read as %s", encoding);
        pcf_hint(diags, "save it as UTF-8");
    }
    pcf_buf_free(&utf8);
    return status;
}
