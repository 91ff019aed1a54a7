/* Telling the encoding of a text, and converting one that is not UTF-8 into a temporary file. */
#include "source/encoding.h"

#include <errno.h>

#include "base/file.h"
#include "base/read/encoding.h"
#include "base/text.h"

enum {
    CHUNK = 16384,
    FOREIGN_RUN = 3 /**< Western words have no more accented letters in a row; other scripts do. */
};

static const char western[] = "windows-1252";

static pcf_status not_encoded_as(const pcf_text_file *input, uint64_t offset, const char *encoding, pcf_diags *diags)
{
    pcf_place place = pcf_text_file_place(input, offset, diags);
    pcf_error(diags, PCF_DIAG_BAD_ENCODING, &place, "the text is not valid %s", encoding);
    pcf_hint(diags,
             "save the file as UTF-8, or set the loader's 'encoding' to the file's encoding, such as windows-1250");
    return PCF_ERR_SOURCE;
}

static pcf_status convert_all(pcf_text_file *out, const pcf_text_file *in, pcf_decoder *decoder, pcf_buf *utf8,
                              const char *encoding, pcf_diags *diags)
{
    char raw[CHUNK];
    for (uint64_t offset = 0;;) {
        size_t got = 0;
        PCF_TRY(pcf_text_file_read(&got, in, offset, raw, sizeof raw, diags));
        pcf_buf_clear(utf8);
        size_t used = pcf_decoder_add(utf8, decoder, raw, got);
        if (utf8->failed)
            return pcf_nomem(diags);
        int error = pcf_file_write(out->fd, utf8->data, utf8->size);
        if (error)
            return pcf_text_file_no_room(error, diags);
        out->size += utf8->size;
        if (got == 0)
            return PCF_OK;
        if (used == 0)
            return not_encoded_as(out, out->size, encoding, diags);
        offset += used;
    }
}

static pcf_status convert(pcf_text_file *input, const char *encoding, pcf_diags *diags)
{
    pcf_decoder decoder;
    if (!pcf_decoder_open(&decoder, encoding)) {
        pcf_error(diags, PCF_DIAG_BAD_SETTING, &(pcf_place){.file = input->shown},
                  "this system cannot read the encoding '%s'", encoding);
        pcf_hint(diags, "save the file as UTF-8, and remove the loader's 'encoding'");
        return PCF_ERR_CONFIG;
    }
    pcf_buf utf8 = {0};
    pcf_text_file converted = {.shown = input->shown, .fd = pcf_file_temporary()};
    pcf_status status = converted.fd < 0 ? pcf_text_file_no_room(errno, diags)
                                         : convert_all(&converted, input, &decoder, &utf8, encoding, diags);
    pcf_buf_free(&utf8);
    pcf_decoder_close(&decoder);
    pcf_text_file_close(input);
    *input = converted;
    return status;
}

static size_t ascii_prefix(const char *text, size_t size)
{
    size_t length = 0;
    while (length < size && !(text[length] & 0x80))
        length++;
    return length;
}

/* How much of the input, from its start, `prefix` accepts. */
static pcf_status measure_prefix(uint64_t *out, const pcf_text_file *input, size_t (*prefix)(const char *, size_t),
                                 pcf_diags *diags)
{
    char chunk[CHUNK];
    size_t valid = 1;
    for (*out = 0; valid > 0; *out += valid) {
        size_t got = 0;
        PCF_TRY(pcf_text_file_read(&got, input, *out, chunk, sizeof chunk, diags));
        valid = prefix(chunk, got);
    }
    return PCF_OK;
}

/* Not so if part of it is UTF-8, if it has bytes that Windows-1252 leaves undefined, or if it reads as another script.
 */
