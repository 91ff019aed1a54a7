/* Small macros used throughout. */
#ifndef PCF_BASE_MACROS_H
#define PCF_BASE_MACROS_H

#include "pcf/status.h"

#define PCF_COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define PCF_PRINTF(format_at, args_at) __attribute__((format(printf, format_at, args_at)))

/** Return the status of `call` unless it is PCF_OK. For functions that hold nothing to release. */
#define PCF_TRY(call)               \
    do {                            \
        pcf_status tried_ = (call); \
        if (tried_ != PCF_OK)       \
            return tried_;          \
    } while (0)

#endif
