/* Growing a buffer, and quoting text into it. */
#include "base/buf.h"

#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/read/ascii.h"
#include "base/text.h"

enum { FIRST_CAPACITY = 64 };

bool pcf_buf_grow(pcf_buf *buf, size_t more)
{
    if (buf->capacity - buf->size > more)
        return true;
    if (buf->failed || more > SIZE_MAX / 4 - buf->size) {
        buf->failed = true;
        return false;
    }
    size_t capacity = buf->capacity ? buf->capacity : FIRST_CAPACITY;
    while (capacity - buf->size <= more)
        capacity *= 2;
    char *data = realloc(buf->data, capacity);
    if (!data) {
        buf->failed = true;
        return false;
    }
    buf->data = data;
    buf->capacity = capacity;
    return true;
}

void pcf_buf_vprintf(pcf_buf *buf, const char *format, va_list args)
{
    if (!pcf_buf_grow(buf, 0))
        return;
    va_list again;
    va_copy(again, args);
    size_t room = buf->capacity - buf->size;
    int size = vsnprintf(buf->data + buf->size, room, format, args);
    if (size >= 0 && pcf_buf_grow(buf, (size_t)size)) {
        if ((size_t)size >= room)
            (void)vsnprintf(buf->data + buf->size, (size_t)size + 1, format, again);
        buf->size += (size_t)size;
    }
    va_end(again);
}

void pcf_buf_printf(pcf_buf *buf, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    pcf_buf_vprintf(buf, format, args);
    va_end(args);
}

void pcf_buf_quoted(pcf_buf *buf, char quote, const char *text, size_t size)
{
    pcf_buf_putc(buf, quote);
    for (size_t i = 0; i < size; i++) {
        if (text[i] == quote)
            pcf_buf_putc(buf, quote);
        pcf_buf_putc(buf, text[i]);
    }
    pcf_buf_putc(buf, quote);
}

void pcf_buf_sql_name(pcf_buf *buf, const char *name)
{
    pcf_buf_quoted(buf, '"', name, strlen(name));
}

void pcf_buf_sql_text(pcf_buf *buf, const char *text)
{
    pcf_buf_quoted(buf, '\'', text, strlen(text));
}

static bool add_short_escape(pcf_buf *buf, uint32_t character)
{
    const char *escape = character == '\n' ? "\\n" : character == '\r' ? "\\r" : character == '\t' ? "\\t" : NULL;
    if (escape)
        pcf_buf_puts(buf, escape);
    return escape != NULL;
}

void pcf_buf_json_text(pcf_buf *buf, const char *text, size_t size)
{
    pcf_buf_putc(buf, '"');
    size_t at = pcf_ascii_prefix(text, size, true);
    pcf_buf_add(buf, text, at);
    while (at < size) {
        uint32_t character = 0;
        size_t length = pcf_utf8_decode(&character, text + at, size - at);
        if (length == 0)
            pcf_buf_puts(buf, "\\ufffd");
        else if (character == '"' || character == '\\')
            pcf_buf_printf(buf, "\\%c", text[at]);
        else if (!pcf_is_control(character))
            pcf_buf_add(buf, text + at, length);
        else if (!add_short_escape(buf, character))
            pcf_buf_printf(buf, "\\u%04x", character);
        at += length ? length : 1;
    }
    pcf_buf_putc(buf, '"');
}

void pcf_buf_count(pcf_buf *buf, int64_t count, const char *noun)
{
    char digits[sizeof "-9,223,372,036,854,775,808"];
    pcf_buf_puts(buf, sqlite3_snprintf(sizeof digits, digits, "%,lld", (long long)count));
    if (noun)
        pcf_buf_printf(buf, " %s%s", noun, count == 1 ? "" : "s");
}

void pcf_buf_printable(pcf_buf *buf, const char *text, size_t size)
{
    size_t at = pcf_ascii_prefix(text, size, false);
    pcf_buf_add(buf, text, at);
    while (at < size) {
        uint32_t character = 0;
        size_t length = pcf_utf8_decode(&character, text + at, size - at);
        if (length == 0)
            pcf_buf_printf(buf, "\\x%02x", (unsigned char)text[at]);
        else if (!pcf_is_control(character))
            pcf_buf_add(buf, text + at, length);
        else if (!add_short_escape(buf, character))
            pcf_buf_printf(buf, "\\x%02x", character);
        at += length ? length : 1;
    }
}

const char *pcf_buf_text(pcf_buf *buf)
{
    if (!buf->data)
        return "";
    buf->data[buf->size] = '\0';
    return buf->data;
}

char *pcf_buf_take(pcf_buf *buf)
{
    char *text = NULL;
    if (!buf->failed && pcf_buf_grow(buf, 0)) {
        text = buf->data;
        text[buf->size] = '\0';
        buf->data = NULL;
    }
    pcf_buf_free(buf);
    return text;
}

void pcf_buf_free(pcf_buf *buf)
{
    free(buf->data);
    *buf = (pcf_buf){0};
}
