/* The bytes of an XML file as UTF-8.
 * The bytes count for more than the declaration, which editors leave as it was when they save in another encoding. */
#include <stdio.h>

#include "base/read/encoding.h"
#include "base/read/position.h"
#include "base/text.h"
#include "ec/dom.h"

enum { ENCODING_SIZE = 32, DECLARATION_SIZE = 120 };

/* Whether the declaration names an encoding other than a Unicode one. */
static bool declared_encoding(char out[ENCODING_SIZE], const pcf_buf *bytes)
{
    char start[DECLARATION_SIZE];
    (void)snprintf(start, sizeof start, "%.*s", (int)bytes->size, bytes->data);
    const char *at = strstr(start, "encoding");
    return at && sscanf(at, "encoding%*[ ='\"]%31[-_A-Za-z0-9]", out) == 1 && strlen(out) > 3 &&
           !pcf_text_is(out, 3, "utf");
}

static pcf_place place_after(const char *file, const char *text, size_t size)
{
    pcf_position position = PCF_POSITION_START;
    pcf_position_advance(&position, text, size);
    return (pcf_place){.file = file, .line = position.line};
}

static pcf_status keep(pcf_ec_document *out, pcf_arena *arena, pcf_buf *utf8)
{
    const char *text = pcf_buf_text(utf8);
    size_t mark = 0;
    pcf_encoding_of_mark(&mark, text, utf8->size);
    out->size = utf8->size - mark;
    out->text = utf8->failed ? NULL : pcf_arena_copy(arena, text + mark, out->size);
    return out->text ? PCF_OK : PCF_ERR_NOMEM;
}

pcf_status pcf_ec_decode(pcf_ec_document *out, pcf_arena *arena, const char *file, pcf_buf *bytes, pcf_diags *diags)
{
    *out = (pcf_ec_document){.file = file};
    const char *text = pcf_buf_text(bytes);
    size_t mark_size = 0;
    const char *encoding = pcf_encoding_of_mark(&mark_size, text, bytes->size);
    encoding = encoding ? encoding : pcf_encoding_of_zeros(text, bytes->size, 1);
    size_t valid = pcf_utf8_valid_prefix(text, bytes->size);
    if (encoding ? pcf_encoding_is_utf8(encoding) : valid == bytes->size)
        return keep(out, arena, bytes);

    char declared[ENCODING_SIZE];
    if (!encoding && declared_encoding(declared, bytes))
        encoding = declared;
    if (!encoding && diags) {
        pcf_place place = place_after(file, text, valid);
        pcf_warn(diags, PCF_DIAG_SCHEMA_ENCODING, &place, "the file is not UTF-8, so it is read as Windows-1252");
        pcf_hint(diags, "save the file as UTF-8, or give its encoding in the XML declaration");
    }
    encoding = encoding ? encoding : "Windows-1252";

    pcf_buf utf8 = {0};
    pcf_status status = pcf_decode_text(&utf8, encoding, text, bytes->size) ? keep(out, arena, &utf8) : PCF_ERR_CONFIG;
    if (status == PCF_ERR_CONFIG && diags) {
        pcf_place place = place_after(file, utf8.data, utf8.size);
        pcf_error(diags, PCF_DIAG_SCHEMA_ENCODING, &place, "the file cannot be read as %s", encoding);
        pcf_hint(diags, "save the file as UTF-8");
    }
    pcf_buf_free(&utf8);
    return status;
}
