/* The linker's --wrap puts these allocators in front of the real ones; tests/meson.build lists them. */
#include "support/faulty_heap.h"

#include <errno.h>
#include <execinfo.h>
#include <pthread.h>
#include <sqlite3.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#include "base/arena.h"
#include "base/buf.h"
#include "support/support.h"

enum { MOST_FRAMES = 40, MOST_LISTED = 1 << 20, SLOTS = 2 * MOST_LISTED };

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker chooses these names. */
extern const char __executable_start[], etext[];

typedef struct callers {
    uintptr_t at[MOST_FRAMES];
    int count;
} callers;

static _Atomic enum { IDLE, LISTING, ARMED } mode;
static pthread_t main_thread;
static size_t counts[2];

static pthread_mutex_t list_lock = PTHREAD_MUTEX_INITIALIZER;
static allocation *listed;
static size_t listed_count;
static uint64_t *seen;
static int list_depth;

static allocation doomed;
static callers failed;

/* The return addresses within this program, innermost first. Those in SQLite are left out. */
static __attribute__((noinline)) callers find_callers(void)
{
    enum { OWN_FRAMES = 3 }; /* This, should_fail() and the allocator. */
    void *frames[MOST_FRAMES];
    callers found = {0};
    int count = backtrace(frames, MOST_FRAMES);
    for (int i = 0, own = 0; i < count; i++) {
        uintptr_t address = (uintptr_t)frames[i];
        if (address >= (uintptr_t)__executable_start && address < (uintptr_t)etext && own++ >= OWN_FRAMES)
            found.at[found.count++] = address - (uintptr_t)__executable_start;
    }
    return found;
}

static bool is_new(const callers *from)
{
    uint64_t hash = XXH3_64bits(from->at, (size_t)list_depth * sizeof *from->at);
    size_t slot = hash % SLOTS;
    while (seen[slot] && seen[slot] != hash)
        slot = (slot + 1) % SLOTS;
    bool is_free = !seen[slot];
    seen[slot] = hash;
    return is_free;
}

static __attribute__((noinline)) bool should_fail(void)
{
    if (mode == IDLE)
        return false;
    bool is_main = pthread_equal(pthread_self(), main_thread);
    const allocation current = {is_main, counts[is_main]++};
    if (mode == LISTING) {
        const callers from = list_depth ? find_callers() : (callers){0};
        pthread_mutex_lock(&list_lock);
        if (listed_count < MOST_LISTED && (!list_depth || is_new(&from)))
            listed[listed_count++] = current;
        pthread_mutex_unlock(&list_lock);
        return false;
    }
    if (is_main != doomed.is_on_main_thread || current.number != doomed.number)
        return false;
    failed = find_callers();
    errno = ENOMEM;
    return true;
}

#define WRAP(type, name, parameters, arguments)             \
    __typeof__(name) __real_##name, __wrap_##name;          \
    type __wrap_##name parameters                           \
    {                                                       \
        return should_fail() ? 0 : __real_##name arguments; \
    }

/* clang-format off */
WRAP(void *, malloc, (size_t size), (size))
WRAP(void *, calloc, (size_t count, size_t size), (count, size))
WRAP(void *, realloc, (void *old, size_t size), (old, size))
WRAP(char *, strndup, (const char *text, size_t size), (text, size))
WRAP(void *, pcf_arena_alloc, (pcf_arena *arena, size_t count, size_t size), (arena, count, size))
WRAP(char *, pcf_arena_copy, (pcf_arena *arena, const void *bytes, size_t size), (arena, bytes, size))
WRAP(char *, pcf_arena_strdup, (pcf_arena *arena, const char *text), (arena, text))
WRAP(char *, pcf_arena_vprintf, (pcf_arena *arena, const char *format, va_list args), (arena, format, args))
WRAP(char *, pcf_arena_text, (pcf_arena *arena, const pcf_buf *buf), (arena, buf))
WRAP(int, pcf_arena_grow, (pcf_arena *arena, void *items, size_t count, size_t size), (arena, items, count, size))
/* clang-format on */

__typeof__(pcf_arena_printf) __wrap_pcf_arena_printf;
char *__wrap_pcf_arena_printf(pcf_arena *arena, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    char *text = __wrap_pcf_arena_vprintf(arena, format, args);
    va_end(args);
    return text;
}

__typeof__(pcf_arena_take) __wrap_pcf_arena_take;
char *__wrap_pcf_arena_take(pcf_arena *arena, pcf_buf *buf)
{
    char *text = __wrap_pcf_arena_text(arena, buf);
    pcf_buf_free(buf);
    return text;
}

static sqlite3_mem_methods sqlite_heap;

static void *sqlite_malloc(int size)
{
    return should_fail() ? NULL : sqlite_heap.xMalloc(size);
}

static void *sqlite_realloc(void *old, int size)
{
    return should_fail() ? NULL : sqlite_heap.xRealloc(old, size);
}

void heap_install(void)
{
    ck_assert_int_eq(sqlite3_config(SQLITE_CONFIG_GETMALLOC, &sqlite_heap), SQLITE_OK);
    sqlite3_mem_methods faulty = sqlite_heap;
    faulty.xMalloc = sqlite_malloc;
    faulty.xRealloc = sqlite_realloc;
    ck_assert_int_eq(sqlite3_config(SQLITE_CONFIG_MALLOC, &faulty), SQLITE_OK);
    /* Without its own pool, SQLite comes here for small blocks too. */
    ck_assert_int_eq(sqlite3_config(SQLITE_CONFIG_LOOKASIDE, 0, 0), SQLITE_OK);
    main_thread = pthread_self();
}

void heap_list_begin(int depth)
{
    free(listed);
    listed = calloc(MOST_LISTED, sizeof *listed);
    seen = calloc(SLOTS, sizeof *seen);
    ck_assert(listed && seen && depth <= MOST_FRAMES);
    list_depth = depth;
    listed_count = counts[0] = counts[1] = 0;
    mode = LISTING;
}

const allocation *heap_list_end(size_t *count)
{
    mode = IDLE;
    free(seen);
    ck_assert_uint_lt(listed_count, MOST_LISTED);
    *count = listed_count;
    return listed;
}

void heap_arm(allocation which)
{
    doomed = which;
    failed.count = 0;
    counts[0] = counts[1] = 0;
    mode = ARMED;
}

bool heap_disarm(void)
{
    mode = IDLE;
    return failed.count > 0;
}

const char *heap_failed_at(void)
{
    const char *command = test_format("addr2line -fipse %s", program_invocation_name);
    for (int i = 0; i < failed.count; i++)
        command = test_format("%s %zx", command, (size_t)failed.at[i] - 1);
    return command;
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
