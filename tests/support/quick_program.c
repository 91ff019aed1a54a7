/* Gives the copy of pcf that the suites run the same quick heap as they have. */
#include <stdlib.h>

#include "support/quick_heap.h"

__attribute__((constructor)) static void install_unless_soaking(void)
{
    if (!getenv("PCF_SOAK"))
        quick_heap_install();
}
