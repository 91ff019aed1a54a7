/* Reporting diagnostics. Every text passed here is copied; `place` may be NULL. */
#ifndef PCF_BASE_DIAG_H
#define PCF_BASE_DIAG_H

#include <stdarg.h>

#include "base/macros.h"
#include "pcf/diag.h"

typedef enum pcf_diag_code {
#define CODE(constant, name) PCF_DIAG_##constant,
#include "base/codes.def"
#undef CODE
} pcf_diag_code;

/** As users see it. */
const char *pcf_diag_code_name(pcf_diag_code code);

void pcf_diag_add(pcf_diags *diags, pcf_severity severity, pcf_diag_code code, const pcf_place *place,
                  const char *format, ...) PCF_PRINTF(5, 6);
void pcf_diag_vadd(pcf_diags *diags, pcf_severity severity, pcf_diag_code code, const pcf_place *place,
                   const char *format, va_list args) PCF_PRINTF(5, 0);

/** pcf_error(diags, code, place, format, ...). */
#define pcf_error(diags, ...) pcf_diag_add(diags, PCF_ERROR, __VA_ARGS__)
#define pcf_warn(diags, ...) pcf_diag_add(diags, PCF_WARNING, __VA_ARGS__)

/** Report an error and yield `status`: `return pcf_fail(diags, PCF_ERR_CONFIG, code, place, format, ...)`. */
#define pcf_fail(diags, status, ...) (pcf_error(diags, __VA_ARGS__), (status))

/** Say what to do about the diagnostic just reported. The first hint stands. */
void pcf_hint(pcf_diags *diags, const char *format, ...) PCF_PRINTF(2, 3);

/** Hint "did you mean 'name'?", unless `name` is NULL. */
void pcf_hint_name(pcf_diags *diags, const char *name);

/** Say that the diagnostic just reported is about a row of a query's result, whose `key` may be NULL. */
void pcf_diag_query_row(pcf_diags *diags, const char *key);

/** The row of the diagnostic just reported, or 0. */
int64_t pcf_diag_last_row(const pcf_diags *diags);
/** Append `text` to its message. */
void pcf_diag_extend(pcf_diags *diags, const char *text);

/** Append a diagnostic of another list, with its hint. */
void pcf_diags_copy(pcf_diags *diags, const pcf_diag *diag);
/** Append the diagnostics of `from` to `diags`. */
void pcf_diags_merge(pcf_diags *diags, const pcf_diags *from);

static inline pcf_status pcf_nomem(pcf_diags *diags)
{
    return pcf_fail(diags, PCF_ERR_NOMEM, PCF_DIAG_OUT_OF_MEMORY, NULL, "out of memory");
}

static inline pcf_status pcf_cancelled(pcf_diags *diags)
{
    return pcf_fail(diags, PCF_ERR_CANCELLED, PCF_DIAG_CANCELLED, NULL,
                    "the work was cancelled, and nothing was written");
}

/** Report that a caller of the library gave NULL for the argument `name`. `diags` itself may be what is missing. */
static inline pcf_status pcf_null_argument(pcf_diags *diags, const char *function, const char *name)
{
    if (diags)
        pcf_error(diags, PCF_DIAG_NULL_ARGUMENT, NULL, "%s() was given NULL for '%s'", function, name);
    return PCF_ERR_USAGE;
}

/** For the start of a public function: return PCF_ERR_USAGE if the pointer `argument`, or `diags`, is NULL. */
#define PCF_REQUIRE(diags, argument)                              \
    do {                                                          \
        if (!(diags) || !(argument))                              \
            return pcf_null_argument(diags, __func__, #argument); \
    } while (0)

#endif
