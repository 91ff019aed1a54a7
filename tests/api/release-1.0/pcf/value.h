/* One value of a source row or a query result. */
#ifndef PCF_VALUE_H
#define PCF_VALUE_H

#include <stddef.h>
#include <stdint.h>

typedef enum pcf_type {
    PCF_NULL = 0,
    PCF_BOOL, /**< `integer` is 0 or 1. */
    PCF_INT,
    PCF_REAL,
    PCF_TEXT, /**< UTF-8. */
    PCF_JSON, /**< The text of a JSON array or object. */
    PCF_BLOB
} pcf_type;

/** A value never owns its bytes. Text need not end in NUL, and may hold one: `size` is its length. */
typedef struct pcf_value {
    pcf_type type;
    size_t size;
    union {
        int64_t integer;
        double real;
        const char *bytes;
    };
} pcf_value;

#endif
