/* How the command gets its memory. These settings hold for a whole process, so the library leaves them to its host. */
#include <malloc.h>
#include <sqlite3.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/host/background.h"
#include "cli/cli.h"

#if defined M_TOP_PAD && defined MADV_HUGEPAGE

#ifdef MADV_POPULATE_WRITE
#define FETCHES_AHEAD
#endif

enum { HEAP_SIZE = 64 << 20 };
static char *heap_start;

/* Left to itself, glibc comes to keep tens of megabytes that a second thread has freed. */
static void give_back_large_blocks(void)
{
    enum { LARGE = 8 << 20 };
    (void)mallopt(M_MMAP_THRESHOLD, LARGE);
    (void)mallopt(M_TRIM_THRESHOLD, LARGE);
}

/* A large job reaches all over its page cache and its hash tables, and saves up to a tenth of its time on huge pages.
 * So all threads share one heap, which is grown at once and advised. Only the part that is used takes memory. */
static void use_huge_pages(void)
{
    enum { MORE_THAN_IS_FREE = 1 << 20 };
    (void)mallopt(M_ARENA_MAX, 1);
    (void)mallopt(M_TOP_PAD, HEAP_SIZE);
    heap_start = sbrk(0);
    void *volatile growth = malloc(MORE_THAN_IS_FREE);
    free(growth);
    char *end = sbrk(0);
    heap_start -= (uintptr_t)heap_start % (uintptr_t)getpagesize();
    (void)madvise(heap_start, (size_t)(end - heap_start), MADV_HUGEPAGE);
}

#endif

void cli_tune_memory(void)
{
    (void)sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0); /* Counting takes a lock for each allocation. */
#if defined M_TOP_PAD && defined MADV_HUGEPAGE
    give_back_large_blocks();
    use_huge_pages();
#endif
}

#ifdef FETCHES_AHEAD

static struct {
    pcf_background thread;
    size_t from, to; /**< In the heap. */
    size_t first;    /**< How much of it was used at the first fetch. */
} fetching;

static void fetch_pages(void *arg)
{
    (void)arg;
    (void)madvise(heap_start + fetching.from, fetching.to - fetching.from, MADV_POPULATE_WRITE);
}

/* In a virtual machine the first touch of a huge page can take milliseconds, and an update's page cache grows by dozens
 * of them while the other core has nothing to do. The more the heap has grown, the further this looks ahead. */
void cli_memory_fetch_ahead(void)
{
    enum { LEAST_USED = 12 << 20, STEP = 2 << 20, LEAST_AHEAD = 2 * STEP };
    if (fetching.to == HEAP_SIZE || pcf_background_is_busy(&fetching.thread))
        return;
    pcf_background_wait(&fetching.thread);
    const size_t used = ((size_t)((char *)sbrk(0) - heap_start) - mallinfo2().keepcost) / STEP * STEP;
    if (used < LEAST_USED || used >= HEAP_SIZE || used < fetching.first)
        return;
    fetching.first = fetching.first ? fetching.first : used;
    const size_t wanted = used + LEAST_AHEAD + (used - fetching.first);
    if (wanted <= fetching.to)
        return;
    fetching.from = fetching.to > used ? fetching.to : used;
    fetching.to = wanted < HEAP_SIZE ? wanted : HEAP_SIZE;
    pcf_background_start(&fetching.thread, fetch_pages, NULL);
}

void cli_memory_stop_fetching(void)
{
    pcf_background_stop(&fetching.thread);
}

#else

void cli_memory_fetch_ahead(void)
{
}

void cli_memory_stop_fetching(void)
{
}

#endif
