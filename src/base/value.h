/* Making and showing values. */
#ifndef PCF_BASE_VALUE_H
#define PCF_BASE_VALUE_H

#include <stdbool.h>
#include <string.h>

#include "base/buf.h"
#include "pcf/value.h"

static inline pcf_value pcf_null(void)
{
    return (pcf_value){.type = PCF_NULL};
}

static inline pcf_value pcf_bool(bool value)
{
    return (pcf_value){.type = PCF_BOOL, .integer = value};
}

static inline pcf_value pcf_int(int64_t value)
{
    return (pcf_value){.type = PCF_INT, .integer = value};
}

/** An instance id, where 0 means none. */
static inline pcf_value pcf_id(int64_t id)
{
    return id ? pcf_int(id) : pcf_null();
}

static inline pcf_value pcf_real(double value)
{
    return (pcf_value){.type = PCF_REAL, .real = value};
}

static inline pcf_value pcf_bytes(pcf_type type, const void *bytes, size_t size)
{
    return (pcf_value){.type = type, .size = size, .bytes = bytes};
}

/** NULL gives the null value. */
static inline pcf_value pcf_text(const char *text)
{
    return text ? pcf_bytes(PCF_TEXT, text, strlen(text)) : pcf_null();
}

static inline bool pcf_has_bytes(const pcf_value *value)
{
    return value->type >= PCF_TEXT;
}

/** Whether two values have the same type and the same bits. */
static inline bool pcf_value_same(const pcf_value *a, const pcf_value *b)
{
    if (a->type != b->type || a->type == PCF_NULL)
        return a->type == b->type;
    if (!pcf_has_bytes(a))
        return a->integer == b->integer;
    return a->size == b->size && (a->size == 0 || memcmp(a->bytes, b->bytes, a->size) == 0);
}

/** Append the value as plain text: nothing for null, `true`, `1.5`, text and JSON as they are, a blob in hex. */
void pcf_value_print(pcf_buf *out, const pcf_value *value);

/** The contents as text, lent until `buf` changes. */
static inline pcf_value pcf_buf_value(pcf_buf *buf)
{
    return pcf_bytes(PCF_TEXT, pcf_buf_text(buf), buf->size);
}

/** Whether it is null, or text that trims to nothing. */
bool pcf_value_is_blank(pcf_value value);

#endif
