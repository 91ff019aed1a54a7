/* A chain of blocks, handed out front to back. */
#include "base/arena.h"

#include <stdalign.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_BLOCK = 4 << 10, LARGEST_BLOCK = 1 << 20, FIRST_ITEMS = 4 };

struct pcf_arena_block {
    struct pcf_arena_block *previous;
    size_t size;
    alignas(max_align_t) char bytes[];
};

static void *take(pcf_arena *arena, size_t size, size_t alignment)
{
    size_t start = (arena->used + alignment - 1) & ~(alignment - 1);
    struct pcf_arena_block *block = arena->block;
    if (size > SIZE_MAX / 2)
        return NULL;
    if (!block || start + size > block->size) {
        size_t usual = !block ? FIRST_BLOCK : block->size < LARGEST_BLOCK ? 2 * block->size : LARGEST_BLOCK;
        size_t room = size > usual ? size : usual;
        block = malloc(sizeof *block + room);
        if (!block)
            return NULL;
        block->previous = arena->block;
        block->size = room;
        arena->block = block;
        start = 0;
    }
    arena->used = start + size;
    return block->bytes + start;
}

void *pcf_arena_alloc(pcf_arena *arena, size_t count, size_t size)
{
    size_t total = 0;
    if (__builtin_mul_overflow(count, size, &total))
        return NULL;
    void *memory = take(arena, total, alignof(max_align_t));
    return memory ? memset(memory, 0, total) : NULL;
}

char *pcf_arena_copy(pcf_arena *arena, const void *bytes, size_t size)
{
    char *copy = take(arena, size + 1, 1);
    if (!copy)
        return NULL;
    if (size)
        memcpy(copy, bytes, size);
    copy[size] = '\0';
    return copy;
}

char *pcf_arena_strdup(pcf_arena *arena, const char *text)
{
    return pcf_arena_copy(arena, text, strlen(text));
}

char *pcf_arena_printf(pcf_arena *arena, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    char *text = pcf_arena_vprintf(arena, format, args);
    va_end(args);
    return text;
}

char *pcf_arena_vprintf(pcf_arena *arena, const char *format, va_list args)
{
    va_list measured;
    va_copy(measured, args);
    int size = vsnprintf(NULL, 0, format, measured);
    va_end(measured);
    char *text = size < 0 ? NULL : take(arena, (size_t)size + 1, 1);
    if (text)
        (void)vsnprintf(text, (size_t)size + 1, format, args);
    return text;
}

char *pcf_arena_text(pcf_arena *arena, const pcf_buf *buf)
{
    return buf->failed ? NULL : pcf_arena_copy(arena, buf->size ? buf->data : "", buf->size);
}

char *pcf_arena_take(pcf_arena *arena, pcf_buf *buf)
{
    char *text = pcf_arena_text(arena, buf);
    pcf_buf_free(buf);
    return text;
}

/* The capacity is never stored: it is the count rounded up to a power of two. */
int pcf_arena_grow(pcf_arena *arena, void *items, size_t count, size_t size)
{
    if (count != 0 && (count < FIRST_ITEMS || (count & (count - 1)) != 0))
        return 1;
    void *grown = pcf_arena_alloc(arena, count ? 2 * count : FIRST_ITEMS, size);
    if (!grown)
        return 0;
    if (count) {
        void *old = NULL;
        memcpy(&old, items, sizeof old);
        memcpy(grown, old, count * size);
    }
    memcpy(items, &grown, sizeof grown);
    return 1;
}

static void free_blocks(struct pcf_arena_block *block)
{
    while (block) {
        struct pcf_arena_block *previous = block->previous;
        free(block);
        block = previous;
    }
}

void pcf_arena_reset(pcf_arena *arena)
{
    if (arena->block) {
        free_blocks(arena->block->previous);
        arena->block->previous = NULL;
    }
    arena->used = 0;
}

void pcf_arena_free(pcf_arena *arena)
{
    /* The arena may itself live in one of its blocks. */
    struct pcf_arena_block *blocks = arena->block;
    *arena = (pcf_arena){0};
    free_blocks(blocks);
}
