/* Reporting diagnostics. Every text passed here is copied; `place` may be NULL. */
#ifndef PCF_BASE_DIAG_H
#define PCF_BASE_DIAG_H

#include <stdarg.h>

#include "base/macros.h"
#include "pcf/diag.h"

void pcf_diag_add(pcf_diags *diags, pcf_severity severity, const char *code, const pcf_place *place, const char *format,
                  ...) PCF_PRINTF(5, 6);
void pcf_diag_vadd(pcf_diags *diags, pcf_severity severity, const char *code, const pcf_place *place,
                   const char *format, va_list args) PCF_PRINTF(5, 0);

/** pcf_error(diags, code, place, format, ...). A code is a lower-case-with-dashes string literal. */
#define pcf_error(diags, ...) pcf_diag_add(diags, PCF_ERROR, __VA_ARGS__)
#define pcf_warn(diags, ...) pcf_diag_add(diags, PCF_WARNING, __VA_ARGS__)

/** Report an error and yield `status`: `return pcf_fail(diags, PCF_ERR_CONFIG, code, place, format, ...)`. */
#define pcf_fail(diags, status, ...) (pcf_error(diags, __VA_ARGS__), (status))

/** Say what to do about the diagnostic just reported. The first hint stands. */
void pcf_hint(pcf_diags *diags, const char *format, ...) PCF_PRINTF(2, 3);

/** Hint "did you mean 'name'?", unless `name` is NULL. */
void pcf_hint_name(pcf_diags *diags, const char *name);

/** Append the diagnostics of `from` to `diags`. */
void pcf_diags_merge(pcf_diags *diags, const pcf_diags *from);

static inline pcf_status pcf_nomem(pcf_diags *diags)
{
    return pcf_fail(diags, PCF_ERR_NOMEM, "out-of-memory", NULL, "out of memory");
}

static inline pcf_status pcf_cancelled(pcf_diags *diags)
{
    return pcf_fail(diags, PCF_ERR_CANCELLED, "cancelled", NULL, "cancelled; nothing was written");
}

#endif
