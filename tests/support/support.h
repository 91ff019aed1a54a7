/* What all test programs share. Each test_*.c defines test_suite(). */
#ifndef PCF_TESTS_SUPPORT_H
#define PCF_TESTS_SUPPORT_H

#include <check.h>
#include <stdbool.h>
#include <stddef.h>

#include "base/diag.h"
#include "pcf/pcf.h" /* Before `diags`, which the parameters of its inline functions would shadow. */

Suite *test_suite(void);

/** Add a case whose tests each start in an empty temporary working directory, with fresh `diags`. */
TCase *test_case(Suite *suite, const char *name);

extern pcf_diags *diags;

/** Starts the message with which a skipped test ends. */
#define SKIP_PREFIX "skipped: "

/** Whether the long runs are wanted at full length: `tools/test --soak`. */
bool is_soak(void);
/** Set the range to what PCF_SEEDS gives, as a count or as FIRST-LAST. False if it is not set. */
bool read_seeds(int *first, int *end);

/* Text that these return lasts until the test ends. */

const char *test_format(const char *format, ...) PCF_PRINTF(1, 2);
void write_file(const char *path, const char *text);
void write_bytes(const char *path, const void *bytes, size_t size);
/** NUL-ended; `size` may be NULL. */
const char *read_file(const char *path, size_t *size);
bool file_exists(const char *path);
/** A path below the root of the source tree. */
const char *project_path(const char *relative);
/** A path below $PCF_TEST_DATA. If there is no such file, the test ends here and counts as skipped. */
const char *real_data(const char *relative);
/** The result of plain SQL on a file: columns joined by `|`, rows by `\n`, NULL as nothing. */
const char *sql(const char *path, const char *format, ...) PCF_PRINTF(2, 3);

/** Everything in `diags`, as printed. */
const char *diag_text(void);
bool has_diag(const char *code);
/** Start again with empty `diags`. */
void clear_diags(void);

typedef struct run_result {
    int exit_code;
    const char *out, *err;
} run_result;

/** The path of the built `pcf`. */
const char *pcf_program(void);

/** Run the built `pcf` with these arguments. */
#define run_pcf(...) run_pcf_argv((const char *[]){"pcf", __VA_ARGS__, NULL})
run_result run_pcf_argv(const char *const *argv);

#define assert_status(call, expected)                                                              \
    do {                                                                                           \
        pcf_status got_ = (call);                                                                  \
        ck_assert_msg(got_ == (expected), "%s gave status %d\n%.2000s", #call, got_, diag_text()); \
    } while (0)
#define assert_ok(call) assert_status(call, PCF_OK)
#define assert_diag(code) ck_assert_msg(has_diag(code), "no diagnostic '%s' in:\n%.2000s", code, diag_text())
#define assert_contains(text, part) assert_contains_at(text, part, __FILE__, __LINE__)
void assert_contains_at(const char *text, const char *part, const char *file, int line);

#endif