static pcf_status could_be_western(bool *out, const pcf_text_file *input, pcf_diags *diags)
{
    enum { OVERLAP = 3 };
    char chunk[CHUNK + OVERLAP];
    int run = 0;
    *out = false;
    for (uint64_t offset = 0; offset < input->size; offset += CHUNK) {
        size_t got = 0;
        PCF_TRY(pcf_text_file_read(&got, input, offset, chunk, sizeof chunk, diags));
        for (size_t i = 0; i < got && i < CHUNK; i++) {
            unsigned char byte = (unsigned char)chunk[i];
            if (byte < 0x80 || byte == 0xA0) {
                run = 0;
                continue;
            }
            /* Of the two-byte forms only these are likelier as UTF-8 than as a letter and a symbol, as in `Ø½`. */
            uint32_t character = 0;
            bool is_utf8 = pcf_utf8_decode(&character, chunk + i, got - i) > 0 && (byte <= 0xC5 || byte == 0xE2);
            run += run == 0 || chunk[i] != chunk[i > 0 ? i - 1 : 0];
            if (is_utf8 || run > FOREIGN_RUN || strchr("\x81\x8D\x8F\x90\x9D", byte))
                return PCF_OK;
        }
    }
    *out = true;
    return PCF_OK;
}

static pcf_status verify_utf8(pcf_text_file *input, bool may_guess, pcf_diags *diags)
{
    uint64_t invalid = 0;
    PCF_TRY(measure_prefix(&invalid, input, pcf_utf8_valid_prefix, diags));
    if (invalid == input->size)
        return PCF_OK;
    bool is_western = false;
    if (may_guess)
        PCF_TRY(could_be_western(&is_western, input, diags));
    if (!is_western)
        return not_encoded_as(input, invalid, "UTF-8", diags);
    pcf_place place = pcf_text_file_place(input, invalid, diags);
    pcf_warn(diags, PCF_DIAG_ASSUMED_ENCODING, &place, "the file is not UTF-8, so it is read as %s", western);
    pcf_hint(diags, "set the loader's 'encoding' to this encoding if it is correct, or to the file's real encoding");
    return convert(input, western, diags);
}

/* Other text is hardly ever valid UTF-8, so the setting was likely written for an earlier file. It stands only where
 * the bytes make sense in a code page too. */
static pcf_status check_not_utf8(const pcf_text_file *input, const char *encoding, pcf_diags *diags)
{
    uint64_t ascii = 0;
    uint64_t valid = 0;
    PCF_TRY(measure_prefix(&ascii, input, ascii_prefix, diags));
    PCF_TRY(measure_prefix(&valid, input, pcf_utf8_valid_prefix, diags));
    if (ascii == input->size || valid < input->size)
        return PCF_OK;
    bool may_stand = false;
    PCF_TRY(could_be_western(&may_stand, input, diags));
    pcf_place place = pcf_text_file_place(input, ascii, diags);
    pcf_diag_add(diags, may_stand ? PCF_WARNING : PCF_ERROR, PCF_DIAG_DOUBTFUL_ENCODING, &place,
                 "the file looks like UTF-8, so reading it as %s gives wrong characters", encoding);
    pcf_hint(diags, "remove the loader's 'encoding', or save the file as UTF-8 with a byte-order mark");
    return may_stand ? PCF_OK : PCF_ERR_SOURCE;
}

pcf_status pcf_text_file_decode(pcf_text_file *input, const char *encoding, bool verify, pcf_diags *diags)
{
    char head[4];
    size_t got = 0;
    PCF_TRY(pcf_text_file_read(&got, input, 0, head, sizeof head, diags));
    size_t mark_size = 0;
    const char *marked = pcf_encoding_of_mark(&mark_size, head, got);
    const char *wide = pcf_encoding_of_zeros(head, got, 2);
    input->start += mark_size;
    input->size -= mark_size;
    if (marked)
        encoding = marked;
    else if (!encoding || pcf_same_name(encoding, "utf-16"))
        encoding = wide ? wide : encoding;

    if (!encoding || pcf_encoding_is_utf8(encoding))
        return verify ? verify_utf8(input, !encoding, diags) : PCF_OK;
    if (!marked && !wide)
        PCF_TRY(check_not_utf8(input, encoding, diags));
    return convert(input, encoding, diags);
}
