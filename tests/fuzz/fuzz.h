/* The entry point that each fuzz_*.c defines, for libFuzzer or replay.c to call. */
#ifndef PCF_TESTS_FUZZ_H
#define PCF_TESTS_FUZZ_H

#include <stddef.h>
#include <stdint.h>

/** Try one input and return 0. A fault shows as a crash, a leak or a sanitizer's report. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
