/* Byte-order marks, and conversion through iconv. */
#include "base/read/encoding.h"

#include <errno.h>

#include "base/text.h"

bool pcf_encoding_is_utf8(const char *encoding)
{
    return pcf_same_name(encoding, "utf-8") || pcf_same_name(encoding, "utf8") || pcf_same_name(encoding, "utf-8-sig");
}

bool pcf_encoding_is_known(const char *encoding)
{
    pcf_decoder decoder;
    if (!pcf_decoder_open(&decoder, encoding))
        return pcf_encoding_is_utf8(encoding);
    pcf_decoder_close(&decoder);
    return true;
}

const char *pcf_encoding_of_mark(size_t *mark_size, const char *head, size_t size)
{
    static const struct {
        const char *bytes, *encoding;
        size_t size;
    } marks[] = {{"\xEF\xBB\xBF", "UTF-8", 3},
                 {"\xFF\xFE\0\0", "UTF-32LE", 4},
                 {"\0\0\xFE\xFF", "UTF-32BE", 4},
                 {"\xFF\xFE", "UTF-16LE", 2},
                 {"\xFE\xFF", "UTF-16BE", 2}};
    for (size_t i = 0; i < PCF_COUNT(marks); i++) {
        if (size >= marks[i].size && memcmp(head, marks[i].bytes, marks[i].size) == 0) {
            *mark_size = marks[i].size;
            return marks[i].encoding;
        }
    }
    *mark_size = 0;
    return NULL;
}

const char *pcf_encoding_of_zeros(const char *head, size_t size, size_t ascii)
{
    if (size >= 4 && !head[1] && !head[2] && !head[0] != !head[3])
        return head[0] ? "UTF-32LE" : "UTF-32BE";
    if (size < 2 * ascii || !head[0] == !head[1])
        return NULL;
    if (ascii > 1 && head[head[0] ? 3 : 2])
        return NULL;
    return head[0] ? "UTF-16LE" : "UTF-16BE";
}

bool pcf_decoder_open(pcf_decoder *out, const char *encoding)
{
    /* Suffixes such as //IGNORE would lose characters, and "" means the locale's encoding. */
    if (!encoding[0] || strchr(encoding, '/'))
        return false;
    out->converter = iconv_open("UTF-8", pcf_same_name(encoding, "latin-1") ? "latin1" : encoding);
    return (intptr_t)out->converter != -1;
}

void pcf_decoder_close(pcf_decoder *decoder)
{
    iconv_close(decoder->converter);
}

size_t pcf_decoder_add(pcf_buf *out, pcf_decoder *decoder, const char *bytes, size_t size)
{
    char *from = (char *)bytes;
    size_t left = size;
    for (bool full = true; full;) {
        char chunk[16384];
        char *to = chunk;
        size_t room = sizeof chunk;
        full = iconv(decoder->converter, size > 0 ? &from : NULL, &left, &to, &room) == (size_t)-1 && errno == E2BIG;
        pcf_buf_add(out, chunk, sizeof chunk - room);
    }
    return size - left;
}

bool pcf_decode_text(pcf_buf *out, const char *encoding, const char *bytes, size_t size)
{
    pcf_decoder decoder;
    if (!pcf_decoder_open(&decoder, encoding))
        return false;
    bool whole = pcf_decoder_add(out, &decoder, bytes, size) == size;
    pcf_decoder_add(out, &decoder, NULL, 0);
    pcf_decoder_close(&decoder);
    return whole;
}
