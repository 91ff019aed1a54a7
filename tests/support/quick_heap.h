/* Makes SQLite's many small allocations cheaper under AddressSanitizer, where they take a third of a suite's time. */
#ifndef PCF_TESTS_SUPPORT_QUICK_HEAP_H
#define PCF_TESTS_SUPPORT_QUICK_HEAP_H

/** Call it before SQLite is first used. Leaks and uses of freed blocks are still found, but a report may name the
 *  wrong callers. */
void quick_heap_install(void);

#endif
