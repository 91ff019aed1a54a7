/* Appends the code of each diagnostic that is reported to the file $PCF_CODE_LOG, so that tools/tally can name the
 * codes that no test reaches. The linker's --wrap puts these functions in front of the library's own. */
#include <fcntl.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/diag.h"

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker chooses these names. */
__typeof__(pcf_diag_add) __wrap_pcf_diag_add;
__typeof__(pcf_diag_vadd) __wrap_pcf_diag_vadd, __real_pcf_diag_vadd;

static void log_code(pcf_diag_code code)
{
    static atomic_bool is_logged[] = {
#define CODE(constant, name) false,
#include "base/codes.def"
#undef CODE
    };
    const char *path = getenv("PCF_CODE_LOG");
    if (!path || atomic_exchange(&is_logged[code], true))
        return;
    int fd = open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0644);
    if (fd < 0)
        return;
    dprintf(fd, "%s\n", pcf_diag_code_name(code));
    close(fd);
}

void __wrap_pcf_diag_vadd(pcf_diags *diags, pcf_severity severity, pcf_diag_code code, const pcf_place *place,
                          const char *format, va_list args)
{
    __real_pcf_diag_vadd(diags, severity, code, place, format, args);
    log_code(code);
}

void __wrap_pcf_diag_add(pcf_diags *diags, pcf_severity severity, pcf_diag_code code, const pcf_place *place,
                         const char *format, ...)
{
    va_list args;
    va_start(args, format);
    __wrap_pcf_diag_vadd(diags, severity, code, place, format, args);
    va_end(args);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
