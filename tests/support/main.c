/* Runs the one suite of a test program, and ends with its counts, which tools/tally reads. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "imodel/bulk.h"
#include "support/quick_heap.h"
#include "support/support.h"

enum { EXIT_ALL_SKIPPED = 77 };

typedef enum outcome { PASSED, FAILED, SKIPPED, OUTCOMES } outcome;

/* Check has no skips of its own, so a test that cannot run stops with a message that says so. */
static outcome outcome_of(TestResult *result)
{
    if (tr_rtype(result) == CK_PASS)
        return PASSED;
    return strncmp(tr_msg(result), SKIP_PREFIX, strlen(SKIP_PREFIX)) == 0 ? SKIPPED : FAILED;
}

int main(void)
{
    int counts[OUTCOMES] = {0};
    if (!is_soak())
        quick_heap_install();
    pcf_bulk_is_forced = getenv("PCF_BULK") != NULL;
    SRunner *runner = srunner_create(test_suite());
    srunner_run_all(runner, CK_SILENT);
    TestResult **results = srunner_results(runner);
    for (int i = 0; i < srunner_ntests_run(runner); i++) {
        outcome found = outcome_of(results[i]);
        counts[found]++;
        if (found == SKIPPED)
            puts(tr_msg(results[i]));
    }
    free(results);
    if (counts[FAILED])
        srunner_print(runner, CK_NORMAL);
    srunner_free(runner);

    printf("checks: %d passed, %d failed, %d skipped\n", counts[PASSED], counts[FAILED], counts[SKIPPED]);
    if (counts[FAILED] || counts[PASSED] + counts[SKIPPED] == 0)
        return EXIT_FAILURE;
    return counts[PASSED] ? EXIT_SUCCESS : EXIT_ALL_SKIPPED;
}
