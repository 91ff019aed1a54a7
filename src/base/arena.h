/* Memory that is freed all at once. Every allocator here returns NULL when out of memory. */
#ifndef PCF_BASE_ARENA_H
#define PCF_BASE_ARENA_H

#include <stddef.h>

#include "base/buf.h"

/** Zero-initialise to get an empty arena. */
typedef struct pcf_arena {
    struct pcf_arena_block *block;
    size_t used;
} pcf_arena;

/** `count` zeroed items, aligned for any scalar. */
void *pcf_arena_alloc(pcf_arena *arena, size_t count, size_t size);
char *pcf_arena_strdup(pcf_arena *arena, const char *text);
/** A copy of `size` bytes, with a NUL after them. */
char *pcf_arena_copy(pcf_arena *arena, const void *bytes, size_t size);
char *pcf_arena_printf(pcf_arena *arena, const char *format, ...) PCF_PRINTF(2, 3);
char *pcf_arena_vprintf(pcf_arena *arena, const char *format, va_list args) PCF_PRINTF(2, 0);
/** A NUL-ended copy of the contents; NULL too if `buf` has failed. */
char *pcf_arena_text(pcf_arena *arena, const pcf_buf *buf);
/** The same, and frees `buf`. */
char *pcf_arena_take(pcf_arena *arena, pcf_buf *buf);

/** Forget every allocation, keeping one block for reuse. */
void pcf_arena_reset(pcf_arena *arena);
void pcf_arena_free(pcf_arena *arena);

#define PCF_NEW(arena, type) ((type *)pcf_arena_alloc(arena, 1, sizeof(type)))
#define PCF_NEW_ARRAY(arena, type, count) ((type *)pcf_arena_alloc(arena, count, sizeof(type)))

/** A growable array in an arena. Zero-initialise it and add only with PCF_PUSH, which may move the items. */
#define PCF_LIST(type) \
    struct {           \
        type *at;      \
        size_t count;  \
    }

/** Append the value to `list`; false when out of memory. */
#define PCF_PUSH(arena, list, ...)                                                   \
    (pcf_arena_grow(arena, &(list).at, (list).count, sizeof(__typeof__(*(list).at))) \
         ? ((list).at[(list).count] = (__VA_ARGS__), (list).count++, 1)              \
         : 0)

/** Make room for one more item in the array that `*items` points at. */
int pcf_arena_grow(pcf_arena *arena, void *items, size_t count, size_t size);

#endif
