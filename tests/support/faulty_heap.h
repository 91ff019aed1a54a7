/* Making one allocation fail: ours from the heap or from an arena, or SQLite's. */
#ifndef PCF_TESTS_FAULTY_HEAP_H
#define PCF_TESTS_FAULTY_HEAP_H

#include <stdbool.h>
#include <stddef.h>

/** Each thread counts for itself, so that a number means the same allocation in every run. */
typedef struct allocation {
    bool is_on_main_thread;
    size_t number;
} allocation;

/** Call it before SQLite is first used. */
void heap_install(void);

/** Start listing allocations. One is left out if its innermost `depth` callers in this program are those of an earlier
 *  one; with 0, none is. */
void heap_list_begin(int depth);
/** The list, which lasts until the next is begun. */
const allocation *heap_list_end(size_t *count);

/** Make that allocation fail, counting from here. */
void heap_arm(allocation which);
/** Whether it was reached. */
bool heap_disarm(void);

/** The callers of the allocation that last failed, as a command that names them. Lasts the test. */
const char *heap_failed_at(void);

#endif
