/* The schemas compiled into the library. tools/embed-schemas writes the table. */
#ifndef PCF_EC_BUILTIN_H
#define PCF_EC_BUILTIN_H

#include "ec/schema.h"

typedef struct pcf_ec_builtin {
    const char *name, *alias;
    pcf_ec_version version;
    size_t size;
    const char *text; /**< ECXML in UTF-8, with no byte-order mark. */
} pcf_ec_builtin;

extern const pcf_ec_builtin pcf_ec_builtins[];
extern const size_t pcf_ec_builtin_count;

#endif
