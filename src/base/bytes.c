/* Converting between bytes and hex, base64 or a GUID's text. */
#include "base/bytes.h"

#include "base/text.h"

static const char hex_digits[] = "0123456789abcdef";
static const char base64_digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
/* The bytes between a GUID's dashes. */
static const size_t guid_groups[] = {4, 2, 2, 2, 6};

static int index_in(const char *characters, char c)
{
    const char *found = c ? strchr(characters, c) : NULL;
    return found ? (int)(found - characters) : -1;
}

int pcf_hex_digit(char c)
{
    return index_in(hex_digits, pcf_lower(c));
}

void pcf_hex_print(pcf_buf *out, const void *bytes, size_t size)
{
    const unsigned char *in = bytes;
    for (size_t i = 0; i < size; i++)
        pcf_buf_add(out, (const char[]){hex_digits[in[i] >> 4], hex_digits[in[i] & 0xf]}, 2);
}

void pcf_base64_print(pcf_buf *out, const void *bytes, size_t size)
{
    const unsigned char *in = bytes;
    for (size_t i = 0; i < size; i += 3) {
        uint32_t bits = 0;
        for (size_t j = i; j < i + 3; j++)
            bits = bits << 8 | (j < size ? in[j] : 0U);
        for (size_t j = 0; j < 4; j++)
            pcf_buf_putc(out, (char)(i + j <= size ? base64_digits[bits >> (18 - 6 * j) & 0x3f] : '='));
    }
}

/* Each digit gives `width` bits: 4 for hex, 6 for base64. */
static bool parse(unsigned char *out, size_t *out_size, const char *text, size_t size, unsigned width,
                  const char *ignored)
{
    unsigned bits = 0;
    unsigned held = 0;
    *out_size = 0;
    for (size_t i = 0; i < size; i++) {
        if (index_in(ignored, text[i]) >= 0)
            continue;
        int digit = width == 4 ? pcf_hex_digit(text[i]) : index_in(base64_digits, text[i]);
        if (digit < 0)
            return false;
        bits = (bits << width | (unsigned)digit) & 0xffff;
        held += width;
        if (held >= 8) {
            held -= 8;
            out[(*out_size)++] = (unsigned char)(bits >> held);
        }
    }
    return held < width && (bits & ((1U << held) - 1)) == 0;
}

bool pcf_hex_parse(unsigned char *out, size_t *out_size, const char *text, size_t size, const char *ignored)
{
    return parse(out, out_size, text, size, 4, ignored);
}

bool pcf_base64_parse(unsigned char *out, size_t *out_size, const char *text, size_t size)
{
    return parse(out, out_size, text, size, 6, "=\r\n");
}

bool pcf_guid_parse(unsigned char out[PCF_GUID_SIZE], const char *text, size_t size)
{
    if (size != sizeof "00000000-0000-0000-0000-000000000000" - 1)
        return false;
    for (size_t i = 0; i < PCF_COUNT(guid_groups); i++) {
        size_t parsed = 0;
        if ((i > 0 && *text++ != '-') || !pcf_hex_parse(out, &parsed, text, 2 * guid_groups[i], ""))
            return false;
        out += parsed;
        text += 2 * parsed;
    }
    return true;
}

void pcf_guid_print(pcf_buf *out, const unsigned char guid[PCF_GUID_SIZE])
{
    for (size_t i = 0; i < PCF_COUNT(guid_groups); guid += guid_groups[i++]) {
        if (i > 0)
            pcf_buf_putc(out, '-');
        pcf_hex_print(out, guid, guid_groups[i]);
    }
}

void pcf_guid_mark_random(unsigned char guid[PCF_GUID_SIZE])
{
    guid[6] = (unsigned char)(0x40 | (guid[6] & 0x0f));
    guid[8] = (unsigned char)(0x80 | (guid[8] & 0x3f));
}

bool pcf_hex_number(uint32_t *out, const char *text, size_t digits)
{
    *out = 0;
    for (size_t i = 0; i < digits; i++) {
        int digit = pcf_hex_digit(text[i]);
        if (digit < 0)
            return false;
        *out = *out << 4 | (uint32_t)digit;
    }
    return true;
}

int pcf_percent_escape(const char *text, size_t size)
{
    bool is_escape = size >= 3 && text[0] == '%' && pcf_hex_digit(text[1]) >= 0 && pcf_hex_digit(text[2]) >= 0;
    return is_escape ? pcf_hex_digit(text[1]) * 16 + pcf_hex_digit(text[2]) : -1;
}

void pcf_percent_decode(pcf_buf *out, const char *text, size_t size)
{
    for (size_t at = 0; at < size;) {
        int escaped = pcf_percent_escape(text + at, size - at);
        pcf_buf_putc(out, (char)(escaped < 0 ? text[at] : escaped));
        at += escaped < 0 ? 1 : 3;
    }
}
