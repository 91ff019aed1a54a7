/* The inside of a list of diagnostics, shared by the code that fills it and the code that prints it. */
#ifndef PCF_BASE_DIAGS_H
#define PCF_BASE_DIAGS_H

#include "base/arena.h"
#include "base/buf.h"
#include "base/diag.h"

struct pcf_diags {
    pcf_arena arena;
    PCF_LIST(pcf_diag *) kept;
    pcf_diag *last; /**< Takes a hint; NULL if the last one reported was dropped. */
    size_t errors, dropped, kept_errors;
    pcf_buf text;
};

#endif
