/* A growable run of bytes. Running out of memory sets `failed`, so a caller checks once, at the end. */
#ifndef PCF_BASE_BUF_H
#define PCF_BASE_BUF_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "base/macros.h"

/** Zero-initialise to get an empty buffer. `data` is aligned for any type, so it can hold an array of structs. */
typedef struct pcf_buf {
    char *data;
    size_t size;
    size_t capacity;
    bool failed;
} pcf_buf;

/** Make room for `more` bytes and a NUL; false if that failed. */
bool pcf_buf_grow(pcf_buf *buf, size_t more);

static inline void pcf_buf_add(pcf_buf *buf, const void *bytes, size_t size)
{
    if (size == 0 || (buf->capacity - buf->size <= size && !pcf_buf_grow(buf, size)))
        return;
    memcpy(buf->data + buf->size, bytes, size);
    buf->size += size;
}

static inline void pcf_buf_putc(pcf_buf *buf, char c)
{
    pcf_buf_add(buf, &c, 1);
}

static inline void pcf_buf_puts(pcf_buf *buf, const char *text)
{
    pcf_buf_add(buf, text, strlen(text));
}

/** Empty the buffer, keeping its memory and its `failed` flag. */
static inline void pcf_buf_clear(pcf_buf *buf)
{
    buf->size = 0;
}

void pcf_buf_printf(pcf_buf *buf, const char *format, ...) PCF_PRINTF(2, 3);
void pcf_buf_vprintf(pcf_buf *buf, const char *format, va_list args) PCF_PRINTF(2, 0);

/** Append `name` as a quoted SQL identifier. */
void pcf_buf_sql_name(pcf_buf *buf, const char *name);
/** Append `text` as an SQL string literal. */
void pcf_buf_sql_text(pcf_buf *buf, const char *text);
/** Append `size` bytes within that `quote`, which is doubled among them. */
void pcf_buf_quoted(pcf_buf *buf, char quote, const char *text, size_t size);
/** Append a quoted JSON string. */
void pcf_buf_json_text(pcf_buf *buf, const char *text, size_t size);
/** Append the like of "1 model" or "1,200 models". With a NULL `noun`, just the number. */
void pcf_buf_count(pcf_buf *buf, int64_t count, const char *noun);
/** Append text for a terminal: control characters and invalid UTF-8 become visible escapes. */
void pcf_buf_printable(pcf_buf *buf, const char *text, size_t size);

/** The contents with a NUL after them. Borrowed until the next change; never NULL. */
const char *pcf_buf_text(pcf_buf *buf);
/** The same, but NULL if it is empty. */
static inline const char *pcf_buf_text_or_null(pcf_buf *buf)
{
    return buf->size > 0 ? pcf_buf_text(buf) : NULL;
}
/** Hand the NUL-ended contents to the caller to free(), leaving `buf` empty. NULL if it had failed. */
char *pcf_buf_take(pcf_buf *buf);
void pcf_buf_free(pcf_buf *buf);

#endif
