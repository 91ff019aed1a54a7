/* How the command gets its memory. These settings hold for a whole process, so the library leaves them to its host. */
#include <malloc.h>
#include <sqlite3.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "cli/cli.h"

#if defined M_TOP_PAD && defined MADV_HUGEPAGE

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
    enum { HEAP_SIZE = 64 << 20, MORE_THAN_IS_FREE = 1 << 20 };
    (void)mallopt(M_ARENA_MAX, 1);
    (void)mallopt(M_TOP_PAD, HEAP_SIZE);
    char *start = sbrk(0);
    void *volatile growth = malloc(MORE_THAN_IS_FREE);
    free(growth);
    char *end = sbrk(0);
    start -= (uintptr_t)start % (uintptr_t)getpagesize();
    (void)madvise(start, (size_t)(end - start), MADV_HUGEPAGE);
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
