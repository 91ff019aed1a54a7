/* Freed blocks wait in a queue for their size, poisoned, and the oldest is used again once enough others are waiting.
 */
#include "support/quick_heap.h"

#include <pthread.h>
#include <sqlite3.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(bytes, size) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(bytes, size) ((void)0)
#endif
#define UNCHECKED __attribute__((no_sanitize("address", "undefined")))

enum { STEP = 16, LARGEST = 1024, LEAST_WAITING = 32, MOST_WAITING = 2048 };

typedef struct block {
    size_t size;
    char bytes[];
} block;

static struct queue {
    unsigned first, count;
    block *at[MOST_WAITING];
} queues[LARGEST / STEP + 1];

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

UNCHECKED static int round_up(int size)
{
    return (size + STEP - 1) / STEP * STEP;
}

UNCHECKED static int size_of(void *bytes)
{
    return (int)((block *)bytes)[-1].size;
}

UNCHECKED static block *take_oldest(struct queue *queue)
{
    block *oldest = NULL;
    pthread_mutex_lock(&lock);
    if (queue->count > LEAST_WAITING) {
        block **slot = &queue->at[queue->first++ % MOST_WAITING];
        oldest = *slot;
        *slot = NULL; /* Else a leak of it would go unseen. */
        queue->count--;
        ASAN_UNPOISON_MEMORY_REGION(oldest->bytes, oldest->size);
    }
    pthread_mutex_unlock(&lock);
    return oldest;
}

UNCHECKED static bool enqueue(struct queue *queue, block *freed)
{
    pthread_mutex_lock(&lock);
    bool has_room = queue->count < MOST_WAITING;
    if (has_room) {
        ASAN_POISON_MEMORY_REGION(freed->bytes, freed->size);
        queue->at[(queue->first + queue->count++) % MOST_WAITING] = freed;
    }
    pthread_mutex_unlock(&lock);
    return has_room;
}

UNCHECKED static void *allocate(int wanted)
{
    size_t size = (size_t)round_up(wanted);
    block *given = size <= LARGEST ? take_oldest(&queues[size / STEP]) : NULL;
    if (!given)
        given = malloc(sizeof *given + size);
    if (!given)
        return NULL;
    given->size = size;
    return given->bytes;
}

static void release(void *bytes)
{
    block *freed = (block *)bytes - 1;
    *(volatile char *)bytes = 0; /* Finds a block that is freed twice. */
    if (freed->size > LARGEST || !enqueue(&queues[freed->size / STEP], freed))
        free(freed);
}

static void *resize(void *bytes, int size)
{
    void *moved = allocate(size);
    if (moved) {
        memcpy(moved, bytes, (size_t)(size < size_of(bytes) ? size : size_of(bytes)));
        release(bytes);
    }
    return moved;
}

static int start(void *arg)
{
    (void)arg;
    return SQLITE_OK;
}

void quick_heap_install(void)
{
    const sqlite3_mem_methods methods = {allocate, release, resize, size_of, round_up, start};
    if (sqlite3_config(SQLITE_CONFIG_MALLOC, &methods) != SQLITE_OK ||
        sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0) != SQLITE_OK)
        abort();
}
